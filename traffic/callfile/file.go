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

	// TooLarge, under [Options.KeepLarge], is the refusal of a call above one link. The calls are then not fit to route.
	TooLarge error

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
func (f *File) Spans() (_ []Span, err error) {
	defer publish(&err)
	times, err := traceTimes(f)
	if err != nil {
		return nil, err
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
func (f *File) Paths() (_ fabric.Paths, err error) {
	defer publish(&err)
	paths, stray, err := readPaths(f)
	if err == nil && stray != nil {
		return paths, f.Locate(stray.Call, &UnknownMiddleError{stray.Name, stray.Tier == fabric.TopTier})
	}
	return paths, err
}

// Middle returns the "middle" column of a routes file.
//
// Deprecated: Use [File.Paths], which has the cables too.
func (f *File) Middle() ([]int32, error) {
	paths, err := f.Paths()
	return paths.Middle, err
}
