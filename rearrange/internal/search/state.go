package search

import "github.com/closfab/closfab/rearrange/internal/graph"

// A Link is one color at one vertex, or one cable.
type Link struct {
	Excess  int64   // load less capacity: positive when overloaded
	Urgency float64 // what a unit of overload costs here
}

// A Member is an edge as one of its links sees it.
type Member struct {
	Weight    int64
	Edge, Far int32
}

// A state is edges on links, which they may overload. Between calls, Overloaded
// lists exactly the links whose excess is positive.
type state struct {
	Edges   []graph.Edge
	Links   []Link
	Members [][]Member
	place   [][2]int32 // of each edge among the members at U and at V

	Overloaded     []int32
	overloadedRank []int32 // 1 + each link's place in Overloaded, or 0
}

func newState(edges []graph.Edge, links int) state {
	return state{
		Edges:          edges,
		Links:          make([]Link, links),
		Members:        make([][]Member, links),
		place:          make([][2]int32, len(edges)),
		overloadedRank: make([]int32, links),
	}
}

// Reserve gives the links of one vertex an even share of its edges, in one block.
func (s *state) Reserve(first, links int, degree int32) {
	room := int(degree)/max(1, links) + 1
	arena := make([]Member, room*links)
	for i := range links {
		s.Members[first+i] = arena[i*room : i*room : (i+1)*room]
	}
}

// Join puts an edge on a link at U and one at V.
func (s *state) Join(edge int32, links [2]int) {
	e := s.Edges[edge]
	for end, far := range [2]int32{e.V, e.U} {
		i := links[end]
		s.place[edge][end] = int32(len(s.Members[i]))
		s.Members[i] = append(s.Members[i], Member{e.Weight, edge, far})
		s.AddLoad(i, e.Weight)
	}
}

// Leave takes an edge off the links that it joined.
func (s *state) Leave(edge int32, links [2]int) {
	for end, i := range links {
		members, place := s.Members[i], s.place[edge][end]
		last := members[len(members)-1]
		members[place], s.Members[i] = last, members[:len(members)-1]
		if s.Edges[last.Edge].V == last.Far {
			s.place[last.Edge][0] = place
		} else {
			s.place[last.Edge][1] = place
		}
		s.AddLoad(i, -s.Edges[edge].Weight)
	}
}

// AddLoad changes the excess of a link.
func (s *state) AddLoad(i int, weight int64) {
	s.Links[i].Excess += weight
	switch over, rank := s.Links[i].Excess > 0, s.overloadedRank[i]; {
	case over && rank == 0:
		s.Overloaded = append(s.Overloaded, int32(i))
		s.overloadedRank[i] = int32(len(s.Overloaded))
	case !over && rank > 0:
		last := s.Overloaded[len(s.Overloaded)-1]
		s.Overloaded[rank-1], s.overloadedRank[last] = last, rank
		s.Overloaded, s.overloadedRank[i] = s.Overloaded[:len(s.Overloaded)-1], 0
	}
}
