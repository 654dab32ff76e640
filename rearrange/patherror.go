package rearrange

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// A PathError says that a call cannot cross a cabling even alone.
type PathError struct {
	Calls  *fabric.CallSet
	Call   int
	Widest int64 // what its best path carries; 0 if it has none

	lacks string
}

func (e *PathError) Error() string {
	call := e.Calls.Calls[e.Call]
	from := e.Calls.Describe(fabric.Switch{Index: call.Ingress})
	to := e.Calls.Describe(fabric.Switch{Side: fabric.Egress, Index: call.Egress})
	if e.Widest == 0 {
		return fmt.Sprintf("%s and %s have no %s", from, to, cmp.Or(e.lacks, "middle switch in common"))
	}
	times := fabric.FormatRate(big.NewRat(call.Rate, e.Widest))
	return fmt.Sprintf("the call from %s to %s is too large for any path: it is %s times the widest", from, to, times)
}

// CheckEachCall returns a [*PathError] for the first call that no path could carry alone, even at its whole capacity.
func (p *Problem) CheckEachCall() error { return p.cables.uncarried() }

// CheckPaths is [Problem.CheckEachCall].
//
// Deprecated: Use [Problem.CheckEachCall]. Unlike [Task.CheckPaths], it is given no paths to check.
func (p *Problem) CheckPaths() error { return p.CheckEachCall() }
