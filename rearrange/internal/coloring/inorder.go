package coloring

import "slices"

// konigInOrder is [konig], but it favors low colors for early edges: each takes
// the lowest color free at both ends, or else makes one free by swapping an
// alternating path. Where the paths or the scans prove long it falls back on
// Color, so it keeps the same bounds on time and memory.
func konigInOrder(edges []PlainEdge) []int32 {
	if len(edges) == 0 {
		return nil
	}
	merged, side, degree := mergeVertices(edges)
	work := 1<<23 + 16*len(edges)
	if len(edges)*degree/4 > work { // the scans alone would take longer
		return konig(edges)
	}
	t := table{edges: merged, side: int32(side), degree: degree, colors: make([]int32, len(edges)), at: make([]int32, 2*side*degree)}
	for i := range merged {
		work -= t.insert(int32(i))
		if work < 0 {
			return konig(edges)
		}
	}
	return t.colors
}

// A table knows the edge of each color at each vertex. Right vertex v is side+v.
type table struct {
	edges  []PlainEdge
	side   int32
	degree int
	colors []int32
	at     []int32 // edge + 1, or 0 where the color is free
}

func (t *table) row(v int32) []int32 { return t.at[int(v)*t.degree:][:t.degree] }

// insert colors one more edge, and returns the work that it took.
func (t *table) insert(edge int32) (work int) {
	const pathStep = 8 // a step along a path costs about this many of a scan
	u, v := t.edges[edge].U, t.side+t.edges[edge].V
	atU, atV := t.row(u), t.row(v)
	for color := range atU {
		if atU[color]|atV[color] == 0 {
			atU[color], atV[color], t.colors[edge] = edge+1, edge+1, int32(color)
			return color
		}
	}
	// The path from v cannot reach u, as the graph is bipartite.
	freeAtU, freeAtV := int32(slices.Index(atU, 0)), int32(slices.Index(atV, 0))
	for w, old, next := v, freeAtU, freeAtV; ; old, next, work = next, old, work+pathStep {
		row := t.row(w)
		onward := row[old] - 1
		row[old], row[next] = row[next], row[old]
		if onward < 0 {
			break
		}
		t.colors[onward] = next
		w ^= t.edges[onward].U ^ (t.side + t.edges[onward].V)
	}
	atU[freeAtU], atV[freeAtU], t.colors[edge] = edge+1, edge+1, freeAtU
	return work + t.degree
}
