package search

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/pattern"
)

const (
	glanceSteps  = 1 << 21     // of local search, which are enough for most graphs with few kinds of edge
	patternSteps = 500_000_000 // the most that the LP takes, however long the search
)

// ByPatterns works on the gap between a proper, compact coloring and a lower bound with the
// configuration LP, if the graph has few kinds of edge. It takes the arguments of [Local.Settle],
// and leaves it a part of the budget.
func (l *Local) ByPatterns(best graph.Coloring, lower, enough int, proof *graph.Graph) (graph.Coloring, int) {
	if best.Span() <= max(lower, enough) {
		return best, lower
	}
	demand, edgesOf := pattern.Of(l.Graph)
	if edgesOf == nil {
		return best, lower
	}
	glance := *l
	glance.Budget = l.Budget.part(min(glanceSteps, int64(256*len(best)*len(edgesOf)), l.Budget.left/8))
	if best = glance.FewerColors(best, max(lower, enough)); best.Span() <= max(lower, enough) {
		return best, lower
	}
	budget := l.Budget.part(min(patternSteps, l.Budget.left/4*3))
	lp := pattern.NewLP(demand, patternsOf(best, edgesOf), budget.spend)
	needed := lp.Bound(lower)
	if proof == l.Graph {
		lower = needed
	} else if lighter, edgesOf := pattern.Of(proof); needed > lower && edgesOf != nil {
		lower = pattern.NewLP(lighter, nil, budget.spend).Bound(lower)
	}
	if enough > 0 && lower > enough {
		return best, lower
	}
	for palette := max(needed, enough); palette < best.Span(); palette++ {
		if lots := lp.Cover(palette); lots != nil {
			best = coloringOf(lots, edgesOf, len(best))
			l.report(int64(best.Compact()))
		}
		if !budget.spend(1) {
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
