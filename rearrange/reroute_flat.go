package rearrange

import (
	"errors"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// Hosts leave a call no choice, and neither does a third tier that no call crosses. What is left is
// calls between edge switches on two tiers, whose search and bounds are the stronger.

// flat is that problem, and where its calls were.
type flat struct {
	*Problem
	from   *fabric.Previous
	origin []int32 // of each of its calls, in the whole set
}

// flatten returns nil if some call must cross a top switch, or did. It numbers the edge switches as they
// appear, and takes the coarsest unit, so that the problem is the very one that files without the idle parts give.
func (r *tierMover) flatten() *flat {
	t, from := r.tiered, r.change.From
	mustCross := slices.ContainsFunc(t.Calls, func(c tiers.Call) bool { return c.Crosses })
	if len(t.Calls) == 0 || mustCross || slices.ContainsFunc(from.Over, func(c fabric.Crossing) bool { return c.Taken }) {
		return nil
	}
	f, unit := &flat{from: &fabric.Previous{Paths: r.cables.NewPaths(len(t.Calls))}}, r.coarsestUnit()
	calls := &fabric.CallSet{Capacity: r.calls.Capacity / unit, Rounded: r.calls.Rounded}
	names := [2]*[]string{&calls.IngressNames, &calls.EgressNames}
	var edges [2][]fabric.Device
	numbers := [2]map[int32]int32{{}, {}}
	for place, i := range t.AsGiven() {
		var ends [2]int32
		for side, index := range t.Calls[i].Ends {
			if _, isKnown := numbers[side][index]; !isKnown {
				edge := fabric.Device{Tier: fabric.EdgeTier, Index: index}
				numbers[side][index] = int32(len(edges[side]))
				edges[side], *names[side] = append(edges[side], edge), append(*names[side], r.cables.Name(edge))
			}
			ends[side] = numbers[side][index]
		}
		calls.Calls = append(calls.Calls, fabric.Call{Ingress: ends[0], Egress: ends[1], Rate: t.Calls[i].Rate / unit})
		f.origin = append(f.origin, t.Origin[i])
		f.from.Set(place, from.At(int(t.Origin[i])))
		f.from.Rates = append(f.from.Rates, r.held(t.Origin[i])/unit)
	}
	topology, err := lowTiers(r.cables.Topology, edges, unit)
	if err == nil {
		f.Problem, err = NewProblemOn(calls, topology)
	}
	if err != nil {
		return nil
	}
	return f
}

// held is the rate of a call while the plan runs. A new call takes no part in that.
func (r *tierMover) held(call int32) int64 {
	if r.change.From.Middle[call] == fabric.NewCall {
		return r.calls.Calls[call].Rate
	}
	return r.change.From.Held(r.calls, int(call))
}

func (r *tierMover) coarsestUnit() int64 {
	if r.calls.Rounded { // proofs allow for one unit of rounding
		return 1
	}
	unit := r.calls.Capacity
	for _, capacity := range r.tiered.LowCapacities() {
		unit = gcd(unit, capacity)
	}
	for i, call := range r.tiered.Origin {
		unit = gcd(gcd(unit, r.tiered.Calls[i].Rate), r.held(call))
	}
	return unit
}

// lowTiers returns the cables above some edge switches on each side. Those that are down keep their numbers.
func lowTiers(t *fabric.Topology, edges [2][]fabric.Device, unit int64) (*fabric.Topology, error) {
	low, err := fabric.NewCabling(make([]string, t.Middle()), func(yield func(fabric.Cable) bool) {
		for side := range edges {
			for index, edge := range edges[side] {
				sw := fabric.Switch{Side: fabric.Side(side), Index: int32(index)}
				for hop, capacity := range t.HopsAbove(edge, fabric.Direction(side)) {
					if !yield(fabric.Cable{Switch: sw, Middle: hop.Upper, Capacity: capacity / unit}) {
						return
					}
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	fill, _ := t.Fill()
	return low.WithFill(big.NewRat(fill.Load, fill.Capacity))
}

// moveFlat carries out the change on two tiers. Its plan has only those calls' steps.
func (r *tierMover) moveFlat(f *flat) (result moved, err error) {
	change := r.change
	change.From = f.from
	if change.MaxMoves != nil {
		change.MaxMoves = new(*change.MaxMoves - r.forcedLocal - r.shortened)
	}
	a := *r.attempt
	a.Problem = f.Problem
	mover := f.cables.newCableMover(&a, change)
	mover.floor = r.tiered.HostPeak().Peak
	if result, err = mover.move(); err != nil {
		if e, ok := errors.AsType[*TooManyMovesError](err); ok {
			e.Most, e.Found, e.Bound = *r.change.MaxMoves, e.Found+r.forcedLocal+r.shortened, e.Bound+r.forcedLocal
		}
		return result, err
	}
	paths := r.cables.NewPaths(len(r.calls.Calls))
	for call := range paths.Middle {
		paths.Middle[call] = fabric.Local
	}
	for i, call := range f.origin {
		paths.Set(int(call), result.paths.At(i))
	}
	result.paths, result.bound = paths, result.bound+r.forcedLocal
	result.isLightest = result.isLightest && r.shortened == 0
	if plan := result.plan; plan != nil {
		for i, step := range plan.Steps {
			plan.Steps[i].Call = int(f.origin[step.Call])
		}
		plan.Steps = append(r.localSteps(), plan.Steps...)
		if plan.Gentler != nil {
			plan.Gentler.Moved += r.forcedLocal + r.shortened
		}
	}
	return result, nil
}
