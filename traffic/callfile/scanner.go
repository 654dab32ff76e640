package callfile

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"
)

// whitespace, as a delimiter, stands for any run of spaces and tabs.
const whitespace = ' '

// delimiters are in the order that they are tried. The comma comes late because
// it may be a decimal mark.
var delimiters = [...]byte{'\t', ';', '|', ',', whitespace}

// A scanner cuts delimited text into records without copying it. It follows
// RFC 4180 for quotes, and trims every field.
type scanner struct {
	rest      []byte
	delimiter byte
	lines     int // read so far

	// The current record.
	line     int
	raw      []byte // its first line
	fields   [][]byte
	comment  bool // it follows # or //, which the fields leave out
	verbatim bool // raw is the fields joined by commas
	err      error
}

// scan moves to the next record that is not blank.
func (s *scanner) scan() bool {
	for len(s.rest) > 0 && s.err == nil {
		s.lines++
		s.line = s.lines
		record := s.rest
		s.raw, s.rest = record, nil
		if end := bytes.IndexByte(record, '\n'); end >= 0 {
			s.raw, s.rest = record[:end], record[end+1:]
		}
		text, comment := cutComment(s.raw)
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
			s.err = fmt.Errorf("the line is past the limit of %d columns", MaxColumns)
		}
		for _, field := range s.fields {
			if len(field) > 0 {
				return s.err == nil
			}
		}
	}
	return false
}

// scanData moves to the next record that is neither blank nor a comment.
func (s *scanner) scanData() bool {
	for s.scan() {
		if !s.comment {
			return true
		}
	}
	return false
}

func cutComment(line []byte) (text []byte, comment bool) {
	if len(line) == 0 || line[0] > '/' {
		return line, false
	}
	text = bytes.TrimLeft(line, " \t")
	if !bytes.HasPrefix(text, []byte("#")) && !bytes.HasPrefix(text, []byte("//")) {
		return line, false
	}
	return bytes.TrimLeft(text, "#/"), true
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
		if end += next; end+1 == len(text) || text[end+1] != '"' {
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

// peek returns a scanner at the next data record, and leaves s where it is.
func (s *scanner) peek() (scanner, bool) {
	next := *s
	next.fields = nil
	found := next.scanData()
	return next, found
}
