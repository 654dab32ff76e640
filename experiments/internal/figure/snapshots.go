package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

// OverTime charts one trial column against the snapshot, for each point of a series.
func OverTime(trials *table.Table, column, title, yLabel string) []*chart.Chart {
	if trials == nil {
		return nil
	}
	var charts []*chart.Chart
	for _, p := range Panels(trials, "trial") {
		c := p.Chart("over-time", title, yLabel, "One trial for each snapshot.")
		c.XLabel, c.FromZero = "snapshot", true
		c.Series = p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, column)) })
		highest := map[float64]float64{}
		for row := range p.Rows {
			if bound := p.Number(row, "lower_bound"); bound > highest[p.xAt(row)] {
				highest[p.xAt(row)] = bound
			}
		}
		c.References = []chart.Reference{p.Reference("lower bound", func(row int) float64 { return cmp.Or(highest[p.xAt(row)], math.NaN()) })}
		charts = append(charts, c)
	}
	return charts
}

// IsOverTime reports whether a summary's trials are the snapshots of a series.
func IsOverTime(summary *table.Table) bool {
	for row := range summary.Rows {
		if summary.Number(row, "failed_links") > 0 || summary.Number(row, "failed_middle") > 0 {
			return false // they are draws of the failures too
		}
	}
	return summary.Text(0, "source") == "file" && Snapshots(summary) > 1
}

// Snapshots returns how many a summary of calls from files is about.
func Snapshots(summary *table.Table) int {
	if summary.Has("draws") {
		return int(summary.Number(0, "trials") / summary.Number(0, "draws"))
	}
	return int(summary.Number(0, "trials"))
}

// FirstDraws returns one trial for each snapshot, or nil without the trials.
func FirstDraws(trials table.Rows, summary *table.Table) *table.Table {
	if trials == nil {
		return nil
	}
	var first *table.Table
	snapshots := float64(Snapshots(summary))
	for trial := range trials {
		first = cmp.Or(first, &table.Table{Columns: trial.Columns})
		if trial.Number(0, "trial") <= snapshots {
			first.Rows = append(first.Rows, slices.Clone(trial.Rows[0]))
		}
	}
	return first
}

// Snapshot names a snapshot of a series, counted from 1, by its file.
func Snapshot(r *kind.Results, number int) string {
	switch {
	case len(r.Files) == 1:
		return fmt.Sprintf("snapshot %d of %s", number, r.Files[0])
	case len(r.Files) == Snapshots(r.Summary) && number >= 1:
		return fmt.Sprintf("snapshot %d, %s", number, r.Files[number-1])
	}
	return fmt.Sprint("snapshot ", number)
}
