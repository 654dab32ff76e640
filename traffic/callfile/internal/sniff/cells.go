package sniff

import (
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

type cell = scan.Cell

// A Record is a row of a sample.
type Record struct {
	line, lastLine int
	cells          []cell
	width          int // less any empty cells at the end
	comment        bool
}

func recordOf(s *scan.Scanner) Record {
	r := Record{line: s.Line, lastLine: s.Lines, cells: make([]cell, len(s.Fields)), width: s.Width(), comment: s.Comment}
	for i, field := range s.Fields {
		r.cells[i] = scan.CellOf(field)
	}
	return r
}

// at returns a blank past the end.
func (r *Record) at(column int) cell {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return cell{}
}

func textsOf(cells []cell) []string {
	texts := make([]string, len(cells))
	for i, c := range cells {
		texts[i] = string(c.Text)
	}
	return texts
}

func columnOf(rows []Record, column int) []cell {
	cells := make([]cell, len(rows))
	for i := range rows {
		cells[i] = rows[i].at(column)
	}
	return cells
}

func howMany(list []cell, test func(cell) bool) (n int) {
	for _, item := range list {
		if test(item) {
			n++
		}
	}
	return n
}

func all(cells []cell, test func(cell) bool) bool { return howMany(cells, test) == len(cells) }

// stem is a name less the number that ends it, or "" if there is none.
func stem(c cell) string {
	name := strings.TrimRight(string(c.Text), "0123456789")
	if _, err := strconv.Atoi(string(c.Text[len(name):])); err != nil {
		return ""
	}
	return name
}

func distinct(cells []cell) bool {
	texts := textsOf(cells)
	slices.Sort(texts)
	return len(slices.Compact(texts)) == len(cells)
}

func constant(cells []cell) bool {
	return all(cells, func(c cell) bool { return c.Value == cells[0].Value })
}

func ascending(cells []cell) bool {
	for i, c := range cells {
		if !c.IsNumber() || i > 0 && c.Value <= cells[i-1].Value {
			return false
		}
	}
	return len(cells) > 1
}

// namesAColumn reports whether a label is more like a column's name than a switch's.
func namesAColumn(c cell) bool {
	name := ledger.ColumnName(string(c.Text))
	known := slices.Concat(slices.Concat(ledger.CallWords[:]...), ledger.TimeNames, ledger.OtherNames)
	return slices.Contains(known, name) || ledger.ColumnUnit(string(c.Text)) != ""
}

func namesARate(c cell) bool { return ledger.IsRateName(string(c.Text)) }

// shareAStem finds names of one family: V1 and V2.
func shareAStem(cells []cell) bool {
	first := stem(cells[0])
	return first != "" && all(cells, func(c cell) bool { return stem(c) == first })
}

// endsOf returns the cells in the two columns of switches.
func endsOf(rows []Record, columns []int) []cell {
	return append(columnOf(rows, columns[ledger.Ingress]), columnOf(rows, columns[ledger.Egress])...)
}

// filled returns the records that hold something.
func filled(records []Record) []Record {
	return slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return r.width == 0 })
}
