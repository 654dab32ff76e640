package graph

import "slices"

// A Component is a connected part of a graph, with its vertices numbered afresh.
type Component struct {
	*Graph
	Whole []int32 // each edge's number in the whole graph
}

// Components returns the parts of a bipartite graph that hold an edge for which wanted is true.
func (g *Graph) Components(wanted func(edge int32) bool) (parts []Component) {
	number := slices.Repeat([]int32{-1}, g.Vertices)
	for first, e := range g.Edges {
		if number[e.U] >= 0 || !wanted(int32(first)) {
			continue
		}
		var sides [2]int32
		var whole []int32
		number[e.U], sides[0] = 0, 1
		for reached := []int32{e.U}; len(reached) > 0; reached = reached[1:] {
			v := reached[0]
			for _, edge := range g.Incident(v) {
				far, side := g.Edges[edge].Other(v), &sides[0]
				if int(v) < g.Left {
					whole, side = append(whole, edge), &sides[1]
				}
				if number[far] < 0 {
					number[far], reached = *side, append(reached, far)
					*side++
				}
			}
		}
		slices.Sort(whole)
		if len(whole) == len(g.Edges) {
			return []Component{{g, whole}}
		}
		edges := make([]Edge, len(whole))
		for i, edge := range whole {
			e := g.Edges[edge]
			edges[i] = Edge{number[e.U], sides[0] + number[e.V], e.Weight}
		}
		parts = append(parts, Component{New(edges, int(sides[0]+sides[1]), int(sides[0]), g.Capacity), whole})
	}
	return parts
}
