package blocking

import (
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

const (
	fabricLabel = "share of calls refused inside"
	lowestDrawn = 1e-15

	mostWithTheirWorst = 2 // of more strategies, the chart of moves shows only the means
)

func charts(r *kind.Results) []*chart.Chart {
	var list []*chart.Chart
	x, loadIsShown := figure.Axis(r, "middle", "load", "occupancy", "max_moves"), false
	load := figure.ChooseAxis(r.Summary, "load", "occupancy")
	for _, p := range figure.Panels(r.Summary, x) {
		list = append(list, fabricBlockingChart(p, "fabric-blocking", r.Classes))
		if c := movesChart(p, r.Classes); c != nil {
			list = append(list, c)
		}
		loadIsShown = p.X == load || p.Y == load
	}
	if load == "load" || load == "occupancy" {
		for _, p := range figure.Panels(r.Summary, load) {
			if !loadIsShown {
				list = append(list, fabricBlockingChart(p, "fabric-blocking-by-load", r.Classes))
			}
			if load == "load" {
				all := lossChart(p, "blocking-by-load", "All blocking: at the ports and inside", "share of all calls lost", "blocking")
				all.Notes = []string{coldNote(p.Table), fullnessNote(p.Table, r.Classes)}
				list = append(list, all)
			}
		}
	}
	if r.Classes != nil && figure.Varies(r.Classes, "class") {
		list = append(list, classChart(r))
	}
	return list
}

func lossChart(p figure.Panel, name, title, label, column string) *chart.Chart {
	reading := "Bars are 95% intervals."
	if p.IsGrid() {
		reading = "summary.csv has the intervals."
	}
	c := p.Chart(name, title, label, reading)
	c.LogY, c.Blank = true, "No call was lost inside, and no limit is large enough to draw."
	c.Series = p.Series(func(row int) chart.Point {
		value, high := p.Number(row, column), p.Number(row, column+"_high")
		doubtful := column == "fabric_blocking" && p.Text(row, "trusted") == "0" || column == "blocking" && p.Text(row, "warmed_up") == "0"
		switch {
		case value == 0 && high == 1: // no such call came so far
			return chart.Exact(0, math.NaN())
		case high < lowestDrawn || doubtful && value > 0 && value < lowestDrawn:
			return chart.Exact(0, 0)
		case value == 0:
			return chart.Point{Y: high, Low: high, High: high, UpperLimit: true, Doubtful: doubtful}
		case doubtful:
			return chart.Point{Y: value, Low: value, High: value, Doubtful: true}
		}
		return chart.Point{Y: value, Low: p.Number(row, column+"_low"), High: high}
	})
	return c
}

func fabricBlockingChart(p figure.Panel, name string, classes *table.Table) *chart.Chart {
	c := lossChart(p, name, "Blocking inside the fabric", fabricLabel, "fabric_blocking")
	markBounds(c, p)
	c.Notes = append(notesOn(p.Table, classes), provedNotes(p)...)
	if p.Text(0, "target") != "" && p.Text(0, "target_for") != config.EachClass { // this chart is of all calls
		c.References = append(c.References, p.Reference("target ("+figure.Share(p.Number(0, "target"))+")", func(row int) float64 { return p.Number(row, "target") }))
	}
	for _, estimate := range [][2]string{{"jacobaeus_estimate", "Jacobaeus's estimate"}, {"lee_estimate", "Lee's estimate"}} {
		line := p.Reference(estimate[1], func(row int) float64 { return p.Number(row, estimate[0]) })
		if slices.ContainsFunc(line.Points, func(at chart.Point) bool { return at.Y > 0 }) {
			c.References = append(c.References, line)
		}
	}
	return c
}

func notesOn(summary, classes *table.Table) []string {
	return slices.Concat([]string{coldNote(summary)}, loadNotes(summary, classes), []string{drawsNote(summary)})
}

func markBounds(c *chart.Chart, p figure.Panel) {
	p.MarkBounds(c, p.Number(0, "ports"), figure.N, figure.ChungRoss, figure.FeigeSingh)
}

// movesChart shows each strategy that moved a call, or is nil if none did.
func movesChart(p figure.Panel, classes *table.Table) *chart.Chart {
	reading := "Calls that were moved to admit another."
	if !p.IsGrid() {
		reading += " Nothing is drawn where none moved."
	}
	c := p.Chart("moves", "What rearranging costs", "moves for each admitted call", reading)
	c.LogY = true
	worst := p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_max")) })
	for i, mean := range p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, "moves_mean")) }) {
		if slices.ContainsFunc(mean.Points, func(at chart.Point) bool { return at.Y > 0 }) {
			c.Series = append(c.Series,
				chart.Series{Name: mean.Name + ": most for one call", Look: mean.Look, Variant: true, Points: worst[i].Points},
				chart.Series{Name: mean.Name + ": mean", Look: mean.Look, Points: mean.Points})
		}
	}
	if c.Series == nil {
		return nil
	} else if len(c.Series) > 2*mostWithTheirWorst {
		c.Series = slices.DeleteFunc(c.Series, func(s chart.Series) bool { return s.Variant })
		for i := range c.Series {
			c.Series[i].Name = strings.TrimSuffix(c.Series[i].Name, ": mean")
		}
	}
	c.Notes = []string{coldNote(p.Table), fullnessNote(p.Table, classes)}
	markBounds(c, p)
	return c
}

// classChart shows the point where most is lost inside.
func classChart(r *kind.Results) *chart.Chart {
	rows := figure.RowsAt(r.Classes, r.Summary, r.Summary.Largest("fabric_blocking"))
	p := figure.Panel{Table: rows, X: "class", Categories: rows.Distinct("class")}
	c := lossChart(p, "blocking-by-class", "Blocking inside the fabric, by rate", fabricLabel, "fabric_blocking")
	c.XLabel, c.Categories, c.Notes = "rate, in links", nil, notesOn(figure.SamePoint(r.Summary, r.Summary.Largest("fabric_blocking")), r.Classes)
	for _, name := range p.Categories {
		c.Categories = append(c.Categories, ratesOf(rows.Where("class", name), 0))
	}
	return c
}
