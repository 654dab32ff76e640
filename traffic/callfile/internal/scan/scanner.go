package scan

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// Whitespace, as a delimiter, stands for any run of spaces and tabs.
const Whitespace = ' '

// Delimiters are in order of preference. The comma comes last because it may be a decimal mark.
var Delimiters = [...]byte{'\t', ';', '|', Whitespace, ','}

var ErrTooWide = fmt.Errorf("the line is past the limit of %d columns", MaxColumns)

// A Scanner cuts delimited text into records without copying it. It follows
// RFC 4180 for quotes, and trims every field.
type Scanner struct {
	Rest      []byte
	Delimiter byte
	Percent   bool // starts a comment, as # and // do
	Lines     int  // read so far

	// The current record.
	Line     int
	Raw      []byte // its first line
	Fields   [][]byte
	Comment  bool // the fields leave its marker out
	Verbatim bool // raw is the fields joined by commas
	Err      error
}

// Next moves to the next record, even a blank one.
func (s *Scanner) Next() bool {
	if len(s.Rest) == 0 || s.Err != nil {
		return false
	}
	s.Lines++
	s.Line = s.Lines
	record := s.Rest
	s.Raw, s.Rest = record, nil
	if end := bytes.IndexByte(record, '\n'); end >= 0 {
		s.Raw, s.Rest = record[:end], record[end+1:]
	}
	text, comment := s.CutComment(s.Raw)
	s.Comment, s.Fields = comment, s.Fields[:0]
	if !s.splitSimple(text) {
		s.Fields, s.Verbatim = s.Fields[:0], false
		if comment {
			_, _ = s.splitQuoted(text) // a comment need not be well formed
		} else {
			s.Rest, s.Err = s.splitQuoted(record)
		}
	}
	if len(s.Fields) > MaxColumns {
		s.Err = ErrTooWide
	}
	return s.Err == nil
}

// NextLeniently is next within the top of a file, where a title may be malformed.
// It stops at a line that is too wide, and leaves the error for the caller to see.
func (s *Scanner) NextLeniently() bool {
	for len(s.Rest) > 0 && s.Err == nil {
		before := *s
		if s.Next() || errors.Is(s.Err, ErrTooWide) {
			return true
		}
		*s = before.From(before.Lines + 2)
	}
	return false
}

// NextData moves to the next record that is neither blank nor a comment.
func (s *Scanner) NextData() bool {
	for s.Next() {
		if !s.Comment && !s.Blank() {
			return true
		}
	}
	return false
}

// From returns a scanner of its own, whose next record is on a line or below it.
func (s Scanner) From(line int) Scanner {
	for s.Fields = nil; s.Lines+1 < line && len(s.Rest) > 0; s.Lines++ {
		_, s.Rest, _ = bytes.Cut(s.Rest, []byte{'\n'})
	}
	return s
}

// SpreadsheetError is a cell that only starts like a comment.
var SpreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|REF!|VALUE!|NUM!|NAME\?|NULL!)`)

// CutComment returns a comment's text without its marker, and any other line whole.
func (s *Scanner) CutComment(line []byte) (text []byte, comment bool) {
	if len(line) == 0 || line[0] > '/' && line[0] != '|' && line[0] != '=' {
		return line, false
	}
	text = bytes.TrimLeft(line, " \t")
	switch {
	case bytes.Contains(text, []byte("---")) && len(bytes.Trim(text, "-+=|: ")) == 0: // a rule under a header
		return nil, true
	case s.Percent && bytes.HasPrefix(text, []byte("%")):
		return bytes.TrimLeft(text, "%"), true
	case bytes.HasPrefix(text, []byte("#")) && !SpreadsheetError.Match(text), bytes.HasPrefix(text, []byte("//")):
		return bytes.TrimLeft(text, "#/"), true
	}
	return line, false
}

// splitSimple is the fast path, for a line with no quotes.
func (s *Scanner) splitSimple(line []byte) bool {
	if s.Delimiter == Whitespace {
		return false
	}
	start, kept := 0, 0
	for i, c := range line {
		switch c {
		case s.Delimiter:
			field := Trim(line[start:i])
			s.Fields, start, kept = append(s.Fields, field), i+1, kept+len(field)+1
			if len(s.Fields) > MaxColumns {
				return true
			}
		case '"':
			return false
		}
	}
	field := Trim(line[start:])
	s.Fields, s.Verbatim = append(s.Fields, field), s.Delimiter == ',' && kept+len(field) == len(line)
	return true
}

// Trim is bytes.TrimSpace, with a fast path.
func Trim(field []byte) []byte {
	if n := len(field); n > 0 && field[0]-'!' < utf8.RuneSelf-'!' && field[n-1]-'!' < utf8.RuneSelf-'!' {
		return field
	}
	return bytes.TrimSpace(field)
}

func (s *Scanner) ends(c byte) bool {
	return c == '\n' || c == s.Delimiter || c == '\t' && s.Delimiter == Whitespace
}

func (s *Scanner) skipBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && s.Delimiter != '\t') {
		text = text[1:]
	}
	return text
}

// splitQuoted takes one record from the front of text, and returns the rest.
func (s *Scanner) splitQuoted(text []byte) (rest []byte, err error) {
	for len(s.Fields) <= MaxColumns {
		text = s.skipBlanks(text)
		var field []byte
		quoted := len(text) > 0 && text[0] == '"'
		if quoted {
			if field, text, err = s.unquote(text[1:]); err != nil {
				return nil, err
			}
		}
		end := 0
		for end < len(text) && !s.ends(text[end]) {
			end++
		}
		if !quoted {
			field = text[:end]
		} else if len(Trim(text[:end])) > 0 {
			return nil, errors.New("text follows a closing quote")
		}
		if quoted || end > 0 || s.Delimiter != Whitespace {
			s.Fields = append(s.Fields, Trim(field))
		}
		if end == len(text) {
			return nil, nil
		}
		if text[end] == '\n' {
			return text[end+1:], nil
		}
		text = text[end+1:]
	}
	return nil, nil
}

func (s *Scanner) unquote(text []byte) (field, rest []byte, err error) {
	for end, doubled := 0, false; ; end, doubled = end+2, true {
		next := bytes.IndexByte(text[end:], '"')
		if next < 0 {
			return nil, nil, errors.New("a quote is never closed")
		}
		end += next
		if end+1 == len(text) || text[end+1] != '"' {
			field = text[:end]
			s.Lines += bytes.Count(field, []byte{'\n'})
			if doubled {
				field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
			}
			return field, text[end+1:], nil
		}
	}
}

// Width is the number of fields, less any empty ones at the end.
func (s *Scanner) Width() int {
	n := len(s.Fields)
	for n > 0 && len(s.Fields[n-1]) == 0 {
		n--
	}
	return n
}

func (s *Scanner) Blank() bool { return s.Width() == 0 }

// JoinUnits mends "25 Gbps" in a row that spaces have cut into more fields than width.
func JoinUnits(s *Scanner, width int) {
	for i := 1; s.Delimiter == Whitespace && len(s.Fields) == width+1 && i < len(s.Fields); i++ {
		if units.IsUnit(s.Fields[i]) && numeric.IsNumber(s.Fields[i-1]) {
			s.Fields = slices.Replace(s.Fields, i-1, i+1, slices.Concat(s.Fields[i-1], s.Fields[i]))
		}
	}
}
