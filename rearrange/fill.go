package rearrange

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A fill is a smaller link. Every question of whether the calls fit is put to the same calls on cables that
// are only as large as the fill allows, so no strategy, bound or proof needs to know of it. The answer then
// goes before the verifier on the whole cables. The lightest fullest link is the same at any fill, and is
// sought on the whole cables.

// scaled is a problem on those smaller cables.
type scaled struct {
	*Problem
	finer int64 // of its units in one of the caller's
}

// scaleToFill gives a [*NotRoutedError] if some call alone passes the fill.
func (p *Problem) scaleToFill() (scaled, error) {
	fill, isSet := p.cables.Fill()
	if !isSet {
		return scaled{p, 1}, nil
	}
	if err := p.CheckEachCall(); err != nil {
		return scaled{}, err
	}
	finer := p.finerUnit(fill)
	scale := fabric.Share{Load: finer * fill.Load, Capacity: fill.Capacity}
	calls := *p.calls
	calls.Capacity = scale.Of(p.calls.Capacity)
	calls.Calls = slices.Clone(p.calls.Calls)
	for i, call := range p.calls.Calls {
		calls.Calls[i].Rate *= finer
		if calls.Calls[i].Rate > calls.Capacity {
			// A rate that was rounded up may truly be within the fill, if one unit less is below it.
			isInDoubt := calls.Rounded && fabric.Share{Load: call.Rate - 1, Capacity: p.calls.Capacity}.Compare(fill) < 0
			return scaled{}, p.tooLargeForFill(i, !isInDoubt)
		}
	}
	small, err := NewProblemOn(&calls, p.cables.Scaled(scale))
	if err != nil {
		return scaled{}, err
	}
	if e, isTooLarge := errors.AsType[*PathError](small.CheckEachCall()); isTooLarge {
		return scaled{}, p.tooLargeForFill(e.Call, true)
	}
	return scaled{small, finer}, nil
}

// finerUnit returns the fewest parts to cut a unit into, so that the fill of every cable is a whole number of them.
// The guarantee is then that of the true smaller link. Where the unit cannot be cut it returns 1, and the cables
// are rounded down. That changes no verdict, since a load is a whole number of units.
func (p *Problem) finerUnit(fill fabric.Share) int64 {
	common := gcd(fill.Capacity, p.calls.Capacity)
	for tier := fabric.HostTier; p.cables.Listed() && tier < fabric.TopTier; tier++ {
		for index := range int32(p.cables.Count(tier)) {
			for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
				for _, capacity := range p.cables.HopsAbove(fabric.Device{Tier: tier, Index: index}, direction) {
					common = gcd(common, capacity)
				}
			}
		}
	}
	finer := fill.Capacity / common
	isTooFine := fill.Of(p.calls.Capacity*finer) > fabric.MaxCapacity || p.calls.Load() > fabric.MaxLoad/finer
	if isTooFine || p.calls.Rounded { // proofs allow for one unit of rounding, and no more
		return 1
	}
	return finer
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (p *Problem) tooLargeForFill(index int, proved bool) error {
	call := p.calls.Calls[index]
	from := p.calls.Describe(fabric.Switch{Index: call.Ingress})
	to := p.calls.Describe(fabric.Switch{Side: fabric.Egress, Index: call.Egress})
	fill, _ := p.cables.Fill()
	reason := fmt.Sprintf("a call from %s to %s fills any path past %s by itself, unless it is cut into pieces", from, to, fill.Percent())
	return &NotRoutedError{0, proved, reason} // no number of switches would help
}

// fitting returns the problem whose bounds on middle switches are this one's. If some call alone
// passes the fill, it is false and gives the problem itself, whose lower bounds still hold.
func (p *Problem) fitting() (*Problem, bool) {
	small, err := p.withinFill()
	if err != nil {
		return p, false
	}
	return small.Problem, true
}

// verifyWhole measures a routing of the smaller cables on the whole ones.
func (p *Problem) verifyWhole(small scaled, r *Routing) (err error) {
	if small.Problem == p {
		return nil
	}
	if r.Usage, err = p.cables.Verify(p.calls, r.Paths()); err != nil {
		return internalError(err)
	}
	return nil
}

// rerouteWithinFill is [Problem.Reroute] without Overload.
func (p *Problem) rerouteWithinFill(ctx context.Context, change Change) (*Rerouting, error) {
	small, err := p.withinFill()
	if err != nil {
		return nil, err
	} else if small.Problem == p {
		return p.move(ctx, change)
	}
	from := change.From
	change.From = &fabric.Previous{Paths: from.Paths, Rates: slices.Clone(from.Rates)}
	for call, rate := range from.Rates {
		change.From.Rates[call] = max(1, min(rate, p.calls.Capacity)) * small.finer
	}
	r, err := small.move(ctx, change)
	if err != nil {
		return nil, p.mentionFill(err)
	}
	if r.Plan != nil {
		fill, _ := p.cables.Fill()
		if _, err := p.cables.Replay(p.calls, from, r.Plan.Steps, r.Paths(), fill); err != nil {
			return nil, internalError(err)
		}
	}
	return r, p.verifyWhole(small, &r.Routing)
}

func (p *Problem) mentionFill(err error) error {
	fill, isSet := p.cables.Fill()
	if no, ok := errors.AsType[*NotRoutedError](err); ok && isSet {
		no.reason += ", at a fill of " + fill.Percent()
	}
	if _, ok := errors.AsType[*fabric.OverloadError](err); ok && isSet {
		return fmt.Errorf("%w (that counts only the %s of each cable that it may fill)", err, fill.Percent())
	}
	return err
}

// ceiling is how full a link may get on the way to a routing of some peak.
func (p *Problem) ceiling(peak fabric.Share) fabric.Share {
	fill, _ := p.cables.Fill()
	return fuller(fill, peak)
}

// internalError does not wrap, since it is no verdict on the caller's calls.
func internalError(err error) error { return errors.New("internal error: " + err.Error()) }
