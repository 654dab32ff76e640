package rearrange

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// An attempt is one strategy at work on a problem.
type attempt struct {
	*Problem
	Options
	ctx, untimed  context.Context
	searchedBound int
}

func (p *Problem) newAttempt(ctx context.Context, opts Options) (*attempt, context.CancelFunc) {
	a, stop := &attempt{Problem: p, Options: opts, ctx: ctx, untimed: ctx}, func() {}
	if opts.Time > 0 {
		a.ctx, stop = context.WithTimeout(ctx, opts.Time)
	}
	return a, stop
}

func (a *attempt) onIdeal(c *colorer) graph.Coloring {
	colors := c.color(a)
	if c.goal == Sizing {
		colors.Compact()
	}
	return colors
}

func (a *attempt) lowerBound() int {
	middle, _ := a.bound()
	return middle
}

// palette is the fabric's middle switches, less those that no call could need.
func (a *attempt) palette() int { return max(1, min(a.Middle, 2*a.graph.MaxDegree())) }

// local returns a search that reports its values, and bound, in so many units.
func (a *attempt) local(bound int64, unit float64) *search.Local {
	steps, workers := cmp.Or(a.Steps, DefaultSteps), 1
	if a.Time > 0 {
		steps, workers = math.MaxInt64/2, runtime.GOMAXPROCS(0)
	}
	return &search.Local{
		Graph: a.graph, Seed: a.Seed, Budget: search.NewBudget(a.ctx, steps), Workers: workers,
		Improved: func(value int64) {
			if a.Progress != nil {
				a.Progress(float64(value)/unit, float64(bound)/unit)
			}
		},
	}
}

// starts returns the strategies that a search begins with.
func (a *attempt) starts(goal Goal) []*colorer {
	return slices.DeleteFunc(colorers(), func(c *colorer) bool { return c.goal != goal || c.searches || !c.takes(a.Problem) })
}

// construct returns the best coloring that needs no search of the graph itself,
// and the search to go on with. Even when canceled, it meets the guarantee.
func (a *attempt) construct() (graph.Coloring, *search.Local) {
	goal, guarantee := max(a.lowerBound(), a.Middle), coloring.Guarantee(a.graph)
	local := a.local(int64(a.lowerBound()), 1)
	var best graph.Coloring
	fewest := math.MaxInt
	for _, c := range a.starts(Sizing) {
		enough := fewest <= guarantee && (fewest <= goal || a.ctx.Err() != nil)
		if enough || c.worthTrying != nil && !c.worthTrying(a.graph, fewest-1) {
			continue
		}
		colors := c.color(a)
		used := colors.Compact()
		if used < fewest {
			best, fewest = colors, used
			local.Improved(int64(fewest))
		}
	}
	if fewest > goal && a.graph.Bipartite() {
		local.PackMatchings(best, goal)
		if used := best.Compact(); used < fewest {
			local.Improved(int64(used))
		}
	}
	return best, local
}

// relax is [attempt.construct] followed by the LP. The search is nil if the calls are proved not to fit the fabric.
func (a *attempt) relax() (graph.Coloring, *search.Local) {
	best, local := a.construct()
	best, a.searchedBound = local.ByPatterns(best, a.lowerBound(), a.Middle, a.proof)
	if a.Middle > 0 && a.searchedBound > a.Middle {
		return best, nil
	}
	return best, local
}

func (a *attempt) fewestMiddle() graph.Coloring {
	best, local := a.relax()
	if local == nil {
		return best
	}
	return local.FewerColors(best, max(a.searchedBound, a.Middle))
}

// exactMiddle first does all that best does, on a budget of its own when that
// is in steps, so that it is never worse.
func (a *attempt) exactMiddle() graph.Coloring {
	best, local := a.relax()
	if local == nil {
		return best
	}
	if a.Time <= 0 {
		best = local.FewerColors(best, max(a.searchedBound, a.Middle))
		local = a.local(int64(a.searchedBound), 1)
	}
	best, a.searchedBound = local.Settle(best, a.searchedBound, a.Middle, a.proof)
	return best
}

func (a *attempt) lowestPeak() graph.Coloring {
	share, _ := a.peakBound(a.Middle)
	peakBound := share.Load
	local := a.local(peakBound, float64(a.graph.Capacity))
	var best graph.Coloring
	lowest := int64(math.MaxInt64)
	for _, c := range a.starts(Congestion) {
		if lowest <= peakBound {
			break
		}
		colors := c.color(a)
		if peak := a.graph.Peak(colors); peak < lowest {
			best, lowest = colors, peak
			local.Improved(lowest)
		}
	}
	return a.levelColors(local.LowerPeak(best, a.palette(), peakBound))
}

// levelColors is [attempt.level] on the ideal fabric, where its table of links is not too large.
func (a *attempt) levelColors(colors graph.Coloring) graph.Coloring {
	g, middle := a.graph, max(a.palette(), colors.Span())
	cabling, err := fabric.Uniform(middle, 1, g.Capacity)
	if err != nil || a.PeakOnly || a.calls.General || !tableFits(g, middle) {
		return colors
	}
	net, routes := network.New(g, cabling, middle), make(network.Routes, len(colors))
	for e, color := range colors {
		routes[e] = net.RouteOf(g.Edges[e], fabric.Path{Middle: color})
	}
	for e, route := range a.level(net, routes) {
		colors[e] = net.MiddleOf[route[0]]
	}
	return colors
}

// level has a quarter of a search's steps, even once its time is up.
func (a *attempt) level(net *network.Network, routes network.Routes) network.Routes {
	if a.PeakOnly || a.untimed.Err() != nil {
		return routes
	}
	local := search.Local{Graph: a.graph, Seed: a.Seed, Budget: search.NewBudget(a.untimed, cmp.Or(a.Steps, DefaultSteps)/4)}
	return (&search.Cabled{Local: local, Net: net}).Level(routes)
}
