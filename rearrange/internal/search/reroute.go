package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A rerouter is a [repairer] for real cables, which are its links. Each has a limit of
// its own, and an edge picks one at each end, so it never renames a middle switch.
type rerouter struct {
	guide
	net    *network.Network
	left   int32 // vertices below it are ingresses
	limits []int64
	routes network.Routes
	phase  int

	// With homes, an edge that is away from its own costs so much, and one that is held stays where it is.
	home     network.Routes
	moveCost float64
	away     int
	held     []bool

	journal []step // what undo takes back; nil while nothing is recorded
}

// A step is an edge and a route.
type step struct {
	edge  int32
	route network.Route
}

// newRerouter takes over the routes of start whose cables could carry them alone.
func newRerouter(g *graph.Graph, net *network.Network, start network.Routes, limits []int64, seed uint64) *rerouter {
	r := &rerouter{
		guide: newGuide(g, len(limits), rand.NewPCG(seed, 0xcab1e)), net: net, left: int32(g.Left), limits: limits,
		routes: slices.Repeat(network.Routes{network.Unrouted}, len(g.Edges)),
	}
	for c, limit := range limits {
		r.links[c] = link{excess: -limit, urgency: 1}
	}
	for v, degree := range g.Degree {
		first, last := net.At(int32(v))
		r.reserve(int(first), int(last-first), degree)
	}
	for e, route := range start {
		if route != network.Unrouted && min(limits[route[0]], limits[route[1]]) >= g.Edges[e].Weight {
			r.move(step{int32(e), route})
		}
	}
	return r
}

func (r *rerouter) move(s step) {
	old := r.routes[s.edge]
	if r.journal != nil {
		r.journal = append(r.journal, step{s.edge, old})
	}
	if old != network.Unrouted {
		r.leave(s.edge, [2]int{int(old[0]), int(old[1])})
	}
	r.away += r.isAway(s) - r.isAway(step{s.edge, old})
	r.routes[s.edge] = s.route
	if s.route != network.Unrouted {
		r.join(s.edge, [2]int{int(s.route[0]), int(s.route[1])})
	}
}

// isAway is 1 for a step that leaves an edge off its home, and otherwise 0.
func (r *rerouter) isAway(s step) int {
	if r.home == nil || r.home[s.edge] == s.route || r.home[s.edge] == network.Unrouted {
		return 0
	}
	return 1
}

// toll is what a step costs in moves.
func (r *rerouter) toll(s step) float64 {
	if r.home == nil {
		return 0
	} else if r.held[s.edge] {
		return math.Inf(1)
	}
	return float64(r.moveCost * float64(r.isAway(s)-r.isAway(step{s.edge, r.routes[s.edge]})))
}

// record starts a journal afresh.
func (r *rerouter) record() { r.journal = append(r.journal, step{})[:0] }

// undo takes back the moves since record.
func (r *rerouter) undo() {
	journal := r.journal
	r.journal = nil
	for _, s := range slices.Backward(journal) {
		r.move(s)
	}
	r.journal = journal[:0]
}

func (r *rerouter) load(cable int32) int64 { return r.links[cable].excess + r.limits[cable] }

func (r *rerouter) setLimit(cable int32, limit int64) {
	r.addLoad(int(cable), r.limits[cable]-limit)
	r.limits[cable] = limit
}

// rise is what it costs to put more weight on a cable.
func (r *rerouter) rise(cable int32, weight int64) float64 {
	return r.cost(r.links[cable], weight) - r.cost(r.links[cable], 0)
}

// cheapest returns the cable between a vertex and a middle switch on which a weight
// costs least, and that cost. It is infinite if no cable there could carry the weight.
func (r *rerouter) cheapest(v, middle int32, weight int64) (best int32, least float64) {
	least = math.Inf(1)
	for c, last := r.net.Between(v, middle); c < last; c++ {
		if rise := r.rise(c, weight); rise < least && r.limits[c] >= weight {
			best, least = c, rise
		}
	}
	return best, least
}

// placeRest gives each unrouted edge its cheapest route, and reports whether all have one.
func (r *rerouter) placeRest(budget *Budget) bool {
	for e, edge := range r.edges {
		if r.routes[e] != network.Unrouted {
			continue
		}
		end, near, far := r.net.Narrower(edge)
		first, last := r.net.At(near)
		best, least := network.Unrouted, math.Inf(1)
		for c := first; c < last && least > 0; c++ {
			d, rise := r.cheapest(far, r.net.MiddleOf[c], edge.Weight)
			rise += r.rise(c, edge.Weight)
			if rise < least && r.limits[c] >= edge.Weight {
				best[end], best[1-end], least = c, d, rise
			}
		}
		if best == network.Unrouted || !budget.spend(int(last-first)) {
			return false
		}
		r.move(step{int32(e), best})
	}
	return true
}

// run reports whether it removed all overload before the budget ended.
func (r *rerouter) run(budget *Budget) bool {
	for {
		for range coolEvery * len(r.links) {
			if len(r.overloaded) == 0 {
				return true
			}
			if !budget.spend(r.relieve(int32(r.randomOverloaded()))) {
				return len(r.overloaded) == 0
			}
		}
		r.phase++
		r.setPhase(r.phase)
		if len(r.overloaded) > 0 {
			r.kick(int32(r.randomOverloaded()))
		}
	}
}

// vertexOf returns the vertex of a cable that carries an edge, and which end of its edges that is.
func (r *rerouter) vertexOf(cable int32) (v int32, end int) {
	m := r.members[cable][0]
	if m.far < r.left {
		return r.edges[m.edge].V, 1
	}
	return r.edges[m.edge].U, 0
}

// kick makes one move at random, since on a small graph the best moves can go round in a circle.
func (r *rerouter) kick(hot int32) {
	v, end := r.vertexOf(hot)
	first, last := r.net.At(v)
	out, to := r.members[hot][r.below(len(r.members[hot]))], first+int32(r.below(int(last-first)))
	if s, rise := r.send(out, end, to); !math.IsInf(rise, 1) {
		r.move(s)
	}
}

// send returns the step that takes an edge to another cable at one end, and what that
// costs at its far end. That is infinite if there is no such step.
func (r *rerouter) send(m member, end int, to int32) (s step, rise float64) {
	s = step{m.edge, r.routes[m.edge]}
	s.route[end] = to
	switch far, middle := s.route[1-end], r.net.MiddleOf[to]; {
	case r.limits[to] < m.weight:
		rise = math.Inf(1)
	case r.net.MiddleOf[far] != middle:
		s.route[1-end], rise = r.cheapest(m.far, middle, m.weight)
		if r.home != nil && r.home[m.edge][end] == to {
			if homeward := r.rise(r.home[m.edge][1-end], m.weight); homeward <= rise+r.moveCost {
				s.route, rise = r.home[m.edge], homeward
			}
		}
		rise += r.rise(far, -m.weight)
	}
	return s, rise + r.toll(s)
}

// A trade is a step, alone or in exchange for another.
type trade struct {
	rise      float64
	out, back step
	ties      int
}

// consider keeps the better trade, and any of equals with equal chance.
func (r *rerouter) consider(best *trade, rise float64, out, back step) {
	if rise < best.rise {
		best.ties = 0
	}
	best.ties++
	if best.ties == 1 || r.below(best.ties) == 0 {
		*best = trade{rise, out, back, best.ties}
	}
}

// relieve makes the best trade at an overloaded cable that does no harm, and returns the steps that it took.
func (r *rerouter) relieve(hot int32) (steps int) {
	best, steps := r.bestTrade(hot, 0)
	if best.rise == 0 {
		r.links[hot].urgency += urgencyStep
	}
	r.trade(best)
	return steps
}

// bestTrade returns the best trade at a cable that costs at most so much. It has no ties if there is none.
func (r *rerouter) bestTrade(hot int32, most float64) (best trade, steps int) {
	v, end := r.vertexOf(hot)
	best.rise = most
	leaving := r.sample(int(hot))
	for to, last := r.net.At(v); to < last; to++ {
		if to != hot && r.limits[to] > 0 {
			steps += r.weighTrades(&best, end, hot, to, leaving)
		}
	}
	return best, steps + sampleSize
}

func (r *rerouter) trade(t trade) {
	if t.ties > 0 {
		r.move(t.out)
		if t.back.edge != noEdge {
			r.move(t.back)
		}
	}
}

// weighTrades considers the trades between two cables of one vertex.
func (r *rerouter) weighTrades(best *trade, end int, hot, to int32, leaving []member) (steps int) {
	here, there := r.links[hot], r.links[to]
	before := r.cost(here, 0) + r.cost(there, 0)
	var outs [sampleSize]step
	var farRise [sampleSize]float64
	for i, out := range leaving {
		outs[i], farRise[i] = r.send(out, end, to)
		if rise := r.cost(here, -out.weight) + r.cost(there, out.weight) - before + farRise[i]; rise <= best.rise {
			r.consider(best, rise, outs[i], step{edge: noEdge})
		}
	}
	returning, crosses := r.sample(int(to)), r.net.MiddleOf[hot] != r.net.MiddleOf[to]
	for _, back := range returning {
		backStep, backRise := r.send(back, end, hot)
		for i := 0; i < len(leaving) && !math.IsInf(backRise, 1); i++ {
			out, outStep, inStep := leaving[i], outs[i], backStep
			net, rise := out.weight-back.weight, farRise[i]+backRise
			if out.far == back.far && crosses { // they swap routes
				outStep.route, inStep.route = r.routes[back.edge], r.routes[out.edge]
				from, onto := inStep.route[1-end], outStep.route[1-end]
				if net == 0 || min(r.limits[to], r.limits[onto]) < out.weight || r.limits[from] < back.weight {
					continue
				}
				rise = r.change(r.links[from], r.links[onto], net) + r.toll(outStep) + r.toll(inStep)
			}
			rise += r.cost(here, -net) + r.cost(there, net) - before
			if rise <= best.rise && (net != 0 || crosses) {
				r.consider(best, rise, outStep, inStep)
			}
		}
	}
	return (len(leaving) + 1) * (len(returning) + 2)
}
