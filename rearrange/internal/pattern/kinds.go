// Package pattern is the configuration LP of Gilmore and Gomory, "A linear programming
// approach to the cutting-stock problem": cover the edges with the fewest patterns,
// where a pattern is what one color can carry. It suits graphs with few kinds of edge.
//
// Floating point only proposes a price for each kind. A bound is the price of all edges
// over that of the dearest pattern, both found in integers, and that holds for any prices.
package pattern

import "github.com/closfab/closfab/rearrange/internal/graph"

// The largest graphs that [Of] takes. The simplex method's table is square in the kinds,
// and the search for a pattern is exponential in the vertices.
const (
	mostSizes    = 512 // kinds in a star
	mostKinds    = 128
	mostVertices = 16
)

// A Kind stands for edges that are parallel and equally heavy.
type Kind struct {
	graph.Edge
	Count int64
}

// A Demand is a graph by its kinds. Their vertices are numbered from 0 with few gaps.
type Demand struct {
	Kinds    []Kind
	Capacity int64
}

// A Pattern is edges that can share a color.
type Pattern []Part

// A Part is so many edges of a kind.
type Part struct {
	Kind  int32
	Count int32
}

// A Spend counts steps, and reports whether the work may go on.
type Spend func(steps int) bool

// Bins returns the demand of items for bins, given their weights in order.
func Bins(weights []int64, capacity int64) Demand {
	d := Demand{Capacity: capacity}
	for i, w := range weights {
		if i == 0 || w != weights[i-1] {
			d.Kinds = append(d.Kinds, Kind{Edge: graph.Edge{U: 0, V: 1, Weight: w}})
		}
		d.Kinds[len(d.Kinds)-1].Count++
	}
	return d
}

// Of returns a graph's demand and the edges of each kind, or nil edges if the graph is too large.
// Where all edges meet at one vertex, the others constrain nothing, and are left out.
func Of(g *graph.Graph) (d Demand, edgesOf [][]int32) {
	star, most := g.IsStar(), mostKinds
	if star {
		most = mostSizes
	}
	d.Capacity = g.Capacity
	kindOf, numberOf := map[graph.Edge]int{}, map[int32]int32{}
	number := func(v int32) int32 {
		if _, seen := numberOf[v]; !seen {
			numberOf[v] = int32(len(numberOf))
		}
		return numberOf[v]
	}
	for i, e := range g.Edges {
		if star {
			e.U, e.V = 0, 1
		}
		e.U, e.V = number(min(e.U, e.V)), number(max(e.U, e.V))
		k, seen := kindOf[e]
		if !seen {
			if len(d.Kinds) == most || len(numberOf) > mostVertices {
				return Demand{}, nil
			}
			k = len(d.Kinds)
			kindOf[e], d.Kinds, edgesOf = k, append(d.Kinds, Kind{Edge: e}), append(edgesOf, nil)
		}
		d.Kinds[k].Count++
		edgesOf[k] = append(edgesOf[k], int32(i))
	}
	return d, edgesOf
}
