package tiers

import "slices"

// A Step puts a call on a route, or takes it down if that is [Unrouted].
type Step struct {
	Call  int32
	Route Route
}

// A planner has carried out some steps, and none has passed a limit. Waiting are the calls that are not yet at their goal.
type planner struct {
	finder
	now, goal Routes
	rates     []int64
	room      []int64
	waiting   []int32
	hasParked []bool
	steps     []Step
}

// Plan orders the moves from some routes to others, for calls of the given rates. A call that is [Unrouted] in the
// goal takes no part. Where calls wait for each other in a circle, one steps aside, or else is interrupted.
func (n *Network) Plan(from, goal Routes, rates, limits []int64) []Step {
	p := &planner{finder: newFinder(n), now: slices.Clone(from), goal: goal, rates: rates, room: slices.Clone(limits), hasParked: make([]bool, len(from))}
	for call, route := range from {
		for hop := range route.hops() {
			p.room[hop] -= rates[call]
		}
		if goal[call] != Unrouted && goal[call] != route {
			p.waiting = append(p.waiting, int32(call))
		}
	}
	for len(p.waiting) > 0 {
		before := len(p.waiting)
		p.waiting = slices.DeleteFunc(p.waiting, p.arrive)
		if len(p.waiting) == before {
			p.breakCircle()
		}
	}
	return p.steps
}

// lacksRoom reports whether a hop keeps a call off any route that has it. A call keeps what it holds.
func (p *planner) lacksRoom(call, hop int32) bool {
	return hop != none && p.room[hop] < p.rates[call] && !p.now[call].has(hop)
}

func (p *planner) arrive(call int32) bool {
	if slices.ContainsFunc(p.goal[call][:], func(hop int32) bool { return p.lacksRoom(call, hop) }) {
		return false
	}
	p.take(call, p.goal[call])
	return true
}

func (p *planner) take(call int32, route Route) {
	for hop := range p.now[call].hops() {
		p.room[hop] += p.rates[call]
	}
	for hop := range route.hops() {
		p.room[hop] -= p.rates[call]
	}
	p.now[call] = route
	p.steps = append(p.steps, Step{call, route})
}

// breakCircle clears a waiting call off a hop that another needs. Some call is on one: the
// goal is within the limits, so only those that have yet to leave can be in the way.
func (p *planner) breakCircle() {
	needed := map[int32]bool{}
	for _, call := range p.waiting {
		for hop := range p.goal[call].hops() {
			needed[hop] = needed[hop] || p.lacksRoom(call, hop)
		}
	}
	inTheWay := slices.DeleteFunc(slices.Clone(p.waiting), func(call int32) bool {
		return !slices.ContainsFunc(p.now[call][:], func(hop int32) bool { return needed[hop] && !p.goal[call].has(hop) })
	})
	for _, call := range inTheWay {
		aside, _ := p.cheapest(&p.Calls[call], func(hop int32) float64 {
			keeps := p.now[call].has(hop) && p.goal[call].has(hop)
			if p.lacksRoom(call, hop) || needed[hop] && !keeps {
				return closed
			}
			return 0
		}, closed)
		if aside != Unrouted && !p.hasParked[call] {
			p.hasParked[call] = true
			p.take(call, aside)
			return
		}
	}
	p.take(inTheWay[0], Unrouted)
}
