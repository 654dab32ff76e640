package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Local is a local search on one graph.
type Local struct {
	Graph  *graph.Graph
	Seed   uint64
	Budget *Budget

	// Workers above 1 race each other, each with the whole budget, and the
	// result no longer repeats.
	Workers int

	// Improved, unless nil, hears each new count of colors or peak.
	Improved func(value int64)
}

// FewerColors removes one color at a time from a proper, compact coloring,
// until it is down to goal or the budget ends.
func (l *Local) FewerColors(best graph.Coloring, goal int) graph.Coloring {
	for best.Span() > max(goal, 1) {
		found := l.repair(withoutLightestColor(l.Graph, best), best.Span()-1, l.Graph.Capacity, l.Budget)
		if found == nil {
			break
		}
		best = found
		l.report(int64(best.Compact()))
	}
	return best
}

// LowerPeak lowers the most that any of the palette's colors carries at a
// vertex, until that is down to goal or the budget ends. It aims halfway to the
// lowest peak that it has not yet failed at, and tries again with more patience
// when the two meet.
func (l *Local) LowerPeak(best graph.Coloring, palette int, goal int64) graph.Coloring {
	peak := l.Graph.Peak(best)
	patience := int64(400 * (len(best) + palette))
	for hoped := goal; peak > goal && l.Budget.spend(len(best)); {
		target := hoped + (peak-1-hoped)/2
		l.Seed++
		if found := l.repair(best, palette, target, l.Budget.part(patience)); found != nil {
			best, peak = found, l.Graph.Peak(found)
			l.report(peak)
		} else {
			hoped = target + 1
		}
		// A gap under a 64th of the way to the goal is not worth bisecting.
		if peak-hoped <= (peak-goal)/64 {
			hoped, patience = goal, min(4*patience, math.MaxInt64/8)
		}
	}
	return best
}

func (l *Local) report(value int64) {
	if l.Improved != nil {
		l.Improved(value)
	}
}

func (l *Local) repair(start graph.Coloring, palette int, capacity int64, budget *Budget) graph.Coloring {
	return race(l, budget, func(seed uint64, own *Budget) graph.Coloring {
		return repair(l.Graph, start, palette, capacity, seed, own)
	})
}

// race returns the first result that any worker comes to, or nil.
func race[Result graph.Coloring | network.Routes](l *Local, budget *Budget, try func(seed uint64, own *Budget) Result) Result {
	if l.Workers <= 1 {
		return try(l.Seed, budget)
	}
	found := onEveryWorker(l, budget, func(_ int, seed uint64, own *Budget) (Result, bool) {
		result := try(seed, own)
		return result, result != nil
	})
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

// onEveryWorker gives each worker a seed and the whole budget, until one has a result
// that is final. It returns the results that are not empty, in order of worker.
func onEveryWorker[Result graph.Coloring | network.Routes](l *Local, budget *Budget, try func(worker int, seed uint64, own *Budget) (result Result, final bool)) []Result {
	ctx, stop := context.WithCancel(budget.ctx)
	defer stop()
	found, spent := make([]Result, l.Workers), make([]int64, l.Workers)
	var workers sync.WaitGroup
	for w := range l.Workers {
		workers.Go(func() {
			own := NewBudget(ctx, budget.left)
			result, final := try(w, l.Seed+uint64(w)<<32, own)
			if final {
				stop()
			}
			found[w], spent[w] = result, budget.left-own.left
		})
	}
	workers.Wait()
	budget.spend(int(slices.Max(spent)))
	return slices.DeleteFunc(found, func(r Result) bool { return len(r) == 0 })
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
