package coloring

import (
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// konigMatchings splits some edges of a bipartite graph into Δ matchings.
func konigMatchings(g *graph.Graph, subset []int32) []int32 {
	edges := make([]PlainEdge, len(subset))
	for i, e := range subset {
		edges[i] = PlainEdge{U: g.Edges[e].U, V: g.Edges[e].V - int32(g.Left)}
	}
	return konigInOrder(edges)
}

// vizingMatchings splits some edges of any graph into at most Δ + μ matchings.
func vizingMatchings(g *graph.Graph, subset []int32) []int32 {
	return vizing(unweighted(g, subset))
}

func unweighted(g *graph.Graph, subset []int32) *graph.Graph {
	edges := make([]graph.Edge, len(subset))
	for i, e := range subset {
		edges[i] = graph.Edge{U: g.Edges[e].U, V: g.Edges[e].V, Weight: 1}
	}
	return graph.New(edges, g.Vertices, 0, 1)
}
