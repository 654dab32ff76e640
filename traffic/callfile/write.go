package callfile

import (
	"io"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// WritePaths writes the calls in order, with their other columns and "middle", and with "uplink" and "downlink"
// where the paths have them. Middle switches go by their names in the file's Cabling.
// Rates are in the units of [Options.Capacity], after any scaling. If they are speeds, a last column "unit" says which.
func (f *File) WritePaths(w io.Writer, paths fabric.Paths) error { return f.WriteSteps(w, paths, nil) }

// WriteRoutes is [File.WritePaths] for paths that are only middle switches.
//
// Deprecated: Use [File.WritePaths].
func (f *File) WriteRoutes(w io.Writer, middle []int32) error {
	return f.WritePaths(w, fabric.Paths{Middle: middle})
}

// WritePlan is [File.WritePlanFrom] with only each call's name and its new path.
//
// Deprecated: Use [File.WritePlanFrom], whose plan can be carried out without the other files.
func (f *File) WritePlan(w io.Writer, steps []fabric.Step, name func(call int) string) error {
	return f.WritePlanFrom(w, nil, steps, name)
}

// AppendRecord appends cells as a line of CSV, without its ending. A cell that a
// spreadsheet would run as a formula gets an apostrophe in front.
func AppendRecord(line []byte, cells []string) []byte { return scan.AppendRecord(line, cells) }
