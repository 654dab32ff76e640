package callfile

import (
	"errors"
	"regexp"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// An Option is a field of [Options], by its name.
type Option string

// The options that errors and notes refer to.
const (
	Format         = Option(msg.Format)
	Sheet          = Option(msg.Sheet)
	Delimiter      = Option(msg.Delimiter)
	Header         = Option(msg.Header)
	Labels         = Option(msg.Labels)
	Totals         = Option(msg.Totals)
	Columns        = Option(msg.Columns)
	Decimal        = Option(msg.Decimal)
	Unit           = Option(msg.Unit)
	Capacity       = Option(msg.Capacity)
	Load           = Option(msg.Load)
	Split          = Option(msg.Split)
	Piece          = Option(msg.Piece)
	Folded         = Option(msg.Folded)
	Ports          = Option(msg.Ports)
	SnapshotColumn = Option(msg.SnapshotColumn)
	Snapshot       = Option(msg.Snapshot)
	ID             = Option(msg.ID)
	Status         = Option(msg.Status)
	Tiers          = Option(msg.Tiers)
	StartUnit      = Option(msg.StartUnit)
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

// String returns the setting as a Go program gives it.
func (s Setting) String() string { return msg.Option(s.Option).Set(s.Value).String() }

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
	return (&msg.Error{Path: e.Path, Line: e.Line, Cause: e.Cause, Advice: e.advice}).Error()
}

func publicSetting(s msg.Setting) Setting { return Setting{Option(s.Option), s.Value} }

// public makes an [*Error] of a refusal from behind the door. Every error from there must pass through it.
func public(err error) error {
	refusal, ok := errors.AsType[*msg.Error](err)
	if !ok {
		return err
	}
	if joined, ok := errors.AsType[joinedError](err); ok {
		var parts []error
		for _, part := range joined.Unwrap() {
			parts = append(parts, public(part))
		}
		return errors.Join(parts...)
	}
	e := &Error{Path: refusal.Path, Line: refusal.Line, Cause: refusal.Cause, advice: refusal.Advice}
	for _, inner := range refusal.Remedies {
		r := Remedy{Reading: inner.Reading}
		for _, s := range inner.Settings {
			r.Settings = append(r.Settings, publicSetting(s))
		}
		e.Remedies = append(e.Remedies, r)
	}
	return e
}

type joinedError interface {
	error
	Unwrap() []error
}

// published is [public] for a result and its error.
func published[T any](result T, err error) (T, error) { return result, public(err) }
