package callfile

import (
	"bytes"
	"strings"
)

// scanner returns a scanner at the top of the text. A % starts comments only in a
// file that opens with one, as Matrix Market's relatives do.
func (s *source) scanner(delimiter byte) scanner {
	top := bytes.TrimLeft(s.text[:min(len(s.text), 256)], " \t\n")
	percent := len(top) > 1 && top[0] == '%' && !strings.ContainsRune(",;\t|", rune(top[1]))
	return scanner{rest: s.text, delimiter: delimiter, percent: percent}
}

// delimiters returns those that the text could have.
func (s *source) delimiters() []byte {
	switch {
	case s.sheet != "":
		return []byte{','}
	case s.stated.delimiter != 0:
		return []byte{s.stated.delimiter}
	}
	return delimiters[:]
}

func (p *parser) readDelimited() error {
	s := p.scanner(delimiterNamed(p.layout.Delimiter))
	header := p.readTop(&s)
	if p.layout.Format == tableFormat {
		return p.readTable(s, header)
	}
	if l := p.layout; l.ColumnLabels && l.RowLabels && len(header) > l.Width {
		if corner := header[0]; l.Transposed {
			p.assumef("the rows are egresses, as %q says", corner)
		} else if namesRole(corner, egressRole) {
			p.warnf("the corner says %q, but the rows are read as ingresses; if they are egresses, make it to\\from", corner)
		}
		header = header[1:]
	}
	return p.readGrid(header, func(lines *account, visit rowVisitor) error { return p.eachGridRow(s.from(0), lines, visit) })
}

// readTop accounts for the lines above the rows, and returns the header's cells.
func (p *parser) readTop(s *scanner) (header []string) {
	for s.lines+1 < p.layout.FirstLine && len(s.rest) > 0 {
		if s.lines+1 == p.layout.HeaderLine {
			s.next() // the sniffer has read it without fault
			for _, field := range s.fields[:s.width()] {
				header = append(header, string(field))
			}
			p.lines.counts[HeaderLine] += s.lines - s.line + 1
			continue
		}
		line, _, _ := bytes.Cut(s.rest, []byte{'\n'})
		kind := TitleLine
		if _, comment := s.cutComment(line); comment {
			kind = CommentLine
		} else if len(bytes.Trim(trim(line), string(s.delimiter)+"\" \t")) == 0 {
			kind = BlankLine
		}
		*s = s.from(s.lines + 2)
		p.lines.record(kind, s.lines, line)
	}
	return header
}

// isRow accounts for the scanner's record, and reports whether it is a row of so many cells or so.
func (a *account) isRow(s *scanner, width int) bool {
	kind := DataLine
	switch {
	case s.comment:
		a.record(CommentLine, s.line, s.raw)
		if !s.percent && s.width() == width && looksNumeric(s.fields[width-1]) {
			a.rowsInHiding++
		}
		return false
	case s.blank():
		kind = BlankLine
	}
	a.counts[kind] += s.lines - s.line + 1
	return kind == DataLine
}

func (p *parser) eachGridRow(s scanner, lines *account, visit rowVisitor) error {
	l, row := p.layout, 0
	width := l.Width
	if l.RowLabels {
		width++
	}
	for s.next() {
		if l.EmptyRows && row < l.Rows && len(s.fields) > 1 && !s.comment && s.blank() {
			lines.counts[DataLine] += s.lines - s.line + 1
		} else if !lines.isRow(&s, width) {
			continue
		}
		var label []byte
		cells := s.fields[:max(s.width(), min(len(s.fields), width))]
		if l.RowLabels {
			label, cells = cells[0], cells[1:]
		}
		if err := visit(s.line, label, cells); err != nil {
			return err
		}
		row++
	}
	if s.err != nil {
		return p.errorf(s.line, "%v", s.err)
	}
	return nil
}
