package sniff

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"unicode"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A heading is a line that names a table's columns.
type heading struct {
	Record
	delimiter byte
	ways      [][]int
}

// HasHeading reports whether some line names all the columns of a source's subject.
func HasHeading(src *ledger.Source) bool {
	h, err := sniffer{src}.findHeading(src.Roles)
	return h != nil || err != nil
}

// findHeading looks for the first line that names so many roles, and returns nil
// if there is none. Prose can pass for one in a comment or between spaces, so
// those must convince, and a comment gives way to a real header below it.
func (sn sniffer) findHeading(roles int) (found *heading, err error) {
	const longest = 1 << 16
	first, last := 1, sampleLines
	if sn.Stated.Header != 0 {
		first, last = sn.Stated.Header, sn.Stated.Header
	}
	for at := sn.Scanner(',').From(first); at.Lines < last && len(at.Rest) > 0; at = at.From(at.Lines + 2) {
		line, _, _ := bytes.Cut(at.Rest, []byte{'\n'})
		if len(line) > longest || sn.Stated.Columns == nil && !bytes.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		h := sn.headingAt(at, roles)
		if h == nil || h.comment && found != nil {
			continue
		}
		switch row := sn.rowAbove(h); {
		case row == 0 && !h.comment:
			return h, nil
		case row == 0:
			found = h
		case !h.comment && roles == sn.Roles:
			return nil, sn.Advise(sn.Errorf(row, "this looks like a row, but the header is below it, on line %d", h.line),
				msg.Suggest("the rows under that header alone", msg.Set(msg.Header, strconv.Itoa(h.line))))
		}
	}
	return found, nil
}

func (sn sniffer) headingAt(at scan.Scanner, roles int) *heading {
	for _, delimiter := range sn.Delimiters() {
		s := at
		s.Delimiter = delimiter
		if !s.Next() || s.Width() < roles {
			continue
		}
		header := make([]string, s.Width())
		for i := range header {
			header[i] = string(s.Fields[i])
		}
		ways := sn.NamedColumns(header, roles)
		mayBeProse := s.Comment || delimiter == scan.Whitespace || roles != sn.Roles
		if ways != nil && (sn.Stated.Header > 0 || !mayBeProse || convinces(&s, sn.Ragged)) {
			return &heading{recordOf(&s), delimiter, ways}
		}
	}
	return nil
}

// rowAbove returns the first line above a heading that has the shape of its rows, or 0: "a,b,0.5" over "src,dst,bw".
func (sn sniffer) rowAbove(h *heading) int {
	for s := sn.Scanner(h.delimiter); sn.Stated.Header == 0 && s.NextLeniently() && s.Line < h.line; {
		if !s.Comment && s.Width() == h.width && numeric.IsNumber(s.Fields[h.width-1]) {
			return s.Line
		}
	}
	return 0
}

var sentence = regexp.MustCompile(`(?i)\bfrom(\s+\S+)+?\s+to\s`)

// convinces reports whether a line that might be prose heads a table: it does not
// read "from here to there", and it is the whole file or a fitting row follows: "# src dst bw" over "a b 0.5".
func convinces(header *scan.Scanner, isRagged bool) bool {
	if header.Delimiter == scan.Whitespace && sentence.Match(header.Raw) {
		return false
	}
	next := header.From(0)
	if !next.NextData() {
		return header.Line == 1
	}
	scan.JoinUnits(&next, header.Width())
	numbered := !header.Comment && next.Width() == header.Width()+1 && string(next.Fields[0]) == "1"
	isShort := isRagged && !header.Comment && next.Width() < header.Width()
	return (next.Width() == header.Width() || numbered || isShort) && slices.ContainsFunc(next.Fields, numeric.IsNumber)
}
