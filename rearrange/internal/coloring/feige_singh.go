// Package coloring holds the colorers that need no search. Those for sizing return a proper weighted coloring: no color
// carries more than the capacity at any vertex. Those for congestion keep to a palette, and may overload.
//
// Beneath them are two plain edge colorings: König's for bipartite graphs, and Vizing's for general ones.
// [FeigeSinghOn] is Figure 1 of Feige and Singh's paper, and TestTheorem1 in package rearrange holds it to its bound.
package coloring

import (
	"cmp"
	"math"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// feigeSingh is Figure 1 of Feige and Singh, "Edge Coloring and Decompositions
// of Weighted Graphs". By their Theorem 1 it colors every edge within
// [Guarantee] colors, and it spreads the edges over nearly all of them.
func feigeSingh(g *graph.Graph) graph.Coloring {
	colors, _ := FeigeSinghOn(g, paletteSize(g))
	return colors
}

// FeigeSinghOn runs Figure 1 with the given palette in place of ⌈2.25n⌉, and
// reports whether every edge found a color.
func FeigeSinghOn(g *graph.Graph, palette int) (graph.Coloring, bool) {
	heavy := selectHeavy(g, palette)
	colors := decompose(g, heavy)
	return colors, len(heavy) == len(g.Edges) || addGreedily(g, colors, palette)
}

// FeigeSinghWithin is [feigeSingh] for a fabric of so many colors, or any number for 0. If those are fewer
// than ⌈2.25n⌉, they are the palette. Where that fails, the coloring has more.
func FeigeSinghWithin(g *graph.Graph, most int) graph.Coloring {
	if colors, ok := FeigeSinghOn(g, paletteWithin(g, most)); ok {
		return colors
	}
	return feigeSingh(g)
}

func paletteWithin(g *graph.Graph, most int) int {
	return min(paletteSize(g), cmp.Or(most, math.MaxInt))
}

// FeigeSinghSteps returns what [FeigeSinghWithin] comes to in its first two steps: the palette, and the edges of F.
func FeigeSinghSteps(g *graph.Graph, most int) (palette int, heavy []int32) {
	palette = paletteWithin(g, most)
	return palette, selectHeavy(g, palette)
}

// paletteSize is step 1: ⌈tn⌉ for t = 9/4.
func paletteSize(g *graph.Graph) int {
	return fabric.FeigeSingh(g.Load(), g.Capacity)
}

// selectHeavy is step 2: it takes edges into F, heaviest first, while no
// vertex's degree in F passes the palette.
func selectHeavy(g *graph.Graph, palette int) []int32 {
	heavy := make([]int32, 0, min(len(g.Edges), g.Vertices*palette/2))
	degree := make([]int32, g.Vertices)
	for i, e := range g.Edges {
		if int(max(degree[e.U], degree[e.V])) < palette {
			degree[e.U]++
			degree[e.V]++
			heavy = append(heavy, int32(i))
		}
	}
	return heavy
}

// decompose is step 3: it splits F into matchings, one for each color.
func decompose(g *graph.Graph, heavy []int32) graph.Coloring {
	matchings := konigMatchings
	if !g.Bipartite() {
		matchings = vizingMatchings
	}
	colors := graph.NewColoring(len(g.Edges))
	for i, color := range matchings(g, heavy) {
		colors[heavy[i]] = color
	}
	return colors
}

// addGreedily is step 4: each remaining edge takes a color with room at both
// ends. The paper allows any order and any color, and leaves the choice to us.
func addGreedily(g *graph.Graph, colors graph.Coloring, palette int) bool {
	palette = max(palette, colors.Span()) // vizing may have taken more
	loads, choose := greedyChoice(g, palette)
	for i, color := range colors {
		if color != graph.Uncolored {
			loads.Add(g.Edges[i], color)
		}
	}
	for i, e := range g.Edges {
		if colors[i] != graph.Uncolored {
			continue
		}
		colors[i] = choose(e)
		if int(colors[i]) >= palette {
			return false
		}
		loads.Add(e, colors[i])
	}
	return true
}

// Guarantee returns the most colors that [feigeSingh] can use: ⌈2.25n⌉, or in a general graph what step 3 may take
// for F, if that is more. That is Vizing's bound, or the one for coloring greedily.
func Guarantee(g *graph.Graph) int {
	palette := paletteSize(g)
	if g.Bipartite() {
		return palette
	}
	f := unweighted(g, selectHeavy(g, palette))
	return max(palette, min(f.MaxDegree()+f.Multiplicity(), 2*f.MaxDegree()-1))
}
