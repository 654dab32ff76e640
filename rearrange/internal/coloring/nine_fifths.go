package coloring

import (
	"context"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// NineFifths colors a bipartite graph so that no color carries more than 9/5 of the least peak that is possible.
// Ferreira et al. (arXiv 2505.03908) show that this can be done. The steps are recalled from that paper, and the proof below is our own.
//
// Let m be the palette, L the larger of the heaviest edge and load ÷ m, and U ≥ L the least peak. A vertex's
// (2m+1)th edge is at most U/3. A color gets one edge from each of a vertex's groups, and so at most 9U/5 of those that are
// accepted. A refused edge is at most U/3, so only a color above 22U/15 lacks room for it. Where it was refused, each color
// already has over 4L/5, and so fewer than 3m/10 lack room. At its other end fewer than 15m/22 do. Some color is left.
func NineFifths(ctx context.Context, g *graph.Graph, palette int) graph.Coloring {
	accepted := acceptInGroups(g, palette)
	edges := make([]graph.Edge, len(accepted))
	for i, e := range accepted {
		edges[i] = g.Edges[e]
	}
	colors, loads := graph.NewColoring(len(g.Edges)), graph.NewLoads(g.Degree, palette)
	for i, color := range colorByGroups(edges, g.Vertices, palette) {
		colors[accepted[i]] = color
		loads.Add(edges[i], color)
	}
	for i, e := range g.Edges {
		if colors[i] == graph.Uncolored {
			colors[i] = addToEmptiest(ctx, loads, e, palette)
		}
	}
	return colors
}

// acceptInGroups takes the edges heaviest first, a palette to a group at each vertex. It refuses one that
// would open a third or later group, and bring the sum of the groups' heaviest edges above 9L/5.
func acceptInGroups(g *graph.Graph, palette int) (accepted []int32) {
	if len(g.Edges) == 0 {
		return nil
	}
	limit := max(9*g.Edges[0].Weight/5, 9*g.Load()/(5*int64(palette)))
	count, heaviest := make([]int, g.Vertices), make([]int64, g.Vertices)
	refuses := func(v int32, weight int64) bool {
		return count[v]%palette == 0 && count[v] >= 2*palette && heaviest[v]+weight > limit
	}
	for i, e := range g.Edges {
		if refuses(e.U, e.Weight) || refuses(e.V, e.Weight) {
			continue
		}
		accepted = append(accepted, int32(i))
		for _, v := range [2]int32{e.U, e.V} {
			if count[v]%palette == 0 {
				heaviest[v] += e.Weight
			}
			count[v]++
		}
	}
	return accepted
}
