package graph

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomEdges joins two sides of so many vertices. Some weights tie, and some take several passes of the sort.
func randomEdges(random *rand.Rand, side int32, count int) []Edge {
	heaviest := int64(1) << random.IntN(40)
	edges := make([]Edge, count)
	for i := range edges {
		edges[i] = Edge{random.Int32N(side), side + random.Int32N(side), 1 + random.Int64N(heaviest)}
	}
	return edges
}

func TestEdgesAreHeaviestFirstAndRememberTheCallersOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for count := range 200 {
		given := randomEdges(random, 5, count)
		g := New(slices.Clone(given), 10, 5, 1e12)
		want := slices.SortedStableFunc(slices.Values(given), func(a, b Edge) int { return cmp.Compare(b.Weight, a.Weight) })
		if !slices.Equal(g.Edges, want) {
			t.Fatalf("got %v, want %v", g.Edges, want)
		}
		origins := g.InCallerOrder(g.Origin)
		for place, e := range g.Arrival() {
			if g.Edges[e] != given[place] || int(origins[place]) != place {
				t.Fatalf("%v: place %d comes back as edge %d", given, place, e)
			}
		}
	}
}

func TestMeasuresAgreeWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for count := range 60 {
		g := New(randomEdges(random, 4, count), 8, 4, 1e12)
		colors := NewColoring(count)
		weights, loads, parallel := map[int32][]int64{}, map[[2]int32]int64{}, map[[2]int32]int{}
		var peak int64
		var degree, multiplicity int
		for i, e := range g.Edges {
			colors[i] = random.Int32N(3)
			parallel[[2]int32{e.U, e.V}]++
			multiplicity = max(multiplicity, parallel[[2]int32{e.U, e.V}])
			for _, v := range []int32{e.U, e.V} {
				weights[v] = append(weights[v], e.Weight)
				loads[[2]int32{v, colors[i]}] += e.Weight
				degree = max(degree, len(weights[v]))
				peak = max(peak, loads[[2]int32{v, colors[i]}])
			}
		}
		if g.Peak(colors) != peak || g.MaxDegree() != degree || g.Multiplicity() != multiplicity {
			t.Fatalf("%v in %v: want peak %d, Δ = %d and μ = %d", g.Edges, colors, peak, degree, multiplicity)
		}
		for v := range int32(g.Vertices) {
			if got := g.WeightsByVertex()(v); !slices.Equal(got, weights[v]) {
				t.Fatalf("vertex %d has %v, want %v", v, got, weights[v])
			}
		}
	}
}

func TestCompactKeepsTheOrderOfColors(t *testing.T) {
	colors := Coloring{7, 2, 7, 4}
	if used := colors.Compact(); used != 3 || !slices.Equal(colors, Coloring{2, 0, 2, 1}) {
		t.Errorf("%d colors: %v", used, colors)
	}
}

func TestComponentsAreTheWantedPartsNumberedAfresh(t *testing.T) {
	g := New([]Edge{{0, 4, 9}, {1, 5, 8}, {2, 6, 7}, {3, 5, 6}, {3, 7, 5}}, 8, 4, 10)
	parts := g.Components(func(e int32) bool { return e == 1 || e == 2 || e == 4 })
	if len(parts) != 2 {
		t.Fatalf("%d parts, want 2", len(parts))
	}
	if path := parts[0]; !slices.Equal(path.Whole, []int32{1, 3, 4}) || !slices.Equal(path.Edges, []Edge{{0, 2, 8}, {1, 2, 6}, {1, 3, 5}}) {
		t.Errorf("edges %v became %v", path.Whole, path.Edges)
	}
	if lone := parts[1]; !slices.Equal(lone.Whole, []int32{2}) || !slices.Equal(lone.Edges, []Edge{{0, 1, 7}}) {
		t.Errorf("edges %v became %v", lone.Whole, lone.Edges)
	}
}

// The degrees give a vertex no row, a short one, or one under a tree. Colors run past all of them.
func TestLoadsAgreeWithAPlainTable(t *testing.T) {
	const capacity, palette, steps = 4, 100, 3000
	degrees := []int32{0, 3, 20, 90}
	for name, newLoads := range map[string]func([]int32, int) *Loads{"trees": NewLoads, "flat": NewFlatLoads} {
		random, loads := rand.New(rand.NewPCG(3, 3)), newLoads(degrees, palette)
		var table [4][steps + palette]int64
		for step := range steps {
			ends := random.Perm(len(degrees))
			e := Edge{int32(ends[0]), int32(ends[1]), 1 + random.Int64N(capacity)}
			from := random.Int32N(palette)
			color := from
			for max(table[e.U][color], table[e.V][color])+e.Weight > capacity {
				color++
			}
			if got := loads.NextFit(e, from, capacity); got != color {
				t.Fatalf("%s, step %d: %v from %d fits color %d, want %d", name, step, e, from, got, color)
			}
			if random.IntN(3) == 0 { // take weight off instead
				color, e.Weight = from, -min(table[e.U][from], table[e.V][from])
			}
			loads.Add(e, color)
			table[e.U][color] += e.Weight
			table[e.V][color] += e.Weight
			if got := loads.At(e.U, color); got != table[e.U][color] {
				t.Fatalf("%s, step %d: a load of %d, want %d", name, step, got, table[e.U][color])
			}
		}
	}
}
