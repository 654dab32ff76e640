package ideal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// planted fills every link of so many colors exactly, and returns a coloring that gives each edge its own.
func planted(seed uint64, colors int) (*Kernel, graph.Coloring) {
	const switches, capacity = 4, 20
	random := rand.New(rand.NewPCG(seed, 1))
	var edges []graph.Edge
	var apart graph.Coloring
	for range colors {
		part := 4 + random.Int64N(6)
		for _, weight := range []int64{part, capacity - part} {
			for u, v := range random.Perm(switches) {
				apart = append(apart, int32(len(edges)))
				edges = append(edges, graph.Edge{U: int32(u), V: int32(switches + v), Weight: weight})
			}
		}
	}
	g := graph.New(edges, 2*switches, switches, capacity)
	return &Kernel{Graph: g, Proof: g, Palette: colors}, apart
}

func TestSearchesFindAPlantedColoring(t *testing.T) {
	const colors = 3
	for seed := range uint64(20) {
		k, apart := planted(seed, colors)
		newSearch := func() *search.Search { return &search.Search{Budget: search.NewBudget(t.Context(), 5_000_000)} }
		whole := fabric.Share{Load: 1, Capacity: 1}
		settled, lower := search.Settle(newSearch(), k, apart, colors-1, 0)
		if lower != colors {
			t.Errorf("seed %d: a bound of %d", seed, lower)
		}
		for name, found := range map[string]graph.Coloring{
			"Fewer":   search.Fewer(newSearch(), k, apart, colors),
			"Lighten": search.Lighten(newSearch(), k, make(graph.Coloring, len(apart)), whole),
			"Settle":  settled,
		} {
			if found.Span() != colors || k.Graph.Peak(found) != k.Graph.Capacity {
				t.Errorf("seed %d, %s: %d colors, and a peak of %v", seed, name, found.Span(), k.Peak(found))
			}
		}
	}
}

func TestRepairOnAFoldedGraph(t *testing.T) {
	const leaves = 1200
	var edges []graph.Edge
	for i := range int32(leaves) {
		edges = append(edges, graph.Edge{U: 0, V: 1 + i, Weight: 1})
	}
	g := graph.New(edges, leaves+1, 1, 2)
	if folded := fold(g, leaves/2); folded == nil || folded.Vertices > 10 {
		t.Fatal("the star was not folded")
	}
	colors := repair(g, graph.NewColoring(leaves), leaves/2, 2, 1, search.NewBudget(t.Context(), math.MaxInt32))
	if colors == nil || g.Peak(colors) > 2 {
		t.Error("no proper coloring")
	}
}

// Three thirds fit one color, though rounded up they do not.
func TestRoundingIsNoProof(t *testing.T) {
	thirds := func(weight int64) *graph.Graph {
		return graph.New(slices.Repeat([]graph.Edge{{V: 1, Weight: weight}}, 3), 2, 1, 100)
	}
	s := &search.Search{Budget: search.NewBudget(t.Context(), 1_000_000)}
	best, lower := search.Settle(s, &Kernel{Graph: thirds(34), Proof: thirds(33)}, graph.Coloring{0, 1, 2}, 1, 0)
	if best.Span() != 2 || lower != 1 {
		t.Errorf("from %d to %d", lower, best.Span())
	}
}
