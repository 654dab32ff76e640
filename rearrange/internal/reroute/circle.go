package reroute

import (
	"math"
	"slices"
)

// This file breaks circles of moves that wait on each other.

// mostDetours for one edge keeps a plan finite.
const mostDetours = 2

// makeWay sends edges to a third path so that one that waits can move, and reports whether it could.
func (s *state[R]) makeWay() bool {
	const bystanderCost = 4
	var best []Step[R]
	least := math.MaxInt
	for i := 0; i < len(s.pending) && least > 2; i++ {
		steps := s.clearFor(s.pending[i])
		cost := len(steps)
		for _, step := range steps {
			if s.route(step.Edge) == s.To[step.Edge] {
				cost += bystanderCost
			}
		}
		if steps != nil && cost < least {
			best, least = steps, cost
		}
	}
	for _, step := range best {
		if s.route(step.Edge) == s.To[step.Edge] {
			s.pending = append(s.pending, step.Edge)
		}
		if s.From[step.Edge] == s.To[step.Edge] && s.detours[step.Edge] == 0 {
			s.plan.Bystanders++
		}
		if step.Route != s.To[step.Edge] {
			s.detours[step.Edge]++
		}
		s.step(step.Edge, step.Route)
	}
	return best != nil
}

// clearFor returns detours that end in an edge's own move, or nil. It changes nothing.
func (s *state[R]) clearFor(edge int32) (steps []Step[R]) {
	var undo []Step[R]
	defer func() {
		for _, step := range slices.Backward(undo) {
			s.shift(step.Edge, step.Route)
		}
	}()
	if isDown(s.route(edge)) {
		return nil
	}
	for cable := s.lacking(edge); cable >= 0; cable = s.lacking(edge) {
		step, ok := s.bestDetour(cable, edge)
		if !ok {
			return nil
		}
		steps, undo = append(steps, step), append(undo, Step[R]{step.Edge, s.route(step.Edge)})
		s.shift(step.Edge, step.Route)
	}
	return append(steps, Step[R]{edge, s.To[edge]})
}

// bestDetour takes an edge off a cable for another's sake. It prefers one that is to move anyway, and then a heavy one.
func (s *state[R]) bestDetour(cable, waiter int32) (best Step[R], ok bool) {
	merit := func(e int32) int64 {
		if s.route(e) != s.To[e] {
			return s.Rates[e] + 1<<60
		}
		return s.Rates[e]
	}
	for _, e := range slices.Concat(s.on[cable], s.pending) {
		if !has(s.route(e), cable) || e == waiter || s.detours[e] >= mostDetours || ok && merit(e) <= merit(best.Edge) {
			continue
		}
		if route := s.thirdPath(e, cable, s.To[waiter]); !isDown(route) {
			best, ok = Step[R]{e, route}, true
		}
	}
	return best, ok
}

// thirdPath returns a route with room now that leaves a cable and adds nothing to a route that is
// wanted, if there is one. It takes the one with the most room to spare for what is still to come.
func (s *state[R]) thirdPath(edge, leave int32, wanted R) R {
	now := s.route(edge)
	spare := func(cable int32) (int64, bool) {
		if has(now, cable) {
			return math.MaxInt64, cable != leave
		}
		return s.room[cable] - s.incoming[cable], s.room[cable] >= s.Rates[edge] && !has(wanted, cable)
	}
	return s.Roomiest(edge, spare)
}

// interrupt takes down the waiting edge whose leaving lets the most others move.
func (s *state[R]) interrupt() {
	waiters := map[int32][]int32{}
	for _, e := range s.pending {
		if cable := s.lacking(e); cable >= 0 && !isDown(s.route(e)) {
			waiters[cable] = append(waiters[cable], e)
		}
	}
	victim, most := int32(-1), -1
	for _, e := range s.pending {
		now, freed := s.route(e), 0
		if isDown(now) {
			continue
		}
		s.shift(e, down[R]())
		for cable := range cablesOf(now) {
			for _, waiter := range waiters[cable] {
				freed++
				if s.lacking(waiter) < 0 {
					freed += len(s.pending)
				}
			}
		}
		s.shift(e, now)
		if freed > most {
			victim, most = e, freed
		}
	}
	s.plan.Interrupted, s.detours[victim] = append(s.plan.Interrupted, victim), mostDetours
	s.step(victim, down[R]())
}
