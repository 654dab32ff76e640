package search

import "github.com/closfab/closfab/rearrange/internal/graph"

// A link is one color at one vertex.
type link struct {
	excess  int64   // load less capacity: positive when overloaded
	urgency float64 // what a unit of overload costs here
}

// A member is an edge as one of its links sees it.
type member struct {
	weight    int64
	edge, far int32
}

// A state is a coloring that may overload links. Link v*palette+c is color c at v.
type state struct {
	edges   []graph.Edge
	palette int
	colors  graph.Coloring

	links   []link
	members [][]member
	place   [][2]int32 // of each edge among the members at U and at V

	overloaded     []int32
	overloadedRank []int32 // 1 + each link's place in overloaded, or 0
}

// newState takes over the edges of start that have a color within the palette.
func newState(g *graph.Graph, start graph.Coloring, palette int, capacity int64) *state {
	count := g.Vertices * palette
	s := &state{
		edges: g.Edges, palette: palette, colors: graph.NewColoring(len(g.Edges)),
		links: make([]link, count), members: make([][]member, count), place: make([][2]int32, len(g.Edges)),
		overloadedRank: make([]int32, count),
	}
	for v, degree := range g.Degree {
		room := int(degree)/palette + 1
		arena := make([]member, room*palette)
		for c := range palette {
			s.links[v*palette+c] = link{excess: -capacity, urgency: 1}
			s.members[v*palette+c] = arena[c*room : c*room : (c+1)*room]
		}
	}
	for e, color := range start {
		if color != graph.Uncolored && int(color) < palette {
			s.put(int32(e), int(color))
		}
	}
	return s
}

func (s *state) index(v int32, color int) int { return int(v)*s.palette + color }

func (s *state) put(edge int32, color int) {
	e := s.edges[edge]
	s.colors[edge] = int32(color)
	for end, v := range [2]int32{e.U, e.V} {
		i := s.index(v, color)
		s.place[edge][end] = int32(len(s.members[i]))
		s.members[i] = append(s.members[i], member{e.Weight, edge, e.Other(v)})
		s.addLoad(i, e.Weight)
	}
}

func (s *state) move(edge int32, color int) {
	e := s.edges[edge]
	for end, v := range [2]int32{e.U, e.V} {
		i := s.index(v, int(s.colors[edge]))
		members, place := s.members[i], s.place[edge][end]
		last := members[len(members)-1]
		members[place], s.members[i] = last, members[:len(members)-1]
		if s.edges[last.edge].U == v {
			s.place[last.edge][0] = place
		} else {
			s.place[last.edge][1] = place
		}
		s.addLoad(i, -e.Weight)
	}
	s.put(edge, color)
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
