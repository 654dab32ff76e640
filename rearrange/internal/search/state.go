package search

import "github.com/closfab/closfab/rearrange/internal/graph"

// A link is one color at one vertex, or one cable.
type link struct {
	excess  int64   // load less capacity: positive when overloaded
	urgency float64 // what a unit of overload costs here
}

// A member is an edge as one of its links sees it.
type member struct {
	weight    int64
	edge, far int32
}

// A state is edges on links, which they may overload.
type state struct {
	edges   []graph.Edge
	links   []link
	members [][]member
	place   [][2]int32 // of each edge among the members at U and at V

	overloaded     []int32
	overloadedRank []int32 // 1 + each link's place in overloaded, or 0
}

func newState(edges []graph.Edge, links int) state {
	return state{
		edges: edges, links: make([]link, links), members: make([][]member, links),
		place: make([][2]int32, len(edges)), overloadedRank: make([]int32, links),
	}
}

// reserve gives the links of one vertex an even share of its edges, in one block.
func (s *state) reserve(first, links int, degree int32) {
	room := int(degree)/max(1, links) + 1
	arena := make([]member, room*links)
	for i := range links {
		s.members[first+i] = arena[i*room : i*room : (i+1)*room]
	}
}

// join puts an edge on a link at U and one at V.
func (s *state) join(edge int32, links [2]int) {
	e := s.edges[edge]
	for end, far := range [2]int32{e.V, e.U} {
		i := links[end]
		s.place[edge][end] = int32(len(s.members[i]))
		s.members[i] = append(s.members[i], member{e.Weight, edge, far})
		s.addLoad(i, e.Weight)
	}
}

func (s *state) leave(edge int32, links [2]int) {
	for end, i := range links {
		members, place := s.members[i], s.place[edge][end]
		last := members[len(members)-1]
		members[place], s.members[i] = last, members[:len(members)-1]
		if s.edges[last.edge].V == last.far {
			s.place[last.edge][0] = place
		} else {
			s.place[last.edge][1] = place
		}
		s.addLoad(i, -s.edges[edge].Weight)
	}
}

func (s *state) addLoad(i int, weight int64) {
	s.links[i].excess += weight
	switch over, rank := s.links[i].excess > 0, s.overloadedRank[i]; {
	case over && rank == 0:
		s.overloaded = append(s.overloaded, int32(i))
		s.overloadedRank[i] = int32(len(s.overloaded))
	case !over && rank > 0:
		last := s.overloaded[len(s.overloaded)-1]
		s.overloaded[rank-1], s.overloadedRank[last] = last, rank
		s.overloaded, s.overloadedRank[i] = s.overloaded[:len(s.overloaded)-1], 0
	}
}
