package coloring

import (
	"context"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// MelenTurner runs [MelenTurnerOn] on the fewest colors, from lowest up, on
// which it overloads nothing. The graph is bipartite. It returns nil if the context ends first.
func MelenTurner(ctx context.Context, g *graph.Graph, lowest int) graph.Coloring {
	weightsAt := g.WeightsByVertex()
	return smallestPalette(ctx, g, lowest, melenTurnerCertain(g), func(palette int) (graph.Coloring, bool) {
		if !melenTurnerMightFit(g, weightsAt, palette) {
			return nil, false
		}
		colors := MelenTurnerOn(g, palette)
		return colors, g.Peak(colors) <= g.Capacity
	})
}

// MelenTurnerOn cuts the edges at each vertex, heaviest first, into groups as
// large as the palette, makes each group a vertex, and König-colors the result.
// With weights up to B, no color then carries more than B + (load − B)/palette,
// which may be above the capacity.
func MelenTurnerOn(g *graph.Graph, palette int) graph.Coloring {
	return colorByGroups(g.Edges, g.Vertices, palette)
}

func colorByGroups(heaviestFirst []graph.Edge, vertices, palette int) graph.Coloring {
	group, seen := make([]int32, vertices), make([]int, vertices)
	var lefts, rights int32
	groupOf := func(v int32, groups *int32) int32 {
		if seen[v]%palette == 0 {
			group[v] = *groups
			*groups++
		}
		seen[v]++
		return group[v]
	}
	edges := make([]PlainEdge, len(heaviestFirst))
	for i, e := range heaviestFirst {
		edges[i] = PlainEdge{U: groupOf(e.U, &lefts), V: groupOf(e.V, &rights)}
	}
	return konig(edges)
}

// melenTurnerCertain returns a palette that cannot fail: the largest degree, or
// ⌈(load − B)/(1 − B)⌉ if that is less.
func melenTurnerCertain(g *graph.Graph) int {
	if len(g.Edges) == 0 || g.Edges[0].Weight == g.Capacity {
		return g.MaxDegree()
	}
	heaviest := g.Edges[0].Weight
	room := g.Capacity - heaviest
	return max(1, min(g.MaxDegree(), int((g.Load()-heaviest+room-1)/room)))
}

// MelenTurnerMightFit is false if [MelenTurner] must take more than so many colors.
func MelenTurnerMightFit(g *graph.Graph, palette int) bool {
	return melenTurnerMightFit(g, g.WeightsByVertex(), palette)
}

func melenTurnerMightFit(g *graph.Graph, weightsAt func(int32) []int64, palette int) bool {
	for v := range int32(g.Vertices) {
		if leastPeak(weightsAt(v), palette) > g.Capacity {
			return false
		}
	}
	return true
}

// leastPeak is the least that the color of a vertex's heaviest edge can carry,
// since it also takes an edge from every other full group.
func leastPeak(weights []int64, palette int) int64 {
	if len(weights) == 0 {
		return 0
	}
	peak := weights[0]
	for last := 2*palette - 1; last < len(weights); last += palette {
		peak += weights[last]
	}
	return peak
}
