package rearrange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/pathcells"
)

// FailureSteps is the default budget of the search after one failure.
const FailureSteps = 1_200_000

// A Failure is one part that goes down, and what becomes of a routing then.
type Failure struct {
	Failed fabric.Part
	Part   string         // in words
	Middle int32          // that fails, or that the cable leads to; -1 for a top or an edge switch
	Cables []fabric.Cable // the directions of one cable; nil unless calls end at its edge switch

	Routed bool
	Proved bool  // the verdict: by the verifier, or else that no routing exists
	Why    error // if not routed

	// Moved and Congestion are those of the routing found. If that overloads, it has the lightest
	// fullest link that was found. Where a call has no path at all, Congestion is infinite.
	Moved      int
	Congestion float64

	// Fullest is Congestion exactly. Lightest is the lightest fullest link that was found with any number of moves,
	// and no routing has one below LightestBound. Where a call has no path, all three are the zero value.
	Fullest, Lightest, LightestBound fabric.Share
	LightestHop                      fabric.Hop // that is as full as Lightest
}

// A Drill is a routing, and how to try failures on it.
type Drill struct {
	Options
	From fabric.Paths

	// Edges are edge switches to take down too. That makes sense only with Recut.
	Edges []fabric.Device

	// Recut, unless nil, gives the calls that there are on what a failure leaves, and where each was.
	Recut func(left *fabric.Topology) (*fabric.CallSet, *fabric.Previous)

	Tried func(done, total int) // or nil
}

// Survive takes down each working middle or top switch and each cable in use, one at a time, on all cores, and reroutes
// from a routing. The options bound each of two searches: for the fewest moves, and for the lightest fullest link.
// Progress, unless nil, hears how many are done. The worst come first.
func (p *Problem) Survive(ctx context.Context, from fabric.Paths, opts Options, progress func(done, total int)) ([]Failure, error) {
	return p.SurviveWith(ctx, Drill{Options: opts, From: from, Tried: progress})
}

// SurviveWith is [Problem.Survive] for calls that a failure may change.
func (p *Problem) SurviveWith(ctx context.Context, d Drill) ([]Failure, error) {
	if err := p.checkChange(Change{Options: d.Options, From: &fabric.Previous{Paths: d.From}}); err != nil {
		return nil, err
	}
	topology := p.cables.For(p.calls)
	failures, err := p.singleFailures(topology, d)
	if err != nil {
		return nil, err
	}
	d.Steps, d.Progress = cmp.Or(d.Steps, FailureSteps), nil
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	if d.Time > 0 { // each search then takes every core
		workers.SetLimit(1)
	}
	var mutex sync.Mutex
	done := 0
	for i := 0; i < len(failures) && working.Err() == nil; i++ {
		workers.Go(halt.Guard(func() error {
			err := p.undergo(working, &failures[i], topology.Fail(failures[i].Failed), d)
			mutex.Lock()
			defer mutex.Unlock()
			done++
			if d.Tried != nil {
				d.Tried(done, len(failures))
			}
			return err
		}))
	}
	if err := cmp.Or(workers.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	slices.SortStableFunc(failures, func(a, b Failure) int {
		if a.Routed && b.Routed {
			return cmp.Or(b.Moved-a.Moved, cmp.Compare(b.Congestion, a.Congestion))
		}
		return cmp.Or(cmp.Compare(b.severity(), a.severity()), b.Moved-a.Moved)
	})
	return failures, nil
}

func (f *Failure) severity() float64 {
	if f.Routed {
		return 0
	}
	return f.Congestion
}

// singleFailures returns each middle and top switch that works, the drill's edge switches, and then each cable in use between switches.
func (p *Problem) singleFailures(t *fabric.Topology, d Drill) (failures []Failure, err error) {
	switches, err := p.kind.uppers()
	if err != nil {
		return nil, err
	}
	for _, device := range slices.Concat(switches, d.Edges) {
		f := Failure{Failed: device, Part: pathcells.PartName(t, device), Middle: device.Index}
		if device.Tier != fabric.MiddleTier {
			f.Middle = -1
		}
		failures = append(failures, f)
	}
	inUse := map[fabric.CableID]bool{}
	if _, err := t.Loads(p.calls, d.From, func(hop fabric.Hop, _ fabric.Share) { inUse[hop.CableID] = true }); err != nil {
		return nil, err
	}
	for _, cable := range slices.SortedFunc(maps.Keys(inUse), fabric.CableID.Compare) {
		f := Failure{Failed: cable, Part: pathcells.PartName(t, cable), Middle: cable.Lower.Index}
		switch cable.Lower.Tier {
		case fabric.HostTier: // it is the host's only one
			continue
		case fabric.EdgeTier:
			f.Middle, f.Cables = cable.Upper, directionsOf(t, cable)
		}
		failures = append(failures, f)
	}
	return failures, nil
}

func directionsOf(t *fabric.Topology, cable fabric.CableID) (directions []fabric.Cable) {
	for _, side := range []fabric.Side{fabric.Ingress, fabric.Egress} {
		if sw, isEnd := t.SwitchAt(cable.Lower, side); isEnd && t.Capacity(sw, cable.Upper, cable.Number) > 0 {
			directions = append(directions, fabric.Cable{Switch: sw, Middle: cable.Upper, Number: cable.Number})
		}
	}
	return directions
}

// undergo fills in what becomes of a routing on the topology that is left after a failure.
func (p *Problem) undergo(ctx context.Context, f *Failure, left *fabric.Topology, d Drill) (err error) {
	var rest *Problem
	change := Change{Options: d.Options, From: &fabric.Previous{Paths: d.From}}
	if d.Recut == nil {
		rest, err = p.cables.ideal.on(left)
	} else {
		var calls *fabric.CallSet
		calls, change.From = d.Recut(left)
		rest, err = NewProblemOn(calls, left)
	}
	if err != nil {
		return err
	}
	r, err := rest.Reroute(ctx, change)
	no, notRouted := errors.AsType[*NotRoutedError](err)
	_, noPath := errors.AsType[*PathError](err)
	f.Routed, f.Proved, f.Why = err == nil, !notRouted || no.Proved, err
	if e, ok := errors.AsType[*PathError](cmp.Or(rest.cables.unjoined(), err)); ok && e.Widest == 0 {
		f.Congestion = math.Inf(1)
		return nil
	} else if noPath || notRouted {
		change.Overload, change.Strategy = true, Best
		r, err = rest.Reroute(ctx, change)
	}
	if err != nil {
		return err
	}
	shown := measured{r.Paths(), r.Usage}
	lightest, bound, err := rest.lightestFrom(ctx, shown, change.Options)
	if err == nil {
		lightest, bound, err = rest.refuteBelow(ctx, lightest, bound, change.Options)
	}
	if err != nil {
		return err
	}
	if shown.Overloaded > 0 {
		shown = lightest
	}
	f.Fullest, f.Lightest, f.LightestBound = p.calls.Share(shown.Fullest), p.calls.Share(lightest.Fullest), bound
	f.LightestHop = lightest.FullestHop
	f.Moved, f.Congestion = change.From.Moved(shown.paths), f.Fullest.Float()
	if f.Lightest.Compare(bound) < 0 {
		return internalError(fmt.Errorf("without %s, the fullest link is %v, below the bound %v", f.Part, f.Lightest, bound))
	}
	rest.settle(f)
	return nil
}

// settle brings a failure's verdict and its bound into line, since each search may have found what the other missed.
func (p *Problem) settle(f *Failure) {
	switch fill, _ := p.cables.Fill(); {
	case f.Fullest.Compare(fill) <= 0:
		f.Routed, f.Proved, f.Why = true, true, nil
	case f.Proved:
		f.LightestBound = fuller(f.LightestBound, fill)
	case f.LightestBound.Compare(fill) > 0:
		f.Proved, f.Why = true, p.mentionFill(&NotRoutedError{p.cables.working, true, ruledOutBySearch})
	}
}
