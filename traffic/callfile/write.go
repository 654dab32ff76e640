package callfile

import (
	"io"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// WriteCalls writes a call file, with rates in links.
func WriteCalls(w io.Writer, calls *fabric.CallSet) error { return writeCalls(w, calls) }

// WritePorts is [WriteCalls] with the columns "ingress_port" and "egress_port".
func WritePorts(w io.Writer, calls *fabric.CallSet, ingressPort, egressPort []int32) error {
	return writePorts(w, calls, ingressPort, egressPort)
}

// WriteLinks writes the working cables of the switches that have calls as a links
// file, with capacities in links. It has the columns side and cable, which is its number.
func WriteLinks(w io.Writer, calls *fabric.CallSet, cabling *fabric.Topology) error {
	return writeLinks(w, calls, cabling)
}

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

// WriteSteps is [File.WritePaths] with a column "step" too, unless steps is nil.
func (f *File) WriteSteps(w io.Writer, paths fabric.Paths, steps []int32) error {
	return public(writeRoutes(w, f, paths, steps))
}

// WriteParts writes the edges in order, with their other columns and "part".
func (f *File) WriteParts(w io.Writer, parts []int32) error {
	return public(writeParts(w, f, parts))
}

// WritePlanFrom writes a step a row, under the names from [File.PlanNames]. An empty middle switch interrupts a call.
// After the path come the call's ends, the rate that it holds during the plan, and the path that it leaves.
func (f *File) WritePlanFrom(w io.Writer, from *fabric.Previous, steps []fabric.Step, name func(call int) string) error {
	return writePlan(w, f, steps, name, from)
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
