package callfile

import (
	"regexp"
	"slices"
	"strconv"
)

// mostSnapshots limits a series.
const mostSnapshots = 1_000_000

// A matrixSink turns rows of cells into demands: rows are ingress switches and
// columns egress switches, or else each row is a whole flattened matrix.
type matrixSink struct {
	*parser
	width   int
	side    int      // of a flattened matrix, or 0
	columns []string // labels, if any
	current *snapshot
	row     int
}

func (p *parser) newMatrixSink(format string, width, line int) (*matrixSink, error) {
	sink := &matrixSink{parser: p, width: width}
	if format != "series" {
		sink.current = p.begin()
	} else if sink.side = squareRoot(width); sink.side == 0 {
		return nil, p.errorf(line, "%d numbers are not a flattened square matrix", width)
	}
	return sink, nil
}

func (m *matrixSink) addRow(label []byte, cells [][]byte, line int) error {
	if len(cells) != m.width {
		return m.errorf(line, "%s in this row, but %d in the first", count(len(cells), "value"), m.width)
	}
	if m.side == 0 {
		if totalPattern.Match(label) || m.row == 0 && slices.ContainsFunc(m.columns, totalPattern.MatchString) {
			return m.errorf(line, "a row or column of totals would count as a switch; remove it")
		}
		if label == nil {
			label = m.label(nil, m.row)
		}
		m.row++
		return m.addCells(label, cells, line)
	}
	if len(m.snapshots) == mostSnapshots {
		return m.errorf(line, "the series is past the limit of %d snapshots", mostSnapshots)
	}
	m.current, m.columns = m.begin(), nil
	for row := range m.side {
		if err := m.addCells(m.label(nil, row), cells[row*m.side:][:m.side], line); err != nil {
			return err
		}
	}
	return nil
}

var totalPattern = regexp.MustCompile(`(?i)^(all|sum|(grand|row|column) totals?|totals?([ _-]?(in|out))?):?$`)

func (m *matrixSink) addCells(from []byte, cells [][]byte, line int) error {
	var to []byte
	for column, cell := range cells {
		if isBlank(cell) {
			m.current.zeros++
			continue
		}
		to = m.label(to[:0], column)
		if _, err := m.addCell(m.current, from, to, cell, line); err != nil {
			return err
		}
	}
	return nil
}

func (m *matrixSink) label(buffer []byte, index int) []byte {
	if index < len(m.columns) {
		return append(buffer, m.columns[index]...)
	}
	return strconv.AppendInt(buffer, int64(index), 10)
}
