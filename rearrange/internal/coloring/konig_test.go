package coloring

import (
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/testsize"
)

func checkProper(t *testing.T, edges []PlainEdge) {
	t.Helper()
	checkColors(t, edges, konig(edges))
	checkColors(t, edges, konigInOrder(edges))
}

func checkColors(t *testing.T, edges []PlainEdge, colors []int32) {
	t.Helper()
	type end struct{ side, vertex int32 }
	type use struct {
		end
		color int32
	}
	degree, most := map[end]int32{}, int32(0)
	for _, e := range edges {
		for _, at := range []end{{0, e.U}, {1, e.V}} {
			degree[at]++
			most = max(most, degree[at])
		}
	}
	if len(colors) != len(edges) {
		t.Fatalf("%d colors for %d edges", len(colors), len(edges))
	}
	seen := map[use]bool{}
	for i, e := range edges {
		if colors[i] < 0 || colors[i] >= most {
			t.Fatalf("color %d with Δ = %d", colors[i], most)
		}
		for _, u := range []use{{end{0, e.U}, colors[i]}, {end{1, e.V}, colors[i]}} {
			if seen[u] {
				t.Fatalf("%+v occurs twice", u)
			}
			seen[u] = true
		}
	}
}

func randomEdges(random *rand.Rand, lefts, rights int32, count int) []PlainEdge {
	edges := make([]PlainEdge, count)
	for i := range edges {
		edges[i] = PlainEdge{random.Int32N(lefts), random.Int32N(rights)}
	}
	return edges
}

func star(degree, edges int32) []PlainEdge {
	list := make([]PlainEdge, edges)
	for i := range edges {
		list[i] = PlainEdge{max(0, i-degree+1), i}
	}
	return list
}

func ring(side int32) []PlainEdge {
	var edges []PlainEdge
	for u := range side {
		edges = append(edges, PlainEdge{u, u}, PlainEdge{u, (u + 1) % side}, PlainEdge{u, (u + 2) % side})
	}
	return edges
}

func shuffled(edges []PlainEdge) []PlainEdge {
	rand.New(rand.NewPCG(3, 3)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return edges
}

func TestRandomMultigraphsTakeDeltaColors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range testsize.Of(400, 1500) {
		checkProper(t, randomEdges(random, 1+random.Int32N(20), 1+random.Int32N(20), random.IntN(150)))
	}
}

func TestAwkwardShapes(t *testing.T) {
	for _, edges := range [][]PlainEdge{nil, {{0, 0}}, make([]PlainEdge, 127), star(1023, 2000), star(8191, 9000), ring(1001), shuffled(ring(1001))} {
		checkProper(t, edges)
	}
}

func BenchmarkColor(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, shape := range []struct {
		name  string
		edges []PlainEdge
	}{
		{"star", star(65535, 100_000)},
		{"ring", shuffled(ring(33_334))},
		{"dense", randomEdges(random, 1024, 1024, 266_000)},
		{"sparse", randomEdges(random, 20_000, 20_000, 100_000)},
	} {
		b.Run(shape.name, func(b *testing.B) {
			for b.Loop() {
				konig(shape.edges)
			}
		})
	}
}
