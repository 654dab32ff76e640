package fabric

import (
	"cmp"
	"fmt"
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
func (c *Cabling) Replay(calls *CallSet, from *Previous, steps []Step, to Paths, most Share) (interrupted int, err error) {
	if err := cmp.Or(c.Takes(calls), from.Check(len(calls.Calls)), to.check(len(calls.Calls))); err != nil {
		return 0, err
	}
	r := replay{Cabling: c, calls: calls, from: from, now: map[int]Path{}, loads: map[Cable]int64{}}
	r.start(steps)
	down := map[int]bool{}
	for i, s := range steps {
		if s.Call < 0 || s.Call >= len(calls.Calls) || from.Middle[s.Call] == NewCall {
			return 0, fmt.Errorf("step %d moves a call that is not in both routings", i+1)
		}
		old, wanted, rate := r.held(s.Call), r.cablesOf(s.Call, s.Path), r.rateOf(s.Call)
		for end, cable := range wanted {
			if s.Middle == Interrupted || old != nil && old[end] == cable {
				continue
			}
			r.loads[cable] += rate
			if r.loads[cable] > most.Of(c.Capacity(cable.Switch, cable.Middle, cable.Number)) {
				return 0, fmt.Errorf("step %d overloads %s", i+1, c.Describe(calls, cable))
			}
		}
		for end, cable := range old {
			if s.Middle == Interrupted || wanted[end] != cable {
				r.loads[cable] -= rate
			}
		}
		r.now[s.Call] = s.Path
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
	*Cabling
	calls *CallSet
	from  *Previous
	now   map[int]Path    // of the calls that have moved
	loads map[Cable]int64 // of the cables that steps lead to
}

func (r *replay) start(steps []Step) {
	for _, s := range steps {
		for end := 0; end < 2 && s.Call >= 0 && s.Call < len(r.calls.Calls); end++ {
			r.loads[r.cablesOf(s.Call, s.Path)[end]] = 0
		}
	}
	for call := 0; len(steps) > 0 && call < len(r.calls.Calls); call++ {
		for _, cable := range r.cablesOf(call, r.from.At(call)) {
			if _, watched := r.loads[cable]; watched && r.held(call) != nil {
				r.loads[cable] += r.rateOf(call)
			}
		}
	}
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

func (r *replay) cablesOf(call int, p Path) [2]Cable {
	c := r.calls.Calls[call]
	return [2]Cable{{Switch{Ingress, c.Ingress}, p.Middle, p.Uplink, 0}, {Switch{Egress, c.Egress}, p.Middle, p.Downlink, 0}}
}

// held returns the cables that carry a call, or nil if it is down.
func (r *replay) held(call int) []Cable {
	cables := r.cablesOf(call, r.path(call))
	for _, cable := range cables {
		if r.Capacity(cable.Switch, cable.Middle, cable.Number) == 0 {
			return nil
		}
	}
	return cables[:]
}
