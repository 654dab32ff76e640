package rearrange

import (
	"errors"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// A tierAttempt is an attempt where paths have more than two hops.
type tierAttempt struct {
	*attempt
	tiered *tiered
}

func (t *tiered) assign(on *attempt, c *colorer) (fabric.Paths, error) {
	a := tierAttempt{on, t}
	if err := a.cables.unjoined(); err != nil {
		return fabric.Paths{}, err
	}
	var routes tiers.Routes
	var err error
	switch {
	case len(a.tiered.Calls) == 0:
		routes = tiers.Routes{}
	case a.cables.Tiers() == 2: // hosts leave no choice, so the first coloring is the whole problem
		routes, err = a.tiered.Twice(a.asTwoTiers(c))
	case c.walk == nil:
		routes, err = a.tiered.Twice(a.stage(c.goal, c.name, 0))
	default:
		routes = c.walk(a)
	}
	if _, noRoom := errors.AsType[*NotRoutedError](err); noRoom || err == nil && routes == nil {
		err = ErrNoRoom
	}
	if err != nil {
		return fabric.Paths{}, err
	}
	return a.tiered.Paths(routes), nil
}

// stage returns a two-tier strategy as one of the two colorings. It may take so many steps for each call.
func (a tierAttempt) stage(goal Goal, strategy string, stepsEach int64) tiers.Colorer {
	return func(calls *fabric.CallSet, topology *fabric.Topology) (fabric.Paths, error) {
		p, err := NewProblemOn(calls, topology)
		if err != nil {
			return fabric.Paths{}, err
		}
		solve := p.Route
		if goal == Congestion {
			solve = p.Overload
		}
		r, err := solve(a.ctx, Options{Strategy: strategy, Seed: a.Seed, PeakOnly: true, Steps: 1 + stepsEach*int64(len(calls.Calls))})
		if err != nil {
			return fabric.Paths{}, err
		}
		return r.Paths(), nil
	}
}

// asTwoTiers passes the whole attempt on, and keeps what it proves.
func (a tierAttempt) asTwoTiers(c *colorer) tiers.Colorer {
	return func(calls *fabric.CallSet, topology *fabric.Topology) (fabric.Paths, error) {
		p, err := NewProblemOn(calls, topology)
		if err != nil {
			return fabric.Paths{}, err
		}
		task := &Task{Goal: c.goal, Calls: calls, Cabling: topology, Options: a.Options, problem: p}
		paths, err := c.assign(meter.With(a.ctx, a.meter), task)
		if a.searchedBound = task.proved; task.proved > p.cables.working {
			a.searchedBound = a.cables.working + 1
		}
		return paths, err
	}
}

// bestStage is [Best] as a coloring that only gives a start, so the calls of one that fails are left to the search.
func (a tierAttempt) bestStage(fewest bool) tiers.Colorer {
	const stepsToSpread = 300
	stepsEach := a.steps() / 4 / int64(max(1, len(a.tiered.Calls)))
	color := a.stage(Congestion, Best, min(stepsEach, stepsToSpread))
	if fewest {
		color = a.stage(Sizing, Best, stepsEach)
	}
	return func(calls *fabric.CallSet, topology *fabric.Topology) (fabric.Paths, error) {
		if a.ctx.Err() == nil {
			paths, _ := color(calls, topology)
			return paths, nil
		} else if fewest { // with no time left, one pass must do, and no bound is worked out
			quick, _ := Lookup(Sizing, FirstFitDecreasing)
			paths, _ := quick.AssignPaths(a.ctx, &Task{Goal: Sizing, Calls: calls, Cabling: topology})
			return paths, nil
		}
		return fabric.Paths{}, nil
	}
}

// startOnTiers colors the calls into planes, balances each pod's calls over those, and colors each plane's into
// top switches. Each coloring either takes the fewest switches, or spreads the load over all. It may overload.
func (a tierAttempt) startOnTiers(s *search.Search, aim fabric.Share, fewestPlanes, fewestTops bool) tiers.Routes {
	net, routes := a.tiered.inPlanes, a.tiered.NewRoutes()
	if net.ColorPlanes(routes, a.bestStage(fewestPlanes)) == nil {
		if peak := net.Peak(routes); peak.Compare(aim) > 0 {
			aim = peak
		}
		if !fewestPlanes {
			net.BalancePods(routes, aim, s.Seed, s.Budget.Part(min(4*net.Patience(), s.Budget.Left()/4)))
		}
		if net.ColorTops(routes, a.bestStage(fewestTops)) != nil {
			routes = net.NewRoutes()
		}
	}
	return a.tiered.Spread(a.ctx, routes, net.HeaviestFirst())
}

// fitOnTiers is [Best] for sizing, or with proof [Exact]. It returns nil if it finds no room.
func (a tierAttempt) fitOnTiers(withProof bool) tiers.Routes {
	pods, isPods := a.tiered.pods, a.tiered.isPods()
	fewestPlanes, fewestTops := isPods && a.Middle == 0, isPods && a.Top == 0
	s := a.newSearch(0)
	s.Improved = nil
	best := a.startOnTiers(s, whole(), fewestPlanes, fewestTops)
	if !a.tiered.Holds(best, a.tiered.Capacity) {
		best = a.repairOnTiers(s, best, withProof)
	}
	if best == nil || !isPods {
		return best
	}
	planes := tiers.PlaceSizer{Network: a.tiered.Network, Tier: fabric.MiddleTier, Limits: a.tiered.Capacity}
	if fewestPlanes && !fewestTops { // otherwise the first coloring has searched for them already
		best = search.Fewer(s, planes, best, a.lowerBound())
	}
	if fewestTops {
		open := pods.Middle
		if fewestPlanes {
			open = planes.Used(best)
		}
		tops := tiers.PlaceSizer{Network: a.tiered.Network, Tier: fabric.TopTier, Limits: planes.Within(open)}
		best = search.Fewer(s, tops, best, a.tiered.leastTop(open))
	}
	return best
}

// repairOnTiers lets local search and the complete one take turns, each longer than the last. Without
// proof, the complete search gets only a glance.
func (a tierAttempt) repairOnTiers(s *search.Search, start tiers.Routes, withProof bool) tiers.Routes {
	net := a.tiered
	for turn := 16 * net.Patience(); !s.Budget.Done(); turn += turn / 2 {
		s.Seed++
		for _, within := range slices.Compact([]*tiers.Network{net.inPlanes, net.Network}) {
			if found := search.Repair(s.Part(min(turn, 1+s.Budget.Left()/4*3)), within, start, net.Capacity); found != nil {
				return found
			}
		}
		steps := turn / 16
		if withProof {
			steps = 4 * turn
		}
		found, verdict := net.Decide(net.Capacity, nil, 0, s.Budget.Part(steps))
		if verdict == search.Impossible {
			a.searchedBound = a.cables.working + 1
		}
		if verdict != search.Undecided {
			return found
		}
	}
	return nil
}

// lightestOnTiers is [Best] for congestion.
func (a tierAttempt) lightestOnTiers() tiers.Routes {
	net, goal := a.tiered, a.tiered.peak().Peak
	s := a.newSearch(goal.Float())
	best := a.startOnTiers(s, goal, false, false)
	if peak := net.Peak(best); peak.Compare(goal) > 0 && a.ctx.Err() == nil {
		if spread := net.Spread(a.ctx, net.NewRoutes(), net.HeaviestFirst()); net.Peak(spread).Compare(peak) < 0 {
			best = spread
		}
	}
	best, _ = search.LightenBy(s, net, best, goal, func(s *search.Search, start tiers.Routes, limits []int64) (tiers.Routes, search.Verdict) {
		if found, verdict := net.Decide(limits, nil, 0, s.Budget.Part(s.Budget.Left()/8)); verdict != search.Undecided {
			return found, verdict
		}
		return search.Repair(s, net, start, limits), search.Undecided
	})
	return best
}
