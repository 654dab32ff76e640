package ideal

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/pattern"
	"github.com/closfab/closfab/rearrange/internal/search"
)

const (
	glanceSteps  = 1 << 21     // of local search, which are enough for most graphs with few kinds of edge
	patternSteps = 500_000_000 // the most that the LP takes, however long the search
)

// ByPatterns works on the gap between a proper, compact coloring and a lower bound. It takes and returns
// what [search.Settle] does, and leaves that a part of the budget. The bound rises only by an LP of k.Proof.
func ByPatterns(s *search.Search, k *Kernel, best graph.Coloring, lower, enough int) (graph.Coloring, int) {
	goal := max(lower, enough)
	if best.Span() <= goal {
		return best, lower
	}
	demand, edgesOf := pattern.Of(k.Graph)
	if edgesOf == nil {
		return best, lower
	}
	glance := s.Part(min(glanceSteps, int64(256*len(best)*len(edgesOf)), s.Budget.Left()/8))
	best = search.Fewer(glance, k, best, goal)
	if best.Span() <= goal {
		return best, lower
	}
	budget := s.Budget.Part(min(patternSteps, s.Budget.Left()/4*3))
	lp := pattern.NewLP(demand, patternsOf(best, edgesOf), budget.Spend)
	needed := lp.Bound(lower)
	if !k.Rounded() {
		lower = needed
	} else if lighter, edgesOf := pattern.Of(k.Proof); needed > lower && edgesOf != nil {
		lower = pattern.NewLP(lighter, nil, budget.Spend).Bound(lower)
	}
	if enough > 0 && lower > enough {
		return best, lower
	}
	for palette := max(needed, enough); palette < best.Span(); palette++ {
		if lots := lp.Cover(palette); lots != nil {
			best = coloringOf(lots, edgesOf, len(best))
			s.Report(float64(best.Compact()))
		}
		if !budget.Spend(1) {
			break
		}
	}
	return best, lower
}

// patternsOf returns what each color carries.
func patternsOf(colors graph.Coloring, edgesOf [][]int32) []pattern.Pattern {
	patterns := make([]pattern.Pattern, colors.Span())
	for kind, edges := range edgesOf {
		for _, e := range edges {
			p := &patterns[colors[e]]
			if len(*p) == 0 || (*p)[len(*p)-1].Kind != int32(kind) {
				*p = append(*p, pattern.Part{Kind: int32(kind)})
			}
			(*p)[len(*p)-1].Count++
		}
	}
	return slices.CompactFunc(patterns, slices.Equal)
}

// coloringOf fills the lots' colors in turn, for as long as there are edges of a kind.
func coloringOf(lots []pattern.Lot, edgesOf [][]int32, edges int) graph.Coloring {
	colors, left, color := make(graph.Coloring, edges), slices.Clone(edgesOf), int32(0)
	for _, lot := range lots {
		for range lot.Colors {
			for _, part := range lot.Pattern {
				count := min(int(part.Count), len(left[part.Kind]))
				for _, e := range left[part.Kind][:count] {
					colors[e] = color
				}
				left[part.Kind] = left[part.Kind][count:]
			}
			color++
		}
	}
	return colors
}
