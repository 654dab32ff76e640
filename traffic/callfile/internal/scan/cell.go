package scan

import (
	"errors"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// A cellKind is what a cell looks like.
type cellKind uint8

const (
	blankCell   cellKind = iota
	missingCell          // such as NaN
	wholeCell
	fractionCell // any other number
	textCell
)

// A Cell is a field, and what it looks like. Its value is for judging, and never decides a rate.
type Cell struct {
	Text  []byte
	kind  cellKind
	Value float64
}

func (c Cell) IsNumber() bool { return c.kind == wholeCell || c.kind == fractionCell }

// IsBlank counts a dash as nothing too.
func (c Cell) IsBlank() bool { return c.kind == blankCell }

func (c Cell) IsText() bool { return c.kind == textCell }

func (c Cell) IsZero() bool { return !c.IsText() && c.Value == 0 }

func (c Cell) IsWhole() bool    { return c.kind == wholeCell }
func (c Cell) IsFraction() bool { return c.kind == fractionCell }

func IsBlank(text []byte) bool { return len(text) == 0 || string(text) == "-" || string(text) == "–" }

// IsMissing knows what pandas, R, numpy, SQL and spreadsheets write for no value.
func IsMissing(text []byte) bool {
	if len(text) > 4 || len(text) < 2 || text[0]-'0' <= 9 {
		return false
	}
	spellings := []string{"nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", `\n`}
	return slices.Contains(spellings, strings.ToLower(string(text)))
}

// CellOf judges a field.
func CellOf(text []byte) Cell {
	switch {
	case IsBlank(text):
		return Cell{Text: text}
	case IsMissing(text):
		return Cell{Text: text, kind: missingCell}
	}
	n, err := (&numeric.Reader{}).Read(text, 0)
	if errors.Is(err, numeric.ErrNotNumber) {
		return Cell{Text: text, kind: textCell}
	}
	c := Cell{text, fractionCell, n.Approximate()}
	if err == nil && n.IsWhole() {
		c.kind = wholeCell
	}
	return c
}

// Consecutive reports whether cells are whole numbers that go up by one.
func Consecutive(cells []Cell) bool {
	for i, c := range cells {
		if !c.IsWhole() || c.Value != cells[0].Value+float64(i) {
			return false
		}
	}
	return len(cells) > 0
}

// Counting reports whether cells number something, from 0 or from 1, as pandas and R do.
func Counting(cells []Cell) bool {
	return Consecutive(cells) && (cells[0].Value == 0 || cells[0].Value == 1)
}

func CellsOf(texts []string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i] = CellOf([]byte(text))
	}
	return cells
}
