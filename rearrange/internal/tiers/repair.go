package tiers

import (
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/search"
)

// Tuning, from runs on planted fat trees.
const (
	urgencyStep = 0.3
	coolEvery   = 2   // rounds for each hop, between halvings of the urgency
	sampleSize  = 4   // calls of one hop that a round considers
	detourPhase = 12  // halvings after which the search is stuck, and any call may take a detour
	homePull    = 0.5 // what leaving its old route costs a call, in typical rates
)

// surcharges are what any overload costs beyond its size, in typical rates. They are taken in turn.
var surcharges = [...]float64{0.4, 0.15, 1}

// A repairer removes all overload by guided local search, as the two-tier kernels do. Each round picks an
// overloaded hop, and moves the one of its calls that gains most to that call's cheapest route.
// Where none gains, the hop's urgency rises, until its overload is worth pushing on to a neighbor.
//
// Between rounds, every call has a route, excess is each hop's load less its limit, and overloaded
// lists exactly the hops whose excess is positive.
type repairer struct {
	finder
	limits []int64
	routes Routes
	homes  Routes // nil, or where the calls would rather be

	states     []hopState
	members    [][]int32  // the calls on each hop
	places     [][4]int32 // of each call among those
	overloaded []int32

	random    *rand.Rand
	typical   float64
	surcharge int64
	phase     int

	// The call that is being priced: its rate, its route, and a hop that it is to leave.
	rate    int64
	from    Route
	leaving int32
	salt    uint32
	cost    price
}

type hopState struct {
	excess, limit int64
	urgency       float64
	rank          int32 // 1 + its place in overloaded, or 0
}

// newRepairer takes over the routes whose hops could each carry their call alone.
func newRepairer(n *Network, start Routes, limits []int64, seed uint64) *repairer {
	r := &repairer{finder: newFinder(n), limits: limits, routes: n.NewRoutes(), random: rand.New(rand.NewPCG(seed, 0x713e5))}
	r.states, r.members, r.places = make([]hopState, len(limits)), make([][]int32, len(limits)), make([][4]int32, len(start))
	r.cost = r.priceOf
	for hop, limit := range limits {
		r.states[hop] = hopState{excess: -limit, limit: limit, urgency: 1}
	}
	var sum, squares float64
	for i, c := range n.Calls {
		sum, squares = sum+float64(c.Rate), squares+float64(float64(c.Rate)*float64(c.Rate))
		if start[i] != Unrouted && !slices.ContainsFunc(start[i][:], func(hop int32) bool { return hop != none && limits[hop] < c.Rate }) {
			r.put(int32(i), start[i])
		}
	}
	r.typical = squares / max(sum, 1)
	r.setPhase(0)
	return r
}

func (r *repairer) setPhase(phase int) {
	r.phase = phase
	r.surcharge = int64(surcharges[phase%len(surcharges)] * r.typical)
	for hop := range r.states {
		r.states[hop].urgency = (r.states[hop].urgency + 1) / 2
	}
}

func (r *repairer) put(call int32, route Route) {
	r.routes[call] = route
	for leg, hop := range route {
		if hop != none {
			r.places[call][leg] = int32(len(r.members[hop]))
			r.members[hop] = append(r.members[hop], call)
			r.addLoad(hop, r.Calls[call].Rate)
		}
	}
}

func (r *repairer) move(call int32, route Route) {
	for leg, hop := range r.routes[call] {
		if hop != none {
			members, place := r.members[hop], r.places[call][leg]
			last := members[len(members)-1]
			members[place], r.places[last][leg] = last, place
			r.members[hop] = members[:len(members)-1]
			r.addLoad(hop, -r.Calls[call].Rate)
		}
	}
	r.put(call, route)
}

func (r *repairer) addLoad(hop int32, rate int64) {
	s := &r.states[hop]
	s.excess += rate
	switch {
	case s.excess > 0 && s.rank == 0:
		r.overloaded = append(r.overloaded, hop)
		s.rank = int32(len(r.overloaded))
	case s.excess <= 0 && s.rank > 0:
		last := r.overloaded[len(r.overloaded)-1]
		r.overloaded[s.rank-1], r.states[last].rank = last, s.rank
		r.overloaded, s.rank = r.overloaded[:len(r.overloaded)-1], 0
	}
}

// lift makes a call the one that is priced, and takes its load off its hops until drop.
func (r *repairer) lift(call, leaving int32) {
	r.rate, r.from, r.leaving, r.salt = r.Calls[call].Rate, r.routes[call], leaving, r.random.Uint32()
	r.mayDetour = r.from[1] != none || r.phase >= detourPhase
	for hop := range r.from.hops() {
		r.states[hop].excess -= r.rate
	}
}

func (r *repairer) drop() {
	for hop := range r.from.hops() {
		r.states[hop].excess += r.rate
	}
}

// rise is what the lifted call adds to a hop's penalty.
func (r *repairer) rise(hop int32) float64 {
	s := &r.states[hop]
	switch over := s.excess + r.rate; {
	case over <= 0:
		return 0
	case s.excess > 0:
		return float64(s.urgency * float64(r.rate))
	default:
		return float64(s.urgency * float64(over+r.surcharge))
	}
}

// priceOf adds a little noise, which breaks ties. Low hops get more, so that few planes need a close look.
func (r *repairer) priceOf(hop int32) float64 {
	if hop == r.leaving || r.states[hop].limit < r.rate {
		return closed
	}
	noise := float64((uint32(hop) ^ r.salt) * 0x9e3779b1 >> 8)
	if r.isHigh(hop) {
		return r.rise(hop) + float64(noise*1e-13)
	}
	return r.rise(hop) + float64(noise*1e-10)
}

func (r *repairer) costOf(route Route) (cost float64) {
	for hop := range route.hops() {
		cost += r.rise(hop)
	}
	return cost
}

func (r *repairer) spend(budget *search.Budget) bool {
	steps := r.steps/2 + 4 // a price takes about half as long as a look at a two-tier move
	r.steps = 0
	return budget.Spend(steps)
}

// placeRest gives every call a route. It is false if the budget ends, or if one has none within the limits.
func (r *repairer) placeRest(budget *search.Budget) bool {
	for call := range int32(len(r.routes)) {
		if r.routes[call] != Unrouted {
			continue
		}
		r.lift(call, none)
		route, _ := r.cheapest(&r.Calls[call], r.cost, closed)
		if route == Unrouted || !r.spend(budget) {
			return false
		}
		r.put(call, route)
	}
	return true
}

// run is false if the budget ends while some hop is overloaded.
func (r *repairer) run(budget *search.Budget) bool {
	for phase := 1; ; phase++ {
		for range coolEvery * max(len(r.states), 64) {
			if len(r.overloaded) == 0 {
				return true
			}
			r.relieve(r.overloaded[r.random.IntN(len(r.overloaded))])
			if !r.spend(budget) {
				return false
			}
		}
		r.setPhase(phase)
		r.kick()
	}
}

// kick moves one call at random, since on a small fabric the best moves can go round in a circle.
func (r *repairer) kick() {
	if len(r.overloaded) == 0 {
		return
	}
	call := r.random.Int32N(int32(len(r.Calls)))
	route, _ := r.cheapest(&r.Calls[call], func(hop int32) float64 {
		if r.limits[hop] < r.Calls[call].Rate {
			return closed
		}
		return r.random.Float64()
	}, closed)
	if route != Unrouted { // a network that was cut into planes may lack the one that it has
		r.move(call, route)
	}
}

func (r *repairer) relieve(hot int32) {
	members := r.members[hot]
	best, bestRoute, bestGain := int32(none), Unrouted, 0.0
	first := r.random.IntN(len(members))
	for i := range min(len(members), sampleSize) {
		call := members[(first+i)%len(members)]
		if route, gain := r.bestMove(call, hot, bestGain); route != Unrouted {
			best, bestRoute, bestGain = call, route, gain
		}
	}
	if best == none {
		r.states[hot].urgency += urgencyStep
		return
	}
	r.move(best, bestRoute)
}

// bestMove returns the route off a hop that gains a call most, if that is more than some gain; or else [Unrouted].
func (r *repairer) bestMove(call, hot int32, toBeat float64) (Route, float64) {
	r.lift(call, hot)
	defer r.drop()
	staying, pull, home := r.costOf(r.from), float64(homePull*r.typical), Unrouted
	if r.homes != nil {
		home = r.homes[call]
	}
	if home == r.from {
		staying -= pull
	}
	route, cost := r.cheapest(&r.Calls[call], r.cost, staying-toBeat)
	if home != Unrouted && home != r.from {
		atHome := -pull
		for hop := range home.hops() {
			atHome += r.priceOf(hop)
		}
		if atHome < cost {
			route, cost = home, atHome
		}
	}
	return route, staying - cost
}
