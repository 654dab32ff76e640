package figure

import (
	"math"
	"strconv"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/internal/table"
)

// Column returns what reads a figure that the trials have as a column.
func Column(name string) func(*table.Table, int) float64 {
	return func(t *table.Table, row int) float64 { return t.Number(row, name) }
}

// A difference is a mean with its 95% interval, whose limits are NaN where chance cannot be judged.
type difference struct {
	Mean, Low, High float64
	Trials          int
}

// A Ledger has one figure of every trial, in order, under the summary's row that the trial belongs to.
type Ledger struct {
	values map[string][]float64
}

// NewLedger takes nil for trials that are not at hand.
func NewLedger(trials *table.Table, figure func(*table.Table, int) float64) Ledger {
	l := Ledger{map[string][]float64{}}
	for row := 0; trials != nil && row < len(trials.Rows); row++ {
		key := rowKey(trials, row, leadColumns(trials))
		l.values[key] = append(l.values[key], figure(trials, row))
	}
	return l
}

// Of returns the trials of a summary's row.
func (l Ledger) Of(summary *table.Table, row int) []float64 {
	return l.values[rowKey(summary, row, leadColumns(summary))]
}

func leadColumns(t *table.Table) []string { return t.Columns[:len(pointColumns(t))+1] }

// A pairing compares strategies trial by trial, since all meet the same calls.
type pairing struct {
	Contest
	sweep       []*table.Table
	ledger      Ledger
	independent bool // the snapshots of a series are not
}

func (c Contest) pairing(r *kind.Results) pairing {
	return pairing{c, points(r.Summary), NewLedger(r.All, c.Trial), !IsOverTime(r.Summary)}
}

// difference is one strategy less another, over so many points at which both have a mean. Points may share their calls,
// so each trial's differences are averaged over the sweep first, and only the trials count as independent.
// A relative one takes each point's as shares of the two strategies' mean there, so that no one point decides.
func (p pairing) difference(one, other string, relative bool) (d difference, points int) {
	var gaps []stats.Sample // of each trial
	for _, point := range p.sweep {
		if math.IsNaN(p.at(point, one) + p.at(point, other)) {
			continue
		}
		points++
		own, theirs := p.ledger.Of(point.Where("strategy", one), 0), p.ledger.Of(point.Where("strategy", other), 0)
		paired, scale := min(len(own), len(theirs)), 1.0
		if relative {
			scale = 0
			for trial := range paired {
				scale += (own[trial] + theirs[trial]) / float64(2*paired)
			}
		}
		for trial := range paired {
			if trial == len(gaps) {
				gaps = append(gaps, stats.Sample{})
			}
			if gap := (own[trial] - theirs[trial]) / scale; !math.IsNaN(gap) {
				gaps[trial].Add(gap)
			}
		}
	}
	var means stats.Sample
	for _, gap := range gaps {
		if gap.Count == 0 || gap.Count != gaps[0].Count { // with a precision, some points have fewer trials
			break
		}
		means.Add(gap.Mean())
	}
	mean, half := means.Mean(), stats.HalfWidth(means.StdDev(), means.Count)
	if !p.independent {
		half = math.NaN()
	}
	return difference{mean, mean - half, mean + half, means.Count}, points
}

// Pairs has a row for each two strategies. It is nil for a lone strategy, and without the trials.
func (c Contest) Pairs(r *kind.Results) *table.Table {
	strategies, p := r.Summary.Distinct("strategy"), c.pairing(r)
	if len(strategies) < 2 || r.All == nil {
		return nil
	}
	cells := func(d difference) []string {
		const digits = 6
		return []string{table.Format(d.Mean, digits), table.Format(d.Low, digits), table.Format(d.High, digits)}
	}
	t := &table.Table{Columns: []string{"strategy", "against", "difference", "difference_low", "difference_high", "trials", "points"}}
	if c.Ratios {
		t.Columns = append(t.Columns, "relative", "relative_low", "relative_high")
	}
	for i, one := range strategies {
		for _, other := range strategies[i+1:] {
			d, points := p.difference(one, other, false)
			row := append(append([]string{one, other}, cells(d)...), strconv.Itoa(d.Trials), strconv.Itoa(points))
			if c.Ratios {
				d, _ = p.difference(one, other, true)
				row = append(row, cells(d)...)
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}
