package kinds

import (
	"context"
	"fmt"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// congestion asks how full the fullest link is when no call may be refused.
func congestion() *Kind {
	k := &Kind{
		Name: config.Congestion, signature: "congestion_mean",
		Caption:        "Mean load on the fullest link, in links, with each strategy.",
		Prepare:        prepareCongestion,
		TrialColumns:   []string{"calls", "load", "filled", "lower_bound", "congestion", "optimal"},
		SummaryColumns: []string{"source", "n_means"},
		charts:         congestionCharts, Finding: congestionFinding,
		Brief: func(r *Results) *table.Table {
			return pivot(r.Summary, []string{"lower_bound_mean"}, func(row int) string { return fixed(r.Summary.Number(row, "congestion_mean"), 3) })
		},
	}
	return k.tabulate(describeCalls, mean("calls"), mean("load"), statistic{"load_max", "load", most}, mean("filled"), mean("lower_bound"), mean("congestion"),
		statistic{"congestion_sd", "congestion", (*stats.Sample).StdDev},
		statistic{"congestion_min", "congestion", least},
		statistic{"congestion_max", "congestion", most},
		statistic{"proved_optimal", "optimal", (*stats.Sample).Mean})
}

func prepareCongestion(w *Workload, p *config.Point, trial int) (Measure, error) {
	return prepareProblem(w, p, trial, func(ctx context.Context, problem *rearrange.Problem, calls *fabric.CallSet, opts rearrange.Options) ([]float64, error) {
		r, err := problem.Overload(ctx, opts)
		if err != nil {
			return nil, err
		}
		return []float64{calls.InLinks(r.PeakBound), calls.InLinks(r.Fullest.Load), oneIf(r.Optimal)}, nil
	})
}

func congestionCharts(r *Results) []*chart.Chart {
	const label = "load on the fullest link, in links"
	charts := overTime(r, "congestion", "The fullest link over time", label)
	for _, p := range panels(r.Summary, chooseAxis(r.Summary, "middle", "ports", "utilization")) {
		c := p.chart("congestion", "The fullest link when every call is placed", label, p.rangeReading())
		c.Series = p.series(func(row int) chart.Point { return p.spread(row, "congestion", 1) })
		c.References = []chart.Reference{p.reference("lower bound", func(row int) float64 { return p.Number(row, "lower_bound_mean") })}
		charts = append(charts, c)
	}
	return charts
}

func congestionFinding(r *Results) string {
	tightest := r.Summary.Largest("lower_bound_mean")
	point := samePoint(r.Summary, tightest)
	if OverTime(r.Summary) {
		best, _ := extremes(point, "congestion_max")
		return fmt.Sprintf("Over %s snapshots%s, %s kept the fullest link to %s of its capacity at the peak, and %s on average.", point.Text(0, "trials"),
			whereIs(r.Summary, tightest), point.Text(best, "strategy"), fixed(point.Number(best, "congestion_max"), 3), fixed(point.Number(best, "congestion_mean"), 3))
	}
	low, high := extremes(point, "congestion_mean")
	text := fmt.Sprintf("With %s, the fullest link%s averaged %s of its capacity, against a lower bound of %s.", point.Text(low, "strategy"),
		whereIs(r.Summary, tightest), fixed(point.Number(low, "congestion_mean"), 3), fixed(point.Number(low, "lower_bound_mean"), 3))
	if high != low {
		text += fmt.Sprintf(" With %s it averaged %s.", point.Text(high, "strategy"), fixed(point.Number(high, "congestion_mean"), 3))
	}
	return text
}
