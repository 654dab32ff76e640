// Package ideal is the search on the ideal fabric, where all links are alike and a routing is a coloring. Its [Kernel]
// needs no table of cables, and so is faster than the cabled one. [PackMatchings] recovers permutations from the
// traffic, and [ByPatterns] takes a bound and a coloring from the configuration LP.
package ideal

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/complete"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Kernel is a [search.Settler] and a [search.Lightener] of colorings. Those that it sizes are compact.
type Kernel struct {
	Graph   *graph.Graph
	Proof   *graph.Graph // that refutations speak of: Graph itself, unless its weights were rounded up
	Palette int          // the colors that Repair may use
}

// Patience implements [search.Lightener].
func (k *Kernel) Patience() int64 { return search.Patience(len(k.Graph.Edges), k.Palette) }

// Capacities has one entry, which stands for every link.
func (k *Kernel) Capacities() []int64 { return []int64{k.Graph.Capacity} }

// Peak implements [search.Lightener].
func (k *Kernel) Peak(colors graph.Coloring) fabric.Share {
	return fabric.Share{Load: k.Graph.Peak(colors), Capacity: k.Graph.Capacity}
}

// Repair implements [search.Lightener].
func (k *Kernel) Repair(start graph.Coloring, limits []int64, seed uint64, budget *search.Budget) graph.Coloring {
	return repair(k.Graph, start, k.Palette, limits[0], seed, budget)
}

// Used implements [search.Sizer].
func (k *Kernel) Used(colors graph.Coloring) int { return colors.Span() }

// Alike implements [search.Sizer].
func (k *Kernel) Alike() bool { return true }

// Shrink does without the color that carries least.
func (k *Kernel) Shrink(best graph.Coloring, _ int, seed uint64, budget *search.Budget) graph.Coloring {
	start := withoutLightestColor(k.Graph, best)
	found := repair(k.Graph, start, best.Span()-1, k.Graph.Capacity, seed, budget)
	found.Compact()
	return found
}

// Rounded implements [search.Settler].
func (k *Kernel) Rounded() bool { return k.Proof != k.Graph }

// Complete returns a search that keeps what it has learned from one call to the next.
func (k *Kernel) Complete(most int, relaxed bool) search.Decider[graph.Coloring] {
	g := k.Graph
	if relaxed {
		g = k.Proof
	}
	colors := complete.NewColors(g, most)
	if colors == nil {
		return nil
	}
	return func(budget *search.Budget) (graph.Coloring, search.Verdict) {
		found, verdict := colors.Decide(budget)
		found.Compact()
		return found, verdict
	}
}

// withoutLightestColor uncolors the color that carries least, and gives its
// number to the highest.
func withoutLightestColor(g *graph.Graph, colors graph.Coloring) graph.Coloring {
	carried := make([]float64, colors.Span())
	for e, color := range colors {
		carried[color] += float64(g.Edges[e].Weight)
	}
	lightest, highest := int32(slices.Index(carried, slices.Min(carried))), int32(len(carried)-1)
	rest := slices.Clone(colors)
	for e, color := range rest {
		switch color {
		case lightest:
			rest[e] = graph.Uncolored
		case highest:
			rest[e] = lightest
		}
	}
	return rest
}
