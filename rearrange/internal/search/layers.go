package search

import (
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/konig"
)

// layerSteps is the search given to packing the matchings.
const layerSteps = 16_000_000

// PackMatchings returns a coloring with fewer colors than toBeat, or nil. It
// splits the edges of each weight into matchings, and packs those into colors
// as items into bins, which loses nothing on traffic that is a sum of
// permutations, as collectives make. The graph is bipartite.
func (l *Local) PackMatchings(toBeat, goal int) graph.Coloring {
	g := l.Graph
	classes := weightClasses(g, toBeat-1)
	if classes == nil {
		return nil
	}
	matchingOf := make([]int32, 0, len(g.Edges))
	var matchings []graph.Edge // as parallel edges, heaviest first
	for _, class := range classes {
		colors := graph.Coloring(konig.Color(renumbered(class)))
		for _, color := range colors {
			matchingOf = append(matchingOf, int32(len(matchings))+color)
		}
		for range colors.Span() {
			matchings = append(matchings, graph.Edge{U: 0, V: 1, Weight: class[0].Weight})
		}
	}
	items := graph.New(matchings, 2, 1, g.Capacity)
	packer := Local{Graph: items, Seed: l.Seed, Budget: l.Budget.part(min(layerSteps, l.Budget.left/4))}
	bins, _ := packer.Settle(coloring.FirstFitDecreasing(items), goal, 0, items)
	if bins.Span() >= toBeat {
		return nil
	}
	colors := make(graph.Coloring, len(g.Edges))
	for e, matching := range matchingOf {
		colors[e] = bins[matching]
	}
	return colors
}

// weightClasses cuts the edges into runs of one weight. It returns nil as soon
// as their matchings outweigh so many colors.
func weightClasses(g *graph.Graph, colors int) [][]graph.Edge {
	var classes [][]graph.Edge
	room := float64(colors) * float64(g.Capacity)
	degree := make([]int32, g.Vertices)
	for rest := g.Edges; len(rest) > 0; {
		size, most := 0, int32(0)
		for ; size < len(rest) && rest[size].Weight == rest[0].Weight; size++ {
			degree[rest[size].U]++
			degree[rest[size].V]++
			most = max(most, degree[rest[size].U], degree[rest[size].V])
		}
		room -= float64(int64(most) * rest[0].Weight)
		if room < 0 {
			return nil
		}
		for _, e := range rest[:size] {
			degree[e.U], degree[e.V] = 0, 0
		}
		classes, rest = append(classes, rest[:size]), rest[size:]
	}
	return classes
}

// renumbered numbers a few edges' ends densely, so that König's cost follows them alone.
func renumbered(edges []graph.Edge) []konig.Edge {
	number := func(side map[int32]int32, v int32) int32 {
		if _, seen := side[v]; !seen {
			side[v] = int32(len(side))
		}
		return side[v]
	}
	left, right := map[int32]int32{}, map[int32]int32{}
	dense := make([]konig.Edge, len(edges))
	for i, e := range edges {
		dense[i] = konig.Edge{U: number(left, e.U), V: number(right, e.V)}
	}
	return dense
}
