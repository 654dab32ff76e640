package decomposition

import (
	"fmt"
	"math"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange/balance"
)

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	Strategy string `column:"strategy"`

	AboveBeforeMax  float64 `column:"above_before_max"`
	BelowBeforeMax  float64 `column:"below_before_max"`
	MeetsConjecture float64 `column:"meets_conjecture"`
	Trials          float64 `column:"trials"`
	AboveMax        float64 `column:"above_max"`
	BelowMax        float64 `column:"below_max"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

func deviations(t *table.Table, row int) string {
	r := rowOf(t, row)
	after := fmt.Sprintf("+%g/−%g", r.AboveMax, r.BelowMax)
	if r.Strategy == randomParts {
		return after
	}
	return fmt.Sprintf("+%g/−%g → %s", r.AboveBeforeMax, r.BelowBeforeMax, after)
}

// A side is one of the two ways in which a vertex can miss its share of a part.
type side struct {
	name, words, limit string
	own                balance.Bound // the rounding that is proved to miss by at most 1 that way
}

// wordsFor names a strategy by what it guards against.
func wordsFor(strategy string) string {
	switch strategy {
	case balance.Both.String():
		return "two-sided rounding"
	case balance.Upper.String():
		return "rounding against excess"
	case balance.Lower.String():
		return "rounding against shortfall"
	}
	return "random parts"
}

func charts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "edges")) {
		for _, s := range []side{{"above", "excess over", "rounded up", balance.Upper}, {"below", "shortfall from", "rounded down", balance.Lower}} {
			list = append(list, deviationChart(p, s))
		}
	}
	return list
}

func deviationChart(p figure.Panel, s side) *chart.Chart {
	c := p.Chart("deviation-"+s.name, "The worst "+s.words+" a vertex's share of edges in any part", "edges "+s.name+" the share ("+s.limit+")",
		p.RangeReading())
	c.FromZero, c.LogX = true, p.X == "edges" // sizes usually grow by factors
	before := p.Series(func(row int) chart.Point { return p.Spread(row, s.name+"_before", 1) })
	for i, after := range p.Series(func(row int) chart.Point { return p.Spread(row, s.name, 1) }) {
		swaps := after.Name != randomParts
		if after.Name = wordsFor(after.Name); swaps {
			c.Series = append(c.Series, chart.Series{Name: after.Name + ", before swaps", Look: after.Look, Variant: true, Points: before[i].Points})
			after.Name += ", after swaps"
		}
		c.Series = append(c.Series, after)
	}
	for height, name := range []string{"conjectured possible", "proved for " + wordsFor(s.own.String()), "proved for " + wordsFor(balance.Both.String())} {
		c.References = append(c.References, p.Reference(name, func(int) float64 { return float64(height) }))
	}
	return c
}

func finding(r *kind.Results) string {
	t := r.Summary
	var trials, met, before, random float64
	for row := range t.Rows {
		worst := max(rowOf(t, row).AboveBeforeMax, rowOf(t, row).BelowBeforeMax)
		if rowOf(t, row).Strategy == randomParts {
			random = max(random, worst)
			continue
		}
		trials += rowOf(t, row).Trials
		met += rowOf(t, row).Trials * rowOf(t, row).MeetsConjecture
		before = max(before, worst)
	}
	var text string
	if trials > 0 {
		text = fmt.Sprintf("After the swaps, %.0f of %.0f decompositions met Conjecture 3: every degree from ⌊αd⌋ to ⌈αd⌉.\n"+
			"Rounding alone left no degree more than %.0f outside that.\n", met, trials, before)
	}
	if trials > 0 {
		text += guarantees(t) + "\n"
	}
	if len(t.Where("strategy", randomParts).Rows) > 0 {
		text += fmt.Sprintf("Random assignment was up to %.0f outside.", random)
	}
	return text
}

// guarantees speaks of the roundings, before the swaps.
func guarantees(t *table.Table) string {
	var lines []string
	for _, g := range []struct {
		bound        balance.Bound
		words        string
		above, below float64
	}{{balance.Both, "2 either way", 2, 2}, {balance.Upper, "1 above", 1, math.Inf(1)}, {balance.Lower, "1 below", math.Inf(1), 1}} {
		own := t.Where("strategy", g.bound.String())
		broken := own.Filter(func(row int) bool {
			return rowOf(own, row).AboveBeforeMax > g.above || rowOf(own, row).BelowBeforeMax > g.below
		})
		if len(own.Rows) > 0 {
			lines = append(lines, figure.Guarantee([]string{"The " + wordsFor(g.bound.String())}, g.words, len(broken.Rows), "in every trial"))
		}
	}
	return figure.Lines(lines...)
}

func brief(r *kind.Results) *table.Table {
	return figure.Pivot(r.Summary, nil, func(row int) string { return deviations(r.Summary, row) })
}
