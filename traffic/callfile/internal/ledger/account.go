package ledger

import (
	"fmt"
	"strconv"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A LineKind is what a line of a file was taken for.
type LineKind int

// Every line is one of these.
const (
	DataLine LineKind = iota
	HeaderLine
	CommentLine
	TitleLine
	BlankLine
	OtherLine // belongs to the format, but holds no demand
	LineKinds
)

// String returns the kind as a word.
func (k LineKind) String() string {
	if k < 0 || k >= LineKinds {
		return strconv.Itoa(int(k))
	}
	return [...]string{"data", "header", "comment", "title", "blank", "other"}[k]
}

// A SkippedLine is a line with some text that gave no demand.
type SkippedLine struct {
	Number int
	Kind   LineKind
	Text   string // shortened
}

// MostListed is how many skipped lines, and how many demands, an inspection shows.
const MostListed = 10

// An Account is what became of a file's lines.
type Account struct {
	Counts       [LineKinds]int
	Skipped      []SkippedLine
	unitInTitle  string
	rowsInHiding int // comments with the shape of a row
}

// Record counts a line, and keeps the first few that were skipped.
func (a *Account) Record(kind LineKind, number int, text []byte) {
	a.Counts[kind]++
	if (kind == CommentLine || kind == TitleLine || kind == OtherLine) && len(a.Skipped) < MostListed {
		if kind != OtherLine && a.unitInTitle == "" {
			a.unitInTitle = units.UnitNamedIn(text)
		}
		a.Skipped = append(a.Skipped, SkippedLine{number, kind, msg.Excerpt(scan.Trim(text))})
	}
}

// passedOver words the lines that a user may have meant as data.
func (a *Account) passedOver() (list []string) {
	for _, line := range a.Skipped {
		if line.Kind == TitleLine && a.Counts[TitleLine] == 1 {
			list = append(list, "the title "+strconv.Quote(line.Text))
		}
	}
	if n := a.Counts[TitleLine]; n > 0 && list == nil {
		list = append(list, msg.Count(n, "title line"))
	}
	if n := a.Counts[CommentLine]; a.rowsInHiding > 0 {
		list = append(list, fmt.Sprintf("%s (%d with the shape of a row; quote a name that starts like a comment)",
			msg.Count(n, "comment"), a.rowsInHiding))
	} else if n > 0 {
		list = append(list, msg.Count(n, "comment"))
	}
	return list
}

// IsRow accounts for the scanner's record, and reports whether it is a row of so many cells or so.
func (a *Account) IsRow(s *scan.Scanner, width int) bool {
	kind := DataLine
	switch {
	case s.Comment:
		a.Record(CommentLine, s.Line, s.Raw)
		if !s.Percent && s.Width() == width && numeric.IsNumber(s.Fields[width-1]) {
			a.rowsInHiding++
		}
		return false
	case s.Blank():
		kind = BlankLine
	}
	a.Counts[kind] += s.Lines - s.Line + 1
	return kind == DataLine
}
