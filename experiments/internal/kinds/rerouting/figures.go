package rerouting

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

func charts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "middle", "churn", "utilization")) {
		c := p.Chart("moved", "Calls moved from one snapshot to the next", "calls moved, on average (log scale)", p.RangeReading()+" Nothing is drawn where no call moved.")
		c.LogY, c.Series = true, p.Series(func(row int) chart.Point { return p.Spread(row, "moved", 1) })
		c.References = []chart.Reference{p.Reference("all the calls that stay", func(row int) float64 { return p.Number(row, "kept_mean") })}
		list = append(list, c)
		if slices.ContainsFunc(p.Distinct("routed_mean"), func(share string) bool { return share != "1" }) {
			c := p.Chart("routed", "Snapshots that were routed", "share of the snapshots", "Moves are counted only between those.")
			c.FromZero, c.Series = true, p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "routed_mean")) })
			list = append(list, c)
		}
	}
	return list
}

// finding speaks of the dearest point at which every snapshot was routed.
func finding(r *kind.Results) string {
	t, dearest := r.Summary, -1
	wanted := slices.Max(t.Distinct("strategy")) // carry-over, if it ran
	for row := range t.Rows {
		if t.Text(row, "strategy") == wanted && t.Number(row, "routed_mean") == 1 && (dearest < 0 || t.Number(row, "moved_mean") > t.Number(dearest, "moved_mean")) {
			dearest = row
		}
	}
	if dearest < 0 {
		return fmt.Sprintf("At no point did %s route every snapshot, so more middle switches are needed.", wanted)
	}
	text := fmt.Sprintf("Where every snapshot was routed, %s moved the most%s.\nThat was %s of the %s calls that stay, on average, and at most %s at once.", wanted,
		figure.WhereIs(t, dearest), table.Format(t.Number(dearest, "moved_mean"), 3), table.Format(t.Number(dearest, "kept_mean"), 4), t.Text(dearest, "most_moved"))
	if other := figure.SamePoint(t, dearest).Where("strategy", afresh); wanted != afresh && len(other.Rows) > 0 && !math.IsNaN(other.Number(0, "moved_mean")) {
		text += fmt.Sprintf("\nRouting afresh moved %s there.", table.Format(other.Number(0, "moved_mean"), 3))
	}
	return text
}

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, []string{"routed_mean", "kept_mean"}, func(row int) string { return figure.Fixed(r.Summary.Number(row, "moved_mean"), 2) })
}
