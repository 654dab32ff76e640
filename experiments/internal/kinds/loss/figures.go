package loss

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
)

const (
	fabricLabel     = "refused inside ÷ accepted by the ports"
	intervalReading = "Bars are 95% intervals."
)

func charts(r *kind.Results) []*chart.Chart {
	var list []*chart.Chart
	x := figure.ChooseAxis(r.Summary, "middle", "load", "occupancy", "max_moves")
	for _, p := range figure.Panels(r.Summary, x) {
		list = append(list, fabricBlockingChart(p, "fabric-blocking"))
		if c := movesChart(p); c != nil {
			list = append(list, c)
		}
	}
	if load := figure.ChooseAxis(r.Summary, "load", "occupancy"); load == "load" || load == "occupancy" {
		for _, p := range figure.Panels(r.Summary, load) {
			if load != x {
				list = append(list, fabricBlockingChart(p, "fabric-blocking-by-load"))
			}
			if load == "load" {
				list = append(list, lossChart(p, "blocking-by-load", "All blocking: at the ports and inside", "all lost ÷ offered", "blocking"))
			}
		}
	}
	if r.Classes != nil && figure.Varies(r.Classes, "class") {
		list = append(list, classChart(r))
	}
	return list
}

func lossChart(p figure.Panel, name, title, label, column string) *chart.Chart {
	c := p.Chart(name, title, label, intervalReading)
	c.LogY = true
	c.Series = p.Series(func(row int) chart.Point {
		high := p.Number(row, column+"_high")
		if p.Number(row, column) == 0 {
			return chart.Point{Y: high, Low: high, High: high, UpperLimit: true}
		}
		return chart.Point{Y: p.Number(row, column), Low: p.Number(row, column+"_low"), High: high}
	})
	return c
}

func fabricBlockingChart(p figure.Panel, name string) *chart.Chart {
	c := lossChart(p, name, "Blocking inside the fabric", fabricLabel, "fabric_blocking")
	markBounds(c, p)
	for _, estimate := range [][2]string{{"jacobaeus_estimate", "Jacobaeus's estimate"}, {"lee_estimate", "Lee's estimate"}} {
		line := p.Reference(estimate[1], func(row int) float64 { return p.Number(row, estimate[0]) })
		line.Quiet = true
		if slices.ContainsFunc(line.Points, func(at chart.Point) bool { return at.Y > 0 }) {
			c.References = append(c.References, line)
		}
	}
	return c
}

func markBounds(c *chart.Chart, p figure.Panel) {
	if n := p.Number(0, "ports"); p.X == "middle" && figure.IsIdeal(p.Table) && !figure.Varies(p.Table, "ports") && !math.IsNaN(n) {
		c.Marks = []chart.Mark{
			{Name: "n", X: n},
			{Name: "2n−1", X: float64(fabric.ChungRoss(int(n)))},
			{Name: "⌈2.25n⌉", X: float64(fabric.FeigeSingh(int64(n), 1))},
		}
	}
}

// movesChart shows each strategy that moved a call, or is nil if none did.
func movesChart(p figure.Panel) *chart.Chart {
	c := p.Chart("moves", "What rearranging costs", "moves for each admitted call", "Nothing is drawn where no call moved.")
	c.LogY = true
	worst := p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_max")) })
	for i, mean := range p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_mean")) }) {
		if slices.ContainsFunc(mean.Points, func(at chart.Point) bool { return at.Y > 0 }) {
			c.Series = append(c.Series,
				chart.Series{Name: mean.Name + ": most for one call", Look: mean.Look, Hollow: true, Points: worst[i].Points},
				chart.Series{Name: mean.Name + ": mean", Look: mean.Look, Points: mean.Points})
		}
	}
	if c.Series == nil {
		return nil
	}
	markBounds(c, p)
	return c
}

// classChart shows the point where most is lost inside.
func classChart(r *kind.Results) *chart.Chart {
	rows := figure.RowsAt(r.Classes, r.Summary, r.Summary.Largest("fabric_blocking"))
	p := figure.Panel{Table: rows, X: "class", Categories: rows.Distinct("class")}
	c := lossChart(p, "blocking-by-class", "Blocking inside the fabric, by rate", fabricLabel, "fabric_blocking")
	c.XLabel, c.Categories = "rate, in links", nil
	for _, name := range p.Categories {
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

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, nil, func(row int) string { return loss(r.Summary, row, "fabric_blocking") })
}

func finding(r *kind.Results) string {
	worst := r.Summary.Largest("fabric_blocking")
	if r.Summary.Number(worst, "fabric_blocking") == 0 {
		return fmt.Sprintf("No call was refused inside the fabric: fabric blocking is %s at 95%%. The highest blocking at the ports was %s.",
			loss(r.Summary, r.Summary.Largest("fabric_blocking_high"), "fabric_blocking"), loss(r.Summary, r.Summary.Largest("port_blocking"), "port_blocking"))
	}
	point := figure.SamePoint(r.Summary, worst)
	low, high := figure.Extremes(point, "fabric_blocking")
	text := "Fabric blocking was "
	if where := figure.WhereIs(r.Summary, worst); where != "" {
		text += "highest" + where + ": "
	}
	text += loss(point, high, "fabric_blocking") + " with " + point.Text(high, "strategy")
	if low != high {
		text += fmt.Sprintf(", and %s with %s", loss(point, low, "fabric_blocking"), point.Text(low, "strategy"))
	}
	for row := range point.Rows {
		if strategy := point.Text(row, "strategy"); strategy == online.Rearrange || point.Number(row, "moves_max") > 0 {
			text += fmt.Sprintf(". There %s moved %s calls for each that it admitted, and at most %s for one",
				strategy, table.Format(point.Number(row, "moves_mean"), 2), point.Text(row, "moves_max"))
		}
	}
	return text + "."
}
