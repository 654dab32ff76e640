package callfile

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A sample is the top of a file, on which the sniffers judge. The strict readers
// then hold the rest to what they found.
const (
	sampleLines = 1000
	sampleCells = 1 << 16
	fewestRows  = 4 // however wide they are
)

// A cellKind is what a cell looks like.
type cellKind uint8

const (
	blankCell   cellKind = iota
	missingCell          // such as NaN
	wholeCell
	fractionCell // any other number
	textCell
)

type cell struct {
	text  []byte
	kind  cellKind
	value float64
}

func (c cell) isNumber() bool { return c.kind == wholeCell || c.kind == fractionCell }
func (c cell) isBlank() bool  { return c.kind == blankCell }
func (c cell) isText() bool   { return c.kind == textCell }
func (c cell) isZero() bool   { return !c.isText() && c.value == 0 }

func isBlank(text []byte) bool { return len(text) == 0 || string(text) == "-" || string(text) == "–" }

// isMissing knows what pandas, R, numpy, SQL and spreadsheets write for no value.
func isMissing(text []byte) bool {
	if len(text) > 4 || len(text) < 2 || text[0]-'0' <= 9 {
		return false
	}
	return slices.Contains([]string{"nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", `\n`}, strings.ToLower(string(text)))
}

func cellOf(text []byte) cell {
	switch {
	case isBlank(text):
		return cell{text: text}
	case isMissing(text):
		return cell{text: text, kind: missingCell}
	}
	n, err := (&numberReader{}).read(text, 0)
	if errors.Is(err, errNotNumber) {
		return cell{text: text, kind: textCell}
	}
	c := cell{text, fractionCell, n.approximate()}
	if err == nil && n.isWhole() {
		c.kind = wholeCell
	}
	return c
}

// A record is a row of a sample.
type record struct {
	line, lastLine int
	cells          []cell
	width          int // less any empty cells at the end
	comment        bool
}

func recordOf(s *scanner) record {
	r := record{line: s.line, lastLine: s.lines, cells: make([]cell, len(s.fields)), width: s.width(), comment: s.comment}
	for i, field := range s.fields {
		r.cells[i] = cellOf(field)
	}
	return r
}

// at returns a blank past the end.
func (r *record) at(column int) cell {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return cell{}
}

func textsOf(cells []cell) []string {
	texts := make([]string, len(cells))
	for i, c := range cells {
		texts[i] = string(c.text)
	}
	return texts
}

func columnOf(rows []record, column int) []cell {
	cells := make([]cell, len(rows))
	for i := range rows {
		cells[i] = rows[i].at(column)
	}
	return cells
}

func howMany[T cell | record](list []T, test func(T) bool) (n int) {
	for _, item := range list {
		if test(item) {
			n++
		}
	}
	return n
}

func all(cells []cell, test func(cell) bool) bool { return howMany(cells, test) == len(cells) }

func isWhole(c cell) bool { return c.kind == wholeCell }

// consecutive reports whether cells are whole numbers that go up by one.
func consecutive(cells []cell) bool {
	for i, c := range cells {
		if !isWhole(c) || c.value != cells[0].value+float64(i) {
			return false
		}
	}
	return len(cells) > 0
}

// counting reports whether cells number something, from 0 or from 1, as pandas and R do.
func counting(cells []cell) bool {
	return consecutive(cells) && (cells[0].value == 0 || cells[0].value == 1)
}

// A sample holds the first records under one delimiter.
type sample struct {
	records []record // but for comments, and for empty lines
	remarks []record // the comments

	delimiter byte
	tail      func() extent // of the rest of the file
}

func (p *parser) sampleWith(delimiter byte) (*sample, error) {
	s := p.scanner(delimiter)
	sm := &sample{delimiter: delimiter, tail: sync.OnceValue(func() (e extent) {
		for s.next() {
			if !s.comment && (len(s.fields) > 1 || !s.blank()) {
				e = e.then(extentOf(s.width()))
			}
		}
		return e
	})}
	for cells := 0; s.lines < sampleLines+max(0, p.stated.header) && (cells < sampleCells || len(sm.records) < fewestRows) && s.nextLeniently(); {
		switch {
		case errors.Is(s.err, errTooWide):
			return nil, p.errorf(s.line, "%v", s.err)
		case s.line < p.stated.header || len(s.fields) == 0 || len(s.fields) == 1 && s.blank():
		case s.comment && s.line != p.stated.header:
			sm.remarks = append(sm.remarks, recordOf(&s))
		default:
			joinUnits(&s, callRoles)
			sm.records, cells = append(sm.records, recordOf(&s)), cells+len(s.fields)
		}
	}
	return sm, nil
}

// takeSample picks the first delimiter that makes rows of the lines. Titles may
// pass for rows under a wrong one, but the last line is no title.
func (p *parser) takeSample() (best *sample, err error) {
	most := 0
	for _, delimiter := range p.delimiters() {
		sm, err := p.sampleWith(delimiter)
		if err != nil {
			return nil, err
		}
		rows, toTheEnd := p.rowsIn(sm)
		if toTheEnd {
			rows *= 4
		}
		if rows > 3*most || rows == most && !toTheEnd && (best == nil || delimiter == ',') {
			best, most = sm, rows
		}
	}
	return best, nil
}

// rowsIn counts the records that could be rows, and says whether the last is one.
func (p *parser) rowsIn(sm *sample) (rows int, toTheEnd bool) {
	for _, r := range sm.records {
		if r.width == 0 {
			continue
		}
		numbers := howMany(r.cells, cell.isNumber)
		enough := r.width >= p.roles && (numbers > 0 || p.roles == edgeRoles) || len(r.cells) > 1 && numbers > 0 && !slices.ContainsFunc(r.cells, cell.isText)
		toTheEnd = enough && !slices.ContainsFunc(r.cells, sm.cutsWrongly)
		if toTheEnd {
			rows++
		}
	}
	return rows, toTheEnd
}

// cutsWrongly reports whether a cell shows that another delimiter is the true one.
func (sm *sample) cutsWrongly(c cell) bool {
	if sm.delimiter == ',' || len(c.text) == 0 {
		return false
	}
	if last := c.text[len(c.text)-1]; last == ',' || last == ';' {
		return true
	}
	return sm.delimiter == whitespace && c.isText() && bytes.ContainsAny(c.text, ",;|")
}

// An extent counts rows: those with a value, and the empty ones among and after them.
type extent struct{ filled, among, after int }

func (e extent) then(next extent) extent {
	if next.filled == 0 {
		return extent{e.filled, e.among, e.after + next.after}
	}
	return extent{e.filled + next.filled, e.among + e.after + next.among, next.after}
}

func extentOf(width int) extent {
	if width == 0 {
		return extent{after: 1}
	}
	return extent{filled: 1}
}

// extent counts the rows from a line to the end of the file.
func (sm *sample) extent(line int) (e extent) {
	for _, r := range sm.records {
		if r.line >= line {
			e = e.then(extentOf(r.width))
		}
	}
	return e.then(sm.tail())
}

// stem is a name less the number that ends it, or "" if there is none.
func stem(c cell) string {
	name := strings.TrimRight(string(c.text), "0123456789")
	if _, err := strconv.Atoi(string(c.text[len(name):])); err != nil {
		return ""
	}
	return name
}
