package ledger

import (
	"bytes"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Rows keeps a table's rows as clean CSV, to be written back beside their routes.
type Rows struct {
	Header  []string
	Columns []int // by role
	Unit    int   // the column of units; -1 for none
	text    []byte
	ends    []int
}

// RoutesHeader renames a table's columns, so that our three names find the right ones and no others.
func RoutesHeader(header []string, l Layout) []string {
	renamed := slices.Clone(header)
	if len(l.Columns) == EdgeRoles {
		return renamed
	}
	for i, text := range header {
		if name := ColumnName(text); name == "ingress" || name == "egress" || name == "rate" || i+1 == l.UnitColumn.Number {
			renamed[i] = Displaced + text
		}
	}
	for role, column := range l.Columns {
		renamed[column.Number-1] = CallWords[role][0]
	}
	return renamed
}

// At returns a demand's row.
func (r *Rows) At(i int32) []byte {
	if i == 0 {
		return r.text[:r.ends[0]]
	}
	return r.text[r.ends[i-1]:r.ends[i]]
}

// Column returns the place of a column in the header, or -1.
func (r *Rows) Column(name string) int {
	return slices.IndexFunc(r.Header, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// IsRouted reports whether the rows are those of a routes file.
func (r *Rows) IsRouted() bool { return r.Column("middle") >= 0 }

// Append keeps the scanner's record.
func (r *Rows) Append(s *scan.Scanner) {
	if s.Verbatim && len(s.Fields) == len(r.Header) && !slices.ContainsFunc(s.Fields, scan.NeedsCare) {
		r.text = append(r.text, s.Raw...)
	} else {
		r.text = scan.AppendRow(r.text, s.Fields[:len(r.Header)])
	}
	r.ends = append(r.ends, len(r.text))
}

// Reserve makes room for the rows in some text at once.
func (s *Snapshot) Reserve(empty Rows, text []byte, most int) {
	const shortestRow = 4 // bytes; it keeps a file of blank lines from reserving much
	expected := min(bytes.Count(text, []byte{'\n'})+1, len(text)/shortestRow, most)
	empty.text, empty.ends = make([]byte, 0, len(text)), make([]int, 0, expected)
	s.Demands, s.Rows = make([]Demand, 0, expected), &empty
}

// RowOf returns the cells of a demand's row, or nil if they were not kept.
func (s *Snapshot) RowOf(demand int, splitter *scan.Scanner) [][]byte {
	if s.Rows == nil {
		return nil
	}
	return splitter.SplitRow(s.Rows.At(int32(demand)))
}
