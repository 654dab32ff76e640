package search

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/konig"
)

const (
	layerSteps = 48_000_000 // of search, for packing the matchings
	skimSteps  = 200        // for each edge
)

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
func (l *Local) packMatchings(g *graph.Graph, toBeat, goal int) (best graph.Coloring) {
	if g.IsStar() {
		return nil
	}
	try := func(matchingOf []int32, ceilings []int64) {
		if colors := l.packLayers(g, matchingOf, ceilings, toBeat, goal); colors != nil && colors.Span() < toBeat {
			best, toBeat = colors, colors.Span()
		}
	}
	if bound.Bins(envelope(g), g.Capacity) < toBeat {
		try(konig.Peel(g, l.Budget.part(l.Budget.left/2).spend))
	}
	// Other calls among the permutations shift each vertex's ranks, which spoils peeling.
	for _, spread := range []int64{g.Capacity / 128, g.Capacity / 32} {
		if toBeat > goal+1 {
			try(konig.Skim(g, spread, l.Budget.part(min(l.Budget.left/8, int64(skimSteps*len(g.Edges)))).spend))
		}
	}
	return best
}

// packLayers packs matchings by their ceilings, and fits the edges in none around them. It returns nil if that cannot beat a count.
func (l *Local) packLayers(g *graph.Graph, matchingOf []int32, ceilings []int64, toBeat, goal int) graph.Coloring {
	needed := bound.Bins(ceilings, g.Capacity)
	if needed >= toBeat || 4*needed < goal {
		return nil
	}
	if !slices.Contains(matchingOf, graph.Uncolored) {
		needed = max(needed, goal)
	}
	parallel := make([]graph.Edge, len(ceilings))
	for i, weight := range ceilings {
		parallel[i] = graph.Edge{U: 0, V: 1, Weight: weight}
	}
	items := graph.New(parallel, 2, 1, g.Capacity)
	packer := Local{Graph: items, Seed: l.Seed, Budget: l.Budget.part(min(layerSteps, l.Budget.left/2))}
	bins, needed := packer.ByPatterns(coloring.FirstFitDecreasing(items), needed, 0, items)
	if needed >= toBeat {
		return nil
	}
	bins = packer.FewerColors(bins, needed)
	colors := graph.NewColoring(len(g.Edges))
	for e, matching := range matchingOf {
		if matching != graph.Uncolored {
			colors[e] = bins[matching]
		}
	}
	coloring.FitTheRest(g, colors)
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
