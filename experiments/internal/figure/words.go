package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/closfab/closfab/internal/chart"
)

func joined(parts []string, separator string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), separator)
}

// Sentences joins those that are not empty.
func Sentences(sentences ...string) string { return joined(sentences, " ") }

// Lines joins the parts of a finding that are not empty. The first is its verdict.
func Lines(lines ...string) string { return joined(lines, "\n") }

// List makes a sentence of some items, and goes on to an indented line where it grows long.
func List(lead string, items []string) string {
	const width = 100
	if items == nil {
		return ""
	}
	lines := []string{lead}
	for i, item := range items {
		item += map[bool]string{false: ",", true: "."}[i == len(items)-1]
		if last := &lines[len(lines)-1]; utf8.RuneCountInString(*last+item) < width {
			*last += " " + item
		} else {
			lines = append(lines, "  "+item)
		}
	}
	return Lines(lines...)
}

// rounded writes a positive number to so many significant digits, with no exponent.
func rounded(x float64, digits int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Share words a proportion for any reader: "96%", or "1.7 in 1,000".
func Share(x float64) string {
	if x >= 0.00995 || x <= 0 {
		return Percent(x)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 1, 64), "e-")
	power, _ := strconv.Atoi(exponent)
	among := []string{3: "1,000", "10,000", "100,000", "a million", "10 million", "100 million", "a billion"}
	if mantissa = strings.TrimSuffix(mantissa, ".0"); power < len(among) {
		return mantissa + " in " + among[power]
	}
	return mantissa + " in " + chart.PowerOfTen(power)
}

// Percent never rounds up to 100%.
func Percent(x float64) string {
	digits := 2
	for x < 1 && rounded(100*x, digits) == "100" && digits < 6 {
		digits++
	}
	return rounded(100*x, digits) + "%"
}

// Scientific writes a proportion with at least so many digits, and with as many more as it takes to
// stay on its own side of a target, which may be NaN.
func Scientific(x float64, digits int, target float64) string {
	return scientific(x, digits, target, func(x float64, _ int) float64 { return x })
}

// UpperLimit is [Scientific] for two digits, rounded up.
func UpperLimit(x, target float64) string { return scientific(x, 2, target, RoundUp) }

// LowerLimit is the same, rounded down.
func LowerLimit(x, target float64) string {
	return scientific(x, 2, target, func(x float64, digits int) float64 { return -RoundUp(-x, digits) })
}

// RoundUp keeps so many significant digits.
func RoundUp(x float64, digits int) float64 {
	const mostDigits, rounding = 12, 1e-9 // beyond those is a float's own error
	if x == 0 || digits > mostDigits {
		return x
	}
	unit := math.Pow10(int(math.Floor(math.Log10(math.Abs(x)))) + 1 - digits)
	return unit * math.Ceil(x/unit-rounding)
}

func scientific(x float64, digits int, target float64, round func(float64, int) float64) string {
	for ; ; digits++ {
		text := strconv.FormatFloat(round(x, digits), 'e', digits-1, 64)
		shown, _ := strconv.ParseFloat(text, 64)
		if math.IsNaN(x+target) || (shown < target) == (x < target) && (shown > target) == (x > target) {
			return text
		}
	}
}

// And joins some words as a sentence lists them.
func And(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// About rounds a count up to two significant digits.
func About(count float64) string {
	unit := math.Pow10(max(0, int(math.Log10(count))-1))
	return strconv.FormatFloat(unit*math.Ceil(count/unit), 'f', 0, 64)
}
