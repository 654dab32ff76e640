package complete

import (
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// colorable is plain backtracking, with none of the search's pruning.
func colorable(g *graph.Graph, palette int, loads []int64, next int) bool {
	if next == len(g.Edges) {
		return true
	}
	e := g.Edges[next]
	for color := range min(palette, next+1) {
		u, v := &loads[int(e.U)*palette+color], &loads[int(e.V)*palette+color]
		*u, *v = *u+e.Weight, *v+e.Weight
		found := max(*u, *v) <= g.Capacity && colorable(g, palette, loads, next+1)
		if *u, *v = *u-e.Weight, *v-e.Weight; found {
			return true
		}
	}
	return false
}

// Local search finds most colorings first, which would hide a search that
// prunes too much. Here it stands alone, on tight cases full of twins, and is
// interrupted often.
func TestCompleteAgainstPlainBacktracking(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	verdicts := map[search.Verdict]int{}
	for range 3000 {
		const capacity = 12
		vertices, palette := 3+random.Int32N(3), 2+random.IntN(3)
		totals := make([]int64, vertices)
		var edges []graph.Edge
		for range 30 {
			e := graph.Edge{U: random.Int32N(vertices), V: random.Int32N(vertices), Weight: 3 + random.Int64N(7)}
			for range 1 + random.IntN(3) {
				if e.U != e.V && len(edges) < 14 && max(totals[e.U], totals[e.V])+e.Weight <= int64(palette*capacity) {
					edges, totals[e.U], totals[e.V] = append(edges, e), totals[e.U]+e.Weight, totals[e.V]+e.Weight
				}
			}
		}
		g := graph.New(edges, int(vertices), 0, capacity)
		complete, verdict := NewColors(g, palette), search.Undecided
		var colors graph.Coloring
		for steps := int64(50); verdict == search.Undecided; steps *= 2 {
			colors, verdict = complete.Decide(search.NewBudget(t.Context(), steps))
		}
		verdicts[verdict]++
		if want := colorable(g, palette, make([]int64, g.Vertices*palette), 0); want != (verdict == search.Found) || want && (g.Peak(colors) > capacity || colors.Span() > palette) {
			t.Fatalf("%v on %d colors: verdict %d, colorable %v", g.Edges, palette, verdict, want)
		}
	}
	if min(verdicts[search.Found], verdicts[search.Impossible]) < 300 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
