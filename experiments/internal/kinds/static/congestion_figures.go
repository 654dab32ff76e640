package static

import (
	"fmt"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
)

var (
	fullest           = figure.Column("congestion")
	congestionContest = figure.Contest{Column: "congestion_mean", Wins: "kept the fullest link lightest", Trial: fullest}
)

func congestionCharts(r *kind.Results) []*chart.Chart {
	label := "load on the fullest link, in links"
	if !figure.IsIdeal(r.Summary) {
		label = "load ÷ capacity of the fullest cable"
	}
	list := figure.OverTime(r.Trials, "congestion", "The fullest link over time", label)
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "failed_links", "failed_middle", "top", "middle", "ports", "utilization")) {
		c := p.Chart("congestion", "The fullest link when every call is placed", label, p.RangeReading())
		c.Series = p.Series(func(row int) chart.Point { return p.Spread(row, "congestion", 1) })
		c.References = []chart.Reference{p.Reference("lower bound", func(row int) float64 { return rowOf(p.Table, row).LowerBoundMean })}
		noteUnrouted(c, p, "congestion_mean")
		list = append(list, c)
	}
	return list
}

func congestionFinding(r *kind.Results) string {
	if figure.IsOverTime(r.Summary) {
		tightest := r.Summary.Largest("lower_bound_mean")
		point, peak := figure.SamePoint(r.Summary, tightest), "the peak"
		best, _ := figure.Extremes(point, "congestion_max")
		if r.Trials != nil {
			trials := figure.RowsAt(r.Trials, point, best).Where("strategy", rowOf(point, best).Strategy)
			peak += " (" + figure.Snapshot(r, int(trialOf(trials, trials.Largest("congestion")).Trial)) + ")"
		}
		return figure.Lines(fmt.Sprintf("Over %d snapshots%s, %s kept the fullest link to %s of its capacity at %s.\nOn average it was %s.", figure.Snapshots(point),
			figure.WhereIs(r.Summary, tightest), rowOf(point, best).Strategy, figure.Fixed(rowOf(point, best).CongestionMax, 3), peak,
			figure.Fixed(rowOf(point, best).CongestionMean, 3)), congestionGuarantee(r), congestionContest.Verdict(r))
	}
	winner := congestionContest.Order(r.Summary)[0]
	own := r.Summary.Where("strategy", winner)
	low, high := figure.Extremes(own, "congestion_mean")
	text := fmt.Sprintf("With %s the fullest link averaged %s of its capacity%s, against a lower bound of %s", winner,
		figure.Fixed(rowOf(own, high).CongestionMean, 3), figure.WhereIs(own, high), figure.Fixed(rowOf(own, high).LowerBoundMean, 3))
	if low != high {
		text += fmt.Sprintf(".\nAt its lightest it averaged %s%s", figure.Fixed(rowOf(own, low).CongestionMean, 3), figure.WhereIs(own, low))
	}
	return figure.Lines(congestionContest.Verdict(r), text+".", congestionGuarantee(r), figure.WorstTrial(r, winner, fullest, func(t *table.Table, row int) string {
		return "a fullest link of " + figure.Fixed(fullest(t, row), 3)
	}))
}

func congestionBrief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, []string{"lower_bound_mean"}, func(row int) string { return figure.Mean(r, row, "congestion", 1, 3) })
}

// congestionGuarantee can judge only by the lower bound, since the optimum is seldom known.
func congestionGuarantee(r *kind.Results) string {
	own := r.Summary.Where("strategy", rearrange.NineFifths)
	if r.All == nil || len(own.Rows) == 0 || !figure.IsIdeal(own) || r.Config != nil && r.Config.IsOwn(rearrange.NineFifths) {
		return ""
	}
	const rounding = 1e-9 // of the tables
	ratios := figure.NewLedger(r.All, func(t *table.Table, row int) float64 { return fullest(t, row) / trialOf(t, row).LowerBound })
	trials, unknown := 0, 0
	for row := range own.Rows {
		for _, ratio := range ratios.Of(own, row) {
			if trials++; ratio > 1.8+rounding {
				unknown++
			}
		}
	}
	where := figure.InAll(trials)
	if unknown > 0 {
		where = fmt.Sprintf("in %d of the %d trials; in the others the lower bound is too weak to tell", trials-unknown, trials)
	}
	return figure.Guarantee([]string{rearrange.NineFifths}, "9/5 of the optimum", 0, where)
}
