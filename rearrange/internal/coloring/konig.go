package coloring

import "math/rand/v2"

// An PlainEdge joins left vertex U to right vertex V. Each side counts from 0.
type PlainEdge struct{ U, V int32 }

// konig returns a color below Δ for each edge, such that edges that meet differ.
//
// It makes the graph Δ-regular, then halves an even degree along closed trails
// (Gabow) and lowers an odd one by a perfect matching, found by random walks
// (Goel, Kapralov and Khanna). That takes O(E) memory and O(E log E) expected
// time on every graph. The walks are seeded, so the result repeats.
func konig(edges []PlainEdge) []int32 {
	if len(edges) == 0 {
		return nil
	}
	colors := make([]int32, len(edges)+1) // padding edges write to the last entry
	arcs, side, degree := regularize(edges)
	s := splitter{
		side: side, colors: colors,
		mate: make([]int32, len(arcs)+1), flip: make([]uint8, len(arcs)/2),
		waiting: make([]int32, side),
		random:  rand.NewPCG(1, 1),
	}
	s.color(arcs, make([]arc, len(arcs)), degree, 0)
	return colors[:len(edges)]
}

// An arc is an edge as its left vertex sees it. In a graph of degree d, left
// vertex u owns arcs[u*d : (u+1)*d].
type arc struct{ right, edge int32 }

// mergeVertices joins vertices of low degree on each side, without raising the
// largest degree, so that vertices × degree stays below about 2E.
func mergeVertices(edges []PlainEdge) (merged []PlainEdge, side, degree int) {
	var lefts, rights int32
	for _, e := range edges {
		lefts, rights = max(lefts, e.U+1), max(rights, e.V+1)
	}
	left, right := make([]int32, lefts), make([]int32, rights)
	var most int32
	for _, e := range edges {
		left[e.U]++
		right[e.V]++
		most = max(most, left[e.U], right[e.V])
	}
	side = max(merge(left, most), merge(right, most))
	merged = make([]PlainEdge, len(edges))
	for i, e := range edges {
		merged[i] = PlainEdge{left[e.U], right[e.V]}
	}
	return merged, side, int(most)
}

// regularize pads the merged graph to a regular one with equal sides.
func regularize(edges []PlainEdge) (arcs []arc, side, degree int) {
	edges, side, degree = mergeVertices(edges)
	most := int32(degree)
	arcs = make([]arc, side*degree)
	leftDegree, rightDegree := make([]int32, side), make([]int32, side)
	for i, e := range edges {
		arcs[e.U*most+leftDegree[e.U]] = arc{e.V, int32(i)}
		leftDegree[e.U]++
		rightDegree[e.V]++
	}
	v := int32(0)
	for u, filled := range leftDegree {
		for slot := int(filled); slot < degree; slot++ {
			for rightDegree[v] == most {
				v++
			}
			arcs[u*degree+slot] = arc{v, int32(len(edges))}
			rightDegree[v]++
		}
	}
	return arcs, side, degree
}

// merge replaces each degree with the number of a group, whose degrees sum to
// at most limit, and returns how many groups there are.
func merge(degrees []int32, limit int32) int {
	var group, filled int32
	for v, d := range degrees {
		if filled+d > limit {
			group, filled = group+1, 0
		}
		filled += d
		degrees[v] = group
	}
	return int(group) + 1
}
