package rearrange

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// The names of the built-in strategies.
const (
	FirstFit           = "first-fit"
	FirstFitDecreasing = "first-fit-decreasing"
	BestFitDecreasing  = "best-fit-decreasing"
	FeigeSingh         = "feige-singh"
	FeigeSinghTight    = "feige-singh-tight"
	MelenTurner        = "melen-turner"
	Best               = "best"
	Exact              = "exact"

	LeastLoaded           = "least-loaded"
	LeastLoadedDecreasing = "least-loaded-decreasing"
	ECMP                  = "ecmp"
)

// A colorer is a built-in strategy, as the searches know it.
type colorer struct {
	name, summary string
	goal          Goal
	bipartiteOnly bool
	searches      bool // starts from the best of its goal's other strategies
	color         func(*attempt) graph.Coloring

	// worthTrying, unless nil, says whether a search should try it for a start on so few colors.
	worthTrying func(g *graph.Graph, colors int) bool
}

// colorers lists every built-in strategy.
func colorers() []*colorer {
	plain := func(color func(*graph.Graph) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph) }
	}
	fromBound := func(color func(*graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph, a.lowerBound()) }
	}
	onMiddle := func(color func(*graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph, a.palette()) }
	}
	return []*colorer{
		{name: FirstFitDecreasing, summary: "largest call first, on the lowest middle switch that fits",
			color: plain(coloring.FirstFitDecreasing)},
		{name: FeigeSinghTight, summary: "Feige–Singh on the smallest palette that works",
			color: fromBound(coloring.FeigeSinghTight)},
		{name: BestFitDecreasing, summary: "largest call first, where it leaves the least room",
			color: plain(coloring.BestFitDecreasing), worthTrying: coloring.BestFitIsQuick},
		{name: FirstFit, summary: "in the order given, on the lowest middle switch that fits",
			color: plain(coloring.FirstFit)},
		{name: MelenTurner, summary: "König coloring of rate-sorted groups, on the fewest colors that work",
			color: fromBound(coloring.MelenTurner), bipartiteOnly: true, worthTrying: coloring.MelenTurnerMightFit},
		{name: FeigeSingh, summary: "Figure 1 as published: at most ⌈2.25·load⌉ middle switches",
			color: plain(coloring.FeigeSingh)},
		{name: Best, summary: "local search from the best of the above",
			color: (*attempt).fewestMiddle, searches: true},
		{name: Exact, summary: "best, then a complete search for a proof",
			color: (*attempt).exactMiddle, searches: true},

		{name: LeastLoadedDecreasing, summary: "largest call first, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoadedDecreasing)},
		{name: MelenTurner, summary: "König coloring of rate-sorted groups",
			goal: Congestion, color: onMiddle(coloring.MelenTurnerOn), bipartiteOnly: true},
		{name: LeastLoaded, summary: "in the order given, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoaded)},
		{name: ECMP, summary: "a middle switch at random, as an ideal hash picks",
			goal: Congestion, color: func(a *attempt) graph.Coloring { return coloring.Hashed(a.graph, a.Middle, a.Seed) }},
		{name: Best, summary: "local search from the best of the above",
			goal: Congestion, color: (*attempt).lowestPeak, searches: true},
	}
}

func (c *colorer) strategy() Strategy {
	return Strategy{Name: c.name, Summary: c.summary, Assign: c.assign, builtIn: c}
}

func (c *colorer) takes(calls *fabric.CallSet) bool { return !c.bipartiteOnly || !calls.General }

func (c *colorer) assign(ctx context.Context, t *Task) ([]int32, error) {
	p, err := t.prepared()
	switch {
	case err != nil:
		return nil, err
	case c.goal != t.Goal:
		return nil, &GoalError{c.name, c.goal}
	case !c.takes(p.calls):
		return nil, errors.New("it needs a bipartite graph")
	}
	if err := t.check(t.Goal); err != nil {
		return nil, err
	}
	a, stop := p.newAttempt(ctx, t.Options)
	defer stop()
	colors := c.color(a)
	if c.goal == Sizing {
		colors.Compact()
	}
	if p == t.problem {
		t.proved = max(t.proved, a.searchedBound)
	}
	return p.graph.InCallerOrder(colors), nil
}

// Strategies returns the built-in strategies for a goal.
func Strategies(goal Goal) []Strategy {
	var list []Strategy
	for _, c := range colorers() {
		if c.goal == goal {
			list = append(list, c.strategy())
		}
	}
	return list
}

// Strategies returns the built-in strategies for a goal that can take these calls.
func (p *Problem) Strategies(goal Goal) []Strategy {
	return slices.DeleteFunc(Strategies(goal), func(s Strategy) bool { return !s.builtIn.takes(p.calls) })
}

// A GoalError says that a strategy was asked for what it does not do.
type GoalError struct {
	Strategy string
	Goal     Goal // that it does serve
}

func (e *GoalError) Error() string {
	if e.Goal == Congestion {
		return e.Strategy + " may overload links"
	}
	return e.Strategy + " does not keep to a given number of middle switches"
}

// Lookup returns the built-in strategy of a name, or [Best] for "".
func Lookup(goal Goal, name string) (Strategy, error) {
	return lookup(Strategies(goal), "", goal, name)
}

// Lookup is the function [Lookup], among the strategies that can take these calls.
func (p *Problem) Lookup(goal Goal, name string) (Strategy, error) {
	if p.calls.General {
		return lookup(p.Strategies(goal), "general-graph ", goal, name)
	}
	return Lookup(goal, name)
}

func lookup(among []Strategy, what string, goal Goal, name string) (Strategy, error) {
	var names []string
	for _, s := range among {
		if s.Name == cmp.Or(name, Best) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	if goal == Congestion {
		what += "congestion "
	} else if slices.ContainsFunc(Strategies(Congestion), func(s Strategy) bool { return s.Name == name && !s.builtIn.bipartiteOnly }) {
		return Strategy{}, &GoalError{name, Congestion}
	}
	return Strategy{}, suggest.Unknown(what+"strategy", name, names)
}
