package rearrange

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
)

// A fabricKind is all that a problem does differently on the ideal fabric, on two tiers of real cables, and
// where paths have more than two hops. [NewProblemOn] chooses it, and nothing asks again. No hot loop goes through it.
type fabricKind interface {
	// assign runs a built-in strategy.
	assign(a *attempt, c *colorer) (fabric.Paths, error)

	// leastMiddle and leastPeak are bounds that need no search. The second is for so many middle switches.
	leastMiddle() middleBound
	leastPeak(middle int) peakBound
	// guarantee is the middle switches that always suffice, if the fabric is regular.
	guarantee() int
	// checkSizes refuses the numbers of switches that a routing here cannot keep to.
	checkSizes(opts Options) error
	// boundTops adds what is known of the top switches to a routing.
	boundTops(r *Routing, opts Options)

	// uppers returns the working switches above the edge, or says why calls cannot be moved here.
	uppers() ([]fabric.Device, error)
	// newMover starts on a change, where uppers gives no error.
	newMover(a *attempt, change Change) mover
}

// A cause is the end of some calls that forces a bound, and whose cables do.
type cause struct {
	at  fabric.Switch
	cut Cut
}

// A middleBound is a number of middle switches that every routing needs.
type middleBound struct {
	cause
	middle  int
	isNoFit bool // not even all the cables there would do, so the number only passes those that work
}

func (b middleBound) explain(calls *fabric.CallSet) string {
	where := b.cut.Describe(calls, b.at)
	if b.isNoFit {
		return fmt.Sprintf("the calls at %s do not fit on its cables", where)
	}
	return fmt.Sprintf("the calls at %s need at least %d", where, b.middle)
}

// A peakBound is how full some link must be.
type peakBound struct {
	cause
	share fabric.Share
}

// A Cut says whose cables force a bound, starting from one end of some calls.
type Cut int

// The cables of a pod are those that lead out of it.
const (
	OfTheEnd Cut = iota
	OfItsEdgeSwitch
	OfItsPod
)

// Describe names what is cut around for a message, as in `the pod of ingress "leaf3"`.
func (c Cut) Describe(calls *fabric.CallSet, end fabric.Switch) string {
	switch c {
	case OfItsEdgeSwitch:
		return "the edge switch of " + calls.Describe(end)
	case OfItsPod:
		return "the pod of " + calls.Describe(end)
	}
	return calls.Describe(end)
}
