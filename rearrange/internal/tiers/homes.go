package tiers

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/search"
)

// Moves counts the calls that have a home, and that some routes take from it.
func Moves(homes, routes Routes) (moves int) {
	for i, home := range homes {
		if home != Unrouted && routes[i] != home {
			moves++
		}
	}
	return moves
}

// LeastMoves returns a number of calls that must leave their homes. Each overloaded hop must lose some, at
// best its largest. Hops of one leg share no call, so their counts add up.
func (n *Network) LeastMoves(homes Routes, limits []int64) (least int) {
	proof := n.Relaxed()
	loads := proof.Loads(homes)
	for leg := range len(Unrouted) {
		moves := 0
		for i, home := range homes {
			hop := home[leg]
			if hop == none {
				continue
			}
			limit := limits[hop]
			if proof != n {
				limit += 2 + limit/n.Capacity[hop]
			}
			if loads[hop] > limit {
				loads[hop] -= proof.Calls[i].Rate
				moves++
			}
		}
		least = max(least, moves)
	}
	return least
}

// Near looks for routes within the limits that take few calls from their homes. It starts afresh while that
// may pay, and stops at enough moves. Known is such routes, or nil; so is the result.
func (n *Network) Near(s *search.Search, homes, known Routes, limits []int64, enough int) Routes {
	const tries = 16
	best := known
	if known != nil {
		r := newRepairer(n, known, limits, s.Seed)
		best = r.sendHome(homes)
	}
	for try := uint64(0); try < tries && (best == nil || Moves(homes, best) > enough); try++ {
		budget := s.Budget.Part(min(s.Budget.Left()/2, 64*n.Patience())) // the caller may have other ways
		r := newRepairer(n, homes, limits, s.Seed+try)
		r.homes = homes
		if !budget.Spend(4*len(homes)+len(limits)) || !r.placeRest(budget) || !r.run(budget) {
			break
		}
		if found := r.sendHome(homes); best == nil || Moves(homes, found) < Moves(homes, best) {
			best = found
			s.Report(float64(Moves(homes, best)))
		}
	}
	return best
}

// sendHome brings back every call whose home has room, or would have if one call that has moved already went elsewhere.
// No hop is overloaded before or after.
func (r *repairer) sendHome(homes Routes) Routes {
	for progress := true; progress; {
		progress = false
		for call, home := range homes {
			if home != Unrouted && r.routes[call] != home && r.tryHome(int32(call), homes) {
				progress = true
			}
		}
	}
	return r.routes
}

func (r *repairer) tryHome(call int32, homes Routes) bool {
	away := r.routes[call]
	r.move(call, homes[call])
	if len(r.overloaded) == 0 {
		return true
	}
	for _, other := range slices.Clone(r.members[r.overloaded[0]]) {
		before := r.routes[other]
		if before == homes[other] {
			continue
		}
		r.lift(other, none)
		route, _ := r.cheapest(&r.Calls[other], r.cost, 0.5) // any overload costs at least 1
		r.drop()
		if route == Unrouted {
			continue
		}
		r.move(other, route)
		if len(r.overloaded) == 0 {
			return true
		}
		r.move(other, before)
	}
	r.move(call, away)
	return false
}
