package formats

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// readDelimited reads delimited text under the pass's layout.
func readDelimited(p *ledger.Pass) error {
	s := p.Scanner(ledger.DelimiterNamed(p.Layout.Delimiter))
	header := readTop(p, &s)
	if p.Layout.Format == ledger.TableFormat {
		return readTable(p, s, header)
	}
	if l := p.Layout; l.ColumnLabels && l.RowLabels && len(header) > l.Width {
		if corner := header[0]; l.Transposed {
			p.Assumef("the rows are egresses, as %q says", corner)
		} else if ledger.NamesRole(corner, ledger.Egress) {
			p.Warnf("the corner says %q, but the rows are read as ingresses; if they are egresses, make it to\\from", corner)
		}
		header = header[1:]
	}
	return readGrid(p, header, func(lines *ledger.Account, visit RowVisitor) error {
		return eachGridRow(p, s.From(0), lines, visit)
	})
}

// readTop accounts for the lines above the rows, and returns the header's cells.
func readTop(p *ledger.Pass, s *scan.Scanner) (header []string) {
	for s.Lines+1 < p.Layout.FirstLine && len(s.Rest) > 0 {
		if s.Lines+1 == p.Layout.HeaderLine {
			s.Next() // the sniffer has read it without fault
			for _, field := range s.Fields[:s.Width()] {
				header = append(header, string(field))
			}
			p.Lines.Counts[ledger.HeaderLine] += s.Lines - s.Line + 1
			continue
		}
		line, _, _ := bytes.Cut(s.Rest, []byte{'\n'})
		kind := ledger.TitleLine
		if _, comment := s.CutComment(line); comment {
			kind = ledger.CommentLine
		} else if len(bytes.Trim(scan.Trim(line), string(s.Delimiter)+"\" \t")) == 0 {
			kind = ledger.BlankLine
		}
		*s = s.From(s.Lines + 2)
		p.Lines.Record(kind, s.Lines, line)
	}
	return header
}

func eachGridRow(p *ledger.Pass, s scan.Scanner, lines *ledger.Account, visit RowVisitor) error {
	l, row := p.Layout, 0
	width := l.Width
	if l.RowLabels {
		width++
	}
	for s.Next() {
		if l.EmptyRows && row < l.Rows && len(s.Fields) > 1 && !s.Comment && s.Blank() {
			lines.Counts[ledger.DataLine] += s.Lines - s.Line + 1
		} else if !lines.IsRow(&s, width) {
			continue
		}
		var label []byte
		cells := s.Fields[:max(s.Width(), min(len(s.Fields), width))]
		if l.RowLabels {
			label, cells = cells[0], cells[1:]
		}
		if err := visit(s.Line, label, cells); err != nil {
			return err
		}
		row++
	}
	if s.Err != nil {
		return p.Errorf(s.Line, "%v", s.Err)
	}
	return nil
}

// readTable reads the rows of delimited text, and keeps them to write back.
func readTable(p *ledger.Pass, s scan.Scanner, header []string) error {
	header = fullHeader(p, header)
	p.Header = header
	t, err := newTable(p, header)
	if err != nil {
		return err
	}
	empty := ledger.Rows{Header: ledger.RoutesHeader(header, p.Layout), Columns: t.columns, Unit: p.Layout.UnitColumn.Number - 1}
	if t.periods == nil {
		t.current.Reserve(empty, s.Rest, p.Room)
	}
	// Only a file that we may have written has had its formulas defused.
	defused := empty.Column("middle") >= 0 || empty.Column("part") >= 0
	counted := announcedRows(p)
	rows := 0
	for s.Next() {
		if counted > 0 && rows >= counted && t.onlyNotesFrom(s) {
			skipNotes(p, s)
			break
		}
		if s.Comment && len(s.Fields) == len(header) && numberedName.Match(s.Raw) && numberedName.Match(s.Fields[1]) {
			return p.Errorf(s.Line, "this looks like a row, but its # makes it a comment; "+
				"quote the name, or put a space after the #")
		}
		if !p.Lines.IsRow(&s, len(header)) {
			continue
		}
		rows++
		if len(s.Fields) != len(header) {
			if err := t.fitRow(&s, len(header)); err != nil {
				return err
			}
		}
		for i := 0; defused && i < len(s.Fields); i++ {
			s.Fields[i] = scan.RestoreFormula(s.Fields[i])
		}
		kept, err := t.AddRow(s.Fields, s.Line)
		if err != nil {
			return err
		}
		if t.current.Rows == nil {
			t.current.Rows = new(empty)
		}
		if kept {
			t.current.Rows.Append(&s)
		} else {
			t.current.Dropped = append(t.current.Dropped, int32(len(t.current.Demands)))
		}
	}
	if s.Err != nil {
		return p.Errorf(s.Line, "%v", s.Err)
	}
	if counted > 0 && rows != counted && p.Layout.HeaderLine == 0 {
		p.Warnf("all of its %s are read, though the count above them says %d", msg.Count(rows, "row"), counted)
	}
	t.Finish()
	return nil
}

var numberedName = regexp.MustCompile(`^#\d`)

// announcedRows returns the count of rows that stands alone above a table, as ns-3's lists of flows have it, or -1.
func announcedRows(p *ledger.Pass) int {
	for _, line := range p.Lines.Skipped {
		if rows, err := strconv.Atoi(line.Text); err == nil && line.Kind == ledger.TitleLine && rows > 0 {
			return rows
		}
	}
	return -1
}

// onlyNotesFrom reports whether the rest of a file, from the scanner's record on, has text but nothing like a row.
func (t *Table) onlyNotesFrom(s scan.Scanner) bool {
	if s.Comment || s.Blank() {
		return false
	}
	last := slices.Max(t.columns)
	for more := true; more; more = s.NextLeniently() {
		hasRate := len(s.Fields) > last && numeric.IsNumber(s.Fields[t.columns[len(t.columns)-1]])
		if !s.Comment && !s.Blank() && (hasRate || numeric.IsNumber(s.Fields[0])) {
			return false
		}
		s.Fields = nil // the caller's record stays as it is
	}
	return true
}

func skipNotes(p *ledger.Pass, s scan.Scanner) {
	p.Assumef("skipped the notes after the counted rows, from line %d", s.Line)
	p.Lines.Record(ledger.OtherLine, s.Line, s.Raw)
	p.Lines.Counts[ledger.OtherLine] += s.Lines - s.Line
	for line := range bytes.Lines(s.Rest) {
		s.Lines++
		p.Lines.Record(ledger.OtherLine, s.Lines, line)
	}
}

// fullHeader gives every column a name.
func fullHeader(p *ledger.Pass, header []string) []string {
	if p.Layout.RowLabels {
		header = slices.Insert(header, 0, "")
	}
	for len(header) < p.Layout.Width {
		header = append(header, "column"+strconv.Itoa(len(header)+1))
	}
	for role, column := range p.Layout.Columns {
		if p.Layout.HeaderLine == 0 {
			header[column.Number-1] = ledger.CallWords[role][0]
		}
	}
	return header
}

// fitRow makes a row at least as wide as the header, and refuses a wider one.
func (t *Table) fitRow(s *scan.Scanner, width int) error {
	scan.JoinUnits(s, width)
	switch {
	case s.Width() > width && s.Delimiter == ',' && t.Sheet == "":
		return t.Errorf(s.Line, "%d fields under %d columns; quote any value that holds a comma", s.Width(), width)
	case s.Width() > width || len(s.Fields) <= slices.Max(t.columns) || s.Delimiter == scan.Whitespace && len(s.Fields) < width && !t.Ragged:
		return t.Errorf(s.Line, "%s under %d columns", msg.Count(s.Width(), "field"), width)
	}
	for len(s.Fields) < width {
		s.Fields, s.Verbatim = append(s.Fields, nil), false
	}
	return nil
}
