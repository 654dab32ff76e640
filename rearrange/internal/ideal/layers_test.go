package ideal

import (
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

func TestASumOfPermutationsIsPackedInEachPart(t *testing.T) {
	const colors, switches, parts, capacity = 6, 8, 2, 1000
	random := rand.New(rand.NewPCG(1, 1))
	var edges []graph.Edge
	for i := range parts * colors {
		first, weight := i%parts*switches, 300+random.Int64N(200)
		for _, weight := range []int64{weight, capacity - weight} {
			for u, v := range random.Perm(switches) {
				edges = append(edges, graph.Edge{U: int32(first + u), V: int32(parts*switches + first + v), Weight: weight})
			}
		}
	}
	g := graph.New(edges, 2*parts*switches, parts*switches, capacity)
	packed := make(graph.Coloring, len(edges))
	for e := range packed {
		packed[e] = int32(e)
	}
	PackMatchings(&search.Search{Budget: search.NewBudget(t.Context(), 10_000_000)}, g, packed, colors)
	if packed.Span() != colors || g.Peak(packed) > capacity {
		t.Errorf("%d colors, and a peak of %d", packed.Span(), g.Peak(packed))
	}
}
