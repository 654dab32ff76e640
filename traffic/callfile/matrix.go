package callfile

import (
	"slices"
	"strconv"
)

// mostSnapshots limits a series.
const mostSnapshots = 1_000_000

func (p *parser) tooManySnapshots(line int) error {
	return p.errorf(line, "the series is past the limit of %d snapshots", mostSnapshots)
}

// A rowVisitor takes one row of a grid. The label is nil unless the layout has them.
type rowVisitor func(line int, label []byte, cells [][]byte) error

// gridRows shows a visitor the rows, and accounts for the lines. It may be called again.
type gridRows func(*account, rowVisitor) error

// readGrid reads a matrix, whose rows are ingress switches and whose columns are
// egress switches, or a series, in which each row is a whole flattened matrix.
func (p *parser) readGrid(columns []string, rows gridRows) error {
	if p.layout.Format == matrixFormat {
		return p.readMatrix(columns, p.layout.Width, rows)
	}
	side := squareRoot(p.layout.Width)
	switches := numbered(side)
	return rows(&p.lines, func(line int, _ []byte, cells [][]byte) error {
		if err := p.checkWidth(line, cells, p.layout.Width); err != nil {
			return err
		}
		if len(p.snapshots) == mostSnapshots {
			return p.tooManySnapshots(line)
		}
		s := p.begin()
		for row, from := range switches {
			if err := p.addCells(s, from, switches, cells[row*side:][:side], line); err != nil {
				return err
			}
		}
		return nil
	})
}

func (p *parser) checkWidth(line int, cells [][]byte, width int) error {
	if len(cells) != width {
		return p.errorf(line, "%s in this row, but the %s is %d wide", count(len(cells), "value"), p.layout.Format, width)
	}
	return nil
}

// readMatrix goes through the rows twice: for their labels and sums, and then for their demands.
func (p *parser) readMatrix(columnLabels []string, width int, rows gridRows) error {
	if columnLabels != nil && len(columnLabels) != width {
		return p.errorf(max(1, p.layout.HeaderLine), "%s over a matrix that is %d wide", count(len(columnLabels), "label"), width)
	}
	m := margins{numbers: numberReader{mark: p.numbers.mark}, columns: axis{labels: columnLabels}}
	err := rows(&account{}, func(line int, label []byte, cells [][]byte) error {
		if err := p.checkWidth(line, cells, width); err != nil {
			return err
		}
		if p.layout.RowLabels {
			m.rows.labels = append(m.rows.labels, string(label))
		}
		m.add(line, cells)
		return nil
	})
	if err == nil {
		err = p.settleTotals(&m)
	}
	if err != nil {
		return err
	}
	from, to, err := p.nameSwitches(&m)
	if err != nil {
		return err
	}
	s, row := p.begin(), -1
	return rows(&p.lines, func(line int, _ []byte, cells [][]byte) error {
		row++
		if slices.Contains(m.rows.totals, row) {
			p.totalLines = append(p.totalLines, line)
			p.lines.counts[DataLine]--
			p.lines.record(OtherLine, line, []byte("totals"))
			return nil
		}
		for _, column := range slices.Backward(m.columns.totals) {
			cells = slices.Delete(cells, column, column+1)
		}
		name := from[0]
		from = from[1:]
		return p.addCells(s, name, to, cells, line)
	})
}

// nameSwitches names the rows and the columns that are not totals. Where the
// options ask which row is which column, and the labels do not say, their order does.
func (p *parser) nameSwitches(m *margins) (from, to [][]byte, err error) {
	from, to = m.rows.names(), m.columns.names()
	if len(from) != len(to) {
		return from, to, nil
	}
	if m.columns.labels == nil {
		return from, from, nil
	}
	if !p.opts.Folded && !p.opts.General {
		return from, to, nil
	}
	columns := map[string]bool{}
	for _, name := range to {
		columns[string(name)] = true
	}
	shared := len(slices.DeleteFunc(slices.Clone(from), func(name []byte) bool { return !columns[string(name)] }))
	switch {
	case shared == len(from):
		return from, to, nil
	case onlyCount(from):
		p.assumef("row i is the switch of column i")
		return to, to, nil
	case onlyCount(to):
		p.assumef("column i is the switch of row i")
		return from, from, nil
	case shared == 0 && p.opts.Folded:
		return nil, nil, p.errorf(p.layout.FirstLine, "no row has the label of a column, so %s cannot tell which demands stay inside a switch; give both the same labels", Folded)
	}
	return from, to, nil
}

func onlyCount(names [][]byte) bool {
	cells := make([]cell, len(names))
	for i, name := range names {
		cells[i] = cellOf(name)
	}
	return counting(cells)
}

func numbered(switches int) [][]byte {
	names := make([][]byte, switches)
	for i := range names {
		names[i] = strconv.AppendInt(nil, int64(i), 10)
	}
	return names
}

func (p *parser) addCells(s *snapshot, from []byte, to, cells [][]byte, line int) error {
	for column, cell := range cells {
		if err := p.addEntry(s, from, to[column], cell, line); err != nil {
			return err
		}
	}
	return nil
}

// addEntry adds one cell of a matrix, where no value means no demand.
func (p *parser) addEntry(s *snapshot, from, to, cell []byte, line int) (err error) {
	if p.layout.Transposed {
		from, to = to, from
	}
	switch {
	case isBlank(cell):
		s.zeros++
	case isMissing(cell):
		p.missing++
	default:
		_, err = p.addCell(s, from, to, cell, line)
	}
	return err
}
