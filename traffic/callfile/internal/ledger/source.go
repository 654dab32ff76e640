package ledger

import (
	"bytes"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A Subject is what a file lists.
type Subject struct {
	Words *Vocabulary // the names of its columns
	Roles int         // how many of those it must have

	// Inventory means that the rows are things, such as cables, and not demands to be summed. A row of size 0
	// or with an empty cell is then kept, rows of several times are refused, and any column may have a bearing on a row.
	Inventory bool
	// Ragged means that a row may stop after the two ends, or anywhere later.
	Ragged bool
	// Matters, unless nil, finds words in a sheet's margin that are more than a remark.
	Matters func(cell string) bool
}

// The subjects of traffic files and of graphs.
var (
	Calls = Subject{Words: CallWords, Roles: CallRoles}
	Edges = Subject{Words: CallWords, Roles: EdgeRoles}
)

// A Source is one file's text, and what the user says of it.
type Source struct {
	msg.Reporter
	Subject
	Opts   Options
	Stated Stated

	Text    []byte
	Sheet   string   // that the text was made from
	Remarks []string // on what that left out
}

// NewSource checks the options, and returns a source that has no text yet.
func NewSource(path string, opts Options, about Subject) (*Source, error) {
	given, err := statedBy(opts, about.Roles)
	return &Source{Reporter: msg.Reporter{Path: path, Spell: opts.Spell}, Subject: about, Opts: opts, Stated: given}, err
}

// Scanner returns a scanner at the top of the text. A % starts comments only in a
// file that opens with one, as Matrix Market's relatives do.
func (s *Source) Scanner(delimiter byte) scan.Scanner {
	top := bytes.TrimLeft(s.Text[:min(len(s.Text), 256)], " \t\n")
	percent := len(top) > 1 && top[0] == '%' && !strings.ContainsRune(",;\t|", rune(top[1]))
	return scan.Scanner{Rest: s.Text, Delimiter: delimiter, Percent: percent}
}

// Delimiters returns those that the text could have.
func (s *Source) Delimiters() []byte {
	switch {
	case s.Sheet != "":
		return []byte{','}
	case s.Stated.Delimiter != 0:
		return []byte{s.Stated.Delimiter}
	}
	return scan.Delimiters[:]
}

// Candidates returns the columns of a header that could fill a role.
func (s *Source) Candidates(header []string, role int) []int {
	if s.Stated.Columns != nil {
		return FindColumn(header, s.Stated.Columns[role])
	}
	var ours, others []int
	for i, text := range header {
		if name := ColumnName(text); role == Rate && IsPlainID(text) { // "Demand ID" is no demand
			continue
		} else if name == s.Words[role][0] {
			ours = append(ours, i)
		} else if slices.Contains(s.Words[role], name) {
			others = append(others, i)
		}
	}
	if ours != nil {
		return ours
	}
	return others
}

// NamedColumns returns every way in which a header names the first so many roles.
func (s *Source) NamedColumns(header []string, roles int) [][]int {
	const most = 8
	ways := [][]int{nil}
	for role := 0; role < roles && ways != nil; role++ {
		var longer [][]int
		for _, column := range s.Candidates(header, role) {
			for _, way := range ways {
				longer = append(longer, append(slices.Clone(way), column))
			}
		}
		ways = longer[:min(len(longer), most)]
	}
	return ways
}
