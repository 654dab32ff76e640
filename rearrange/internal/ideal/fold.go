package ideal

import "github.com/closfab/closfab/rearrange/internal/graph"

// fold returns a graph with the same edges whose table of vertices × colors
// stays in proportion to those edges, or nil if it finds none. It merges
// vertices of low degree, which only adds constraints, so a proper coloring of
// the result is one of g.
func fold(g *graph.Graph, palette int) *graph.Graph {
	mostLinks := max(1<<19, 16*len(g.Edges))
	if g.Vertices*palette <= mostLinks {
		return g
	}
	group := make([]int32, g.Vertices)
	var current, degree int32
	for v := range int32(g.Vertices) {
		closesLoop := false
		for _, e := range g.Incident(v) {
			other := g.Edges[e].Other(v)
			closesLoop = closesLoop || other < v && group[other] == current
		}
		if closesLoop || int(degree+g.Degree[v]) > palette/2 {
			current, degree = current+1, 0
		}
		group[v] = current
		degree += g.Degree[v]
	}
	if int(current+1)*palette > mostLinks {
		return nil
	}
	edges := make([]graph.Edge, len(g.Edges))
	for i, e := range g.Edges {
		edges[i] = graph.Edge{U: group[e.U], V: group[e.V], Weight: e.Weight}
	}
	return graph.New(edges, int(current+1), 0, g.Capacity)
}
