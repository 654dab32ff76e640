package ideal

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

const (
	layerSteps = 48_000_000 // of search, for packing the matchings
	skimSteps  = 200        // for each edge
)

// PackMatchings recolors those connected parts of a bipartite graph that then take fewer colors.
// Parts share no vertex, so the coloring is proper after each.
func PackMatchings(s *search.Search, g *graph.Graph, colors graph.Coloring, goal int) {
	for _, part := range g.Components(func(edge int32) bool { return int(colors[edge]) >= goal }) {
		span := 0
		for _, e := range part.Whole {
			span = max(span, int(colors[e])+1)
		}
		for e, color := range packMatchings(s, part.Graph, span, goal) {
			colors[part.Whole[e]] = color
		}
	}
}

// packMatchings returns a coloring with fewer colors than toBeat, or nil.
func packMatchings(s *search.Search, g *graph.Graph, toBeat, goal int) (best graph.Coloring) {
	if g.IsStar() {
		return nil
	}
	try := func(matchingOf []int32, ceilings []int64) {
		colors := packLayers(s, g, matchingOf, ceilings, toBeat, goal)
		if colors != nil && colors.Span() < toBeat {
			best, toBeat = colors, colors.Span()
		}
	}
	if bound.Bins(envelope(g), g.Capacity) < toBeat {
		try(coloring.Peel(g, s.Budget.Part(s.Budget.Left()/2).Spend))
	}
	// Other calls among the permutations shift each vertex's ranks, which spoils peeling.
	for _, spread := range []int64{g.Capacity / 128, g.Capacity / 32} {
		if toBeat > goal+1 {
			steps := min(s.Budget.Left()/8, int64(skimSteps*len(g.Edges)))
			try(coloring.Skim(g, spread, s.Budget.Part(steps).Spend))
		}
	}
	return best
}

// packLayers packs matchings by their ceilings, and fits the edges in none around them. It returns nil if that cannot beat a count.
func packLayers(s *search.Search, g *graph.Graph, matchingOf []int32, ceilings []int64, toBeat, goal int) graph.Coloring {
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
	kernel := &Kernel{Graph: items, Proof: items}
	packer := &search.Search{Seed: s.Seed, Budget: s.Budget.Part(min(layerSteps, s.Budget.Left()/2))}
	bins, needed := ByPatterns(packer, kernel, coloring.FirstFitDecreasing(items), needed, 0)
	if needed >= toBeat {
		return nil
	}
	bins = search.Fewer(packer, kernel, bins, needed)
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
