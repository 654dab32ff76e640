// Package summary says what was found of a routing, once, for the terminal, for JSON and for the page.
//
// A [Site] is calls on a fabric. It chooses the words for that kind of fabric when it is made,
// and its methods give [Facts] to list, sentences to print, and structs to marshal.
package summary

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/internal/units"
)

// Facts are names and values.
type Facts [][2]string

// Addf adds one.
func (f *Facts) Addf(name, format string, args ...any) {
	*f = append(*f, [2]string{name, fmt.Sprintf(format, args...)})
}

// Links writes a load without hiding that it is a hair over a whole number.
func Links(x float64) string {
	short := strconv.FormatFloat(x, 'f', 6, 64)
	short = strings.TrimSuffix(strings.TrimRight(short, "0"), ".")
	if !strings.Contains(short, ".") {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return short
}

// aside gives speeds, if there are any, as in " (380 of 400 Gb/s)".
func aside(speeds ...*float64) string {
	var words []string
	for _, speed := range speeds {
		if speed == nil {
			return ""
		}
		words = append(words, Links(*speed))
	}
	return " (" + units.Speed(words...) + ")"
}

// Printable quotes text that would upset a terminal or a table.
func Printable(text string) string {
	if slices.ContainsFunc([]rune(text), func(c rune) bool { return !strconv.IsPrint(c) }) {
		return strconv.Quote(text)
	}
	return text
}
