package kinds

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
)

const (
	fabricLabel     = "refused inside ÷ accepted by the ports"
	intervalReading = "Bars are 95% intervals."
)

func blockingCharts(r *Results) []*chart.Chart {
	var charts []*chart.Chart
	x := chooseAxis(r.Summary, "middle", "load", "occupancy", "max_moves")
	for _, p := range panels(r.Summary, x) {
		charts = append(charts, fabricBlockingChart(p, "fabric-blocking"))
		if c := movesChart(p); c != nil {
			charts = append(charts, c)
		}
	}
	if load := chooseAxis(r.Summary, "load", "occupancy"); load == "load" || load == "occupancy" {
		for _, p := range panels(r.Summary, load) {
			if load != x {
				charts = append(charts, fabricBlockingChart(p, "fabric-blocking-by-load"))
			}
			if load == "load" {
				charts = append(charts, lossChart(p, "blocking-by-load", "All blocking: at the ports and inside", "all lost ÷ offered", "blocking"))
			}
		}
	}
	if r.Classes != nil && varies(r.Classes, "class") {
		charts = append(charts, classChart(r))
	}
	return charts
}

func lossChart(p panel, name, title, label, column string) *chart.Chart {
	c := p.chart(name, title, label, intervalReading)
	c.LogY = true
	c.Series = p.series(func(row int) chart.Point {
		high := p.Number(row, column+"_high")
		if p.Number(row, column) == 0 {
			return chart.Point{Y: high, Low: high, High: high, UpperLimit: true}
		}
		return chart.Point{Y: p.Number(row, column), Low: p.Number(row, column+"_low"), High: high}
	})
	return c
}

func fabricBlockingChart(p panel, name string) *chart.Chart {
	c := lossChart(p, name, "Blocking inside the fabric", fabricLabel, "fabric_blocking")
	markBounds(c, p)
	for _, estimate := range [][2]string{{"jacobaeus_estimate", "Jacobaeus's estimate"}, {"lee_estimate", "Lee's estimate"}} {
		line := p.reference(estimate[1], func(row int) float64 { return p.Number(row, estimate[0]) })
		if line.Quiet = true; slices.ContainsFunc(line.Points, func(at chart.Point) bool { return at.Y > 0 }) {
			c.References = append(c.References, line)
		}
	}
	return c
}

func markBounds(c *chart.Chart, p panel) {
	if n := p.Number(0, "ports"); p.x == "middle" && !varies(p.Table, "ports") && !math.IsNaN(n) {
		c.Marks = []chart.Mark{
			{Name: "n", X: n},
			{Name: "2n−1", X: float64(fabric.ChungRoss(int(n)))},
			{Name: "⌈2.25n⌉", X: float64(fabric.FeigeSingh(int64(n), 1))},
		}
	}
}

func movesChart(p panel) *chart.Chart {
	p.Table = p.Where("strategy", "rearrange")
	if len(p.Rows) == 0 || p.Number(p.Largest("moves_mean"), "moves_mean") == 0 {
		return nil
	}
	if p.x == "strategy" {
		p.categories = p.Distinct(p.x)
	}
	c := p.chart("moves", "What rearranging costs", "moves for each admitted call", "Nothing is drawn where no call moved.")
	c.LogY = true
	mean := p.series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_mean")) })[0]
	worst := p.series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_max")) })[0]
	c.Series = []chart.Series{
		{Name: "rearrange: most for one call", Style: "rearrange", Hollow: true, Points: worst.Points},
		{Name: "rearrange: mean", Style: "rearrange", Points: mean.Points},
	}
	markBounds(c, p)
	return c
}

// classChart shows the point where most is lost inside.
func classChart(r *Results) *chart.Chart {
	rows := rowsAt(r.Classes, r.Summary, r.Summary.Largest("fabric_blocking"))
	p := panel{Table: rows, x: "class", categories: rows.Distinct("class")}
	c := lossChart(p, "blocking-by-class", "Blocking inside the fabric, by rate", fabricLabel, "fabric_blocking")
	c.XLabel, c.Categories = "rate, in links", nil
	for _, name := range p.categories {
		class := rows.Where("class", name)
		label, high := table.Format(class.Number(0, "rate_min"), 3), table.Format(class.Number(0, "rate_max"), 3)
		if high != label {
			label += "–" + high
		}
		c.Categories = append(c.Categories, label)
	}
	return c
}

// loss words a proportion, and never as a bare zero.
func loss(t *table.Table, row int, column string) string {
	if t.Number(row, column) == 0 {
		return "< " + strconv.FormatFloat(t.Number(row, column+"_high"), 'e', 1, 64)
	}
	return strconv.FormatFloat(t.Number(row, column), 'e', 2, 64)
}

func blockingBrief(r *Results) *table.Table {
	return pivot(r.Summary, nil, func(row int) string { return loss(r.Summary, row, "fabric_blocking") })
}

func blockingFinding(r *Results) string {
	worst := r.Summary.Largest("fabric_blocking")
	if r.Summary.Number(worst, "fabric_blocking") == 0 {
		return fmt.Sprintf("No call was refused inside the fabric: fabric blocking is %s at 95%%. The highest blocking at the ports was %s.",
			loss(r.Summary, r.Summary.Largest("fabric_blocking_high"), "fabric_blocking"), loss(r.Summary, r.Summary.Largest("port_blocking"), "port_blocking"))
	}
	point := samePoint(r.Summary, worst)
	low, high := extremes(point, "fabric_blocking")
	text := "Fabric blocking was "
	if where := whereIs(r.Summary, worst); where != "" {
		text += "highest" + where + ": "
	}
	text += loss(point, high, "fabric_blocking") + " with " + point.Text(high, "strategy")
	if low != high {
		text += fmt.Sprintf(", and %s with %s", loss(point, low, "fabric_blocking"), point.Text(low, "strategy"))
	}
	if moving := point.Where("strategy", "rearrange"); len(moving.Rows) > 0 {
		text += fmt.Sprintf(". There rearrange moved %s calls for each that it admitted, and at most %s for one",
			table.Format(moving.Number(0, "moves_mean"), 2), moving.Text(0, "moves_max"))
	}
	return text + "."
}
