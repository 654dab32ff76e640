package cabled

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Repairer removes overload from routes. Each round picks an overloaded cable and makes the best
// move of one of its edges to another cable, alone or in exchange for an edge there. Each cable has
// a limit of its own, and an edge picks one at each end, so it never renames a middle switch.
//
// Between moves, each link's excess is its load under Routes less its limit, and Away counts
// the edges that have a home and are not on it.
type Repairer struct {
	search.Guide
	Net    *network.Network
	Limits []int64
	Routes network.Routes
	left   int32 // vertices below it are ingresses
	phase  int

	// With homes, an edge that is away from its own costs so much, and one that is held stays where it is.
	Home     network.Routes
	MoveCost float64
	Away     int
	Held     []bool

	Journal []Placement // what Undo takes back; nil while nothing is recorded
}

// A Placement is an edge and a route.
type Placement struct {
	Edge  int32
	Route network.Route
}

const noEdge = -1

// NewRepairer takes over the routes of start whose cables could carry them alone.
func NewRepairer(g *graph.Graph, net *network.Network, start network.Routes, limits []int64, seed uint64) *Repairer {
	r := &Repairer{
		Guide:  search.NewGuide(g, len(limits), rand.NewPCG(seed, 0xcab1e)),
		Net:    net,
		Limits: limits,
		Routes: slices.Repeat(network.Routes{network.Unrouted}, len(g.Edges)),
		left:   int32(g.Left),
	}
	for c, limit := range limits {
		r.Links[c] = search.Link{Excess: -limit, Urgency: 1}
	}
	for v, degree := range g.Degree {
		first, last := net.At(int32(v))
		r.Reserve(int(first), int(last-first), degree)
	}
	for e, route := range start {
		if route != network.Unrouted && min(limits[route[0]], limits[route[1]]) >= g.Edges[e].Weight {
			r.Move(Placement{int32(e), route})
		}
	}
	return r
}

// Move puts an edge on a route, or on none.
func (r *Repairer) Move(s Placement) {
	old := r.Routes[s.Edge]
	if r.Journal != nil {
		r.Journal = append(r.Journal, Placement{s.Edge, old})
	}
	if old != network.Unrouted {
		r.Leave(s.Edge, [2]int{int(old[0]), int(old[1])})
	}
	r.Away += r.isAway(s) - r.isAway(Placement{s.Edge, old})
	r.Routes[s.Edge] = s.Route
	if s.Route != network.Unrouted {
		r.Join(s.Edge, [2]int{int(s.Route[0]), int(s.Route[1])})
	}
}

// isAway is 1 for a step that leaves an edge off its home, and otherwise 0.
func (r *Repairer) isAway(s Placement) int {
	if r.Home == nil || r.Home[s.Edge] == s.Route || r.Home[s.Edge] == network.Unrouted {
		return 0
	}
	return 1
}

// toll is what a step costs in moves.
func (r *Repairer) toll(s Placement) float64 {
	if r.Home == nil {
		return 0
	}
	if r.Held[s.Edge] {
		return math.Inf(1)
	}
	return float64(r.MoveCost * float64(r.isAway(s)-r.isAway(Placement{s.Edge, r.Routes[s.Edge]})))
}

// Record starts a journal afresh.
func (r *Repairer) Record() { r.Journal = append(r.Journal, Placement{})[:0] }

// Undo takes back the moves since record.
func (r *Repairer) Undo() {
	journal := r.Journal
	r.Journal = nil
	for _, s := range slices.Backward(journal) {
		r.Move(s)
	}
	r.Journal = journal[:0]
}

// Load returns what a cable carries.
func (r *Repairer) Load(cable int32) int64 { return r.Links[cable].Excess + r.Limits[cable] }

// SetLimit changes a cable's limit, in the slice that the repairer was given.
func (r *Repairer) SetLimit(cable int32, limit int64) {
	r.AddLoad(int(cable), r.Limits[cable]-limit)
	r.Limits[cable] = limit
}

// Rise is what it costs to put more weight on a cable.
func (r *Repairer) Rise(cable int32, weight int64) float64 {
	return r.Cost(r.Links[cable], weight) - r.Cost(r.Links[cable], 0)
}

// cheapest returns the cable between a vertex and a middle switch on which a weight
// costs least, and that cost. It is infinite if no cable there could carry the weight.
func (r *Repairer) cheapest(v, middle int32, weight int64) (best int32, least float64) {
	least = math.Inf(1)
	for c, last := r.Net.Between(v, middle); c < last; c++ {
		if rise := r.Rise(c, weight); rise < least && r.Limits[c] >= weight {
			best, least = c, rise
		}
	}
	return best, least
}

// PlaceRest gives each unrouted edge its cheapest route, and reports whether all have one.
func (r *Repairer) PlaceRest(budget *search.Budget) bool {
	for e, edge := range r.Edges {
		if r.Routes[e] != network.Unrouted {
			continue
		}
		end, near, far := r.Net.SparserEnd(edge)
		first, last := r.Net.At(near)
		best, least := network.Unrouted, math.Inf(1)
		for c := first; c < last && least > 0; c++ {
			d, rise := r.cheapest(far, r.Net.MiddleOf[c], edge.Weight)
			rise += r.Rise(c, edge.Weight)
			if rise < least && r.Limits[c] >= edge.Weight {
				best[end], best[1-end], least = c, d, rise
			}
		}
		if best == network.Unrouted || !budget.Spend(int(last-first)) {
			return false
		}
		r.Move(Placement{int32(e), best})
	}
	return true
}

// Run reports whether it removed all overload before the budget ended.
func (r *Repairer) Run(budget *search.Budget) bool {
	for {
		for range search.CoolEvery * len(r.Links) {
			if len(r.Overloaded) == 0 {
				return true
			}
			if !budget.Spend(r.relieve(int32(r.RandomOverloaded()))) {
				return len(r.Overloaded) == 0
			}
		}
		r.phase++
		r.SetPhase(r.phase)
		if len(r.Overloaded) > 0 {
			r.kick(int32(r.RandomOverloaded()))
		}
	}
}

// VertexOf returns the vertex of a cable that carries an edge, and which end of its edges that is.
func (r *Repairer) VertexOf(cable int32) (v int32, end int) {
	m := r.Members[cable][0]
	if m.Far < r.left {
		return r.Edges[m.Edge].V, 1
	}
	return r.Edges[m.Edge].U, 0
}

// kick makes one move at random, since on a small graph the best moves can go round in a circle.
func (r *Repairer) kick(hot int32) {
	v, end := r.VertexOf(hot)
	first, last := r.Net.At(v)
	out := r.Members[hot][r.Below(len(r.Members[hot]))]
	to := first + int32(r.Below(int(last-first)))
	if s, rise := r.Send(out, end, to); !math.IsInf(rise, 1) {
		r.Move(s)
	}
}

// Send returns the step that takes an edge to another cable at one end, and what that
// costs at its far end. That is infinite if there is no such step.
func (r *Repairer) Send(m search.Member, end int, to int32) (s Placement, rise float64) {
	s = Placement{m.Edge, r.Routes[m.Edge]}
	s.Route[end] = to
	switch far, middle := s.Route[1-end], r.Net.MiddleOf[to]; {
	case r.Limits[to] < m.Weight:
		rise = math.Inf(1)
	case r.Net.MiddleOf[far] != middle:
		s.Route[1-end], rise = r.cheapest(m.Far, middle, m.Weight)
		if r.Home != nil && r.Home[m.Edge][end] == to {
			if homeward := r.Rise(r.Home[m.Edge][1-end], m.Weight); homeward <= rise+r.MoveCost {
				s.Route, rise = r.Home[m.Edge], homeward
			}
		}
		rise += r.Rise(far, -m.Weight)
	}
	return s, rise + r.toll(s)
}

// A Trade is a step, alone or in exchange for another.
type Trade struct {
	rise      float64
	out, back Placement
	ties      int
}

// consider keeps the better trade, and any of equals with equal chance.
func (r *Repairer) consider(best *Trade, rise float64, out, back Placement) {
	if rise < best.rise {
		best.ties = 0
	}
	best.ties++
	if best.ties == 1 || r.Below(best.ties) == 0 {
		*best = Trade{rise, out, back, best.ties}
	}
}

// relieve makes the best trade at an overloaded cable that does no harm, and returns the steps that it took.
func (r *Repairer) relieve(hot int32) (steps int) {
	best, steps := r.BestTrade(hot, 0)
	if best.rise == 0 {
		r.Links[hot].Urgency += search.UrgencyStep
	}
	r.Make(best)
	return steps
}

// BestTrade returns the best trade at a cable that costs at most so much. It has no ties if there is none.
func (r *Repairer) BestTrade(hot int32, most float64) (best Trade, steps int) {
	v, end := r.VertexOf(hot)
	best.rise = most
	leaving := r.Sample(int(hot))
	for to, last := r.Net.At(v); to < last; to++ {
		if to != hot && r.Limits[to] > 0 {
			steps += r.weighTrades(&best, end, hot, to, leaving)
		}
	}
	return best, steps + search.SampleSize
}

// Make carries out a trade, if there is one.
func (r *Repairer) Make(t Trade) {
	if t.ties > 0 {
		r.Move(t.out)
		if t.back.Edge != noEdge {
			r.Move(t.back)
		}
	}
}

// weighTrades considers the trades between two cables of one vertex.
func (r *Repairer) weighTrades(best *Trade, end int, hot, to int32, leaving []search.Member) (steps int) {
	here, there := r.Links[hot], r.Links[to]
	before := r.Cost(here, 0) + r.Cost(there, 0)
	var outs [search.SampleSize]Placement
	var farRise [search.SampleSize]float64
	for i, out := range leaving {
		outs[i], farRise[i] = r.Send(out, end, to)
		rise := r.Cost(here, -out.Weight) + r.Cost(there, out.Weight) - before + farRise[i]
		if rise <= best.rise {
			r.consider(best, rise, outs[i], Placement{Edge: noEdge})
		}
	}
	returning := r.Sample(int(to))
	crosses := r.Net.MiddleOf[hot] != r.Net.MiddleOf[to]
	for _, back := range returning {
		backStep, backRise := r.Send(back, end, hot)
		for i := 0; i < len(leaving) && !math.IsInf(backRise, 1); i++ {
			out, outStep, inStep := leaving[i], outs[i], backStep
			net, rise := out.Weight-back.Weight, farRise[i]+backRise
			if out.Far == back.Far && crosses { // they swap routes
				outStep.Route, inStep.Route = r.Routes[back.Edge], r.Routes[out.Edge]
				from, onto := inStep.Route[1-end], outStep.Route[1-end]
				if net == 0 || min(r.Limits[to], r.Limits[onto]) < out.Weight || r.Limits[from] < back.Weight {
					continue
				}
				rise = r.Change(r.Links[from], r.Links[onto], net) + r.toll(outStep) + r.toll(inStep)
			}
			rise += r.Cost(here, -net) + r.Cost(there, net) - before
			if rise <= best.rise && (net != 0 || crosses) {
				r.consider(best, rise, outStep, inStep)
			}
		}
	}
	return (len(leaving) + 1) * (len(returning) + 2)
}
