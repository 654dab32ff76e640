package coloring

import "github.com/closfab/closfab/rearrange/internal/graph"

// mostCandidates is how many colors are compared for one edge. It keeps a star
// with tens of thousands of colors from taking quadratic time.
const mostCandidates = 1024

// BestFitDecreasing gives each edge, heaviest first, the color that fits and
// leaves the least room at its two ends together; the lowest among equals.
func BestFitDecreasing(g *graph.Graph) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), newLoads(g)
	span := make([]int32, g.Vertices) // one more than each vertex's highest color
	for i, e := range g.Edges {
		color := loads.NextFit(e, 0, g.Capacity)
		best, fullest := color, int64(0)
		for tried := 0; color < max(span[e.U], span[e.V]) && tried < mostCandidates; tried++ {
			if load := loads.At(e.U, color) + loads.At(e.V, color); load > fullest {
				best, fullest = color, load
			}
			color = loads.NextFit(e, color+1, g.Capacity)
		}
		colors[i] = best
		loads.Add(e, best)
		span[e.U], span[e.V] = max(span[e.U], best+1), max(span[e.V], best+1)
	}
	return colors
}

// BestFitIsQuick reports whether [BestFitDecreasing] would take no more than a few seconds.
func BestFitIsQuick(g *graph.Graph, colors int) bool {
	return len(g.Edges) <= 1<<28/min(colors, mostCandidates)
}
