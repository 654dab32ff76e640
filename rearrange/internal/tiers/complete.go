package tiers

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/search"
)

// A complete search lists every call's routes, so it takes only small cases.
const (
	mostCalls  = 256
	mostRoutes = 1 << 16
)

// Decide searches all routings for one within the limits that takes at most so many calls from their homes.
// Homes may be nil. It refutes only on the [Network.Relaxed] rates.
func (n *Network) Decide(limits []int64, homes Routes, moves int, budget *search.Budget) (Routes, search.Verdict) {
	found, verdict := n.decide(limits, homes, moves, budget, false)
	if verdict == search.Impossible && n.hasDetours {
		found, verdict = n.decide(limits, homes, moves, budget, true)
	}
	if verdict != search.Impossible || !n.set.Rounded {
		return found, verdict
	}
	wider := slices.Clone(limits)
	for hop, limit := range limits {
		if limit > 0 && n.Capacity[hop] < n.set.Capacity { // its capacity may be a unit more, and its limit in proportion
			wider[hop] += 2 + limit/n.Capacity[hop]
		}
	}
	if _, verdict := n.Relaxed().decide(wider, homes, moves, budget, n.hasDetours); verdict != search.Impossible {
		return nil, search.Undecided
	}
	return nil, search.Impossible
}

// A backtracker has placed some calls. Room is what they leave on each hop.
type backtracker struct {
	*Network
	options       []Routes // of each call, its home first
	routes, homes Routes
	room          []int64
	budget        *search.Budget
}

func (n *Network) decide(limits []int64, homes Routes, moves int, budget *search.Budget, detours bool) (Routes, search.Verdict) {
	if len(n.Calls) > mostCalls {
		return nil, search.Undecided
	}
	b := &backtracker{Network: n, routes: n.NewRoutes(), homes: homes, room: slices.Clone(limits), budget: budget}
	if homes == nil {
		b.homes = n.NewRoutes()
	}
	listed := 0
	for i := range n.Calls {
		options := n.routesOf(&n.Calls[i], mostRoutes-listed, detours)
		if listed += len(options); listed >= mostRoutes {
			return nil, search.Undecided
		}
		if home := b.homes[i]; home != Unrouted {
			options = slices.Insert(slices.DeleteFunc(options, func(r Route) bool { return r == home }), 0, home)
		}
		b.options = append(b.options, options)
	}
	budget.Spend(listed)
	if verdict := b.branch(moves); verdict != search.Found {
		return nil, verdict
	}
	return b.routes, search.Found
}

// routesOf lists a call's routes, the shortest first, and stops at so many. It leaves out those
// that come back to their middle switch, since to turn there takes only some of the same hops.
func (n *Network) routesOf(c *Call, most int, detours bool) Routes {
	var turning, crossing Routes
	ups, downs := n.lowRows(c)
	for first := ups.first; first < ups.end; first++ {
		for last := downs.first; last < downs.end && len(turning)+len(crossing) < most; last++ {
			if n.upper[first] == n.upper[last] {
				turning = append(turning, Route{first, none, none, last})
				continue
			}
			rising := n.row(high, up, n.upper[first])
			for second := rising.first; (c.Crosses || detours) && second < rising.end; second++ {
				falling := equalIn(n.key, n.row(high, down, n.upper[last]), n.key[second])
				for third := falling.first; third < falling.end; third++ {
					crossing = append(crossing, Route{first, second, third, last})
				}
			}
		}
	}
	return append(turning, crossing...)
}

// costOf returns the moves that a route costs a call, and whether it is open to it.
func (b *backtracker) costOf(call int, route Route, moves int) (cost int, isOpen bool) {
	if home := b.homes[call]; home != Unrouted && home != route {
		cost = 1
	}
	for hop := range route.hops() {
		if b.room[hop] < b.Calls[call].Rate {
			return cost, false
		}
	}
	return cost, cost <= moves
}

// mostPressing returns the unplaced call with the fewest open routes, or none.
func (b *backtracker) mostPressing(moves int) (call, steps int) {
	call, fewest := none, mostRoutes+1
	for i, options := range b.options {
		open := 0
		for j := 0; j < len(options) && b.routes[i] == Unrouted && open < fewest; j++ {
			if _, isOpen := b.costOf(i, options[j], moves); isOpen {
				open++
			}
			steps++
		}
		if b.routes[i] == Unrouted && open < fewest {
			call, fewest = i, open
		}
	}
	return call, steps + len(b.options)
}

func (b *backtracker) branch(moves int) search.Verdict {
	call, steps := b.mostPressing(moves)
	if call == none {
		return search.Found
	} else if !b.budget.Spend(steps) {
		return search.Undecided
	}
	for _, route := range b.options[call] {
		cost, isOpen := b.costOf(call, route, moves)
		if !isOpen {
			continue
		}
		b.charge(call, route, 1)
		b.routes[call] = route
		if verdict := b.branch(moves - cost); verdict != search.Impossible {
			return verdict
		}
		b.routes[call] = Unrouted
		b.charge(call, route, -1)
	}
	return search.Impossible
}

func (b *backtracker) charge(call int, route Route, sign int64) {
	for hop := range route.hops() {
		b.room[hop] -= sign * b.Calls[call].Rate
	}
}
