package callfile

import (
	"bytes"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The roles of a table's columns.
const (
	ingressRole = iota
	egressRole
	rateRole
	roles
)

// usualNames lists each role's names. The first is ours, and wins over the others.
var usualNames = [roles][]string{
	{"ingress", "src", "source", "from", "origin", "input"},
	{"egress", "dst", "dest", "destination", "target", "to", "output"},
	{"rate", "weight", "demand", "bw", "bandwidth"},
}

// searchedLines is how far down a header may stand.
const searchedLines = 1000

// A layout says where a table's data is.
type layout struct {
	body    scanner // just before the first row
	header  []string
	columns []int  // by role; two of them for edges
	title   string // the last line passed over above a table without known names
}

func (p *parser) roleCount() int {
	if p.edges {
		return rateRole
	}
	return roles
}

var (
	namePattern  = regexp.MustCompile(`^(.+?)(?:[\s_-]*[(\[](?:in )?(.*)[)\]]|[\s_-]+(\S+))$`)
	speedPattern = regexp.MustCompile(`(?i)([kmgt](?:b|bits?|bytes?)(?:ps|/s))\W*$`)
)

// columnName reduces "Source_Switch" to source, and "Rate (Mbps)" to rate and its unit.
func columnName(cell string) (name string, unit *big.Rat) {
	whole := cell
	if parts := namePattern.FindStringSubmatch(cell); parts != nil {
		suffix := parts[2] + parts[3]
		if unit = parseUnit(suffix); unit != nil || slices.Contains([]string{"switch", "node", "id", "links"}, strings.ToLower(suffix)) {
			cell = parts[1]
		}
	}
	if parts := speedPattern.FindStringSubmatch(whole); parts != nil && unit == nil {
		unit = parseUnit(parts[1])
	}
	return strings.ToLower(cell), unit
}

// wanted returns the columns of a header that could fill a role.
func (p *parser) wanted(header []string, role int) []int {
	var ours, others []int
	if numbers, given := p.columnNumbers(); given && numbers == nil { // some are names, so there is a header
		if n, err := strconv.Atoi(p.opts.Columns[role]); err == nil && n >= 1 && n <= len(header) {
			others = []int{n - 1}
		}
	}
	for i, cell := range header {
		if len(p.opts.Columns) > 0 {
			if strings.EqualFold(cell, strings.TrimSpace(p.opts.Columns[role])) {
				ours = append(ours, i)
			}
		} else if name, _ := columnName(cell); name == usualNames[role][0] {
			ours = append(ours, i)
		} else if slices.Contains(usualNames[role], name) {
			others = append(others, i)
		}
	}
	if ours != nil {
		return ours
	}
	return others
}

// findHeader looks for a line that names every column needed, and returns nil if
// there is none. Prose can pass for a header in a comment or between spaces, so
// those come last, and must convince.
func (p *parser) findHeader() (*layout, error) {
	if n := len(p.opts.Columns); n > 0 && (n < p.roleCount() || n > roles) {
		return nil, fmt.Errorf("--columns takes the ingress, egress and rate columns, as in --columns src,dst,bw, but has %d", n)
	}
	for _, inComment := range []bool{false, true} {
		for _, delimiter := range delimiters {
			if l, err := p.findHeaderAs(delimiter, inComment); l != nil || err != nil {
				return l, err
			}
		}
	}
	return nil, nil
}

func (p *parser) findHeaderAs(delimiter byte, inComment bool) (*layout, error) {
	rowAbove := map[int]int{} // for each width, the first line that ends in a number
	for s := (scanner{rest: p.text, delimiter: delimiter}); scanLeniently(&s); {
		if s.comment == inComment && s.width() >= p.roleCount() && len(s.raw) <= 1<<16 && (!inComment && delimiter != whitespace || convinces(&s)) {
			header := cellsOf(&s)
			switch columns, err := p.roleColumns(header, s.line); {
			case err != nil:
				return nil, err
			case columns != nil && rowAbove[len(header)] > 0 && !inComment:
				return nil, p.errorf(rowAbove[len(header)], "this looks like a row, but the header is below it, on line %d", s.line)
			case columns != nil && rowAbove[len(header)] == 0:
				return &layout{body: s, header: header, columns: columns}, nil
			}
		}
		if !s.comment && rowAbove[s.width()] == 0 && looksNumeric(s.fields[s.width()-1]) {
			rowAbove[s.width()] = s.line
		}
	}
	return nil, nil
}

var sentence = regexp.MustCompile(`(?i)\bfrom(\s+\S+)+?\s+to\s`)

// convinces reports whether a line that might be prose heads a table: it does not
// read "from here to there", and it is the whole file or a fitting row follows.
func convinces(header *scanner) bool {
	if header.delimiter == whitespace && sentence.Match(header.raw) {
		return false
	}
	if next, ok := header.peek(); ok {
		return continues(header, &next)
	}
	return header.line == 1
}

// continues reports whether next could be a row under header: as wide, or wider
// by a rate's unit, and with a number in it.
func continues(header, next *scanner) bool {
	joinUnits(next, header.width())
	return next.width() == header.width() && slices.ContainsFunc(next.fields, looksNumeric)
}

// scanLeniently is scan within the top of a file, where a title may be malformed.
func scanLeniently(s *scanner) bool {
	for s.lines < searchedLines {
		start, lines := s.rest, s.lines
		if s.scan() {
			return true
		}
		if s.err == nil {
			return false
		}
		for s.rest, s.lines, s.err = start, lines, nil; s.lines < s.line; s.lines++ {
			_, s.rest, _ = bytes.Cut(s.rest, []byte{'\n'})
		}
	}
	return false
}

// roleColumns returns each role's column in a header, or nil if one is missing.
func (p *parser) roleColumns(header []string, line int) ([]int, error) {
	var found [roles][]int
	for role := range p.roleCount() {
		if found[role] = p.wanted(header, role); found[role] == nil {
			return nil, nil
		}
	}
	var columns []int
	for role, candidates := range found[:p.roleCount()] {
		if len(candidates) > 1 {
			return nil, p.errorf(line, "both %q and %q could be the %s; pick the columns with --columns, by name or by number",
				header[candidates[0]], header[candidates[1]], usualNames[role][0])
		}
		columns = append(columns, candidates[0])
	}
	return columns, nil
}

func cellsOf(s *scanner) []string {
	cells := make([]string, s.width())
	for i := range cells {
		cells[i] = string(s.fields[i])
	}
	return cells
}

// noHeader explains what the likeliest header lacks.
func (p *parser) noHeader() error {
	var likeliest scanner
	for _, delimiter := range delimiters[:len(delimiters)-1] {
		s := scanner{rest: p.text, delimiter: delimiter}
		for scanLeniently(&s) {
			if s.width() > likeliest.width() && (!s.comment || len(p.opts.Columns) > 0) {
				likeliest, s.fields = s, nil
			}
		}
	}
	if s := (scanner{rest: p.text, delimiter: whitespace}); likeliest.width() < 2 && s.scanData() {
		likeliest = s
	}
	line := max(1, likeliest.line)
	for role := range p.roleCount() {
		if p.wanted(cellsOf(&likeliest), role) != nil {
			continue
		}
		if len(p.opts.Columns) > 0 {
			return p.errorf(line, "no column %q in %q", p.opts.Columns[role], excerpt(likeliest.raw))
		}
		return p.errorf(line, "no %s column (%s) in %q; name the columns with --columns, or the format with --format",
			usualNames[role][0], strings.Join(usualNames[role], ", "), excerpt(likeliest.raw))
	}
	return p.errorf(line, "the rows below do not match the header %q", excerpt(likeliest.raw))
}
