package coloring

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Complete multigraphs leave so few spare colors that the fans and paths are needed.
func TestVizingsBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		vertices, copies := 2+random.Int32N(14), 1+random.Int32N(3)
		var edges []graph.Edge
		for i := range vertices * vertices * copies {
			if u, v := i%vertices, i/vertices%vertices; u < v && random.IntN(30) > 0 {
				edges = append(edges, graph.Edge{U: u, V: v, Weight: 1})
			}
		}
		random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		g := graph.New(edges, int(vertices), 0, 1)
		seen := map[end]bool{}
		for i, color := range vizing(g) {
			u, v := end{g.Edges[i].U, color}, end{g.Edges[i].V, color}
			if color < 0 || int(color) >= g.MaxDegree()+int(copies) || seen[u] || seen[v] {
				t.Fatalf("%v: edge %d has color %d", g.Edges, i, color)
			}
			seen[u], seen[v] = true, true
		}
	}
}

// A triangle of μ parallel edges a side needs all 3μ = Δ + μ colors.
func TestVizingOnEmptyParallelAndUnevenGraphs(t *testing.T) {
	triangle := []graph.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 0}}
	for _, g := range append(weightedGraphs(false), graph.New(slices.Repeat(triangle, 5), 3, 0, 1)) {
		plain := unweighted(g, g.Arrival())
		checkWeighted(t, plain, vizing(plain), plain.MaxDegree()+plain.Multiplicity())
	}
}
