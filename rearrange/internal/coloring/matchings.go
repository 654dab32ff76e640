package coloring

import (
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/konig"
	"github.com/closfab/closfab/rearrange/internal/vizing"
)

// konigMatchings splits some edges of a bipartite graph into Δ matchings.
func konigMatchings(g *graph.Graph, subset []int32) []int32 {
	edges := make([]konig.Edge, len(subset))
	for i, e := range subset {
		edges[i] = konig.Edge{U: g.Edges[e].U, V: g.Edges[e].V - int32(g.Left)}
	}
	return konig.ColorInOrder(edges)
}

// vizingMatchings splits some edges of any graph into at most Δ + μ matchings.
func vizingMatchings(g *graph.Graph, subset []int32) []int32 {
	return vizing.Color(unweighted(g, subset))
}

func unweighted(g *graph.Graph, subset []int32) *graph.Graph {
	edges := make([]graph.Edge, len(subset))
	for i, e := range subset {
		edges[i] = graph.Edge{U: g.Edges[e].U, V: g.Edges[e].V, Weight: 1}
	}
	return graph.New(edges, g.Vertices, 0, 1)
}
