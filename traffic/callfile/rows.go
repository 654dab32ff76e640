package callfile

import (
	"slices"
	"strings"
)

// rows keeps a table's rows as clean CSV, to be written back beside their routes.
type rows struct {
	header  []string
	columns []int // by role
	unit    int   // the column of units; -1 for none
	text    []byte
	ends    []int
}

// displaced goes before the name of a column that would be misread in a routes file.
const displaced = "original_"

// routesHeader renames a table's columns, so that our three names find the right ones and no others.
func routesHeader(header []string, l Layout) []string {
	renamed := slices.Clone(header)
	if len(l.Columns) == edgeRoles {
		return renamed
	}
	for i, text := range header {
		if name := columnName(text); name == "ingress" || name == "egress" || name == "rate" || i+1 == l.UnitColumn.Number {
			renamed[i] = displaced + text
		}
	}
	for role, column := range l.Columns {
		renamed[column.Number-1] = usualNames[role][0]
	}
	return renamed
}

func (r *rows) at(i int32) []byte {
	if i == 0 {
		return r.text[:r.ends[0]]
	}
	return r.text[r.ends[i-1]:r.ends[i]]
}

// column returns the place of a column in the header, or -1.
func (r *rows) column(name string) int {
	return slices.IndexFunc(r.header, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// isRouted reports whether the rows are those of a routes file.
func (r *rows) isRouted() bool { return r.column("middle") >= 0 }

func (r *rows) append(s *scanner) {
	if s.verbatim && len(s.fields) == len(r.header) && !slices.ContainsFunc(s.fields, needsCare) {
		r.text = append(r.text, s.raw...)
	} else {
		r.text = appendRow(r.text, s.fields[:len(r.header)])
	}
	r.ends = append(r.ends, len(r.text))
}
