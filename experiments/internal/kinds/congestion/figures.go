package congestion

import (
	"fmt"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

func charts(r *kind.Results) []*chart.Chart {
	label := "load on the fullest link, in links"
	if !figure.IsIdeal(r.Summary) {
		label = "load ÷ capacity of the fullest cable"
	}
	list := figure.OverTime(r.Trials, "congestion", "The fullest link over time", label)
	for _, p := range figure.Panels(r.Summary, figure.ChooseAxis(r.Summary, "failed_links", "failed_middle", "middle", "ports", "utilization")) {
		c := p.Chart("congestion", "The fullest link when every call is placed", label, p.RangeReading())
		c.Series = p.Series(func(row int) chart.Point { return p.Spread(row, "congestion", 1) })
		c.References = []chart.Reference{p.Reference("lower bound", func(row int) float64 { return p.Number(row, "lower_bound_mean") })}
		list = append(list, c)
	}
	return list
}

func finding(r *kind.Results) string {
	tightest := r.Summary.Largest("lower_bound_mean")
	point := figure.SamePoint(r.Summary, tightest)
	if figure.IsOverTime(r.Summary) {
		best, _ := figure.Extremes(point, "congestion_max")
		return fmt.Sprintf("Over %s snapshots%s, %s kept the fullest link to %s of its capacity at the peak, and %s on average.", point.Text(0, "trials"),
			figure.WhereIs(r.Summary, tightest), point.Text(best, "strategy"), figure.Fixed(point.Number(best, "congestion_max"), 3), figure.Fixed(point.Number(best, "congestion_mean"), 3))
	}
	low, high := figure.Extremes(point, "congestion_mean")
	text := fmt.Sprintf("With %s, the fullest link%s averaged %s of its capacity, against a lower bound of %s.", point.Text(low, "strategy"),
		figure.WhereIs(r.Summary, tightest), figure.Fixed(point.Number(low, "congestion_mean"), 3), figure.Fixed(point.Number(low, "lower_bound_mean"), 3))
	if high != low {
		text += fmt.Sprintf(" With %s it averaged %s.", point.Text(high, "strategy"), figure.Fixed(point.Number(high, "congestion_mean"), 3))
	}
	return text
}

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, []string{"lower_bound_mean"}, func(row int) string { return figure.Fixed(r.Summary.Number(row, "congestion_mean"), 3) })
}
