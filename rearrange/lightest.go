package rearrange

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// This file finds how light the fullest link can be after a failure.

// A measured routing has been before the verifier.
type measured struct {
	paths fabric.Paths
	fabric.Usage
}

// lightestFrom looks for a routing with a lighter fullest link than a known one, with any number of moves.
// It also returns a bound on that link. Half of the budget goes on the known routing, and half on a fresh start.
func (p *Problem) lightestFrom(ctx context.Context, known measured, opts Options) (best measured, bound fabric.Share, err error) {
	const stepsForEachCall = 256 // with fewer, a fresh start would cost more than the search that it starts
	best = known
	bound = p.leastPeak(p.cables.Middle()).share
	peak := func(m measured) fabric.Share { return p.calls.Share(m.Fullest) }
	if peak(best).Compare(bound) <= 0 {
		return best, bound, nil
	}
	opts.Strategy, opts.Middle, opts.PeakOnly = Best, p.cables.Middle(), true
	near := measured{paths: p.lighten(ctx, known.paths, opts)}
	if near.Usage, err = p.cables.Loads(p.calls, near.paths, nil); err != nil {
		return best, bound, internalError(err)
	}
	if peak(near).Compare(peak(best)) < 0 {
		best = near
	}
	isTooLarge := opts.Time == 0 && int64(len(p.calls.Calls)) > opts.Steps/stepsForEachCall
	if peak(best).Compare(bound) <= 0 || isTooLarge {
		return best, bound, nil
	}
	opts.Steps, opts.Time = cmp.Or(opts.Steps/2, 1), (opts.Time+1)/2
	fresh, err := p.Overload(ctx, opts)
	if err == nil && p.calls.Share(fresh.Fullest).Compare(peak(best)) < 0 {
		best = measured{fresh.Paths(), fresh.Usage}
	}
	return best, bound, err
}

func (p *Problem) lighten(ctx context.Context, from fabric.Paths, opts Options) fabric.Paths {
	a, stop := p.newAttempt(ctx, opts)
	defer stop()
	return p.kind.newMover(a, Change{Options: opts, From: &fabric.Previous{Paths: from}}).lighten()
}

// refuteBelow has the complete search try a fill that is just below the fullest link of the best routing. It returns
// a higher bound if that is proved impossible, and a better routing if there is one. It passes over a large problem.
func (p *Problem) refuteBelow(ctx context.Context, best measured, bound fabric.Share, opts Options) (measured, fabric.Share, error) {
	const stepsForEachCall = 4096
	peak := p.calls.Share(best.Fullest)
	fill, refuted := p.justBelow(peak)
	topology, err := p.cables.WithFill(fill)
	isFill := err == nil // it is not, above a whole link
	if !isFill || refuted.Compare(bound) <= 0 || int64(len(p.calls.Calls)) > opts.Steps/stepsForEachCall {
		return best, bound, nil
	}
	below, err := p.cables.ideal.on(topology)
	if err != nil {
		return best, bound, err
	}
	pods, _ := topology.Pods()
	r, err := below.Route(ctx, Options{Strategy: Exact, Middle: p.cables.working, Top: pods.Top, Steps: opts.Steps / 4, Seed: opts.Seed})
	no, notRouted := errors.AsType[*NotRoutedError](err)
	_, isTooLarge := errors.AsType[*PathError](err)
	switch {
	case notRouted && no.Proved:
		return best, refuted, nil
	case notRouted || isTooLarge:
		return best, bound, nil
	case err != nil:
		return best, bound, err
	}
	best.paths = r.Paths()
	best.Usage, err = p.cables.Loads(p.calls, best.paths, nil)
	return best, bound, err
}

// justBelow returns a fill below a peak, and the bound that holds if no routing keeps to that fill.
//
// A share l/c that is below the peak a/b is below it by at least 1/(bc). So a fill that is 1/(b·link) below the peak
// admits every lighter routing, and refuting it proves the peak. Finer units make do with the ten-thousandth below.
func (p *Problem) justBelow(peak fabric.Share) (fill *big.Rat, bound fabric.Share) {
	const finestExact, parts = 1000, 10_000
	if link := p.calls.Capacity; link <= finestExact && !p.calls.Rounded {
		return big.NewRat(peak.Load*link-1, peak.Capacity*link), peak
	}
	bound = fabric.Share{Load: peak.Of(parts), Capacity: parts}
	if bound.Compare(peak) == 0 {
		bound.Load--
	}
	return big.NewRat(bound.Load, parts), bound
}
