package callfile

import (
	"bytes"
	"slices"
	"strings"
)

// rows keeps a table's rows as clean CSV, to be written back beside their routes.
type rows struct {
	header     []string
	rateColumn int // -1 for edges
	text       []byte
	ends       []int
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

func (r *rows) append(s *scanner) {
	if s.verbatim && len(s.fields) == len(r.header) && !slices.ContainsFunc(s.fields, needsCare) {
		r.text = append(r.text, s.raw...)
	} else {
		r.text = appendRow(r.text, s.fields[:len(r.header)])
	}
	r.ends = append(r.ends, len(r.text))
}

func (p *parser) readTable(l *layout) error {
	snapshot, s := p.begin(), &l.body
	p.delimiter = s.delimiter
	if err := p.startRows(snapshot, l); err != nil {
		return err
	}
	// Only a file that we may have written has had its formulas defused.
	defused := snapshot.rows.column("middle") >= 0 || snapshot.rows.column("part") >= 0
	commentedOut := 0
	for s.scan() {
		if s.comment {
			if s.width() == len(l.header) && looksNumeric(s.fields[l.columns[len(l.columns)-1]]) {
				commentedOut++
			}
			continue
		}
		if err := p.fitRow(s, l); err != nil {
			return err
		}
		if defused {
			for i, field := range s.fields {
				s.fields[i] = restoreFormula(field)
			}
		}
		if kept, err := p.addRow(snapshot, s, l.columns); err != nil {
			return err
		} else if kept {
			snapshot.rows.append(s)
		}
	}
	if s.err != nil {
		return p.errorf(s.line, "%w", s.err)
	}
	p.noteComments(commentedOut)
	if p.edges && slices.ContainsFunc(l.columns, func(column int) bool {
		return slices.Contains(snapshot.ingress.list, l.header[column]) || slices.Contains(snapshot.egress.list, l.header[column])
	}) {
		p.notef("took %q for the header, though it names a vertex; if it is an edge, put a header above it", strings.Join(l.header, ","))
	}
	return nil
}

func (p *parser) noteComments(shapedLikeRows int) {
	if shapedLikeRows > 0 {
		p.notef("skipped %s with the shape of a row (quote a name that starts with # or //)", count(shapedLikeRows, "comment"))
	}
}

func (p *parser) startRows(s *snapshot, l *layout) error {
	if len(slices.Compact(slices.Sorted(slices.Values(l.columns)))) < len(l.columns) {
		return p.errorf(max(1, l.body.line), "--columns names one column twice")
	}
	const shortestRow = 4 // bytes; it keeps a file of blank lines from reserving much
	expected := min(bytes.Count(l.body.rest, []byte{'\n'})+1, len(l.body.rest)/shortestRow, p.room)
	s.demands = make([]demand, 0, expected)
	s.rows = &rows{header: l.header, rateColumn: -1, text: make([]byte, 0, len(l.body.rest)), ends: make([]int, 0, expected)}
	if p.edges {
		if len(p.opts.Columns) == 0 && max(l.columns[0], l.columns[1]) > 1 {
			p.notef("took %q and %q for the ends of an edge (--columns overrides)", l.header[l.columns[0]], l.header[l.columns[1]])
		}
		return nil
	}
	s.rows.rateColumn = l.columns[rateRole]
	_, s.unit = columnName(l.header[s.rows.rateColumn])
	for i, cell := range l.header {
		// Our three names must find these columns, and no others, in the routes file.
		if name, _ := columnName(cell); name == "ingress" || name == "egress" || name == "rate" {
			l.header[i] = "original_" + cell
		}
	}
	for role, column := range l.columns {
		l.header[column] = usualNames[role][0]
	}
	return nil
}

// fitRow makes a row at least as wide as the header, and refuses a wider one.
func (p *parser) fitRow(s *scanner, l *layout) error {
	width := len(l.header)
	if len(s.fields) == width {
		return nil
	}
	joinUnits(s, width)
	switch {
	case s.width() > width && s.delimiter == ',':
		return p.errorf(s.line, "%d fields under %d columns; quote any value that holds a comma", s.width(), width)
	case s.width() > width || len(s.fields) <= slices.Max(l.columns) || s.delimiter == whitespace && len(s.fields) < width:
		return p.errorf(s.line, "%s under %d columns", count(s.width(), "field"), width)
	}
	for len(s.fields) < width {
		s.fields, s.verbatim = append(s.fields, nil), false
	}
	return nil
}

// joinUnits mends "25 Gbps" in a row that spaces have cut into more fields than width.
func joinUnits(s *scanner, width int) {
	for i := 1; s.delimiter == whitespace && len(s.fields) == width+1 && i < len(s.fields); i++ {
		if unit := string(s.fields[i]); (unit == "%" || parseUnit(unit) != nil) && looksNumeric(s.fields[i-1]) {
			s.fields = slices.Replace(s.fields, i-1, i+1, slices.Concat(s.fields[i-1], s.fields[i]))
		}
	}
}

func (p *parser) addRow(snapshot *snapshot, s *scanner, columns []int) (kept bool, err error) {
	from, to := s.fields[columns[ingressRole]], s.fields[columns[egressRole]]
	if p.edges {
		return p.add(snapshot, from, to, number{mantissa: 1}, s.line)
	}
	return p.addCell(snapshot, from, to, s.fields[columns[rateRole]], s.line)
}
