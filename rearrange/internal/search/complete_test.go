package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// colorable is plain backtracking, with none of Complete's pruning.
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

// Local search finds most colorings first, which would hide a Complete that
// prunes too much. Here it stands alone, on tight cases full of twins, and is
// interrupted often.
func TestCompleteAgainstPlainBacktracking(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	verdicts := map[Verdict]int{}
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
		complete, verdict := NewComplete(g, palette), Undecided
		var colors graph.Coloring
		for steps := int64(50); verdict == Undecided; steps *= 2 {
			colors, verdict = complete.Decide(NewBudget(t.Context(), steps))
		}
		verdicts[verdict]++
		if want := colorable(g, palette, make([]int64, g.Vertices*palette), 0); want != (verdict == Colorable) || want && (g.Peak(colors) > capacity || colors.Span() > palette) {
			t.Fatalf("%v on %d colors: verdict %d, colorable %v", g.Edges, palette, verdict, want)
		}
	}
	if min(verdicts[Colorable], verdicts[Impossible]) < 300 {
		t.Errorf("the cases are one-sided: %v", verdicts)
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
	colors := repair(g, graph.NewColoring(leaves), leaves/2, 2, 1, NewBudget(t.Context(), math.MaxInt32))
	if colors == nil || g.Peak(colors) > 2 {
		t.Error("no proper coloring")
	}
}
