package static

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

// This file shows an experiment that was given fabric.middle.

var failures = figure.Contest{Column: "failed", Trial: figure.Column("failed"), Wins: "failed least often"}

// isDrawn reports whether the trials are a random sample, and so have an interval.
func isDrawn(r *kind.Results) bool { return !figure.IsOverTime(r.Summary) && !figure.HasFixedCalls(r) }

func hasMiddle(t *table.Table) bool { return rowOf(t, 0).FailedText != "" }

func failureCharts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "middle", "ports", "utilization", "traffic_load")) {
		reading := "Of " + suggest.Plural(rowOf(p.Table, 0).TrialsText, "trial", "trials") + "."
		if !p.IsGrid() && isDrawn(r) {
			reading += " Bars are exact 95% intervals."
		}
		c := p.Chart("failed", "How often each strategy fails to route the calls", "share of the trials that failed", reading)
		c.FromZero, c.Shares = true, true
		c.Series = p.Series(func(row int) chart.Point {
			if !isDrawn(r) {
				return chart.Exact(0, rowOf(p.Table, row).Failed)
			}
			return chart.Point{Y: rowOf(p.Table, row).Failed, Low: rowOf(p.Table, row).FailedLow, High: rowOf(p.Table, row).FailedHigh}
		})
		p.MarkBounds(c, nOf(p.Table)(0), figure.N, figure.ChungRoss, figure.FeigeSingh, figure.CorreaGoemans)
		if c.Marks != nil && rowOf(p.Table, 0).IsFromFile {
			c.Subtitle += " n is the peak load."
		}
		list = append(list, c)
	}
	return list
}

func failureBrief(r *kind.Results) *table.Table {
	t := r.Summary
	return figure.Pivot(t, nil, func(row int) string {
		decimals := max(2, int(math.Ceil(math.Log10(rowOf(t, row).Trials)))) // so that one failure shows
		share := figure.Fixed(rowOf(t, row).Failed, decimals)
		if !isDrawn(r) {
			return share
		}
		step := math.Pow10(-decimals)
		low, high := step*math.Floor(rowOf(t, row).FailedLow/step), step*math.Ceil(rowOf(t, row).FailedHigh/step-1e-9)
		return fmt.Sprintf("%s (%s–%s)", share, figure.Fixed(low, decimals), figure.Fixed(high, decimals))
	})
}

func failureFinding(r *kind.Results) string {
	t := r.Summary
	neverFailed := func(row int) bool { return rowOf(t, row).Failed == 0 }
	needs, _ := figure.Needs(t, "The fewest middle switches tried from which a strategy never failed:", neverFailed, func(int) string { return "" })
	if needs == "" {
		needs = failureCounts(t)
	}
	var caveat string
	if clean := t.Filter(neverFailed); len(clean.Rows) > 0 && isDrawn(r) {
		caveat = fmt.Sprintf("No failure in %s shows only that the chance of one is below %s, at 95%%.",
			suggest.Plural(rowOf(clean, 0).TrialsText, "trial", "trials"), figure.Share(figure.RoundUp(rowOf(clean, 0).FailedHigh, 2)))
	}
	return figure.Lines(needs, caveat, failureGuarantee(t), unroutable(r), failures.Verdict(r))
}

func failureCounts(t *table.Table) string {
	var items []string
	for _, strategy := range t.Distinct("strategy") {
		failed, trials := count(t.Where("strategy", strategy))
		items = append(items, fmt.Sprintf("%s in %d of %d", strategy, failed, trials))
	}
	return figure.List("Trials in which a strategy failed:", items)
}

func count(t *table.Table) (failed, trials int) {
	for row := range t.Rows {
		failed += int(math.Round(rowOf(t, row).Failed * rowOf(t, row).Trials))
		trials += int(rowOf(t, row).Trials)
	}
	return failed, trials
}

func failureGuarantee(t *table.Table) string {
	covered := t.Filter(func(row int) bool {
		return figure.HasGuarantee(rowOf(t, row).Strategy) && rowOf(t, row).Middle >= math.Ceil(2.25*rowOf(t, row).LoadMax)
	})
	if !figure.IsIdeal(t) || len(covered.Rows) == 0 {
		return ""
	}
	broken, _ := count(covered)
	return figure.Guarantee(covered.Distinct("strategy"), "⌈2.25·load⌉", broken, "at every point that has so many")
}

// unroutable speaks of the point with the most middle switches at which some calls are proved not to fit.
func unroutable(r *kind.Results) string {
	if r.All == nil || !figure.IsIdeal(r.Summary) {
		return ""
	}
	t, bounds := r.Summary, figure.NewLedger(r.All, figure.Column("lower_bound"))
	widest, most := -1, 0
	for row := range t.Rows {
		middle := rowOf(t, row).Middle
		proved := len(slices.DeleteFunc(slices.Clone(bounds.Of(t, row)), func(bound float64) bool { return bound <= middle }))
		if proved > 0 && (widest < 0 || cmp.Or(cmp.Compare(middle, rowOf(t, widest).Middle), proved-most) > 0) {
			widest, most = row, proved
		}
	}
	if widest < 0 {
		return "No call set was proved not to fit."
	}
	return fmt.Sprintf("In at least %d of the %s trials%s, the calls are proved not to fit, by any strategy.", most, rowOf(t, widest).TrialsText, figure.WhereIs(t, widest))
}
