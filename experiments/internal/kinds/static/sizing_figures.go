package static

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

var contest = figure.Contest{Column: "middle_mean", Wins: "used the fewest middle switches", Trial: figure.Column("middle_used")}

// nOf returns what a row's bounds are in terms of: its ports, or the peak load of calls from a file.
func nOf(t *table.Table) func(row int) float64 {
	return func(row int) float64 {
		if rowOf(t, row).IsFromFile {
			return rowOf(t, row).LoadMax
		}
		return rowOf(t, row).Ports
	}
}

func charts(r *kind.Results) []*chart.Chart {
	if hasMiddle(r.Summary) {
		return failureCharts(r)
	}
	list := figure.OverTime(r.Trials, "middle_used", "Middle switches used over time", "middle switches")
	used, bound := figure.NewLedger(r.All, contest.Trial), figure.NewLedger(r.All, figure.Column("lower_bound"))
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "ports", "utilization", "traffic_load")) {
		n := nOf(p.Table)
		title := "Middle switches used, against the bounds"
		if p.IsGrid() {
			title = "Middle switches used"
		}
		absolute := p.Chart("middle", title, "middle switches", p.RangeReading())
		absolute.FromZero = p.Categories == nil
		relative := p.Chart("middle-per-n", "Middle switches used, divided by n", "middle switches ÷ n (log scale)", p.RangeReading())
		relative.Ratios = true
		for c, per := range map[*chart.Chart]func(int) float64{absolute: func(int) float64 { return 1 }, relative: n} {
			c.Series = p.Series(func(row int) chart.Point { return p.Spread(row, "middle", per(row)) })
			c.References = bounds(p, n, per)
			noteUnrouted(c, p, "middle_mean")
			if rowOf(p.Table, 0).Pattern == config.WorstPorts && !figure.Varies(p.Table, "pattern") || strings.HasPrefix(r.Traffic, config.WorstPorts) {
				c.References = slices.Insert(c.References, 1, p.Bounds(n, per, figure.NgoVu)...)
			}
			if rowOf(p.Table, 0).IsFromFile {
				c.Subtitle += " n is the peak load."
			}
		}
		list = append(list, absolute, relative, aboveBound(p, used, bound))
	}
	return list
}

// aboveBound is where the good strategies differ, so it leaves out those that would flatten them.
func aboveBound(p figure.Panel, used, bound figure.Ledger) *chart.Chart {
	paired := used.Of(p.Table, 0) != nil
	var reading string
	switch trials := rowOf(p.Table, 0).TrialsText; {
	case trials == "1":
		reading = "One trial."
	case figure.IsOverTime(p.Table):
		reading = "Means of " + trials + " snapshots."
	case p.IsGrid():
		reading = p.RangeReading()
	case paired:
		reading = "Means of " + trials + " trials, with 95% intervals."
	default: // the summary alone does not pair each count with its bound
		reading = "Means of " + trials + " trials, with 95% intervals of the switches used."
	}
	c := p.Chart("middle-above-bound", "Middle switches above the lower bound", "middle switches − lower bound", reading)
	pointOf := figure.PointsOf(p.Table)
	excess := func(row int) chart.Point {
		point := pointOf(row)
		tightest := point.Largest("lower_bound_mean")
		at := chart.Exact(0, rowOf(p.Table, row).MiddleMean-rowOf(point, tightest).LowerBoundMean)
		trials, sd := int(rowOf(p.Table, row).Trials), rowOf(p.Table, row).MiddleSD
		if counts, bounds := used.Of(p.Table, row), bound.Of(point, tightest); paired && len(counts) == len(bounds) {
			var gaps stats.Sample
			for trial, count := range counts {
				gaps.Add(count - bounds[trial])
			}
			sd = gaps.StdDev()
		}
		if half := stats.HalfWidth(sd, trials); !math.IsNaN(half) && !figure.IsOverTime(p.Table) {
			at.Low, at.High = max(0, at.Y-half), at.Y+half
		}
		return at
	}
	most := func(s chart.Series) (y float64) {
		for _, at := range s.Points {
			y = max(y, at.Y)
		}
		return y
	}
	all := p.Series(excess)
	limit := max(5, rowOf(p.Table, p.Largest("lower_bound_mean")).LowerBoundMean/4, 2*most(slices.MinFunc(all, func(a, b chart.Series) int { return cmp.Compare(most(a), most(b)) })))
	var left []string
	for _, s := range all {
		if most(s) > limit {
			left = append(left, s.Name)
		} else {
			c.Series = append(c.Series, s)
		}
	}
	c.References = []chart.Reference{p.Reference("lower bound", func(int) float64 { return 0 })}
	if left != nil {
		c.Notes = []string{"Far above, and left out: " + strings.Join(left, ", ") + "."}
	}
	c.FromZero = true
	noteUnrouted(c, p, "middle_mean")
	return c
}

func bounds(p figure.Panel, n, per func(row int) float64) []chart.Reference {
	if !figure.IsIdeal(p.Table) { // the bounds in n speak of one whole link for each pair
		lines := []chart.Reference{p.Reference("lower bound", func(row int) float64 { return rowOf(p.Table, row).LowerBoundMean / per(row) })}
		if !slices.Contains(p.Distinct("guarantee_mean"), "") {
			lines = append(lines, p.Reference("Feige–Singh guarantee", func(row int) float64 { return rowOf(p.Table, row).GuaranteeMean / per(row) }))
		}
		return lines
	}
	return p.Bounds(n, per, figure.N, figure.ChungRoss, figure.FeigeSingh, figure.CorreaGoemans)
}
