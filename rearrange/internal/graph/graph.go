// Package graph holds the weighted multigraph that calls map to, in flat slices.
// Switches are its vertices, calls its edges, and middle switches its colors.
package graph

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/closfab/closfab/fabric"
)

// An Edge joins two different vertices.
type Edge struct {
	U, V   int32
	Weight int64
}

// Other returns the end that is not v.
func (e Edge) Other(v int32) int32 { return e.U ^ e.V ^ v }

// CommonUnit returns the largest unit in which two weights are whole.
func CommonUnit(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// A Graph is a weighted multigraph. It does not change once built.
type Graph struct {
	Edges    []Edge  // heaviest first, and in the caller's order among equals
	Origin   []int32 // each edge's place in the caller's order
	Capacity int64   // what one color may carry at one vertex
	Vertices int
	Left     int // every U is below Left and no V is; 0 in a general graph

	Degree []int32
	Total  []int64 // weight at each vertex

	adjacency sync.Once
	start     []int32
	incident  []int32
}

// FromCalls maps a valid call set to its graph. Ingress switches come first.
func FromCalls(calls *fabric.CallSet) *Graph {
	ingresses, egresses := calls.Switches()
	left := ingresses
	if calls.General {
		left = 0
	}
	edges := make([]Edge, len(calls.Calls))
	for i, c := range calls.Calls {
		edges[i] = Edge{U: c.Ingress, V: int32(left) + c.Egress, Weight: c.Rate}
	}
	return New(edges, ingresses+egresses, left, calls.Capacity)
}

// New builds a graph, and takes over the slice of edges.
func New(edges []Edge, vertices, left int, capacity int64) *Graph {
	g := &Graph{
		Capacity: capacity, Vertices: vertices, Left: left,
		Degree: make([]int32, vertices), Total: make([]int64, vertices),
	}
	for _, e := range edges {
		g.Degree[e.U]++
		g.Degree[e.V]++
		g.Total[e.U] += e.Weight
		g.Total[e.V] += e.Weight
	}
	g.Edges, g.Origin = sortHeaviestFirst(edges)
	return g
}

// Bipartite reports whether the vertices are known to fall into two sides.
func (g *Graph) Bipartite() bool { return g.Left > 0 || len(g.Edges) == 0 }

// Switch returns the edge switch that vertex v stands for.
func (g *Graph) Switch(v int32) fabric.Switch {
	if g.Left > 0 && int(v) >= g.Left {
		return fabric.Switch{Side: fabric.Egress, Index: v - int32(g.Left)}
	}
	return fabric.Switch{Side: fabric.Ingress, Index: v}
}

// Load returns the largest total weight at a vertex.
func (g *Graph) Load() int64 {
	if g.Vertices == 0 {
		return 0
	}
	return slices.Max(g.Total)
}

// MaxDegree returns the most edges at a vertex.
func (g *Graph) MaxDegree() int {
	if g.Vertices == 0 {
		return 0
	}
	return int(slices.Max(g.Degree))
}

// IsStar reports whether all edges meet at one vertex, so that coloring them is bin packing.
func (g *Graph) IsStar() bool { return g.MaxDegree() == len(g.Edges) }

// Multiplicity returns the most edges between one pair of vertices.
func (g *Graph) Multiplicity() int {
	most := int32(0)
	parallel := make([]int32, g.Vertices)
	for v := range int32(g.Vertices) {
		for _, e := range g.Incident(v) {
			w := g.Edges[e].Other(v)
			parallel[w]++
			most = max(most, parallel[w])
		}
		for _, e := range g.Incident(v) {
			parallel[g.Edges[e].Other(v)] = 0
		}
	}
	return int(most)
}

// Incident returns the edges at v, heaviest first.
func (g *Graph) Incident(v int32) []int32 {
	g.adjacency.Do(g.buildAdjacency)
	return g.incident[g.start[v]:g.start[v+1]]
}

func (g *Graph) buildAdjacency() {
	g.start = g.offsets()
	next := slices.Clone(g.start)
	g.incident = make([]int32, 2*len(g.Edges))
	for i, e := range g.Edges {
		g.incident[next[e.U]] = int32(i)
		g.incident[next[e.V]] = int32(i)
		next[e.U]++
		next[e.V]++
	}
}

// WeightsByVertex returns the weights at each vertex, heaviest first.
func (g *Graph) WeightsByVertex() func(v int32) []int64 {
	next := g.offsets()
	weights := make([]int64, 2*len(g.Edges))
	for _, e := range g.Edges {
		weights[next[e.U]] = e.Weight
		weights[next[e.V]] = e.Weight
		next[e.U]++
		next[e.V]++
	}
	return func(v int32) []int64 { return weights[next[v]-g.Degree[v] : next[v]] }
}

func (g *Graph) offsets() []int32 {
	start := make([]int32, g.Vertices+1)
	for v, d := range g.Degree {
		start[v+1] = start[v] + d
	}
	return start
}

// InCallerOrder rearranges one value for each edge into the caller's order.
func (g *Graph) InCallerOrder(values []int32) []int32 {
	ordered := make([]int32, len(values))
	for e, value := range values {
		ordered[g.Origin[e]] = value
	}
	return ordered
}

// Arrival returns the edges in the caller's order.
func (g *Graph) Arrival() []int32 {
	order := make([]int32, len(g.Edges))
	for e, origin := range g.Origin {
		order[origin] = int32(e)
	}
	return order
}

// sortHeaviestFirst is a stable radix sort: rates in thousandths take one pass.
func sortHeaviestFirst(edges []Edge) ([]Edge, []int32) {
	origin := make([]int32, len(edges))
	var heaviest int64
	for i, e := range edges {
		origin[i] = int32(i)
		heaviest = max(heaviest, e.Weight)
	}
	digit := min(11, max(4, bits.Len(uint(len(edges)))))
	mask := int64(1)<<digit - 1
	next := make([]int32, mask+2)
	spareEdges, spareOrigin := make([]Edge, len(edges)), make([]int32, len(edges))
	for shift := 0; shift < bits.Len64(uint64(heaviest)); shift += digit {
		clear(next)
		for _, e := range edges {
			next[(heaviest-e.Weight)>>shift&mask+1]++
		}
		for d := range mask {
			next[d+1] += next[d]
		}
		for i, e := range edges {
			slot := &next[(heaviest-e.Weight)>>shift&mask]
			spareEdges[*slot], spareOrigin[*slot] = e, origin[i]
			*slot++
		}
		edges, spareEdges = spareEdges, edges
		origin, spareOrigin = spareOrigin, origin
	}
	return edges, origin
}

// Glance is how many of its choices an edge looks at, when a greedy start is out of time.
const Glance = 8
