package callfile

import (
	"errors"
	"slices"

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
func (o Option) Words() []string { return msg.Option(o).Words() }

// A Setting is an option with a value, or with "" where the option alone is meant.
// The value of [Columns] is a list with commas.
type Setting struct {
	Option Option
	Value  string
}

// String returns the setting as a Go program gives it.
func (s Setting) String() string { return msg.Set(msg.Option(s.Option), s.Value).String() }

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

// publish makes an [*Error] of a refusal from behind the door. Every exported function that may get one defers it.
// The types here repeat those of package msg, since programs were promised them under this package's name.
func publish(err *error) {
	refusal, ok := errors.AsType[*msg.Error](*err)
	if !ok {
		return
	}
	if joined, ok := (*err).(interface{ Unwrap() []error }); ok { //nolint:errorlint // only the outermost is taken apart
		parts := slices.Clone(joined.Unwrap())
		for i := range parts {
			publish(&parts[i])
		}
		*err = errors.Join(parts...)
		return
	}
	e := &Error{Path: refusal.Path, Line: refusal.Line, Cause: refusal.Cause, advice: refusal.Advice}
	for _, inner := range refusal.Remedies {
		r := Remedy{Reading: inner.Reading}
		for _, s := range inner.Settings {
			r.Settings = append(r.Settings, publicSetting(s))
		}
		e.Remedies = append(e.Remedies, r)
	}
	*err = e
}
