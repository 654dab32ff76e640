package coloring

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// The colorers in this file have a fixed palette and may overload a color. Once a context is done, each edge
// that is left gets only a glance at a few colors, so that a search has its start in time.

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
func LeastLoaded(ctx context.Context, g *graph.Graph, palette int) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), graph.NewLoads(g.Degree, palette)
	for _, i := range g.Arrival() {
		colors[i] = addToEmptiest(ctx, loads, g.Edges[i], palette)
	}
	return colors
}

// LeastLoadedDecreasing is [LeastLoaded] with the heaviest edge first.
func LeastLoadedDecreasing(ctx context.Context, g *graph.Graph, palette int) graph.Coloring {
	colors, loads := make(graph.Coloring, len(g.Edges)), graph.NewLoads(g.Degree, palette)
	for i, e := range g.Edges {
		colors[i] = addToEmptiest(ctx, loads, e, palette)
	}
	return colors
}

// addToEmptiest jumps from each color to the next that is strictly emptier.
func addToEmptiest(ctx context.Context, loads *graph.Loads, e graph.Edge, palette int) int32 {
	if ctx.Err() != nil {
		return addAtAGlance(loads, e, palette)
	}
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

func addAtAGlance(loads *graph.Loads, e graph.Edge, palette int) (best int32) {
	first, least := rand.IntN(palette), int64(math.MaxInt64) // a search that is cut short need not repeat
	for i := range min(graph.Glance, palette) {
		color := int32((first + i) % palette)
		if load := max(loads.At(e.U, color), loads.At(e.V, color)); load < least {
			best, least = color, load
		}
	}
	loads.Add(e, best)
	return best
}
