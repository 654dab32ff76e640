package rearrange

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A Goal is what a strategy minimizes.
type Goal int

const (
	// Sizing minimizes the middle switches, and overloads no link.
	Sizing Goal = iota
	// Congestion minimizes the fullest link on a given number of middle switches.
	Congestion
)

// A Strategy is a way to assign middle switches.
type Strategy struct {
	Name    string
	Summary string

	goal          Goal
	bipartiteOnly bool
	searches      bool // starts from the best of its goal's other strategies
	color         func(*attempt) graph.Coloring

	// worthTrying, unless nil, says whether a search should try it for a start on so few colors.
	worthTrying func(g *graph.Graph, colors int) bool
}

// table lists every strategy.
func table() []Strategy {
	plain := func(color func(*graph.Graph) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph) }
	}
	fromBound := func(color func(*graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph, a.lowerBound()) }
	}
	onMiddle := func(color func(*graph.Graph, int) graph.Coloring) func(*attempt) graph.Coloring {
		return func(a *attempt) graph.Coloring { return color(a.graph, a.palette()) }
	}
	return []Strategy{
		{Name: "first-fit-decreasing", Summary: "largest call first, on the lowest middle switch that fits",
			color: plain(coloring.FirstFitDecreasing)},
		{Name: "feige-singh-tight", Summary: "Feige–Singh on the smallest palette that works",
			color: fromBound(coloring.FeigeSinghTight)},
		{Name: "best-fit-decreasing", Summary: "largest call first, where it leaves the least room",
			color: plain(coloring.BestFitDecreasing), worthTrying: coloring.BestFitIsQuick},
		{Name: "first-fit", Summary: "in the order given, on the lowest middle switch that fits",
			color: plain(coloring.FirstFit)},
		{Name: "melen-turner", Summary: "König coloring of rate-sorted groups, on the fewest colors that work",
			color: fromBound(coloring.MelenTurner), bipartiteOnly: true, worthTrying: coloring.MelenTurnerMightFit},
		{Name: "feige-singh", Summary: "Figure 1 as published: at most ⌈2.25·load⌉ middle switches",
			color: plain(coloring.FeigeSingh)},
		{Name: "best", Summary: "local search from the best of the above",
			color: (*attempt).fewestMiddle, searches: true},
		{Name: "exact", Summary: "best, then a complete search for a proof",
			color: (*attempt).exactMiddle, searches: true},

		{Name: "least-loaded-decreasing", Summary: "largest call first, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoadedDecreasing)},
		{Name: "melen-turner", Summary: "König coloring of rate-sorted groups",
			goal: Congestion, color: onMiddle(coloring.MelenTurnerOn), bipartiteOnly: true},
		{Name: "least-loaded", Summary: "in the order given, on the emptiest path",
			goal: Congestion, color: onMiddle(coloring.LeastLoaded)},
		{Name: "ecmp", Summary: "a middle switch at random, as an ideal hash picks",
			goal: Congestion, color: func(a *attempt) graph.Coloring { return coloring.Hashed(a.graph, a.Middle, a.Seed) }},
		{Name: "best", Summary: "local search from the best of the above",
			goal: Congestion, color: (*attempt).lowestPeak, searches: true},
	}
}

// Strategies returns the strategies for a goal.
func Strategies(goal Goal) []Strategy {
	var list []Strategy
	for _, s := range table() {
		if s.goal == goal {
			list = append(list, s)
		}
	}
	return list
}

// Strategies returns the strategies for a goal that can take these calls.
func (p *Problem) Strategies(goal Goal) []Strategy {
	var list []Strategy
	for _, s := range Strategies(goal) {
		if !s.bipartiteOnly || !p.calls.General {
			list = append(list, s)
		}
	}
	return list
}

func (p *Problem) lookup(goal Goal, name string) (Strategy, error) {
	if name == "" {
		name = "best"
	}
	var names []string
	for _, s := range p.Strategies(goal) {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	if slices.ContainsFunc(p.Strategies(Congestion), func(s Strategy) bool { return s.Name == name }) {
		return Strategy{}, fmt.Errorf("%s may overload links, so it goes only with --middle M --overload", name)
	}
	what := "strategy"
	if goal == Congestion {
		what = "congestion strategy"
	}
	if p.calls.General {
		what = "general-graph " + what
	}
	return Strategy{}, suggest.Unknown(what, name, names)
}
