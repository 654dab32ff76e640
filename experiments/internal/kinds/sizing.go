package kinds

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// sizing asks how many middle switches a call set needs.
func sizing() *Kind {
	k := &Kind{
		Name: config.Sizing, signature: "middle_mean",
		Caption:        "Mean middle switches used by each strategy.",
		Prepare:        prepareSizing,
		TrialColumns:   []string{"calls", "load", "filled", "lower_bound", "guarantee", "middle_used", "optimal"},
		SummaryColumns: []string{"source", "n_means"},
		charts:         sizingCharts, Finding: sizingFinding,
		Brief: func(r *Results) *table.Table {
			return pivot(r.Summary, []string{"load_mean", "lower_bound_mean"}, func(row int) string { return fixed(r.Summary.Number(row, "middle_mean"), 2) })
		},
	}
	return k.tabulate(describeCalls, mean("calls"), mean("load"), statistic{"load_max", "load", most}, mean("filled"), mean("lower_bound"), mean("guarantee"),
		statistic{"middle_mean", "middle_used", (*stats.Sample).Mean},
		statistic{"middle_sd", "middle_used", (*stats.Sample).StdDev},
		statistic{"middle_min", "middle_used", least},
		statistic{"middle_max", "middle_used", most},
		statistic{"proved_optimal", "optimal", (*stats.Sample).Mean})
}

// prepareProblem makes a trial's calls, and returns a measure of how strategies route them.
func prepareProblem(w *Workload, p *config.Point, trial int,
	measure func(context.Context, *rearrange.Problem, *fabric.CallSet, rearrange.Options) ([]float64, error),
) (Measure, error) {
	calls, err := w.Calls(p, trial)
	if err != nil {
		return nil, err
	}
	problem, err := rearrange.NewProblem(calls)
	if err != nil {
		return nil, err
	}
	described, seed := []float64{float64(len(calls.Calls)), calls.InLinks(calls.Load()), filled(p, calls)}, p.Stream(trial, "strategy")
	return func(ctx context.Context, strategy string) ([]float64, error) {
		values, err := measure(ctx, problem, calls, rearrange.Options{Strategy: strategy, Middle: p.Fabric.Middle, Steps: p.Steps, Seed: seed})
		return slices.Concat(described, values), err
	}, nil
}

func prepareSizing(w *Workload, p *config.Point, trial int) (Measure, error) {
	return prepareProblem(w, p, trial, func(ctx context.Context, problem *rearrange.Problem, _ *fabric.CallSet, opts rearrange.Options) ([]float64, error) {
		r, err := problem.Route(ctx, opts)
		if err != nil {
			return nil, err
		}
		return []float64{float64(r.LowerBound), float64(r.Guarantee), float64(r.MiddleUsed), oneIf(r.Optimal)}, nil
	})
}

func sizingCharts(r *Results) []*chart.Chart {
	charts := overTime(r, "middle_used", "Middle switches needed over time", "middle switches")
	for _, p := range panels(r.Summary, chooseAxis(r.Summary, "ports", "utilization", "traffic_load")) {
		n := func(row int) float64 {
			if p.Text(row, "source") == "file" {
				return p.Number(row, "load_max")
			}
			return p.Number(row, "ports")
		}
		absolute := p.chart("middle", "Middle switches used, against the bounds", "middle switches", p.rangeReading())
		absolute.FromZero = true
		relative := p.chart("middle-per-n", "Middle switches used, divided by n", "middle switches ÷ n (log scale)", p.rangeReading())
		relative.Ratios = true
		for c, per := range map[*chart.Chart]func(int) float64{absolute: func(int) float64 { return 1 }, relative: n} {
			c.Series = p.series(func(row int) chart.Point { return p.spread(row, "middle", per(row)) })
			c.References = sizingBounds(p, n, per)
			if p.Text(0, "source") == "file" {
				c.Subtitle += " n is the peak load."
			}
		}
		charts = append(charts, absolute, relative)
	}
	return charts
}

func sizingBounds(p panel, n, per func(row int) float64) []chart.Reference {
	bound := func(name string, of func(n float64) float64) chart.Reference {
		return p.reference(name, func(row int) float64 { return of(n(row)) / per(row) })
	}
	return []chart.Reference{
		bound("n", func(n float64) float64 { return n }),
		bound("2n−1 (conjectured)", func(n float64) float64 { return float64(fabric.ChungRoss(int(math.Ceil(n)))) }),
		bound("⌈2.25n⌉ (Feige–Singh)", func(n float64) float64 { return math.Ceil(2.25 * n) }),
		bound("2.557n (Correa–Goemans)", fabric.CorreaGoemans),
	}
}

func sizingFinding(r *Results) string {
	busiest := r.Summary.Largest("lower_bound_mean")
	point := samePoint(r.Summary, busiest)
	if r.Trials != nil {
		best, _ := extremes(point, "middle_max")
		all := rowsAt(r.Trials, point, best)
		trials := all.Where("strategy", point.Text(best, "strategy"))
		return fmt.Sprintf("Over %s snapshots%s, %s carried the peak on %s middle switches, first needed at snapshot %s. No routing can do with fewer than %s.",
			point.Text(0, "trials"), whereIs(r.Summary, busiest), point.Text(best, "strategy"), point.Text(best, "middle_max"),
			trials.Text(trials.Largest("middle_used"), "trial"), all.Text(all.Largest("lower_bound"), "lower_bound"))
	}
	low, high := extremes(point, "middle_mean")
	figure := func(row int, column string) string { return table.Format(point.Number(row, column), 4) }
	text := fmt.Sprintf("The lower bound%s averaged %s middle switches, and the guarantee ⌈2.25·load⌉ %s. ",
		whereIs(r.Summary, busiest), figure(point.Largest("lower_bound_mean"), "lower_bound_mean"), figure(0, "guarantee_mean"))
	if low == high && len(point.Rows) > 1 {
		return text + fmt.Sprintf("Every strategy used %s.", figure(low, "middle_mean"))
	}
	text += fmt.Sprintf("There %s used %s", point.Text(low, "strategy"), figure(low, "middle_mean"))
	if low != high {
		text += fmt.Sprintf(", the fewest, and %s used %s, the most", point.Text(high, "strategy"), figure(high, "middle_mean"))
	}
	return text + "."
}
