package coloring

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// checkWeighted fails unless every edge has a color of the palette, and no color is over the capacity at a vertex.
func checkWeighted(t *testing.T, g *graph.Graph, colors graph.Coloring, palette int) {
	t.Helper()
	if len(colors) != len(g.Edges) {
		t.Fatalf("%d colors for %d edges", len(colors), len(g.Edges))
	}
	loads := map[[2]int32]int64{}
	for i, e := range g.Edges {
		if colors[i] < 0 || int(colors[i]) >= palette {
			t.Fatalf("%v: edge %d has color %d of %d", g.Edges, i, colors[i], palette)
		}
		for _, at := range [][2]int32{{e.U, colors[i]}, {e.V, colors[i]}} {
			loads[at] += e.Weight
			if loads[at] > g.Capacity {
				t.Fatalf("%v: color %d carries %d at vertex %d", g.Edges, colors[i], loads[at], at[0])
			}
		}
	}
}

// weightedGraphs returns the empty graph, bundles of parallel edges, and random multigraphs.
// Many edges are light, so that step 2 leaves some for step 4.
func weightedGraphs(bipartite bool) []*graph.Graph {
	const capacity = 60
	random, weights := rand.New(rand.NewPCG(1, 1)), []int64{60, 31, 30, 21, 20, 13, 7, 3, 1}
	build := func(edges []graph.Edge, side int32) *graph.Graph {
		if bipartite {
			return graph.New(edges, int(2*side), int(side), capacity)
		}
		return graph.New(edges, int(2*side), 0, capacity)
	}
	graphs := []*graph.Graph{build(nil, 0)}
	for _, weight := range weights {
		graphs = append(graphs, build(slices.Repeat([]graph.Edge{{V: 1, Weight: weight}}, 70), 1))
	}
	for range 400 {
		side, from := 1+random.Int32N(5), weights[random.IntN(len(weights)):]
		edges := make([]graph.Edge, 1+random.IntN(100))
		for i := range edges {
			u, v := random.Int32N(side), side+random.Int32N(side)
			if !bipartite {
				u = (v + 1 + random.Int32N(2*side-1)) % (2 * side)
			}
			edges[i] = graph.Edge{U: u, V: v, Weight: from[random.IntN(len(from))]}
		}
		graphs = append(graphs, build(edges, side))
	}
	return graphs
}

func TestFigure1OnEmptyAndParallelEdges(t *testing.T) {
	for _, left := range []int{0, 1} { // a general graph, and a bipartite one
		for count := range 70 {
			for _, weight := range []int64{60, 31, 30, 21, 7, 1} {
				g := graph.New(slices.Repeat([]graph.Edge{{V: 1, Weight: weight}}, count), 2, left, 60)
				palette := int(math.Ceil(2.25 * float64(count) * float64(weight) / 60))
				if left == 0 {
					palette = Guarantee(g)
				}
				checkWeighted(t, g, feigeSingh(g), palette)
			}
		}
	}
}

// Step 4 takes the colors in turn, and must pass over those that a whole link has filled.
func TestStep4SkipsFullColors(t *testing.T) {
	whole, light := graph.Edge{V: 1, Weight: 60}, graph.Edge{V: 1, Weight: 1}
	g := graph.New(append(slices.Repeat([]graph.Edge{light}, 60), whole, whole, whole), 2, 1, 60)
	checkWeighted(t, g, feigeSingh(g), 9)
}

func TestFigure1OnASmallPaletteIsProperOrSaysThatItFailed(t *testing.T) {
	random, outcomes := rand.New(rand.NewPCG(2, 2)), map[bool]int{}
	for _, g := range weightedGraphs(true) {
		palette := 1 + random.IntN(1+Guarantee(g)/2)
		colors, ok := FeigeSinghOn(g, palette)
		outcomes[ok]++
		if ok {
			checkWeighted(t, g, colors, palette)
		}
		checkWeighted(t, g, FeigeSinghWithin(g, palette), Guarantee(g))
	}
	if len(outcomes) != 2 {
		t.Errorf("the only outcome was %v", outcomes)
	}
}

// An edge may stay out of F only where a full palette of edges, none lighter, is in it. Theorem 1 rests on that.
func TestStep2LeavesOutOnlyEdgesBehindAFullPalette(t *testing.T) {
	for _, g := range weightedGraphs(true) {
		palette, heavy := FeigeSinghSteps(g, 0)
		degree := make([]int, g.Vertices)
		for i, e := range g.Edges {
			taken, isFull := slices.Contains(heavy, int32(i)), degree[e.U] == palette || degree[e.V] == palette
			if taken == isFull {
				t.Fatalf("%v: edge %d is in F: %v, though an end is full: %v", g.Edges, i, taken, isFull)
			}
			if taken {
				degree[e.U]++
				degree[e.V]++
			}
		}
	}
}
