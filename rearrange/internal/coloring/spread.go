package coloring

import (
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// The colorers in this file have a fixed palette and may overload a color.

// Hashed gives each edge a color at random, as an ideal ECMP hash does.
func Hashed(g *graph.Graph, palette int, seed uint64) graph.Coloring {
	random := rand.New(rand.NewPCG(seed, 0xec39))
	colors := make(graph.Coloring, len(g.Edges))
	for _, i := range g.Arrival() {
		colors[i] = random.Int32N(int32(palette))
	}
	return colors
}

// LeastLoaded gives each edge, in the caller's order, the color whose fuller
// end is emptiest.
func LeastLoaded(g *graph.Graph, palette int) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), graph.NewLoads(g.Degree, palette)
	for _, i := range g.Arrival() {
		colors[i] = addToEmptiest(loads, g.Edges[i], palette)
	}
	return colors
}

// LeastLoadedDecreasing is [LeastLoaded] with the heaviest edge first.
func LeastLoadedDecreasing(g *graph.Graph, palette int) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), graph.NewLoads(g.Degree, palette)
	for i, e := range g.Edges {
		colors[i] = addToEmptiest(loads, e, palette)
	}
	return colors
}

// addToEmptiest jumps from each color to the next that is strictly emptier.
func addToEmptiest(loads *graph.Loads, e graph.Edge, palette int) int32 {
	var best int32
	for color := best; int(color) < palette; {
		best = color
		least := max(loads.At(e.U, color), loads.At(e.V, color))
		if least == 0 {
			break
		}
		color = loads.NextFit(e, color+1, least-1+e.Weight)
	}
	loads.Add(e, best)
	return best
}
