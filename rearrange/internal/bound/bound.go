// Package bound proves that a graph needs so many colors, or so much capacity.
// The edges at one vertex must pack into the colors as items do into bins, so
// every bound here is a bin-packing bound at some vertex.
package bound

import (
	"cmp"
	"slices"
	"sort"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Colors returns a number of colors that every proper coloring needs, and a
// vertex that forces it.
func Colors(g *graph.Graph) (colors int, vertex int32) {
	weightsAt := g.WeightsByVertex()
	var open []int32 // vertices at which a dearer bound might still be higher
	for _, v := range busiestFirst(g) {
		weights := weightsAt(v)
		if len(weights) <= colors || quickPacking(weights, g.Capacity) <= colors {
			continue
		}
		if bins := Bins(weights, g.Capacity); bins > colors {
			colors, vertex = bins, v
		}
		open = append(open, v)
	}
	work := patternWork
	for _, v := range open {
		if work <= 0 {
			break
		}
		if bins := patternBound(weightsAt(v), g.Capacity, colors, &work); bins > colors {
			colors, vertex = bins, v
		}
	}
	return colors, vertex
}

// Peak returns a load that some color must reach at some vertex when there are
// only so many colors, and a vertex that forces it.
func Peak(g *graph.Graph, colors int) (peak int64, vertex int32) {
	weightsAt := g.WeightsByVertex()
	for _, v := range busiestFirst(g) {
		weights := weightsAt(v)
		if len(weights) == 0 {
			break
		}
		least := max(peak, weights[0], ceilDiv(g.Total[v], int64(colors)), pigeonholePeak(weights, colors))
		if Bins(weights, least) > colors {
			// Bisection only ever steps past a capacity that is proved too small.
			least += int64(sort.Search(int(weights[0]), func(extra int) bool {
				return Bins(weights, least+int64(extra)) <= colors
			}))
		}
		if least > peak {
			peak, vertex = least, v
		}
	}
	return peak, vertex
}

// pigeonholePeak uses that, of the k·bins+1 heaviest items, some bin holds k+1.
func pigeonholePeak(weights []int64, bins int) int64 {
	const deepest = 64
	var peak int64
	for k := 1; k <= deepest && k*bins < len(weights); k++ {
		var sum int64
		for _, w := range weights[k*bins-k : k*bins+1] {
			sum += w
		}
		peak = max(peak, sum)
	}
	return peak
}

func busiestFirst(g *graph.Graph) []int32 {
	order := make([]int32, g.Vertices)
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(g.Total[b], g.Total[a]), cmp.Compare(a, b)) })
	return order
}

// quickPacking returns the bins of one valid packing, which no bound can pass:
// each bin takes the heaviest items that fit, then the lightest.
func quickPacking(weights []int64, capacity int64) int {
	bins := 0
	for heavy, light := 0, len(weights)-1; heavy <= light; bins++ {
		room := capacity
		for ; heavy <= light && weights[heavy] <= room; heavy++ {
			room -= weights[heavy]
		}
		for ; heavy <= light && weights[light] <= room; light-- {
			room -= weights[light]
		}
	}
	return bins
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
