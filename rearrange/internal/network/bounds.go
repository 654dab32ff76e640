package network

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// These bounds treat each vertex's cables as bins of unequal sizes, and assume no symmetry.

// Useful returns each cable's capacity, or 0 if it leads to a middle switch that reaches no neighbor of its vertex.
func (n *Network) Useful(g *graph.Graph) []int64 {
	const looks = 64 // every cable of a vertex with more edges counts as useful
	limits := slices.Clone(n.Capacity)
	neighbors := make([][]int32, g.Vertices)
	for _, e := range g.Edges {
		for _, ends := range [2][2]int32{{e.U, e.V}, {e.V, e.U}} {
			if g.Degree[ends[0]] <= looks {
				neighbors[ends[0]] = append(neighbors[ends[0]], ends[1])
			}
		}
	}
	for v, list := range neighbors {
		for c, last := n.At(int32(v)); c < last && list != nil; c++ {
			if !slices.ContainsFunc(list, func(far int32) bool { first, end := n.Between(far, n.MiddleOf[c]); return first < end }) {
				limits[c] = 0
			}
		}
	}
	return limits
}

// LeastMiddle returns a number of middle switches that every routing within the limits
// needs, and a vertex that forces it. If even all of them cannot do, fits is false.
func (n *Network) LeastMiddle(g *graph.Graph, limits []int64) (middle int, vertex int32, fits bool) {
	weightsAt := g.WeightsByVertex()
	var totals, counts []int64
	for v := range int32(g.Vertices) {
		weights := weightsAt(v)
		if len(weights) == 0 {
			continue
		}
		first, last := n.At(v)
		sizes := bound.Sizes(limits[first:last])
		if !sizes.MightHold(weights) {
			return 0, v, false
		}
		totals, counts = totals[:0], counts[:0]
		for b := n.rows[v]; b < n.rows[v+1]; b++ {
			var total int64
			for _, limit := range limits[n.bundles[b]:n.bundles[b+1]] {
				total += limit
			}
			totals, counts = append(totals, total), append(counts, int64(n.bundles[b+1]-n.bundles[b]))
		}
		if needed := max(fewestToReach(totals, g.Total[v]), fewestToReach(counts, int64(bound.Bins(weights, sizes[0].Size)))); needed > middle {
			middle, vertex = needed, v
		}
	}
	return middle, vertex, true
}

func fewestToReach(values []int64, wanted int64) (taken int) {
	slices.Sort(values)
	for ; wanted > 0 && taken < len(values); taken++ {
		wanted -= values[len(values)-1-taken]
	}
	return taken
}

// LeastPeak returns a share of its capacity that some cable must reach, and a
// vertex that forces it. Every edge has a route.
func (n *Network) LeastPeak(g *graph.Graph, capacity []int64) (peak fabric.Share, vertex int32) {
	peak.Capacity = 1
	for _, e := range g.Edges {
		enough := int64(fabric.MaxCapacity) // a route so wide leaves the bound as it is
		if peak.Load > 0 {
			enough = max(1, fabric.Share{Load: peak.Capacity, Capacity: peak.Load}.Of(e.Weight))
			if (fabric.Share{Load: e.Weight, Capacity: enough}).Compare(peak) > 0 {
				enough++
			}
		}
		if alone := (fabric.Share{Load: e.Weight, Capacity: n.Widest(e, capacity, enough)}); alone.Compare(peak) > 0 {
			peak, vertex = alone, e.U
			if first, last := n.At(e.V); slices.Max(capacity[first:last]) == alone.Capacity {
				vertex = e.V
			}
		}
	}
	order := make([]int32, g.Vertices)
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(g.Total[b], g.Total[a]) })
	weightsAt := g.WeightsByVertex()
	for _, v := range order {
		if first, last := n.At(v); g.Degree[v] > 0 {
			if least := bound.Sizes(capacity[first:last]).LeastShare(weightsAt(v), g.Total[v], peak); least.Compare(peak) > 0 {
				peak, vertex = least, v
			}
		}
	}
	return peak, vertex
}
