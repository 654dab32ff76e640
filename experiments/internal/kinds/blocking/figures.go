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
				all := lossChart(p, "blocking-by-load", "All blocking: at the ports and inside", "share of all calls lost", lossInAll)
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

func lossInside(r *resultRow) (table.Estimate, bool) { return r.Inside, r.IsUntrusted }

func lossInAll(r *resultRow) (table.Estimate, bool) { return r.All, r.IsCold }

func lossChart(p figure.Panel, name, title, label string, lossOf func(*resultRow) (loss table.Estimate, isDoubtful bool)) *chart.Chart {
	reading := "Bars are 95% intervals."
	if p.IsGrid() {
		reading = "summary.csv has the intervals."
	}
	c := p.Chart(name, title, label, reading)
	c.LogY, c.Blank = true, "No call was lost inside, and no limit is large enough to draw."
	c.Series = p.Series(func(row int) chart.Point {
		loss, doubtful := lossOf(rowOf(p.Table, row))
		value, high := loss.Value, loss.High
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
		return chart.Point{Y: value, Low: loss.Low, High: high}
	})
	return c
}

func fabricBlockingChart(p figure.Panel, name string, classes *table.Table) *chart.Chart {
	c := lossChart(p, name, "Blocking inside the fabric", fabricLabel, lossInside)
	markBounds(c, p)
	c.Notes = append(notesOn(p.Table, classes), provedNotes(p)...)
	if rowOf(p.Table, 0).TargetText != "" && rowOf(p.Table, 0).TargetFor != config.EachClass { // this chart is of all calls
		c.References = append(c.References, p.Reference("target ("+figure.Share(rowOf(p.Table, 0).Target)+")", func(row int) float64 { return rowOf(p.Table, row).Target }))
	}
	jacobaeus := p.Reference("Jacobaeus's estimate", func(row int) float64 { return rowOf(p.Table, row).JacobaeusEstimate })
	lee := p.Reference("Lee's estimate", func(row int) float64 { return rowOf(p.Table, row).LeeEstimate })
	for _, line := range []chart.Reference{jacobaeus, lee} {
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
	p.MarkBounds(c, rowOf(p.Table, 0).Ports, figure.N, figure.ChungRoss, figure.FeigeSingh)
}

// movesChart shows each strategy that moved a call, or is nil if none did.
func movesChart(p figure.Panel, classes *table.Table) *chart.Chart {
	reading := "Calls that were moved to admit another."
	if !p.IsGrid() {
		reading += " Nothing is drawn where none moved."
	}
	c := p.Chart("moves", "What rearranging costs", "moves for each admitted call", reading)
	c.LogY = true
	worst := p.Series(func(row int) chart.Point { return chart.Exact(0, rowOf(p.Table, row).MovesMax) })
	for i, mean := range p.Series(func(row int) chart.Point { return chart.Exact(0, rowOf(p.Table, row).MovesMean) }) {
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
	c := lossChart(p, "blocking-by-class", "Blocking inside the fabric, by rate", fabricLabel, lossInside)
	c.XLabel, c.Categories, c.Notes = "rate, in links", nil, notesOn(figure.SamePoint(r.Summary, r.Summary.Largest("fabric_blocking")), r.Classes)
	for _, name := range p.Categories {
		c.Categories = append(c.Categories, ratesOf(rows.Where("class", name), 0))
	}
	return c
}
