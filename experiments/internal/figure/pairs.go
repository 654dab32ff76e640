package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// A pairing compares strategies trial by trial, since all meet the same calls.
type pairing struct {
	Contest
	summary        *table.Table
	sweep          []*table.Table
	values, losses Ledger
	pairs          int  // of strategies, all of which could have been picked out
	isTestable     bool // unlike the snapshots of a series, or a fabric that is still filling
}

func (c Contest) pairing(r *kind.Results) pairing {
	strategies := len(r.Summary.Distinct("strategy"))
	p := pairing{
		Contest: c, summary: r.Summary, sweep: Points(r.Summary), values: NewLedger(r.All, c.Trial),
		pairs: strategies * (strategies - 1) / 2, isTestable: !IsOverTime(r.Summary) && !IsCold(r.Summary),
	}
	if c.byRatios() {
		p.losses = NewLedger(r.All, c.Losses)
	}
	return p
}

// A match is two strategies' trials at one point, in pairs.
type match struct {
	point       *table.Table
	own, theirs []float64
}

// matches returns those of the points at which both have a mean.
func (p pairing) matches(one, other string) (list []match) {
	for _, point := range p.sweep {
		if math.IsNaN(p.at(point, one) + p.at(point, other)) {
			continue
		}
		own, theirs := p.values.Of(point, rowOf(point, one)), p.values.Of(point, rowOf(point, other))
		paired := min(len(own), len(theirs))
		list = append(list, match{point, own[:paired], theirs[:paired]})
	}
	return list
}

func (m match) isTie() bool { return slices.Equal(m.own, m.theirs) }

// Scales say what each side of a match is divided by.
type scales func(match) (own, theirs float64)

func unscaled(match) (own, theirs float64) { return 1, 1 }

// relative takes differences as shares of the two strategies' mean, so that no one point decides.
func relative(m match) (own, theirs float64) {
	mean := (stat.Mean(m.own, nil) + stat.Mean(m.theirs, nil)) / 2
	return mean, mean
}

// differences returns one for each trial. Points may share their calls, so a trial's
// differences are averaged over them, and only the trials count as independent.
func differences(matches []match, scale scales) stats.Paired {
	var sums []float64
	var counts []int32
	areWhole := true
	for _, m := range matches {
		own, theirs := scale(m)
		for trial := range m.own {
			if trial == len(sums) {
				sums, counts = append(sums, 0), append(counts, 0)
			}
			if gap := m.own[trial]/own - m.theirs[trial]/theirs; !math.IsNaN(gap) {
				sums[trial] += gap
				counts[trial]++
				areWhole = areWhole && gap == math.Trunc(gap)
			}
		}
	}
	for trial, count := range counts {
		if count == 0 || count != counts[0] { // with a precision, some points have fewer trials
			return stats.NewPaired(sums[:trial], areWhole)
		}
		sums[trial] /= float64(count)
	}
	return stats.NewPaired(sums, areWhole)
}

// fewestLosses are those that two strategies need between them. Fewer may all be one burst.
const fewestLosses = 20

// A duel is what the trials say of one strategy against another. Its mean is the first less the second.
type duel struct {
	stats.Paired
	one, other string
	matches    []match
	losses     float64 // of both; infinite unless the figure is made of such
	isShown    bool    // that they differ
}

// duel is the one place that decides whether a strategy is better than another.
func (p pairing) duel(one, other string) *duel {
	d := &duel{one: one, other: other, matches: p.matches(one, other), losses: math.Inf(1)}
	if p.byRatios() {
		d.losses = 0
		for _, m := range d.matches {
			d.losses += p.lossesIn(m, one, other)
		}
		// Each point weighs the same, so one with a handful of losses would only drown the others.
		tested := only(d.matches, func(m match) bool { return m.isTie() || p.lossesIn(m, one, other) >= fewestLosses })
		if allTies(tested) {
			tested = d.matches
		}
		d.Paired = differences(tested, relative)
	} else {
		d.Paired = differences(d.matches, unscaled)
	}
	d.isShown = p.isTestable && d.losses >= fewestLosses && d.Shows(p.pairs)
	return d
}

// lossesIn counts those of both strategies, where they differ.
func (p pairing) lossesIn(m match, one, other string) float64 {
	if m.isTie() {
		return 0
	}
	return floats.Sum(p.losses.Of(m.point, rowOf(m.point, one))) + floats.Sum(p.losses.Of(m.point, rowOf(m.point, other)))
}

func (d *duel) isTie() bool { return d.matches != nil && allTies(d.matches) }

func allTies(matches []match) bool {
	return !slices.ContainsFunc(matches, func(m match) bool { return !m.isTie() })
}

// better is "" unless one of the two is shown to be.
func (d *duel) better() string {
	switch {
	case !d.isShown:
		return ""
	case d.Mean() < 0:
		return d.one
	}
	return d.other
}

// Pairs has a row for each two strategies. It is nil for a lone strategy, and without the trials.
func (c Contest) Pairs(r *kind.Results) *table.Table {
	strategies := r.Summary.Distinct("strategy")
	if len(strategies) < 2 || r.All == nil {
		return nil
	}
	p := c.pairing(r)
	t := &table.Table{Columns: []string{"strategy", "against", "difference", "difference_low", "difference_high", "trials", "points"}}
	if c.byRatios() {
		t.Columns = append(t.Columns, "relative", "relative_low", "relative_high")
	}
	t.Columns = append(t.Columns, "better")
	for i, one := range strategies {
		for _, other := range strategies[i+1:] {
			d := p.duel(one, other)
			plain := differences(d.matches, unscaled)
			row := slices.Concat([]string{one, other}, p.cells(&plain), []string{strconv.Itoa(plain.Count), strconv.Itoa(len(d.matches))})
			if c.byRatios() {
				row = append(row, p.cells(&d.Paired)...)
			}
			t.Rows = append(t.Rows, append(row, d.better()))
		}
	}
	return t
}

func (p pairing) cells(d *stats.Paired) []string {
	const digits = 6
	low, high := d.Interval()
	if !p.isTestable {
		low, high = math.NaN(), math.NaN()
	}
	return []string{units.Format(d.Mean(), digits), units.Format(low, digits), units.Format(high, digits)}
}

// IsCold reports whether some row of a summary was measured before the fabric had filled.
func IsCold(summary *table.Table) bool { return slices.Contains(summary.Distinct("warmed_up"), "0") }
