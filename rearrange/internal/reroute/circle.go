package reroute

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/network"
)

// This file breaks circles of moves that wait on each other.

// mostDetours for one edge keeps a plan finite.
const mostDetours = 2

// makeWay sends edges to a third path so that one that waits can move, and reports whether it could.
func (s *state) makeWay() bool {
	const bystanderCost = 4
	var best []Step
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
func (s *state) clearFor(edge int32) (steps []Step) {
	var undo []Step
	defer func() {
		for _, step := range slices.Backward(undo) {
			s.shift(step.Edge, step.Route)
		}
	}()
	if s.route(edge) == network.Unrouted {
		return nil
	}
	for cable := s.lacking(edge); cable >= 0; cable = s.lacking(edge) {
		step, ok := s.bestDetour(cable, edge)
		if !ok {
			return nil
		}
		steps, undo = append(steps, step), append(undo, Step{step.Edge, s.route(step.Edge)})
		s.shift(step.Edge, step.Route)
	}
	return append(steps, Step{edge, s.To[edge]})
}

// bestDetour takes an edge off a cable for another's sake. It prefers one that is to move anyway, and then a heavy one.
func (s *state) bestDetour(cable, waiter int32) (best Step, ok bool) {
	merit := func(e int32) int64 {
		if s.route(e) != s.To[e] {
			return s.Edges[e].Weight + 1<<60
		}
		return s.Edges[e].Weight
	}
	for _, e := range slices.Concat(s.on[cable], s.pending) {
		if now := s.route(e); now[0] != cable && now[1] != cable || e == waiter || s.detours[e] >= mostDetours || ok && merit(e) <= merit(best.Edge) {
			continue
		}
		if route := s.thirdPath(e, cable, s.To[waiter]); route != network.Unrouted {
			best, ok = Step{e, route}, true
		}
	}
	return best, ok
}

// thirdPath returns a route with room now that leaves a cable and adds nothing to a route that is
// wanted, or Unrouted. It takes the one with the most room to spare for what is still to come.
func (s *state) thirdPath(edge, leave int32, wanted network.Route) network.Route {
	e, now := s.Edges[edge], s.route(edge)
	spare := func(cable int32) (int64, bool) {
		if cable == now[0] || cable == now[1] {
			return math.MaxInt64, cable != leave
		}
		return s.room[cable] - s.incoming[cable], s.room[cable] >= e.Weight && cable != wanted[0] && cable != wanted[1]
	}
	best, most := network.Unrouted, int64(math.MinInt64)
	end, near, far := s.Net.Narrower(e)
	for c, last := s.Net.At(near); c < last; c++ {
		here, ok := spare(c)
		for d, stop := s.Net.Between(far, s.Net.MiddleOf[c]); ok && d < stop; d++ {
			if there, ok := spare(d); ok && min(here, there) > most {
				best[end], best[1-end], most = c, d, min(here, there)
			}
		}
	}
	return best
}

// interrupt takes down the waiting edge whose leaving lets the most others move.
func (s *state) interrupt() {
	waiters := map[int32][]int32{}
	for _, e := range s.pending {
		if cable := s.lacking(e); cable >= 0 && s.route(e) != network.Unrouted {
			waiters[cable] = append(waiters[cable], e)
		}
	}
	victim, most := int32(-1), -1
	for _, e := range s.pending {
		now, freed := s.route(e), 0
		if now == network.Unrouted {
			continue
		}
		s.shift(e, network.Unrouted)
		for _, waiter := range slices.Concat(waiters[now[0]], waiters[now[1]]) {
			freed++
			if s.lacking(waiter) < 0 {
				freed += len(s.pending)
			}
		}
		s.shift(e, now)
		if freed > most {
			victim, most = e, freed
		}
	}
	s.plan.Interrupted, s.detours[victim] = append(s.plan.Interrupted, victim), mostDetours
	s.step(victim, network.Unrouted)
}
