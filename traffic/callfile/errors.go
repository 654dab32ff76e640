package callfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// An Option is a field of [Options], by its name.
type Option string

// The options that errors and notes refer to.
const (
	Format         Option = "Format"
	Sheet          Option = "Sheet"
	Delimiter      Option = "Delimiter"
	Header         Option = "Header"
	Labels         Option = "Labels"
	Totals         Option = "Totals"
	Columns        Option = "Columns"
	Decimal        Option = "Decimal"
	Unit           Option = "Unit"
	Capacity       Option = "Capacity"
	Load           Option = "Load"
	Split          Option = "Split"
	Piece          Option = "Piece"
	Folded         Option = "Folded"
	Ports          Option = "Ports"
	SnapshotColumn Option = "SnapshotColumn"
	Snapshot       Option = "Snapshot"
	ID             Option = "ID"
	Status         Option = "Status"
)

// Words returns the option's name as words in lower case, from which to make a flag or a key.
func (o Option) Words() []string {
	return strings.Fields(strings.ToLower(capital.ReplaceAllString(string(o), " $0")))
}

var capital = regexp.MustCompile(`[A-Z]+`)

// A Setting is an option with a value, or with "" where the option alone is meant.
// The value of [Columns] is a list with commas.
type Setting struct {
	Option Option
	Value  string
}

func (o Option) set(value string) Setting { return Setting{o, value} }

// String returns the setting as a Go program gives it.
func (s Setting) String() string {
	if s.Value == "" {
		return "Options." + string(s.Option)
	}
	return fmt.Sprintf("Options.%s %q", s.Option, s.Value)
}

// An Error is a reason why some input cannot be read.
type Error struct {
	Path  string // "" if the fault is in the options
	Line  int    // 0 if it is not at one line
	Cause string

	// Remedies are the readings that the file leaves open, the likeliest first.
	Remedies []Remedy

	advice string // the remedies, as [Options.Spell] words them
}

// A Remedy is the settings to add for one reading of a file.
type Remedy struct {
	Settings []Setting
	Reading  string // such as "a 4 × 4 matrix"
}

func (e *Error) Error() string {
	switch {
	case e.Path == "":
		return e.Cause + e.advice
	case e.Line == 0:
		return e.Path + ": " + e.Cause + e.advice
	}
	return fmt.Sprintf("%s:%d: %s%s", e.Path, e.Line, e.Cause, e.advice)
}

// A voice words the messages about one file.
type voice struct {
	path  string
	spell func(Setting) string
}

// sprintf spells out any [Option] or [Setting] among its arguments.
func (v voice) sprintf(format string, args ...any) string {
	spelled := make([]any, len(args))
	for i, arg := range args {
		if option, ok := arg.(Option); ok {
			arg = option.set("")
		}
		if setting, ok := arg.(Setting); ok && v.spell != nil {
			arg = v.spell(setting)
		}
		spelled[i] = arg
	}
	return fmt.Sprintf(format, spelled...)
}

func (v voice) errorf(line int, format string, args ...any) *Error {
	return &Error{Path: v.path, Line: line, Cause: v.sprintf(format, args...)}
}

func (v voice) note(format string, args ...any) string {
	return v.path + ": " + v.sprintf(format, args...)
}

// advise adds to an error what would settle it.
func (v voice) advise(e *Error, remedies ...Remedy) *Error {
	var choices []string
	for _, remedy := range remedies {
		var words []string
		for _, setting := range remedy.Settings {
			words = append(words, v.sprintf("%s", setting))
		}
		choices = append(choices, strings.Join(words, " ")+" for "+remedy.Reading)
	}
	e.Remedies, e.advice = remedies, ""
	if choices != nil {
		e.advice = "; use " + strings.Join(choices, ", or ")
	}
	return e
}

func remedy(reading string, settings ...Setting) Remedy { return Remedy{settings, reading} }

// excerpt shortens a cell for a message.
func excerpt[Text string | []byte](text Text) string {
	const longest = 40
	if len(text) > longest {
		return strings.ToValidUTF8(string(text[:longest]), "") + "…"
	}
	return string(text)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
