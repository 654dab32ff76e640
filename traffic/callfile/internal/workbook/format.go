package workbook

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A format is a number format, such as [>=1000]0.0," Gbps";0" Mbps". Semicolons part its sections.
type format struct{ sections []section }

type section struct {
	applies       func(value float64) bool // nil without a condition
	prefix, label string
	scale         int
	date, clock   bool
}

// builtInCode stands in for the formats that a workbook gives only by number.
func builtInCode(id string) string {
	switch n, _ := strconv.Atoi(id); {
	case n == 9 || n == 10:
		return "0%"
	case n >= 18 && n <= 21, n >= 32 && n <= 35, n >= 45 && n <= 47:
		return "h:mm"
	case n >= 14 && n <= 22, n >= 27 && n <= 36, n >= 50 && n <= 58:
		return "yyyy"
	}
	return "General"
}

var (
	formatToken = regexp.MustCompile(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general|am/pm|a/p)|[eE][-+]|.`)
	condition   = regexp.MustCompile(`^\[([<>=]+)\s*([-+.0-9eE]+)\]$`)
	elapsed     = regexp.MustCompile(`(?i)^\[(h+|m+|s+)\]$`)
)

func parseFormat(code string) *format {
	f := &format{}
	for tokens := formatToken.FindAllString(code, -1); ; {
		end := slices.Index(tokens, ";")
		if end < 0 {
			f.sections = append(f.sections, parseSection(tokens))
			return f
		}
		f.sections, tokens = append(f.sections, parseSection(tokens[:end])), tokens[end+1:]
	}
}

func isDigits(token string) bool {
	return token == "0" || token == "#" || token == "?" || strings.EqualFold(token, "general")
}

func parseSection(tokens []string) (s section) {
	words, afterDigits, thousands := "", false, 0
	for _, token := range tokens {
		switch lower := strings.ToLower(token); {
		case condition.MatchString(token):
			s.applies = parseCondition(token)
		case elapsed.MatchString(token), !afterDigits && (lower == "h" || lower == "s"):
			s.clock = true
		case !afterDigits && (lower == "y" || lower == "d"):
			s.date = true
		case !afterDigits && lower == "m":
			s.date = s.date || !slices.ContainsFunc(tokens, isHourOrSecond) // beside those it is the minute
		case isDigits(token):
			if !afterDigits {
				s.prefix = strings.TrimSpace(words)
			}
			words, afterDigits, thousands = "", true, 0
		case token == ",": // after the last digit, each shows a thousandth
			thousands++
		case token == "%":
			words, s.scale = words+token, s.scale+2
		case token[0] == '"':
			words += strings.Trim(token, `"`)
		case strings.HasPrefix(token, "[$"): // a currency's sign, and then any locale
			sign, _, _ := strings.Cut(strings.Trim(token, "[$]"), "-")
			words += sign
		case token[0] == '\\':
			words += token[1:]
		case strings.ContainsAny(token[:1], "[_*@."): // a color, a locale, padding, or the decimal point
		default:
			words += token
		}
	}
	if afterDigits {
		s.label, s.scale = strings.Trim(words, " \u00a0\u202f()"), s.scale-3*thousands
	}
	return s
}

func isHourOrSecond(token string) bool {
	return strings.EqualFold(token, "h") || strings.EqualFold(token, "s") || elapsed.MatchString(token)
}

func parseCondition(token string) func(float64) bool {
	parts := condition.FindStringSubmatch(token)
	limit, _ := strconv.ParseFloat(parts[2], 64)
	has := func(sign string) bool { return strings.Contains(parts[1], sign) }
	return func(value float64) bool {
		return value < limit && has("<") || value > limit && has(">") || value == limit && has("=")
	}
}

// sectionFor ignores the sections for zero and for negative numbers, which can give no rate a unit.
func (f *format) sectionFor(value float64) section {
	for _, s := range f.sections {
		if s.applies == nil || s.applies(value) {
			return s
		}
	}
	return section{}
}

// apply says what a stored number stands for under the format.
func (f *format) apply(stored string, from1904 bool) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	const lastDay = 2958465 // of the year 9999
	switch s := f.sectionFor(value); {
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
	case (s.date || s.clock) && value >= 0 && value <= lastDay:
		return Cell{Kind: Date, Text: dateText(value, s.date, from1904)}
	case s.prefix != "" || s.label != "":
		return Cell{Kind: Shown, Text: stored, Prefix: s.prefix, Label: s.label, Scale: s.scale}
	}
	return Cell{Text: stored}
}

// dateText writes a number of days to the millisecond, which is all that a spreadsheet keeps.
func dateText(days float64, isDate, from1904 bool) string {
	const second, minute, hour, day = 1000, 60_000, 3_600_000, 86_400_000
	ms, date := int64(math.Round(days*day)), ""
	if isDate {
		start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
		if from1904 {
			start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
		} else if days < 60 { // spreadsheets count a 29 February 1900
			start = start.AddDate(0, 0, 1)
		}
		date, ms = start.AddDate(0, 0, int(ms/day)).Format(time.DateOnly), ms%day
		if ms == 0 {
			return date
		}
	}
	clock := fmt.Sprintf("%s %02d:%02d:%02d.%03d", date, ms/hour, ms%hour/minute, ms%minute/second, ms%second)
	return strings.TrimSpace(strings.TrimSuffix(clock, ".000"))
}
