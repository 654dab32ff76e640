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
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/tiers"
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
	NineFifths            = "nine-fifths"
)

// A colorer is a built-in strategy, as the searches know it.
type colorer struct {
	name, summary string
	goal          Goal
	bipartiteOnly bool
	twoTiersOnly  bool
	guaranteed    bool // to keep within [Routing.Guarantee]
	searches      bool // starts from the best of the strategies that are listed before it
	color         func(*attempt) graph.Coloring

	// route is color on real cables, and returns nil if it finds no room. Without it, the strategy needs a regular fabric.
	route func(*attempt) network.Routes

	// walk is color over whole paths, on three tiers. Without it, color is applied twice, to a regular fabric.
	walk func(tierAttempt) tiers.Routes

	// worthTrying, unless nil, says whether a search should try it for a start on so few colors.
	worthTrying func(g *graph.Graph, colors int) bool
}

// colorers lists every built-in strategy.
func colorers() []*colorer {
	plain := func(color func(*graph.Graph) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph) }
	}
	fromBound := func(color func(context.Context, *graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.ctx, a.graph, a.lowerBound()) }
	}
	onMiddle := func(color func(context.Context, *graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.ctx, a.graph, a.palette()) }
	}
	return []*colorer{
		{name: FirstFitDecreasing, summary: "largest call first, on the lowest middle switch that fits",
			color: plain(coloring.FirstFitDecreasing),
			route: func(a *attempt) network.Routes { return a.cables.net().Fit(a.graph, nil, false) },
			walk:  func(a tierAttempt) tiers.Routes { return a.tiered.FirstFit(a.tiered.HeaviestFirst()) }},
		{name: FeigeSinghTight, summary: "Feige–Singh on the smallest palette that works",
			color: fromBound(coloring.FeigeSinghTight), guaranteed: true},
		{name: BestFitDecreasing, summary: "largest call first, where it leaves the least room",
			color: plain(coloring.BestFitDecreasing), worthTrying: coloring.BestFitIsQuick,
			route: func(a *attempt) network.Routes { return a.cables.net().Fit(a.graph, nil, true) },
			walk:  func(a tierAttempt) tiers.Routes { return a.tiered.BestFit(a.tiered.HeaviestFirst()) }},
		{name: FirstFit, summary: "in the order given, on the lowest middle switch that fits",
			color: plain(coloring.FirstFit),
			route: func(a *attempt) network.Routes { return a.cables.net().Fit(a.graph, a.graph.Arrival(), false) },
			walk:  func(a tierAttempt) tiers.Routes { return a.tiered.FirstFit(a.tiered.AsGiven()) }},
		{name: MelenTurner, summary: "König coloring of rate-sorted groups, on the fewest colors that work",
			color: fromBound(coloring.MelenTurner), bipartiteOnly: true, worthTrying: coloring.MelenTurnerMightFit},
		{name: FeigeSingh, summary: "Figure 1 as published: at most ⌈2.25·load⌉ middle switches",
			color: func(a *attempt) graph.Coloring { return coloring.FeigeSinghWithin(a.graph, a.Middle) }, guaranteed: true},
		{name: Best, summary: "local search from the best of the above",
			searches: true, guaranteed: true,
			color: func(a *attempt) graph.Coloring { return fewestMiddle(a, a.idealKernel(), false) },
			route: func(a *attempt) network.Routes { return fewestMiddle(a, a.cabledKernel(), false) },
			walk:  func(a tierAttempt) tiers.Routes { return a.fitOnTiers(false) }},
		{name: Exact, summary: "best, then a complete search for a proof",
			searches: true, guaranteed: true,
			color: func(a *attempt) graph.Coloring { return fewestMiddle(a, a.idealKernel(), true) },
			route: func(a *attempt) network.Routes { return fewestMiddle(a, a.cabledKernel(), true) },
			walk:  func(a tierAttempt) tiers.Routes { return a.fitOnTiers(true) }},

		{name: LeastLoadedDecreasing, summary: "largest call first, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoadedDecreasing),
			route: func(a *attempt) network.Routes { return a.cables.net().Spread(a.ctx, a.graph, nil) },
			walk: func(a tierAttempt) tiers.Routes {
				return a.tiered.Spread(a.ctx, a.tiered.NewRoutes(), a.tiered.HeaviestFirst())
			}},
		{name: MelenTurner, summary: "König coloring of rate-sorted groups",
			goal: Congestion, color: func(a *attempt) graph.Coloring { return coloring.MelenTurnerOn(a.graph, a.palette()) }, bipartiteOnly: true},
		{name: LeastLoaded, summary: "in the order given, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoaded),
			route: func(a *attempt) network.Routes { return a.cables.net().Spread(a.ctx, a.graph, a.graph.Arrival()) },
			walk: func(a tierAttempt) tiers.Routes {
				return a.tiered.Spread(a.ctx, a.tiered.NewRoutes(), a.tiered.AsGiven())
			}},
		{name: ECMP, summary: "a path at random, as an ideal hash picks",
			goal: Congestion, color: func(a *attempt) graph.Coloring { return coloring.Hashed(a.graph, a.Middle, a.Seed) },
			route: func(a *attempt) network.Routes { return a.cables.net().Hashed(a.graph, a.Seed) },
			walk:  func(a tierAttempt) tiers.Routes { return a.tiered.Hashed(a.Seed) }},
		{name: Best, summary: "local search from the best of the above",
			goal: Congestion, searches: true,
			color: func(a *attempt) graph.Coloring { return lowestPeak(a, a.idealKernel()) },
			route: func(a *attempt) network.Routes { return lowestPeak(a, a.cabledKernel()) },
			walk:  tierAttempt.lightestOnTiers},
		{name: NineFifths, summary: "melen-turner, but small calls last: at most 9/5 of the optimum",
			goal: Congestion, color: onMiddle(coloring.NineFifths), bipartiteOnly: true, twoTiersOnly: true},
	}
}

func (c *colorer) strategy() Strategy {
	assign := func(ctx context.Context, t *Task) ([]int32, error) {
		paths, err := c.assign(ctx, t)
		return paths.Middle, err
	}
	return Strategy{Name: c.name, Summary: c.summary, Assign: assign, AssignPaths: c.assign, builtIn: c}
}

func (c *colorer) isWorthTrying(g *graph.Graph, colors int) bool {
	return c.worthTrying == nil || c.worthTrying(g, colors)
}

func (c *colorer) takes(p *Problem) bool { return c.refusal(p) == nil }

// refusal says why the strategy cannot route a problem, if it cannot.
func (c *colorer) refusal(p *Problem) error {
	hasTop := p.cables.Tiers() > 2
	switch {
	case c.twoTiersOnly && hasTop:
		return &IrregularError{Strategy: c.name, needsTwoTiers: true}
	case c.route == nil && !p.Regular():
		return &IrregularError{Strategy: c.name, hasTop: hasTop}
	case c.bipartiteOnly && p.calls.General:
		return errors.New("it needs a bipartite graph")
	}
	return nil
}

// An IrregularError says that a strategy needs a regular fabric.
type IrregularError struct {
	Strategy              string
	hasTop, needsTwoTiers bool
}

func (e *IrregularError) Error() string {
	if e.needsTwoTiers {
		return e.Strategy + " needs a fabric of two tiers"
	}
	if e.hasTop {
		return e.Strategy + " needs a regular fabric, in which equal cables join all of each pod, and all of each plane"
	}
	return e.Strategy + " needs a regular fabric, in which equal cables join every edge switch to every working middle switch"
}

func (c *colorer) assign(ctx context.Context, t *Task) (paths fabric.Paths, err error) {
	p, err := t.prepared()
	switch {
	case err != nil:
		return paths, err
	case c.goal != t.Goal:
		return paths, &GoalError{c.name, c.goal}
	}
	if err := cmp.Or(c.refusal(p), t.check(t.Goal)); err != nil {
		return paths, err
	}
	a, stop := p.newAttempt(ctx, t.Options)
	defer stop()
	if !c.searches { // only as the start of a search may it be hurried
		a.ctx = context.WithoutCancel(a.ctx)
	}
	paths, err = p.kind.assign(a, c)
	if p == t.problem {
		t.proved = max(t.proved, a.searchedBound)
	}
	return paths, err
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
	return slices.DeleteFunc(Strategies(goal), func(s Strategy) bool { return !s.builtIn.takes(p) })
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
	s, err := Lookup(goal, name)
	if err == nil && !s.builtIn.takes(p) {
		return Strategy{}, s.builtIn.refusal(p)
	}
	return s, err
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
	} else if slices.ContainsFunc(Strategies(Congestion), func(s Strategy) bool { return s.Name == name && name != MelenTurner }) {
		return Strategy{}, &GoalError{name, Congestion}
	}
	return Strategy{}, suggest.Unknown(what+"strategy", name, names)
}
