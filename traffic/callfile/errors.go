package callfile

import "github.com/closfab/closfab/traffic/callfile/internal/msg"

// An Error is a reason why some input cannot be read. It has a Path, a Line or 0, and a Cause.
// Its Remedies are the readings that the file leaves open, the likeliest first.
type Error = msg.Error

// A Remedy is the Settings to add for one Reading of a file, such as "a 4 × 4 matrix".
type Remedy = msg.Remedy

// A Setting is an Option with a Value, or with "" where the option alone is meant.
// The value of [Columns] is a list with commas.
type Setting = msg.Setting

// An Option is a field of [Options], by its name. Its method Words gives that as words in lower case.
type Option = msg.Option

// The options that errors and notes refer to.
const (
	Format         = msg.Format
	Sheet          = msg.Sheet
	Delimiter      = msg.Delimiter
	Header         = msg.Header
	Labels         = msg.Labels
	Totals         = msg.Totals
	Columns        = msg.Columns
	Decimal        = msg.Decimal
	Unit           = msg.Unit
	Capacity       = msg.Capacity
	Load           = msg.Load
	Split          = msg.Split
	Piece          = msg.Piece
	Folded         = msg.Folded
	Ports          = msg.Ports
	SnapshotColumn = msg.SnapshotColumn
	Snapshot       = msg.Snapshot
	ID             = msg.ID
	Status         = msg.Status
	Tiers          = msg.Tiers
	StartUnit      = msg.StartUnit
)
