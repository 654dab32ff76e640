// Package msg words errors and notes, and spells the options in them as the caller's user would.
package msg

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
)

// An Option is a field of callfile.Options, by its name.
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
	Tiers          Option = "Tiers"
	StartUnit      Option = "StartUnit"
)

// A Setting is an option with a value, or with "" where the option alone is meant.
// The value of [Columns] is a list with commas.
type Setting struct {
	Option Option
	Value  string
}

// Set gives an option a value.
func Set(o Option, value string) Setting { return Setting{o, value} }

// Words returns the option's name as words in lower case, from which to make a flag or a key.
func (o Option) Words() []string {
	return strings.Fields(strings.ToLower(capital.ReplaceAllString(string(o), " $0")))
}

var capital = regexp.MustCompile(`[A-Z]+`)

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

	Advice string // the remedies, as the Reporter words them
}

// A Remedy is the settings to add for one reading of a file.
type Remedy struct {
	Settings []Setting
	Reading  string // such as "a 4 × 4 matrix"
}

func (e *Error) Error() string {
	switch {
	case e.Path == "":
		return e.Cause + e.Advice
	case e.Line == 0:
		return e.Path + ": " + e.Cause + e.Advice
	}
	return fmt.Sprintf("%s:%d: %s%s", e.Path, e.Line, e.Cause, e.Advice)
}

// A Reporter words the messages about one file.
type Reporter struct {
	Path  string
	Spell func(Setting) string // nil for the way that a Go program gives it
}

// Sprintf spells out any [Option] or [Setting] among its arguments.
func (v Reporter) Sprintf(format string, args ...any) string {
	spelled := make([]any, len(args))
	for i, arg := range args {
		if option, ok := arg.(Option); ok {
			arg = Set(option, "")
		}
		if setting, ok := arg.(Setting); ok && v.Spell != nil {
			arg = v.Spell(setting)
		}
		spelled[i] = arg
	}
	return fmt.Sprintf(format, spelled...)
}

// Errorf refuses the file at a line, or at 0 for the whole.
func (v Reporter) Errorf(line int, format string, args ...any) *Error {
	return &Error{Path: v.Path, Line: line, Cause: v.Sprintf(format, args...)}
}

// Note words a remark on the file.
func (v Reporter) Note(format string, args ...any) string {
	return v.Path + ": " + v.Sprintf(format, args...)
}

// Advise adds to an error what would settle it.
func (v Reporter) Advise(e *Error, remedies ...Remedy) *Error {
	var choices []string
	for _, remedy := range remedies {
		var words []string
		for _, setting := range remedy.Settings {
			words = append(words, v.Sprintf("%s", setting))
		}
		choices = append(choices, strings.Join(words, " ")+" for "+remedy.Reading)
	}
	e.Remedies, e.Advice = remedies, ""
	if choices != nil {
		e.Advice = "; use " + strings.Join(choices, ", or ")
	}
	return e
}

// Suggest names a reading, and the settings that select it.
func Suggest(reading string, settings ...Setting) Remedy { return Remedy{settings, reading} }

// Excerpt shortens a cell for a message.
func Excerpt[Text string | []byte](text Text) string {
	const longest = 40
	if len(text) > longest {
		return strings.ToValidUTF8(string(text[:longest]), "") + "…"
	}
	return string(text)
}

// Count puts a number before a noun, as in "2 rows".
func Count(n int, noun string) string {
	return suggest.Plural(n, noun, noun+"s")
}
