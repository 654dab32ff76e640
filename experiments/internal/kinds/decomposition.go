package kinds

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/balance"
)

// decomposition asks how far from the shares a random multigraph's parts come out.
func decomposition() *Kind {
	k := &Kind{
		Name: config.Decomposition, signature: "above_mean",
		Caption:      "Worst deviation above/below, before → after the swaps.",
		Prepare:      prepareDecomposition,
		TrialColumns: []string{"above_before", "below_before", "outside_before", "above", "below", "outside", "meets_conjecture"},
		charts:       decompositionCharts, Finding: decompositionFinding,
		Brief: func(r *Results) *table.Table {
			return pivot(r.Summary, nil, func(row int) string { return deviations(r.Summary, row) })
		},
	}
	var statistics []statistic
	for _, column := range []string{"above_before", "below_before", "above", "below"} {
		statistics = append(statistics, mean(column), statistic{column + "_min", column, least}, statistic{column + "_max", column, most})
	}
	statistics = append(statistics, mean("outside_before"), mean("outside"), statistic{"meets_conjecture", "meets_conjecture", (*stats.Sample).Mean})
	return k.tabulate(func(*config.Point) []string { return nil }, statistics...)
}

func randomGraph(p *config.Point, seed uint64) *fabric.CallSet {
	random, vertices := rand.New(rand.NewPCG(seed, 0xed9e5)), int32(p.Fabric.Switches)
	edges := &fabric.CallSet{Capacity: 1, General: p.General}
	for len(edges.Calls) < p.Edges {
		if u, v := random.Int32N(vertices), random.Int32N(vertices); u != v || !p.General {
			edges.Calls = append(edges.Calls, fabric.Call{Ingress: u, Egress: v, Rate: 1})
		}
	}
	return edges
}

func prepareDecomposition(w *Workload, p *config.Point, trial int) (Measure, error) {
	edges, err := w.Calls(p, trial)
	values := func(before, after balance.Deviation) []float64 {
		return []float64{
			float64(before.Above), float64(before.Below), float64(before.Outside),
			float64(after.Above), float64(after.Below), float64(after.Outside), oneIf(after.MeetsConjecture()),
		}
	}
	return func(ctx context.Context, strategy string) ([]float64, error) {
		if strategy == config.RandomParts {
			parts, err := balance.Random(len(edges.Calls), p.Shares, p.Stream(trial, "strategy"))
			if err != nil {
				return nil, err
			}
			deviation, err := balance.Measure(edges, p.Shares, parts)
			return values(deviation, deviation), err
		}
		bound, err := balance.ParseBound(strategy)
		if err != nil {
			return nil, err
		}
		d, err := balance.Decompose(ctx, edges, balance.Options{Shares: p.Shares, Bound: bound})
		if err != nil {
			return nil, err
		}
		return values(d.BeforeSwaps, d.Deviation), nil
	}, err
}

func deviations(t *table.Table, row int) string {
	pair := func(stage string) string {
		return "+" + t.Text(row, "above"+stage+"_max") + "/−" + t.Text(row, "below"+stage+"_max")
	}
	if t.Text(row, "strategy") == config.RandomParts {
		return pair("")
	}
	return pair("_before") + " → " + pair("")
}

func decompositionCharts(r *Results) []*chart.Chart {
	var charts []*chart.Chart
	for _, p := range panels(r.Summary, chooseAxis(r.Summary, "edges")) {
		p.categories = p.Distinct(p.x) // sizes usually grow by factors, and the series need room side by side
		for _, side := range []struct{ figure, label, bound string }{{"above", "above ⌈αd⌉", "upper"}, {"below", "below ⌊αd⌋", "lower"}} {
			c := p.chart("deviation-"+side.figure, "The worst deviation "+side.label+", before and after the swaps", "edges "+side.label, p.rangeReading())
			c.FromZero = true
			before := p.series(func(row int) chart.Point { return p.spread(row, side.figure+"_before", 1) })
			for i, s := range p.series(func(row int) chart.Point { return p.spread(row, side.figure, 1) }) {
				if s.Name != config.RandomParts {
					c.Series = append(c.Series, chart.Series{Name: s.Name + ", before swaps", Style: s.Name, Hollow: true, Points: before[i].Points})
					s.Name, s.Style = s.Name+", after swaps", s.Name
				}
				c.Series = append(c.Series, s)
			}
			for height, name := range []string{"Conjecture 3", "Theorem 5 (" + side.bound + ")", "Theorem 4 (both)"} {
				c.References = append(c.References, p.reference(name, func(int) float64 { return float64(height) }))
			}
			charts = append(charts, c)
		}
	}
	return charts
}

func decompositionFinding(r *Results) string {
	t := r.Summary
	var trials, met, before, random float64
	for row := range t.Rows {
		worst := max(t.Number(row, "above_before_max"), t.Number(row, "below_before_max"))
		if t.Text(row, "strategy") == config.RandomParts {
			random = max(random, worst)
			continue
		}
		trials += t.Number(row, "trials")
		met += t.Number(row, "trials") * t.Number(row, "meets_conjecture")
		before = max(before, worst)
	}
	var text string
	if trials > 0 {
		text = fmt.Sprintf("Rounding alone left no degree more than %.0f outside ⌊αd⌋ to ⌈αd⌉, and after the swaps %.0f of %.0f decompositions met Conjecture 3. ", before, met, trials)
	}
	if len(t.Where("strategy", config.RandomParts).Rows) > 0 {
		text += fmt.Sprintf("Random assignment was up to %.0f outside.", random)
	}
	return text
}
