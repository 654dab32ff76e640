package fabric

import (
	"cmp"
	"fmt"
	"slices"
)

// Interrupted is the middle switch of a [Step] that takes a call down until a later one.
const Interrupted = -1

// A Step of a plan puts one call on a path. For a moment the call holds its old path too.
type Step struct {
	Call int
	Path
}

// Replay checks that a plan leads from an older routing to a newer, and that no step fills a cable past
// a share of its capacity. Calls carry the lower of their two rates, and new ones wait for the end. It
// returns how many calls were interrupted, apart from those that were down at the start.
func (t *Topology) Replay(calls *CallSet, from *Previous, steps []Step, to Paths, most Share) (interrupted int, err error) {
	t = t.OrIdeal(calls.Capacity)
	if err := cmp.Or(t.Takes(calls), from.Check(len(calls.Calls)), to.check(len(calls.Calls))); err != nil {
		return 0, err
	}
	for i, s := range steps {
		if s.Call < 0 || s.Call >= len(calls.Calls) || from.Middle[s.Call] == NewCall {
			return 0, fmt.Errorf("step %d moves a call that is not in both routings", i+1)
		} else if s.Middle != Interrupted && !t.leadsThrough(calls.Calls[s.Call], s.Path) {
			return 0, fmt.Errorf("step %d has no middle switch", i+1)
		}
	}
	r := replay{Topology: t, calls: calls, from: from, now: map[int]Path{}, loads: map[Hop]int64{}}
	r.start(steps)
	down := map[int]bool{}
	for i, s := range steps {
		if hop, overloads := r.take(s, most); overloads {
			return 0, fmt.Errorf("step %d overloads %s", i+1, t.DescribeHop(calls, hop))
		}
		if s.Middle == Interrupted {
			down[s.Call] = true
		}
	}
	for call, middle := range from.Middle {
		if middle != NewCall && r.path(call) != to.At(call) {
			return 0, fmt.Errorf("the plan does not bring call %d to its route", call)
		}
	}
	return len(down), nil
}

type replay struct {
	*Topology
	calls *CallSet
	from  *Previous
	now   map[int]Path  // of the calls that have moved
	loads map[Hop]int64 // of the hops that steps lead to
}

func (r *replay) start(steps []Step) {
	for _, s := range steps {
		for _, hop := range r.hopsOf(nil, s.Call, s.Path) {
			r.loads[hop] = 0
		}
	}
	var hops []Hop
	for call := 0; len(steps) > 0 && call < len(r.calls.Calls); call++ {
		hops = r.hopsOf(hops[:0], call, r.from.At(call))
		for _, hop := range hops {
			if _, watched := r.loads[hop]; watched && !slices.ContainsFunc(hops, r.isDown) {
				r.loads[hop] += r.rateOf(call)
			}
		}
	}
}

// take makes the new path before it breaks the old. A hop that they share carries the call once.
func (r *replay) take(s Step, most Share) (at Hop, overloads bool) {
	old, wanted, rate := r.hopsOf(nil, s.Call, r.path(s.Call)), r.hopsOf(nil, s.Call, s.Path), r.rateOf(s.Call)
	if slices.ContainsFunc(old, r.isDown) {
		old = nil
	}
	for _, hop := range wanted {
		if slices.Contains(old, hop) {
			continue
		}
		r.loads[hop] += rate
		if r.loads[hop] > most.Of(r.CapacityOf(hop)) {
			return hop, true
		}
	}
	for _, hop := range old {
		if !slices.Contains(wanted, hop) {
			r.loads[hop] -= rate
		}
	}
	r.now[s.Call] = s.Path
	return Hop{}, false
}

// hopsOf appends none for a call that is on no path.
func (r *replay) hopsOf(hops []Hop, call int, path Path) []Hop {
	if path.Middle >= Relocated && path.Middle < 0 {
		return hops
	}
	return r.Hops(hops, r.calls.Calls[call], path)
}

// rateOf is not [Previous.Held], which planners use: a verifier shares no logic with them.
func (r *replay) rateOf(call int) int64 {
	rate := r.calls.Calls[call].Rate
	if r.from.Rates != nil && r.from.Rates[call] < rate { // it is raised only after the plan
		rate = r.from.Rates[call]
	}
	return max(rate, 1)
}

func (r *replay) path(call int) Path {
	if path, moved := r.now[call]; moved {
		return path
	}
	return r.from.At(call)
}
