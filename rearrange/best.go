package rearrange

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// An attempt is one strategy at work on a problem.
type attempt struct {
	*Problem
	Options
	ctx           context.Context // ends the search, and hurries its starts
	closing       context.Context // ends what follows the search
	meter         meter.Meter
	searchedBound int // middle switches that are proved necessary, once a search has begun
}

func (p *Problem) newAttempt(ctx context.Context, opts Options) (*attempt, context.CancelFunc) {
	a, stop := &attempt{Problem: p, Options: opts, ctx: meter.Muted(ctx), meter: meter.Of(ctx)}, func() {}
	if opts.Time > 0 {
		a.ctx, stop = context.WithTimeout(a.ctx, opts.Time)
	}
	a.closing = a.ctx
	return a, stop
}

// saveTimeForClosing ends the search once three quarters of the time have passed.
func (a *attempt) saveTimeForClosing() (stop context.CancelFunc) {
	deadline, isTimed := a.ctx.Deadline()
	if !isTimed || a.Time == 0 {
		return func() {}
	}
	a.ctx, stop = context.WithDeadline(a.ctx, deadline.Add(-a.Time/4))
	return stop
}

// A kernel is the searches of one kind of fabric, and all else that [Best] and [Exact] do differently there.
type kernel[R any] interface {
	search.Settler[R]
	search.Lightener[R]

	// start returns the routing of a strategy that does not search. It is nil if that finds none, does
	// not run here, or is not worth trying for so many middle switches.
	start(c *colorer, middle int) R
	// promised is the most middle switches that a routing may use, even from a canceled search.
	promised() int
	// rebuild improves on the best start, which may be nil, by what needs no local search of the calls.
	rebuild(s *search.Search, best R) R
	// level evens out the links below the fullest.
	level(R) R
}

func (a *attempt) lowerBound() int { return a.bound().middle }

// asked is the count of middle switches that the calls must fit, or 0 for the fewest.
func (a *attempt) asked() int { return min(a.Middle, a.cables.working) }

// enough is the count of middle switches at which a search may stop.
func (a *attempt) enough() int { return max(a.lowerBound(), a.searchedBound, a.asked()) }

func (a *attempt) steps() int64 { return cmp.Or(a.Steps, DefaultSteps) }

// newSearch returns a search with the whole budget, which reports its progress toward a bound.
func (a *attempt) newSearch(bound float64) *search.Search {
	steps, workers := a.steps(), 1
	if a.Time > 0 {
		steps, workers = math.MaxInt64/2, runtime.GOMAXPROCS(0)
	}
	s := &search.Search{Seed: a.Seed, Budget: search.NewBudget(a.ctx, steps), Workers: workers}
	s.Budget.Report(a.meter)
	if a.Progress != nil {
		s.Improved = func(value float64) { a.Progress(value, bound) }
	}
	return s
}

// starts returns the strategies that a search begins with.
func (a *attempt) starts(goal Goal) []*colorer {
	own := slices.DeleteFunc(colorers(), func(c *colorer) bool { return c.goal != goal || !c.takes(a.Problem) })
	return own[:slices.IndexFunc(own, func(c *colorer) bool { return c.searches })]
}

// fewestOfStarts returns the start that uses the fewest middle switches, or nil if none has room.
func fewestOfStarts[R ~[]E, E any](a *attempt, g kernel[R], s *search.Search) (best R) {
	fewest, promised := math.MaxInt, g.promised()
	for _, c := range a.starts(Sizing) {
		if fewest <= promised && (fewest <= a.enough() || a.ctx.Err() != nil) {
			break
		}
		routing := g.start(c, fewest-1)
		if routing == nil {
			continue
		}
		if used := g.Used(routing); used < fewest {
			best, fewest = routing, used
			s.Report(float64(fewest))
		}
	}
	return best
}

// fewestMiddle is [Best] for sizing, or with proof [Exact]. It returns nil if it finds no room.
func fewestMiddle[R ~[]E, E any](a *attempt, g kernel[R], withProof bool) R {
	a.searchedBound = a.lowerBound()
	s := a.newSearch(float64(a.searchedBound))
	best := g.rebuild(s, fewestOfStarts(a, g, s))
	if a.asked() > 0 && a.searchedBound > a.asked() {
		return best
	}
	if !withProof {
		return search.Fewer(s, g, best, a.enough())
	}
	if a.Time <= 0 { // in steps, exact first does all that best does, so that it is never worse
		best = search.Fewer(s, g, best, a.enough())
		s = a.newSearch(float64(a.searchedBound))
	}
	best, a.searchedBound = search.Settle(s, g, best, a.searchedBound, a.asked())
	return best
}

// lowestPeak is [Best] for congestion.
func lowestPeak[R ~[]E, E any](a *attempt, g kernel[R]) (best R) {
	if !a.PeakOnly {
		defer a.saveTimeForClosing()()
	}
	bound := a.leastPeak(a.Middle).share
	s := a.newSearch(bound.Float())
	var lowest fabric.Share
	for _, c := range a.starts(Congestion) {
		routing := g.start(c, a.Middle)
		if routing == nil {
			continue
		}
		if peak := g.Peak(routing); best == nil || peak.Compare(lowest) < 0 {
			best, lowest = routing, peak
			s.Report(lowest.Float())
		}
		if lowest.Compare(bound) <= 0 || a.ctx.Err() != nil {
			break
		}
	}
	best = search.Lighten(s, g, best, bound)
	if a.PeakOnly || a.closing.Err() != nil {
		return best
	}
	return g.level(best)
}

// levelOn has a quarter of a search's steps, and at most that of its time.
func (a *attempt) levelOn(net *network.Network, routes network.Routes) network.Routes {
	return cabled.Level(a.graph, net, routes, a.Seed, search.NewBudget(a.closing, a.steps()/4))
}
