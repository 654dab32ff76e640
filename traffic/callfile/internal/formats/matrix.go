package formats

import (
	"slices"
	"strconv"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// MostSnapshots limits a series.
const MostSnapshots = 1_000_000

// tooManySnapshots refuses a series that is past [MostSnapshots].
func tooManySnapshots(p *ledger.Pass, line int) error {
	return p.Errorf(line, "the series is past the limit of %d snapshots", MostSnapshots)
}

// A RowVisitor takes one row of a grid. The label is nil unless the layout has them.
type RowVisitor func(line int, label []byte, cells [][]byte) error

// GridRows shows a visitor the rows, and accounts for the lines. It may be called again.
type GridRows func(*ledger.Account, RowVisitor) error

// readGrid reads a matrix, whose rows are ingress switches and whose columns are
// egress switches, or a series, in which each row is a whole flattened matrix.
func readGrid(p *ledger.Pass, columns []string, rows GridRows) error {
	if p.Layout.Format == ledger.MatrixFormat {
		return readMatrix(p, columns, p.Layout.Width, rows)
	}
	side := ledger.SquareRoot(p.Layout.Width)
	switches := numbered(side)
	return rows(&p.Lines, func(line int, _ []byte, cells [][]byte) error {
		if err := checkWidth(p, line, cells, p.Layout.Width); err != nil {
			return err
		}
		if len(p.Snapshots) == MostSnapshots {
			return tooManySnapshots(p, line)
		}
		s := p.Begin()
		for row, from := range switches {
			if err := addCells(p, s, from, switches, cells[row*side:][:side], line); err != nil {
				return err
			}
		}
		return nil
	})
}

func checkWidth(p *ledger.Pass, line int, cells [][]byte, width int) error {
	if len(cells) != width {
		return p.Errorf(line, "%s in this row, but the %s is %d wide", msg.Count(len(cells), "value"), p.Layout.Format, width)
	}
	return nil
}

// readMatrix goes through the rows twice: for their labels and sums, and then for their demands.
func readMatrix(p *ledger.Pass, columnLabels []string, width int, rows GridRows) error {
	if columnLabels != nil && len(columnLabels) != width {
		return p.Errorf(max(1, p.Layout.HeaderLine), "%s over a matrix that is %d wide",
			msg.Count(len(columnLabels), "label"), width)
	}
	m := margins{numbers: numeric.Reader{Mark: p.Numbers.Mark}, columns: axis{labels: columnLabels}}
	err := rows(&ledger.Account{}, func(line int, label []byte, cells [][]byte) error {
		if err := checkWidth(p, line, cells, width); err != nil {
			return err
		}
		if p.Layout.RowLabels {
			m.rows.labels = append(m.rows.labels, string(label))
		}
		m.add(line, cells)
		return nil
	})
	if err == nil {
		err = settleTotals(p, &m)
	}
	if err != nil {
		return err
	}
	from, to, err := nameSwitches(p, &m)
	if err != nil {
		return err
	}
	s, row := p.Begin(), -1
	return rows(&p.Lines, func(line int, _ []byte, cells [][]byte) error {
		row++
		if slices.Contains(m.rows.totals, row) {
			p.TotalLines = append(p.TotalLines, line)
			p.Lines.Counts[ledger.DataLine]--
			p.Lines.Record(ledger.OtherLine, line, []byte("totals"))
			return nil
		}
		for _, column := range slices.Backward(m.columns.totals) {
			cells = slices.Delete(cells, column, column+1)
		}
		name := from[0]
		from = from[1:]
		return addCells(p, s, name, to, cells, line)
	})
}

// nameSwitches names the rows and the columns that are not totals. Where the
// options ask which row is which column, and the labels do not say, their order does.
func nameSwitches(p *ledger.Pass, m *margins) (from, to [][]byte, err error) {
	from, to = m.rows.names(), m.columns.names()
	if len(from) != len(to) {
		return from, to, nil
	}
	if m.columns.labels == nil {
		return from, from, nil
	}
	if !p.Opts.Folded && !p.Opts.General {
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
		p.Assumef("row i is the switch of column i")
		return to, to, nil
	case onlyCount(to):
		p.Assumef("column i is the switch of row i")
		return from, from, nil
	case shared == 0 && p.Opts.Folded:
		return nil, nil, p.Errorf(p.Layout.FirstLine, "no row has the label of a column, "+
			"so %s cannot tell which demands stay inside a switch; give both the same labels", msg.Folded)
	}
	return from, to, nil
}

func onlyCount(names [][]byte) bool {
	cells := make([]scan.Cell, len(names))
	for i, name := range names {
		cells[i] = scan.CellOf(name)
	}
	return scan.Counting(cells)
}

func numbered(switches int) [][]byte {
	names := make([][]byte, switches)
	for i := range names {
		names[i] = strconv.AppendInt(nil, int64(i), 10)
	}
	return names
}

func addCells(p *ledger.Pass, s *ledger.Snapshot, from []byte, to, cells [][]byte, line int) error {
	for column, cell := range cells {
		if err := p.AddEntry(s, from, to[column], cell, line); err != nil {
			return err
		}
	}
	return nil
}
