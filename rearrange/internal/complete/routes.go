package complete

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// An enumeration is a backtracking search for routes on real cables. It skips only
// what is truly symmetric: unused middle switches that are alike, cables of one
// bundle with equal room, and the order of twins, which are parallel and equally heavy.
type enumeration struct {
	*graph.Graph
	net    *network.Network
	budget *search.Budget
	routes network.Routes
	room   []int64

	alike  []int32 // the lowest middle switch of each one's kind
	edges  []int32 // on each middle switch
	spare  int     // middle switches that may still come into use
	twinOf []int32 // the first twin of each edge
	barred []bool  // twins × middle switches
}

// CanRoute reports whether a graph and its network are small enough for [Routes].
func CanRoute(g *graph.Graph, net *network.Network) bool {
	return len(g.Edges)*net.Middle <= mostChoices
}

// Routes looks for routes within the limits that use at most so many middle switches.
func Routes(g *graph.Graph, net *network.Network, limits []int64, most int, budget *search.Budget) (network.Routes, search.Verdict) {
	if !CanRoute(g, net) {
		return nil, search.Undecided
	}
	s := &enumeration{
		Graph: g, net: net, budget: budget, spare: most,
		routes: slices.Repeat(network.Routes{network.Unrouted}, len(g.Edges)),
		room:   slices.Clone(limits),
		alike:  net.Alike(g, limits),
		edges:  make([]int32, net.Middle),
		barred: make([]bool, len(g.Edges)*net.Middle),
	}
	first := map[graph.Edge]int32{}
	for i, e := range g.Edges {
		if _, seen := first[e]; !seen {
			first[e] = int32(i)
		}
		s.twinOf = append(s.twinOf, first[e])
	}
	if verdict := s.branch(); verdict != search.Found {
		return nil, verdict
	}
	return s.routes, search.Found
}

func (s *enumeration) bars(edge int32) []bool {
	return s.barred[int(s.twinOf[edge])*s.net.Middle:][:s.net.Middle]
}

func (s *enumeration) hasRoom(v, middle int32, weight int64) bool {
	first, last := s.net.Between(v, middle)
	return first < last && slices.Max(s.room[first:last]) >= weight
}

func (s *enumeration) mayUse(middle int32) bool { return s.spare > 0 || s.edges[middle] > 0 }

func (s *enumeration) isOpen(edge, middle int32) bool {
	e := s.Edges[edge]
	if !s.mayUse(middle) || s.bars(edge)[middle] {
		return false
	}
	return s.hasRoom(e.U, middle, e.Weight) && s.hasRoom(e.V, middle, e.Weight)
}

// mostPressing returns the unrouted edge with the most weight for each choice that it has left.
func (s *enumeration) mostPressing() int32 {
	best, highest := int32(noEdge), -1.0
	for e := range int32(len(s.routes)) {
		if s.routes[e] != network.Unrouted {
			continue
		}
		choices := 0
		for middle := range int32(s.net.Middle) {
			if s.isOpen(e, middle) {
				choices++
			}
		}
		if choices <= 1 {
			return e
		}
		if score := float64(s.Edges[e].Weight) / float64(choices); score > highest {
			best, highest = e, score
		}
	}
	return best
}

// mightFit is false if the unrouted edges at a vertex outweigh or outnumber the room that the lightest could use.
func (s *enumeration) mightFit(v int32) bool {
	var weight, count int64
	lightest := int64(math.MaxInt64)
	for _, e := range s.Incident(v) {
		if s.routes[e] == network.Unrouted {
			weight, count, lightest = weight+s.Edges[e].Weight, count+1, s.Edges[e].Weight
		}
	}
	for c, last := s.net.At(v); c < last && max(weight, count) > 0; c++ {
		if s.room[c] >= lightest && s.mayUse(s.net.MiddleOf[c]) {
			weight, count = weight-s.room[c], count-s.room[c]/lightest
		}
	}
	return max(weight, count) <= 0
}

func (s *enumeration) branch() search.Verdict {
	edge := s.mostPressing()
	if edge == noEdge {
		return search.Found
	}
	if !s.budget.Spend(len(s.routes) * s.net.Middle) {
		return search.Undecided
	}
	bars := s.bars(edge)
	before := slices.Clone(bars)
	defer copy(bars, before)
	for middle := range int32(s.net.Middle) {
		if !s.isOpen(edge, middle) {
			continue
		}
		if verdict := s.tryMiddle(edge, middle); verdict != search.Impossible {
			return verdict
		}
		for other := range bars {
			bothUnused := s.edges[other]+s.edges[middle] == 0
			if int32(other) == middle || bothUnused && s.alike[other] == s.alike[middle] {
				bars[other] = true
			}
		}
	}
	return search.Impossible
}

func (s *enumeration) tryMiddle(edge, middle int32) search.Verdict {
	e := s.Edges[edge]
	if s.edges[middle] == 0 {
		s.spare--
	}
	s.edges[middle]++
	for _, up := range s.distinct(e.U, middle, e.Weight) {
		for _, down := range s.distinct(e.V, middle, e.Weight) {
			s.routes[edge] = network.Route{up, down}
			s.room[up] -= e.Weight
			s.room[down] -= e.Weight
			if s.mightFit(e.U) && s.mightFit(e.V) {
				if verdict := s.branch(); verdict != search.Impossible {
					return verdict
				}
			}
			s.routes[edge] = network.Unrouted
			s.room[up] += e.Weight
			s.room[down] += e.Weight
		}
	}
	s.edges[middle]--
	if s.edges[middle] == 0 {
		s.spare++
	}
	return search.Impossible
}

// distinct returns the cables of a bundle that have room for a weight, one for each amount of room.
func (s *enumeration) distinct(v, middle int32, weight int64) (cables []int32) {
	first, last := s.net.Between(v, middle)
	for c := first; c < last; c++ {
		if s.room[c] >= weight && !slices.Contains(s.room[first:c], s.room[c]) {
			cables = append(cables, c)
		}
	}
	return cables
}
