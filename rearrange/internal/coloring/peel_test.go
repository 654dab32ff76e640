package coloring

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

func endless(int) bool { return true }

func TestPeelMakesDeltaMatchingsUnderTheirCeilings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		side, edges := 1+random.Int32N(9), make([]graph.Edge, 1+random.IntN(80))
		for i := range edges {
			edges[i] = graph.Edge{U: random.Int32N(side), V: side + random.Int32N(side), Weight: 1 + random.Int64N(20)}
		}
		g := graph.New(edges, int(2*side), int(side), 20)
		matchingOf, ceilings := Peel(g, endless)
		heaviest, taken := make([]int64, g.MaxDegree()), map[[2]int32]bool{}
		for i, e := range g.Edges {
			m := matchingOf[i]
			if taken[[2]int32{e.U, m}] || taken[[2]int32{e.V, m}] {
				t.Fatalf("%v: two edges of matching %d meet", g.Edges, m)
			}
			taken[[2]int32{e.U, m}], taken[[2]int32{e.V, m}], heaviest[m] = true, true, max(heaviest[m], e.Weight)
		}
		covers := slices.EqualFunc(ceilings, heaviest, func(ceiling, weight int64) bool { return ceiling >= weight })
		if slices.Reverse(ceilings); !covers || !slices.IsSorted(ceilings) {
			t.Fatalf("%v: ceilings %v from the lowest, for matchings of %v", g.Edges, ceilings, heaviest)
		}
	}
}

func TestPeelRecoversTheRatesOfPermutations(t *testing.T) {
	const side = 30
	random, rates := rand.New(rand.NewPCG(2, 2)), []int64{9, 7, 7, 7, 4, 3, 3, 1}
	var edges []graph.Edge
	for _, rate := range rates {
		for u, v := range random.Perm(side) {
			edges = append(edges, graph.Edge{U: int32(u), V: int32(side + v), Weight: rate})
		}
	}
	if _, ceilings := Peel(graph.New(edges, 2*side, side, 10), endless); !slices.Equal(ceilings, rates) {
		t.Errorf("got %v, want %v", ceilings, rates)
	}
}

func TestSkimFindsPermutationsAmongOtherEdges(t *testing.T) {
	const side, spread = 40, 4
	random, rates := rand.New(rand.NewPCG(3, 3)), []int64{900, 610, 610, 300, 20}
	var edges []graph.Edge
	for _, rate := range rates {
		for u, v := range random.Perm(side) {
			edges = append(edges, graph.Edge{U: int32(u), V: int32(side + v), Weight: rate - random.Int64N(spread)},
				graph.Edge{U: random.Int32N(side), V: side + random.Int32N(side), Weight: 1 + random.Int64N(1000)})
		}
	}
	g := graph.New(edges, 2*side, side, 1000)
	matchingOf, ceilings := Skim(g, spread, endless)
	if !slices.Equal(ceilings, rates) {
		t.Fatalf("got %v, want %v", ceilings, rates)
	}
	covered := map[[2]int32]int{}
	for i, m := range matchingOf {
		if e := g.Edges[i]; m >= 0 && e.Weight <= ceilings[m] && e.Weight >= ceilings[m]-spread {
			covered[[2]int32{e.U, m}]++
			covered[[2]int32{e.V, m}]++
		} else if m >= 0 {
			t.Fatalf("%v is under a ceiling of %d", e, ceilings[m])
		}
	}
	if len(covered) != 2*side*len(rates) || slices.Max(slices.Collect(maps.Values(covered))) != 1 {
		t.Errorf("the matchings are not perfect: %v", covered)
	}
}
