package callfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"unicode/utf8"
)

// whitespace, as a delimiter, stands for any run of spaces and tabs.
const whitespace = ' '

// delimiters are in order of preference. The comma comes last because it may be a decimal mark.
var delimiters = [...]byte{'\t', ';', '|', whitespace, ','}

var errTooWide = fmt.Errorf("the line is past the limit of %d columns", MaxColumns)

// A scanner cuts delimited text into records without copying it. It follows
// RFC 4180 for quotes, and trims every field.
type scanner struct {
	rest      []byte
	delimiter byte
	percent   bool // starts a comment, as # and // do
	lines     int  // read so far

	// The current record.
	line     int
	raw      []byte // its first line
	fields   [][]byte
	comment  bool // the fields leave its marker out
	verbatim bool // raw is the fields joined by commas
	err      error
}

// next moves to the next record, even a blank one.
func (s *scanner) next() bool {
	if len(s.rest) == 0 || s.err != nil {
		return false
	}
	s.lines++
	s.line = s.lines
	record := s.rest
	s.raw, s.rest = record, nil
	if end := bytes.IndexByte(record, '\n'); end >= 0 {
		s.raw, s.rest = record[:end], record[end+1:]
	}
	text, comment := s.cutComment(s.raw)
	s.comment, s.fields = comment, s.fields[:0]
	if !s.splitSimple(text) {
		s.fields, s.verbatim = s.fields[:0], false
		if comment {
			_, _ = s.splitQuoted(text) // a comment need not be well formed
		} else {
			s.rest, s.err = s.splitQuoted(record)
		}
	}
	if len(s.fields) > MaxColumns {
		s.err = errTooWide
	}
	return s.err == nil
}

// nextLeniently is next within the top of a file, where a title may be malformed.
// It stops at a line that is too wide, and leaves the error for the caller to see.
func (s *scanner) nextLeniently() bool {
	for len(s.rest) > 0 && s.err == nil {
		before := *s
		if s.next() || errors.Is(s.err, errTooWide) {
			return true
		}
		*s = before.from(before.lines + 2)
	}
	return false
}

// scanData moves to the next record that is neither blank nor a comment.
func (s *scanner) scanData() bool {
	for s.next() {
		if !s.comment && !s.blank() {
			return true
		}
	}
	return false
}

// from returns a scanner of its own, whose next record is on a line or below it.
func (s scanner) from(line int) scanner {
	for s.fields = nil; s.lines+1 < line && len(s.rest) > 0; s.lines++ {
		_, s.rest, _ = bytes.Cut(s.rest, []byte{'\n'})
	}
	return s
}

// spreadsheetError is a cell that only starts like a comment.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|REF!|VALUE!|NUM!|NAME\?|NULL!)`)

func (s *scanner) cutComment(line []byte) (text []byte, comment bool) {
	if len(line) == 0 || line[0] > '/' && line[0] != '|' && line[0] != '=' {
		return line, false
	}
	text = bytes.TrimLeft(line, " \t")
	switch {
	case bytes.Contains(text, []byte("---")) && len(bytes.Trim(text, "-+=|: ")) == 0: // a rule under a header
		return nil, true
	case s.percent && bytes.HasPrefix(text, []byte("%")):
		return bytes.TrimLeft(text, "%"), true
	case bytes.HasPrefix(text, []byte("#")) && !spreadsheetError.Match(text), bytes.HasPrefix(text, []byte("//")):
		return bytes.TrimLeft(text, "#/"), true
	}
	return line, false
}

// splitSimple is the fast path, for a line with no quotes.
func (s *scanner) splitSimple(line []byte) bool {
	if s.delimiter == whitespace {
		return false
	}
	start, kept := 0, 0
	for i, c := range line {
		switch c {
		case s.delimiter:
			field := trim(line[start:i])
			s.fields, start, kept = append(s.fields, field), i+1, kept+len(field)+1
			if len(s.fields) > MaxColumns {
				return true
			}
		case '"':
			return false
		}
	}
	field := trim(line[start:])
	s.fields, s.verbatim = append(s.fields, field), s.delimiter == ',' && kept+len(field) == len(line)
	return true
}

func trim(field []byte) []byte {
	if n := len(field); n > 0 && field[0]-'!' < utf8.RuneSelf-'!' && field[n-1]-'!' < utf8.RuneSelf-'!' {
		return field
	}
	return bytes.TrimSpace(field)
}

func (s *scanner) ends(c byte) bool {
	return c == '\n' || c == s.delimiter || c == '\t' && s.delimiter == whitespace
}

func (s *scanner) skipBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && s.delimiter != '\t') {
		text = text[1:]
	}
	return text
}

// splitQuoted takes one record from the front of text, and returns the rest.
func (s *scanner) splitQuoted(text []byte) (rest []byte, err error) {
	for len(s.fields) <= MaxColumns {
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
		} else if len(trim(text[:end])) > 0 {
			return nil, errors.New("text follows a closing quote")
		}
		if quoted || end > 0 || s.delimiter != whitespace {
			s.fields = append(s.fields, trim(field))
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

func (s *scanner) unquote(text []byte) (field, rest []byte, err error) {
	for end, doubled := 0, false; ; end, doubled = end+2, true {
		next := bytes.IndexByte(text[end:], '"')
		if next < 0 {
			return nil, nil, errors.New("a quote is never closed")
		}
		end += next
		if end+1 == len(text) || text[end+1] != '"' {
			field = text[:end]
			s.lines += bytes.Count(field, []byte{'\n'})
			if doubled {
				field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
			}
			return field, text[end+1:], nil
		}
	}
}

// width is the number of fields, less any empty ones at the end.
func (s *scanner) width() int {
	n := len(s.fields)
	for n > 0 && len(s.fields[n-1]) == 0 {
		n--
	}
	return n
}

func (s *scanner) blank() bool { return s.width() == 0 }
