package search

import (
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/konig"
)

// layerSteps is the search given to packing the matchings.
const layerSteps = 48_000_000

// PackMatchings recolors those connected parts of a bipartite graph that then take fewer colors.
// It splits a part's edges into matchings of about one weight each, and packs those into colors as
// items into bins. That loses little on traffic that is near a sum of permutations, as collectives make.
func (l *Local) PackMatchings(colors graph.Coloring, goal int) {
	for _, part := range l.Graph.Components(func(edge int32) bool { return int(colors[edge]) >= goal }) {
		span := 0
		for _, e := range part.Whole {
			span = max(span, int(colors[e])+1)
		}
		for e, color := range l.packMatchings(part.Graph, span, goal) {
			colors[part.Whole[e]] = color
		}
	}
}

// packMatchings returns a coloring with fewer colors than toBeat, or nil.
func (l *Local) packMatchings(g *graph.Graph, toBeat, goal int) graph.Coloring {
	if g.MaxDegree() == len(g.Edges) || bound.Bins(envelope(g), g.Capacity) >= toBeat {
		return nil
	}
	matchingOf, ceilings := konig.Peel(g, l.Budget.part(l.Budget.left/2).spend)
	if ceilings == nil || bound.Bins(ceilings, g.Capacity) >= toBeat {
		return nil
	}
	parallel := make([]graph.Edge, len(ceilings))
	for i, weight := range ceilings {
		parallel[i] = graph.Edge{U: 0, V: 1, Weight: weight}
	}
	items := graph.New(parallel, 2, 1, g.Capacity)
	packer := Local{Graph: items, Seed: l.Seed, Budget: l.Budget.part(min(layerSteps, l.Budget.left/2))}
	bins, fewest := packer.ByPatterns(coloring.FirstFitDecreasing(items), max(goal, bound.Bins(ceilings, g.Capacity)), 0, items)
	if fewest >= toBeat {
		return nil
	}
	if bins = packer.FewerColors(bins, fewest); bins.Span() >= toBeat {
		return nil
	}
	colors := make(graph.Coloring, len(g.Edges))
	for e, matching := range matchingOf {
		colors[e] = bins[matching]
	}
	return colors
}

// envelope returns the most that any vertex's heaviest edge weighs, its second, and so on.
// No split into matchings is lighter.
func envelope(g *graph.Graph) []int64 {
	weights, rank := make([]int64, 0, g.MaxDegree()), make([]int, g.Vertices)
	for _, e := range g.Edges {
		rank[e.U]++
		rank[e.V]++
		if max(rank[e.U], rank[e.V]) > len(weights) {
			weights = append(weights, e.Weight)
		}
	}
	return weights
}
