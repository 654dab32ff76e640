package sizing

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
)

func charts(r *kind.Results) []*chart.Chart {
	list := figure.OverTime(r.Trials, "middle_used", "Middle switches needed over time", "middle switches")
	for _, p := range figure.Panels(r.Summary, figure.ChooseAxis(r.Summary, "ports", "utilization", "traffic_load")) {
		n := func(row int) float64 {
			if p.Text(row, "source") == "file" {
				return p.Number(row, "load_max")
			}
			return p.Number(row, "ports")
		}
		absolute := p.Chart("middle", "Middle switches used, against the bounds", "middle switches", p.RangeReading())
		absolute.FromZero = true
		relative := p.Chart("middle-per-n", "Middle switches used, divided by n", "middle switches ÷ n (log scale)", p.RangeReading())
		relative.Ratios = true
		for c, per := range map[*chart.Chart]func(int) float64{absolute: func(int) float64 { return 1 }, relative: n} {
			c.Series = p.Series(func(row int) chart.Point { return p.Spread(row, "middle", per(row)) })
			c.References = bounds(p, n, per)
			if p.Text(0, "source") == "file" {
				c.Subtitle += " n is the peak load."
			}
		}
		list = append(list, absolute, relative)
	}
	return list
}

func bounds(p figure.Panel, n, per func(row int) float64) []chart.Reference {
	if !figure.IsIdeal(p.Table) { // the bounds in n speak of one whole link for each pair
		lines := []chart.Reference{p.Reference("lower bound", func(row int) float64 { return p.Number(row, "lower_bound_mean") / per(row) })}
		if !slices.Contains(p.Distinct("guarantee_mean"), "") {
			lines = append(lines, p.Reference("Feige–Singh guarantee", func(row int) float64 { return p.Number(row, "guarantee_mean") / per(row) }))
		}
		return lines
	}
	bound := func(name string, of func(n float64) float64) chart.Reference {
		return p.Reference(name, func(row int) float64 { return of(n(row)) / per(row) })
	}
	return []chart.Reference{
		bound("n", func(n float64) float64 { return n }),
		bound("2n−1 (conjectured)", func(n float64) float64 { return float64(fabric.ChungRoss(int(math.Ceil(n)))) }),
		bound("⌈2.25n⌉ (Feige–Singh)", func(n float64) float64 { return math.Ceil(2.25 * n) }),
		bound("2.557n (Correa–Goemans)", fabric.CorreaGoemans),
	}
}

func finding(r *kind.Results) string {
	busiest := r.Summary.Largest("lower_bound_mean")
	point := figure.SamePoint(r.Summary, busiest)
	if r.Trials != nil {
		best, _ := figure.Extremes(point, "middle_max")
		all := figure.RowsAt(r.Trials, point, best)
		trials := all.Where("strategy", point.Text(best, "strategy"))
		return fmt.Sprintf("Over %s snapshots%s, %s carried the peak on %s middle switches, first needed at snapshot %s. No routing can do with fewer than %s.",
			point.Text(0, "trials"), figure.WhereIs(r.Summary, busiest), point.Text(best, "strategy"), point.Text(best, "middle_max"),
			trials.Text(trials.Largest("middle_used"), "trial"), all.Text(all.Largest("lower_bound"), "lower_bound"))
	}
	low, high := figure.Extremes(point, "middle_mean")
	rounded := func(row int, column string) string { return table.Format(point.Number(row, column), 4) }
	text := fmt.Sprintf("The lower bound%s averaged %s middle switches", figure.WhereIs(r.Summary, busiest), rounded(point.Largest("lower_bound_mean"), "lower_bound_mean"))
	if guarantee := rounded(0, "guarantee_mean"); guarantee != "" && figure.IsIdeal(point) {
		text += ", and the guarantee ⌈2.25·load⌉ " + guarantee
	} else if guarantee != "" {
		text += ", and the guarantee " + guarantee
	}
	text += ". "
	if low == high && len(point.Rows) > 1 {
		return text + fmt.Sprintf("Every strategy used %s.", rounded(low, "middle_mean"))
	}
	text += fmt.Sprintf("There %s used %s", point.Text(low, "strategy"), rounded(low, "middle_mean"))
	if low != high {
		text += fmt.Sprintf(", the fewest, and %s used %s, the most", point.Text(high, "strategy"), rounded(high, "middle_mean"))
	}
	return text + "."
}

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, []string{"load_mean", "lower_bound_mean"}, func(row int) string { return figure.Fixed(r.Summary.Number(row, "middle_mean"), 2) })
}
