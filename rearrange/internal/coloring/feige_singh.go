// Package coloring holds the constructive colorers. Each returns a proper
// weighted coloring: no color carries more than the capacity at any vertex.
package coloring

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// FeigeSingh is Figure 1 of Feige and Singh, "Edge Coloring and Decompositions
// of Weighted Graphs". By their Theorem 1 it colors every edge within
// [Guarantee] colors, and it spreads the edges over nearly all of them.
func FeigeSingh(g *graph.Graph) graph.Coloring {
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

// FeigeSinghSteps returns what [FeigeSingh] comes to in its first two steps: the palette, and the edges of F.
func FeigeSinghSteps(g *graph.Graph) (palette int, heavy []int32) {
	return paletteSize(g), selectHeavy(g, paletteSize(g))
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
	palette = max(palette, colors.Span()) // Vizing may have taken more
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

// Guarantee returns the most colors that [FeigeSingh] can use: ⌈2.25n⌉, plus
// the largest multiplicity in a general graph.
func Guarantee(g *graph.Graph) int {
	if g.Bipartite() {
		return paletteSize(g)
	}
	return paletteSize(g) + g.Multiplicity()
}
