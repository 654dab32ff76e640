package callfile

import "strconv"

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
	lineKinds
)

// String returns the kind as a word.
func (k LineKind) String() string {
	if k < 0 || k >= lineKinds {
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

// mostListed is how many skipped lines, and how many demands, an [Inspection] shows.
const mostListed = 10

// An account is what became of a file's lines.
type account struct {
	counts       [lineKinds]int
	skipped      []SkippedLine
	unitInTitle  string
	rowsInHiding int // comments with the shape of a row
}

func (a *account) record(kind LineKind, number int, text []byte) {
	a.counts[kind]++
	if (kind == CommentLine || kind == TitleLine || kind == OtherLine) && len(a.skipped) < mostListed {
		if kind != OtherLine && a.unitInTitle == "" {
			a.unitInTitle = unitNamedIn(text)
		}
		a.skipped = append(a.skipped, SkippedLine{number, kind, excerpt(trim(text))})
	}
}

// passedOver words the lines that a user may have meant as data.
func (a *account) passedOver() (list []string) {
	for _, line := range a.skipped {
		if line.Kind == TitleLine && a.counts[TitleLine] == 1 {
			list = append(list, "the title "+strconv.Quote(line.Text))
		}
	}
	if n := a.counts[TitleLine]; n > 0 && list == nil {
		list = append(list, count(n, "title line"))
	}
	if n := a.counts[CommentLine]; a.rowsInHiding > 0 {
		list = append(list, count(n, "comment")+" ("+strconv.Itoa(a.rowsInHiding)+" with the shape of a row; quote a name that starts like a comment)")
	} else if n > 0 {
		list = append(list, count(n, "comment"))
	}
	return list
}
