package callfile

import (
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A File is one set of calls, with what it takes to write them back.
type File struct {
	// Calls may be sorted, filtered or edited: each keeps its row of the file.
	Calls *fabric.CallSet

	// Cabling is that of [Options.Links], in the calls' units and numbering.
	Cabling *fabric.Topology

	// LinkSpeed is the bit/s in a link, or nil if nothing gives it.
	LinkSpeed *big.Rat

	// Notes tell the user what was assumed, skipped or rounded.
	Notes []string

	origin
}

// A Span is the time for which a call of a trace lasts.
type Span struct{ Start, End float64 }

// Spans returns the times in the "start" column, and in "duration" or "end". It
// adds them exactly, so a call from 0.1 for 0.2 ends just as one from 0.3 starts.
// Times that differ never come out equal: where a float64 could not tell them
// apart, as with nanoseconds since 1970, they count from the first start.
func (f *File) Spans() ([]Span, error) {
	times, err := traceTimes(f)
	if err != nil {
		return nil, public(err)
	}
	spans := make([]Span, len(times)/2)
	for i := range spans {
		spans[i] = Span{times[2*i], times[2*i+1]}
	}
	return spans, nil
}

// An UnknownMiddleError says that a route names a middle switch, or a top switch, that the cabling lacks.
type UnknownMiddleError struct {
	Name  string
	isTop bool
}

func (e *UnknownMiddleError) Error() string {
	if e.isTop {
		return fmt.Sprintf("the fabric has no top switch %q", msg.Excerpt(e.Name))
	}
	return fmt.Sprintf("the fabric has no middle switch %q", msg.Excerpt(e.Name))
}

// Paths returns the routing in a routes file, on the file's Cabling. Without one, it has only middle
// switches. With an [*UnknownMiddleError] the paths are whole, and have -1 for each such.
func (f *File) Paths() (fabric.Paths, error) {
	paths, stray, err := readPaths(f)
	if err == nil && stray != nil {
		return paths, f.Locate(stray.Call, &UnknownMiddleError{stray.Name, stray.Tier == fabric.TopTier})
	}
	return paths, public(err)
}

// Middle returns the "middle" column of a routes file.
//
// Deprecated: Use [File.Paths], which has the cables too.
func (f *File) Middle() ([]int32, error) {
	paths, err := f.Paths()
	return paths.Middle, err
}

// Fabric returns the middle switches that a routes file uses, with 9 before 10, and the cables of a pair that it implies.
func (f *File) Fabric() (middle []string, parallel int, err error) {
	middle, parallel, err = impliedFabric(f)
	return middle, parallel, public(err)
}

// Pods returns the least Middle, Top and Parallel that a routes file on [fabric.Pods] implies.
func (f *File) Pods() (fabric.Pods, error) {
	return published(impliedPods(f))
}

// InUnitsFor returns the file with its calls in units in which an older file's rates are whole too, if there are any.
func (f *File) InUnitsFor(old *File) (*File, error) {
	return published(f.inUnitsFor(old))
}

// Carry says where the calls were in an older routing, on the file's Cabling. They match by [Options.ID],
// or by a column such as "id" or "Demand ID" that both files have, and otherwise as [fabric.Match] pairs them.
// Where some other column could be an id, and would match them differently, the error is an [*Error] with remedies.
func (f *File) Carry(old *File) (*fabric.Previous, error) {
	return published(carry(f, old))
}

// CarryPaths is [File.Carry] for an older file whose paths are at hand. Switches without names keep their numbers.
func (f *File) CarryPaths(old *File, paths fabric.Paths) (*fabric.Previous, error) {
	return published(carryPaths(f, old, paths))
}

// PlanNames returns what a plan calls each call: its id or else its row, from 1. Where ids repeat or
// demands were cut into pieces, those cannot tell calls apart, so it is the row in the routes, and byRoutes is true.
func (f *File) PlanNames(steps []fabric.Step) (name func(call int) string, byRoutes bool, err error) {
	name, byRoutes, err = planNames(f, steps)
	return name, byRoutes, public(err)
}
