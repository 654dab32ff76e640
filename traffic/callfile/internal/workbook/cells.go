package workbook

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The size of a sheet, as the format sets it.
const (
	mostRows    = 1 << 20
	mostColumns = 1 << 14
)

// A Place is a cell's row and column, both from 0.
type Place struct{ Row, Column int }

// String names a place as a spreadsheet does: C2.
func (p Place) String() string {
	letters := ""
	for n := p.Column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(p.Row+1)
}

func parsePlace(name string) (p Place, err error) {
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range name[:len(name)-len(digits)] {
		p.Column = min(26*p.Column+int(letter-'A')+1, mostColumns+1)
	}
	if p.Row, err = strconv.Atoi(digits); err != nil || p.Row < 1 || p.Column < 1 {
		return p, fmt.Errorf("%.20q names no cell", name)
	}
	return Place{p.Row - 1, p.Column - 1}, nil
}

// A Kind is what a cell holds.
type Kind uint8

// The kinds of cell.
const (
	Plain        Kind = iota // text, or a number
	Boolean                  // 1 or 0
	Date                     // 2026-01-04, 2026-01-04 09:30:00, or a time of 36:00:00
	Shown                    // a number whose format has a label; see [Cell.Label]
	Uncalculated             // a formula whose value was never worked out; it has no text
)

// A Cell holds something.
type Cell struct {
	Place
	Kind Kind
	Text string

	// Of a Shown number: the format's words before and after it, and the power of ten that it is shown times.
	Prefix, Label string
	Scale         int
}

// A Range is merged cells.
type Range struct{ First, Last Place }

// A Survey is what a sheet says besides its cells.
type Survey struct {
	Merged        []Range
	HiddenRows    int      // that hold something
	HiddenColumns [][2]int // the first and the last of each run
}

// Read shows visit a sheet's cells, row by row and from the left.
func (b *Book) Read(sheet Sheet, visit func(Cell) error) (Survey, error) {
	r := sheetReader{Book: b, visit: visit, at: Place{-1, -1}, last: Place{-1, -1}}
	err := b.walk(sheet.part, r.start)
	return r.Survey, err
}

type sheetReader struct {
	*Book
	Survey
	visit    func(Cell) error
	at, last Place // the latest element, and the latest cell that held something
	hidden   bool  // the row is, and has yet to be counted
}

func (r *sheetReader) start(d *xml.Decoder, element xml.StartElement) error {
	switch element.Name.Local {
	case "c":
		return r.readCell(d, element)
	case "row":
		r.at, r.hidden = Place{r.at.Row + 1, -1}, isSet(element, "hidden")
		if number, err := strconv.Atoi(attribute(element, "r")); err == nil {
			r.at.Row = number - 1
		}
	case "col":
		first, _ := strconv.Atoi(attribute(element, "min"))
		last, _ := strconv.Atoi(attribute(element, "max"))
		if isSet(element, "hidden") {
			r.HiddenColumns = append(r.HiddenColumns, [2]int{first - 1, last - 1})
		}
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		first, firstErr := parsePlace(from)
		last, lastErr := parsePlace(to)
		if firstErr == nil && lastErr == nil {
			r.Merged = append(r.Merged, Range{first, last})
		}
	}
	return nil
}

func (r *sheetReader) readCell(d *xml.Decoder, element xml.StartElement) (err error) {
	r.at.Column++
	if name := attribute(element, "r"); name != "" {
		if r.at, err = parsePlace(name); err != nil {
			return err
		}
	}
	stored, err := readContent(d)
	if err != nil {
		return err
	}
	c, err := r.interpret(stored, attribute(element, "t"), attribute(element, "s"))
	switch {
	case err != nil || c.Text == "" && c.Kind != Uncalculated:
		return err
	case r.at.Row < 0 || r.at.Row >= mostRows || r.at.Column >= mostColumns:
		return fmt.Errorf("cell %v is outside any sheet", r.at)
	case r.at.Row < r.last.Row || r.at.Row == r.last.Row && r.at.Column <= r.last.Column:
		return fmt.Errorf("cell %v comes after %v", r.at, r.last)
	case r.hidden:
		r.HiddenRows, r.hidden = r.HiddenRows+1, false
	}
	c.Place, r.last = r.at, r.at
	return r.visit(c)
}

func (r *sheetReader) interpret(stored content, kind, style string) (Cell, error) {
	value := cmp.Or(stored.value, stored.text)
	if kind == "inlineStr" {
		value = cmp.Or(stored.text, stored.value)
	}
	// A spreadsheet stores even a result of "" as a value, of the type str. Libraries store none, or else a 0.
	worked := stored.hasValue && (value != "" || kind == "str")
	if stored.hasFormula && (!worked || r.calculates && (value == "" || value == "0")) {
		return Cell{Kind: Uncalculated}, nil
	}
	switch kind {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(value))
		if value == "" {
			return Cell{}, nil
		} else if err != nil || index < 0 || index >= len(r.texts) {
			return Cell{}, fmt.Errorf("cell %v refers to a text that the workbook lacks", r.at)
		}
		return Cell{Text: r.texts[index]}, nil
	case "b":
		return Cell{Kind: Boolean, Text: value}, nil
	case "d":
		return Cell{Kind: Date, Text: value}, nil
	case "", "n":
		index, _ := strconv.Atoi(style) // a cell without one has the first
		if index >= 0 && index < len(r.formats) {
			return r.formats[index].apply(value, r.from1904), nil
		}
	}
	return Cell{Text: unescape(value)}, nil
}

// The content of a cell, or of a shared text.
type content struct {
	value, text          string // as stored, and as written in the cell itself
	hasValue, hasFormula bool
}

// readContent reads to the end of the element that has just started.
func readContent(d *xml.Decoder) (c content, err error) {
	var stored, text []byte
	var into *[]byte
	for depth := 1; depth > 0; {
		token, err := d.Token()
		if err != nil {
			return c, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			if name == "rPh" { // a guide to pronunciation
				if err := d.Skip(); err != nil {
					return c, err
				}
				continue
			}
			depth, into = depth+1, nil
			switch name {
			case "v":
				stored, into = nil, &stored
			case "t":
				into = &text
			}
			c.hasValue = c.hasValue || into != nil
			c.hasFormula = c.hasFormula || name == "f"
		case xml.EndElement:
			depth, into = depth-1, nil
		case xml.CharData:
			if into != nil {
				*into = append(*into, token...)
			}
		}
	}
	c.value, c.text = string(stored), string(text)
	return c, nil
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape turns _x000D_ back into the character that XML could not hold.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		c, _ := strconv.ParseUint(code[2:6], 16, 16) // they are hexadecimal digits
		return string(rune(c))
	})
}
