package coloring

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// weighted is bipartite for an even seed. Its weights are light, near a half, of any size, or so coarse that colors fill exactly.
func weighted(seed uint64) *graph.Graph {
	random := rand.New(rand.NewPCG(seed, 1))
	side := 1 + random.Int32N(5)
	mix := []struct{ least, span, capacity int64 }{{1, 12, 60}, {20, 15, 60}, {1, 60, 60}, {1, 2, 4}, {1, 5, 5}}[seed%5]
	edges := make([]graph.Edge, 1+random.IntN(150))
	for i := range edges {
		e := graph.Edge{U: random.Int32N(side), V: side + random.Int32N(side), Weight: mix.least + random.Int64N(mix.span)}
		if seed%2 == 1 {
			e.V = (e.U + 1 + random.Int32N(2*side-1)) % (2 * side)
		}
		edges[i] = e
	}
	return graph.New(edges, int(2*side), int(side)*int(1-seed%2), mix.capacity)
}

func recountPeak(t *testing.T, g *graph.Graph, colors graph.Coloring) (peak int64) {
	t.Helper()
	if len(colors) != len(g.Edges) || slices.Min(colors) < 0 {
		t.Fatalf("%v does not color all %d edges", colors, len(g.Edges))
	}
	loads := map[[2]int32]int64{}
	for i, e := range g.Edges {
		for _, at := range [][2]int32{{e.U, colors[i]}, {e.V, colors[i]}} {
			loads[at] += e.Weight
			peak = max(peak, loads[at])
		}
	}
	return peak
}

func TestNoColorerOverloadsAColor(t *testing.T) {
	for seed := range uint64(300) {
		g := weighted(seed)
		colorings := map[string]graph.Coloring{
			"first fit":            FirstFit(g),
			"first fit decreasing": FirstFitDecreasing(g),
			"best fit decreasing":  BestFitDecreasing(g),
			"Feige–Singh":          FeigeSinghWithin(g, int(seed%20)),
			"tight Feige–Singh":    FeigeSinghTight(t.Context(), g, 1),
		}
		if g.Bipartite() {
			colorings["Melen–Turner"] = MelenTurner(t.Context(), g, 1)
		}
		for name, colors := range colorings {
			if peak := recountPeak(t, g, colors); peak > g.Capacity {
				t.Fatalf("seed %d: %s puts %d on one color", seed, name, peak)
			}
		}
	}
}

func TestFeigeSinghKeepsWithinItsGuarantee(t *testing.T) {
	for seed := range uint64(300) {
		g := weighted(seed)
		guarantee := Guarantee(g)
		if want := (9*g.Load() + 4*g.Capacity - 1) / (4 * g.Capacity); g.Bipartite() && int64(guarantee) != want {
			t.Fatalf("seed %d: the guarantee is %d, and ⌈2.25n⌉ is %d", seed, guarantee, want)
		}
		for _, colors := range []graph.Coloring{FeigeSinghWithin(g, 0), FeigeSinghTight(t.Context(), g, 1)} {
			if recountPeak(t, g, colors) > g.Capacity || int(slices.Max(colors)) >= guarantee {
				t.Fatalf("seed %d: %v is no proper coloring within %d", seed, colors, guarantee)
			}
		}
	}
}
