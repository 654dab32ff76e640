package ideal

import (
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

func star(capacity int64, copies int, weights ...int64) *graph.Graph {
	var edges []graph.Edge
	for _, weight := range slices.Repeat(weights, copies) {
		edges = append(edges, graph.Edge{V: 1, Weight: weight})
	}
	return graph.New(edges, 2, 1, capacity)
}

func TestTheLPClosesTheGapFromBothSides(t *testing.T) {
	thirds := star(99, 6, 34)
	triplets := star(100, 300, 45, 30, 25, 41, 33, 26) // too many for the glance
	for name, c := range map[string]struct {
		Kernel
		lower, used int
	}{
		"a bound":              {Kernel{Graph: thirds, Proof: thirds}, 3, 3},
		"rounding is no proof": {Kernel{Graph: thirds, Proof: star(99, 6, 33)}, 2, 3},
		"a coloring":           {Kernel{Graph: triplets, Proof: triplets}, 600, 600},
	} {
		s := &search.Search{Budget: search.NewBudget(t.Context(), 10_000_000)}
		best, lower := ByPatterns(s, &c.Kernel, coloring.FirstFitDecreasing(c.Graph), 1, 0)
		if lower != c.lower || best.Span() != c.used || c.Graph.Peak(best) > c.Graph.Capacity {
			t.Errorf("%s: from %d to %d, with a peak of %d", name, lower, best.Span(), c.Graph.Peak(best))
		}
	}
}
