package callfile

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A table turns rows of cells into demands.
type table struct {
	*parser
	columns []int // by role
	current *snapshot
	periods *periods // nil without a snapshot column

	timeColumn int // -1 unless the rows may be of several times
	timeName   string
	firstTime  []byte
}

func (p *parser) newTable(header []string) (*table, error) {
	t, line := &table{parser: p, timeColumn: -1}, max(1, p.layout.HeaderLine)
	for _, column := range p.layout.Columns {
		if slices.Contains(t.columns, column.Number-1) {
			return nil, p.errorf(line, "%s names one column twice", Columns)
		}
		t.columns = append(t.columns, column.Number-1)
	}
	if p.opts.SnapshotColumn == "" {
		t.current = p.begin()
		if timeColumn(header, durationNames) < 0 && timeColumn(header, endNames) < 0 {
			t.timeColumn = slices.IndexFunc(header, func(name string) bool { return isTimeColumn(name, timeNames) })
		}
		if t.timeColumn >= 0 && !slices.Contains(t.columns, t.timeColumn) {
			t.timeName = header[t.timeColumn]
		} else {
			t.timeColumn = -1
		}
		return t, nil
	}
	found := findColumn(header, strings.TrimSpace(p.opts.SnapshotColumn))
	if len(found) != 1 || slices.Contains(t.columns, found[0]) {
		return nil, p.errorf(line, "%s must name one of the other columns of %q", SnapshotColumn.set(p.opts.SnapshotColumn), excerpt(strings.Join(header, ",")))
	}
	p.layout.SnapshotColumn, t.periods = Column{found[0] + 1, header[found[0]]}, &periods{column: found[0], index: map[string]*snapshot{}}
	return t, nil
}

// addRow adds a row's demand to t.current, unless it is zero or folded away.
func (t *table) addRow(cells [][]byte, line int) (kept bool, err error) {
	if t.periods != nil {
		if t.current, err = t.periods.of(t.parser, cells, line); err != nil {
			return false, err
		}
	}
	if t.timeColumn >= 0 {
		if err := t.watchTime(cells[t.timeColumn], line); err != nil {
			return false, err
		}
	}
	from, to := cells[t.columns[ingressRole]], cells[t.columns[egressRole]]
	if t.total.from != "" && t.total.from == string(from) || t.total.to != "" && t.total.to == string(to) {
		return false, nil
	}
	if (mayBeTotal(from) || mayBeTotal(to)) && t.isTotal(cells, line) {
		return false, t.skipTotal(line)
	}
	if t.roles == edgeRoles {
		if l := &t.layout; l.HeaderLine > 0 && string(from) == l.Columns[ingressRole].Name && string(to) == l.Columns[egressRole].Name && !looksNumeric(from) {
			return false, t.errorf(line, "the header is repeated here")
		}
		return t.add(t.current, from, to, number{mantissa: 1}, line)
	}
	amount, err := t.readRate(cells[t.columns[rateRole]], line)
	if err != nil {
		return false, err
	}
	if column := t.layout.UnitColumn.Number - 1; column >= 0 {
		own := string(cells[column]) != t.bareUnit() || t.layout.Unit == "%"
		amount.untidy = true
		if own && amount.measure == bare && amount.applySuffix(string(cells[column])) != nil {
			return false, t.errorf(line, "unit %q is not one such as Mbps", excerpt(cells[column]))
		}
	}
	return t.add(t.current, from, to, amount, line)
}

func (t *table) watchTime(cell []byte, line int) error {
	switch name := t.timeName; {
	case t.firstTime == nil:
		t.firstTime = append([]byte{}, cell...)
	case bytes.Equal(cell, t.firstTime):
	case t.words != linkNames:
		t.warnf("the demands are summed over every %q, as if all came at once; %s makes a snapshot of each", name, SnapshotColumn.set(name))
		t.timeColumn = -1
	case !isTimeColumn(name, []string{"date", "day"}): // which may be when each was laid
		return t.errorf(line, "the rows are of more than one %q, and each would count as a further cable; keep those of one, or take that column out", name)
	}
	return nil
}

func (t *table) finish() {
	if t.periods != nil {
		t.periods.order(t.parser)
	}
}

// readTable reads the rows of delimited text, and keeps them to write back.
func (p *parser) readTable(s scanner, header []string) error {
	header = p.fullHeader(header)
	p.header = header
	t, err := p.newTable(header)
	if err != nil {
		return err
	}
	empty := rows{header: routesHeader(header, p.layout), columns: t.columns, unit: p.layout.UnitColumn.Number - 1}
	if t.periods == nil {
		t.current.reserve(empty, s.rest, p.room)
	}
	// Only a file that we may have written has had its formulas defused.
	defused := empty.column("middle") >= 0 || empty.column("part") >= 0
	counted := p.announcedRows()
	for rows := 0; s.next(); {
		if rows == counted && t.onlyNotesFrom(s) {
			p.skipNotes(s)
			break
		}
		if s.comment && len(s.fields) == len(header) && numberedName.Match(s.raw) && numberedName.Match(s.fields[1]) {
			return p.errorf(s.line, "this looks like a row, but its # makes it a comment; quote the name, or put a space after the #")
		}
		if !p.lines.isRow(&s, len(header)) {
			continue
		}
		rows++
		if len(s.fields) != len(header) {
			if err := t.fitRow(&s, len(header)); err != nil {
				return err
			}
		}
		for i := 0; defused && i < len(s.fields); i++ {
			s.fields[i] = restoreFormula(s.fields[i])
		}
		kept, err := t.addRow(s.fields, s.line)
		if err != nil {
			return err
		}
		if t.current.rows == nil {
			t.current.rows = new(empty)
		}
		if kept {
			t.current.rows.append(&s)
		} else {
			t.current.dropped = append(t.current.dropped, int32(len(t.current.demands)))
		}
	}
	if s.err != nil {
		return p.errorf(s.line, "%v", s.err)
	}
	t.finish()
	return nil
}

var numberedName = regexp.MustCompile(`^#\d`)

// announcedRows returns the count of rows that stands alone above a table, as ns-3's lists of flows have it, or -1.
func (p *parser) announcedRows() int {
	for _, line := range p.lines.skipped {
		if rows, err := strconv.Atoi(line.Text); err == nil && line.Kind == TitleLine && rows > 0 {
			return rows
		}
	}
	return -1
}

// onlyNotesFrom reports whether the rest of a file, from the scanner's record on, has text but nothing like a row.
func (t *table) onlyNotesFrom(s scanner) bool {
	if s.comment || s.blank() {
		return false
	}
	last := slices.Max(t.columns)
	for more := true; more; more = s.nextLeniently() {
		if !s.comment && !s.blank() && (looksNumeric(s.fields[0]) || len(s.fields) > last && looksNumeric(s.fields[t.columns[len(t.columns)-1]])) {
			return false
		}
		s.fields = nil // the caller's record stays as it is
	}
	return true
}

func (p *parser) skipNotes(s scanner) {
	p.assumef("skipped the notes after the counted rows, from line %d", s.line)
	p.lines.record(OtherLine, s.line, s.raw)
	p.lines.counts[OtherLine] += s.lines - s.line
	for line := range bytes.Lines(s.rest) {
		s.lines++
		p.lines.record(OtherLine, s.lines, line)
	}
}

// fullHeader gives every column a name.
func (p *parser) fullHeader(header []string) []string {
	if p.layout.RowLabels {
		header = slices.Insert(header, 0, "")
	}
	for len(header) < p.layout.Width {
		header = append(header, "column"+strconv.Itoa(len(header)+1))
	}
	for role, column := range p.layout.Columns {
		if p.layout.HeaderLine == 0 {
			header[column.Number-1] = usualNames[role][0]
		}
	}
	return header
}

// reserve makes room for the rows in some text at once.
func (s *snapshot) reserve(empty rows, text []byte, most int) {
	const shortestRow = 4 // bytes; it keeps a file of blank lines from reserving much
	expected := min(bytes.Count(text, []byte{'\n'})+1, len(text)/shortestRow, most)
	empty.text, empty.ends = make([]byte, 0, len(text)), make([]int, 0, expected)
	s.demands, s.rows = make([]demand, 0, expected), &empty
}

// fitRow makes a row at least as wide as the header, and refuses a wider one.
func (t *table) fitRow(s *scanner, width int) error {
	joinUnits(s, width)
	switch {
	case s.width() > width && s.delimiter == ',' && t.sheet == "":
		return t.errorf(s.line, "%d fields under %d columns; quote any value that holds a comma", s.width(), width)
	case s.width() > width || len(s.fields) <= slices.Max(t.columns) || s.delimiter == whitespace && len(s.fields) < width:
		return t.errorf(s.line, "%s under %d columns", count(s.width(), "field"), width)
	}
	for len(s.fields) < width {
		s.fields, s.verbatim = append(s.fields, nil), false
	}
	return nil
}

// joinUnits mends "25 Gbps" in a row that spaces have cut into more fields than width.
func joinUnits(s *scanner, width int) {
	for i := 1; s.delimiter == whitespace && len(s.fields) == width+1 && i < len(s.fields); i++ {
		if isUnit(s.fields[i]) && looksNumeric(s.fields[i-1]) {
			s.fields = slices.Replace(s.fields, i-1, i+1, slices.Concat(s.fields[i-1], s.fields[i]))
		}
	}
}
