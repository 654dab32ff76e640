package decomposition

import (
	"fmt"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/rearrange/balance"
)

func deviations(t *table.Table, row int) string {
	pair := func(stage string) string {
		return "+" + t.Text(row, "above"+stage+"_max") + "/−" + t.Text(row, "below"+stage+"_max")
	}
	if t.Text(row, "strategy") == randomParts {
		return pair("")
	}
	return pair("_before") + " → " + pair("")
}

func charts(r *kind.Results) []*chart.Chart {
	var list []*chart.Chart
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "edges")) {
		p.Categories = p.Distinct(p.X) // sizes usually grow by factors, and the series need room side by side
		for _, side := range []struct{ name, label, bound string }{{"above", "above ⌈αd⌉", balance.Upper.String()}, {"below", "below ⌊αd⌋", balance.Lower.String()}} {
			c := p.Chart("deviation-"+side.name, "The worst deviation "+side.label+", before and after the swaps", "edges "+side.label, p.RangeReading())
			c.FromZero = true
			before := p.Series(func(row int) chart.Point { return p.Spread(row, side.name+"_before", 1) })
			for i, s := range p.Series(func(row int) chart.Point { return p.Spread(row, side.name, 1) }) {
				if s.Name != randomParts {
					c.Series = append(c.Series, chart.Series{Name: s.Name + ", before swaps", Look: s.Look, Hollow: true, Points: before[i].Points})
					s.Name += ", after swaps"
				}
				c.Series = append(c.Series, s)
			}
			for height, name := range []string{"Conjecture 3", "Theorem 5 (" + side.bound + ")", "Theorem 4 (both)"} {
				c.References = append(c.References, p.Reference(name, func(int) float64 { return float64(height) }))
			}
			list = append(list, c)
		}
	}
	return list
}

func finding(r *kind.Results) string {
	t := r.Summary
	var trials, met, before, random float64
	for row := range t.Rows {
		worst := max(t.Number(row, "above_before_max"), t.Number(row, "below_before_max"))
		if t.Text(row, "strategy") == randomParts {
			random = max(random, worst)
			continue
		}
		trials += t.Number(row, "trials")
		met += t.Number(row, "trials") * t.Number(row, "meets_conjecture")
		before = max(before, worst)
	}
	var text string
	if trials > 0 {
		text = fmt.Sprintf("Rounding alone left no degree more than %.0f outside ⌊αd⌋ to ⌈αd⌉, and after the swaps %.0f of %.0f decompositions met Conjecture 3. ", before, met, trials)
	}
	if len(t.Where("strategy", randomParts).Rows) > 0 {
		text += fmt.Sprintf("Random assignment was up to %.0f outside.", random)
	}
	return text
}

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, nil, func(row int) string { return deviations(r.Summary, row) })
}
