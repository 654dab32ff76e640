package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

func TestTheBooksAgreeWithARecount(t *testing.T) {
	const colors, capacity = 3, 10
	random := rand.New(rand.NewPCG(1, 1))
	var edges []graph.Edge
	for range 12 {
		edges = append(edges, graph.Edge{U: random.Int32N(2), V: 2 + random.Int32N(2), Weight: 1 + random.Int64N(9)})
	}
	g := NewGuide(graph.New(edges, 4, 2, capacity), 4*colors, rand.NewPCG(1, 1))
	for i := range g.Links {
		g.Links[i] = Link{Excess: -capacity, Urgency: 1}
	}
	on := map[int32][2]int{}
	for range 500 {
		edge, color := random.Int32N(int32(len(edges))), random.IntN(colors)
		if links, ok := on[edge]; ok {
			g.Leave(edge, links)
		}
		on[edge] = [2]int{int(g.Edges[edge].U)*colors + color, int(g.Edges[edge].V)*colors + color}
		g.Join(edge, on[edge])
		members := 0
		for i, link := range g.Links {
			excess := int64(-capacity)
			for _, m := range g.Members[i] {
				if links := on[m.Edge]; !slices.Contains(links[:], i) {
					t.Fatalf("edge %d is listed on link %d, but is on %v", m.Edge, i, links)
				}
				excess += m.Weight
				members++
			}
			isListed, hasCost := slices.Contains(g.Overloaded, int32(i)), g.Cost(link, 0) > 0
			if link.Excess != excess || isListed != (excess > 0) || hasCost != (excess > 0) {
				t.Fatalf("link %d is %+v, listed %v, but its excess is %d", i, link, isListed, excess)
			}
		}
		if members != 2*len(on) {
			t.Fatalf("%d members for %d edges", members, len(on))
		}
	}
}
