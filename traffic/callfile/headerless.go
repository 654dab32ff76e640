package callfile

import (
	"slices"
	"strconv"
	"strings"
)

// findHeaderless lays out a table by position: its first row is the first line
// with a number where the rate should be. Edges have no such sign, so their first
// line is a header unless its first two cells, or its third, are numbers.
func (p *parser) findHeaderless() (*layout, error) {
	columns, numbered := p.columnNumbers()
	if columns == nil {
		return nil, p.noHeader()
	}
	var best *layout
	for _, delimiter := range delimiters {
		if l := p.firstRow(delimiter, columns, numbered); l != nil && (best == nil || delimiter != whitespace && l.body.lines < best.body.lines) {
			best = l
		}
	}
	if best == nil {
		return nil, p.noHeader()
	}
	if best.title != "" {
		p.notef("took %q for a title, and skipped it", excerpt([]byte(best.title)))
	}
	return best, nil
}

func (p *parser) firstRow(delimiter byte, columns []int, numbered bool) *layout {
	s := scanner{rest: p.text, delimiter: delimiter}
	var above []string
	for before := s; scanLeniently(&s); before = s {
		if s.comment {
			continue
		}
		if !p.edges && !numbered {
			joinUnits(&s, roles)
		}
		wide := s.width() > slices.Max(columns)
		switch {
		case wide && p.edges:
			if next, ok := s.peek(); ok && delimiter == whitespace && next.width() != s.width() {
				continue
			}
			if looksNumeric(s.fields[columns[0]]) && looksNumeric(s.fields[columns[1]]) || s.width() > rateRole && looksNumeric(s.fields[rateRole]) {
				return &layout{body: before, header: madeUpHeader(s.width(), columns), columns: columns, title: strings.Join(above, " ")}
			}
			return &layout{body: s, header: cellsOf(&s), columns: columns, title: strings.Join(above, " ")}
		case wide && looksNumeric(s.fields[columns[rateRole]]):
			switch {
			case len(above) == s.width() && numbered:
				return &layout{body: before, header: above, columns: columns}
			case len(above) != s.width() && (numbered || s.width() == roles):
				return &layout{body: before, header: madeUpHeader(s.width(), columns), columns: columns, title: strings.Join(above, " ")}
			}
			return nil
		}
		above = cellsOf(&s)
	}
	return nil
}

func madeUpHeader(width int, columns []int) []string {
	header := make([]string, width)
	for i := range header {
		header[i] = "column" + strconv.Itoa(i+1)
	}
	for role, column := range columns {
		header[column] = usualNames[role][0]
	}
	return header
}

// columnNumbers returns the columns that --columns gives by number, or the
// first ones without it, or nil if it gives names.
func (p *parser) columnNumbers() (columns []int, given bool) {
	if len(p.opts.Columns) == 0 {
		return []int{0, 1, 2}[:p.roleCount()], false
	}
	for _, text := range p.opts.Columns[:p.roleCount()] {
		n, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || n < 1 {
			return nil, true
		}
		columns = append(columns, n-1)
	}
	return columns, true
}
