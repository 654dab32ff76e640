package rerouting

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	MostMoved string `column:"most_moved"`
	Strategy  string `column:"strategy"`

	KeptMean   float64 `column:"kept_mean"`
	MovedMean  float64 `column:"moved_mean"`
	RoutedMean float64 `column:"routed_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

var contest = figure.Contest{Column: "moved_mean", Trial: figure.Column("moved"), Wins: "moved the fewest calls"}

func charts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "middle", "churn", "utilization")) {
		list = append(list, movedChart(p))
		if slices.ContainsFunc(p.Distinct("routed_mean"), func(share string) bool { return share != "1" }) {
			c := p.Chart("routed", "Snapshots that were routed", "share of the snapshots", "Moves are counted only between those.")
			c.Shares = true
			c.FromZero, c.Series = true, p.Series(func(row int) chart.Point { return chart.Exact(0, rowOf(p.Table, row).RoutedMean) })
			list = append(list, c)
		}
	}
	return list
}

func movedChart(p figure.Panel) *chart.Chart {
	c := p.Chart("moved", "Calls moved from one snapshot to the next", "calls moved, on average (log scale)", p.RangeReading())
	c.LogY, c.Series = true, p.Series(func(row int) chart.Point { return p.Spread(row, "moved", 1) })
	c.References = []chart.Reference{p.Reference("all the calls that stay", func(row int) float64 { return rowOf(p.Table, row).KeptMean })}
	c.Notes, c.Blank = p.Unmeasured("moved_mean", "some trial routed fewer than two snapshots"), "No call moved in any row that has a value."
	if c.HasZero() {
		c.Subtitle += " Nothing is drawn where no call moved."
	}
	if noneRouted(p.Table) {
		c.Notes, c.Blank = nil, "No trial could be routed, so there are no moves to count."
	} else if math.IsNaN(rowOf(p.Table, p.Largest("moved_mean")).MovedMean) {
		c.Blank = "Too few snapshots could be routed to count the moves."
	}
	return c
}

func noneRouted(t *table.Table) bool { return rowOf(t, t.Largest("routed_mean")).RoutedMean == 0 }

// finding speaks of the dearest point at which every snapshot was routed.
func finding(r *kind.Results) string {
	t, dearest := r.Summary, -1
	wanted := slices.Max(t.Distinct("strategy")) // carry-over, if it ran
	for row := range t.Rows {
		if rowOf(t, row).Strategy == wanted && rowOf(t, row).RoutedMean == 1 && (dearest < 0 || rowOf(t, row).MovedMean > rowOf(t, dearest).MovedMean) {
			dearest = row
		}
	}
	if noneRouted(t) {
		return "No trial could be routed: no snapshot was routed at any point, so there are no moves to count. Try more middle switches."
	} else if dearest < 0 {
		return fmt.Sprintf("At no point did %s route every snapshot. More middle switches, or more steps, may let it.", wanted)
	}
	text := fmt.Sprintf("Where every snapshot was routed, %s moved the most%s.\nThat was %s of the %s calls that stay, on average, and at most %s at once.", wanted,
		figure.WhereIs(t, dearest), units.Format(rowOf(t, dearest).MovedMean, 3), units.Format(rowOf(t, dearest).KeptMean, 4), rowOf(t, dearest).MostMoved)
	if other := figure.SamePoint(t, dearest).Where("strategy", afresh); wanted != afresh && len(other.Rows) > 0 && !math.IsNaN(rowOf(other, 0).MovedMean) {
		text += fmt.Sprintf("\nRouting afresh moved %s there.", units.Format(rowOf(other, 0).MovedMean, 3))
	}
	return figure.Lines(text, contest.Verdict(r))
}

// brief has the highest share that was routed in a column of its own, and a lower one beside its strategy.
func brief(r *kind.Results) *table.Table {
	t, pointOf := r.Summary, figure.PointsOf(r.Summary)
	return figure.Pivot(t, []string{"routed_mean", "kept_mean"}, func(row int) string {
		moved, routed := figure.Mean(r, row, "moved", 1, 2), rowOf(t, row).RoutedMean
		if point := pointOf(row); routed < rowOf(point, point.Largest("routed_mean")).RoutedMean {
			return moved + " (routed " + figure.Fixed(routed, 2) + ")"
		}
		return moved
	})
}
