// Package decomposition is the kind of experiment that asks how far from the shares a random multigraph's parts come out.
package decomposition

import (
	"context"
	"math/big"
	"math/rand/v2"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange/balance"
)

// randomParts is the strategy that the bounds are compared with.
const randomParts = "random"

type result struct{ before, after balance.Deviation }

func sheet() kind.Sheet[result] {
	aboveBefore := kind.Count("above_before", func(r result) int { return r.before.Above })
	belowBefore := kind.Count("below_before", func(r result) int { return r.before.Below })
	outsideBefore := kind.Count("outside_before", func(r result) int { return r.before.Outside })
	above := kind.Count("above", func(r result) int { return r.after.Above })
	below := kind.Count("below", func(r result) int { return r.after.Below })
	outside := kind.Count("outside", func(r result) int { return r.after.Outside })
	meets := kind.Whether("meets_conjecture", func(r result) bool { return r.after.MeetsConjecture() })

	s := kind.Sheet[result]{Measures: []kind.Value[result]{aboveBefore, belowBefore, outsideBefore, above, below, outside, meets}}
	for _, m := range []kind.Value[result]{aboveBefore, belowBefore, above, below} {
		s.Statistics = append(s.Statistics, m.Mean(), m.Min(), m.Max())
	}
	s.Statistics = append(s.Statistics, outsideBefore.Mean(), outside.Mean(), meets.Mean().As(meets.Name))
	return s
}

// Kind returns the kind.
func Kind() *kind.Kind {
	return &kind.Kind{
		Schema:  config.Schema{Name: "decomposition", Strategies: append(balance.BoundNames(), randomParts), New: func() config.Setup { return &setup{} }},
		Columns: sheet().Columns(),
		Figures: kind.Figures{Charts: charts, Finding: finding, Brief: brief, Pairs: figure.Contest{Column: "outside_mean", Trial: figure.Column("outside")}.Pairs,
			Question: "How far from its share of the edges does any vertex come out, in any part?",
			Caption:  "Worst deviation above/below, before → after the swaps."},
	}
}

type setup struct {
	edges   int
	shares  []*big.Rat
	general bool
}

func (u *setup) Keys(s *config.Settings) []config.Key {
	return []config.Key{
		{Path: "edges", Default: "1000", Parse: config.Whole(&u.edges, 1, fabric.MaxCalls), Column: "edges"},
		{Path: "shares", Default: "[4, 2, 1]", Parse: config.Shares(&u.shares), Reach: config.ShapesTrial},
		{Path: "general", Default: "false", Parse: config.Boolean(&u.general), Column: "general"},
		s.SwitchesKey(nil),
	}
}

func (u *setup) Check(c *config.Config, p *config.Point) error {
	vertices := 2 * p.Fabric.Switches
	if u.general {
		vertices = p.Fabric.Switches
	}
	if vertices < 2 || vertices*len(u.shares) > balance.MaxConstraints {
		return c.Errorf("fabric.switches", "a graph needs two vertices, and vertices × parts has a limit of %d", balance.MaxConstraints)
	}
	return nil
}

func (*setup) Ready(*config.Point, *workload.Workload) error { return nil }

// Bytes implements [kind.Sizer].
func (u *setup) Bytes(*config.Point, *workload.Workload) (float64, string) {
	const eachEdge = 200
	return eachEdge * float64(u.edges), "edges"
}

func (u *setup) Calls(t kind.Trial) (*fabric.CallSet, error) {
	random, vertices := rand.New(rand.NewPCG(t.Seed("traffic"), 0xed9e5)), int32(t.Fabric.Switches)
	edges := &fabric.CallSet{Capacity: 1, General: u.general}
	for len(edges.Calls) < u.edges {
		if from, to := random.Int32N(vertices), random.Int32N(vertices); from != to || !u.general {
			edges.Calls = append(edges.Calls, fabric.Call{Ingress: from, Egress: to, Rate: 1})
		}
	}
	return edges, nil
}

func (u *setup) Prepare(t kind.Trial) (kind.Measure, error) {
	edges, err := u.Calls(t)
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		if s.Name == randomParts {
			parts, err := balance.Random(len(edges.Calls), u.shares, t.Seed("strategy"))
			if err != nil {
				return nil, err
			}
			deviation, err := balance.Measure(edges, u.shares, parts)
			return sheet().Record(result{deviation, deviation}), err
		}
		bound, err := balance.ParseBound(s.Name)
		if err != nil {
			return nil, err
		}
		d, err := balance.Decompose(ctx, edges, balance.Options{Shares: u.shares, Bound: bound, Progress: meter.Of(ctx)})
		if err != nil {
			return nil, err
		}
		return sheet().Record(result{d.BeforeSwaps, d.Deviation}), nil
	}, err
}

func (*setup) NewSummary(*config.Point, string) kind.Summary { return sheet().NewSummary() }
