package coloring

import "github.com/closfab/closfab/rearrange/internal/graph"

// FirstFit gives each edge, in the caller's order, the lowest color that fits.
func FirstFit(g *graph.Graph) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), newLoads(g)
	for _, i := range g.Arrival() {
		colors[i] = loads.NextFit(g.Edges[i], 0, g.Capacity)
		loads.Add(g.Edges[i], colors[i])
	}
	return colors
}

// FirstFitDecreasing is first-fit with the heaviest edge first.
func FirstFitDecreasing(g *graph.Graph) graph.Coloring {
	colors := graph.NewColoring(len(g.Edges))
	FitTheRest(g, colors)
	return colors
}

// FitTheRest is [FirstFitDecreasing] for the edges that a proper coloring has left uncolored.
func FitTheRest(g *graph.Graph, colors graph.Coloring) {
	loads := newLoads(g)
	for i, color := range colors {
		if color != graph.Uncolored {
			loads.Add(g.Edges[i], color)
		}
	}
	for i, e := range g.Edges {
		if colors[i] == graph.Uncolored {
			colors[i] = loads.NextFit(e, 0, g.Capacity)
			loads.Add(e, colors[i])
		}
	}
}

// newLoads sizes the loads for a greedy colorer, which seldom passes ⌈2.25n⌉.
func newLoads(g *graph.Graph) *graph.Loads {
	return graph.NewLoads(g.Degree, paletteSize(g))
}
