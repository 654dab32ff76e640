package static

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// This file sets the trials against the guarantee and the conjecture.

// A tally is of one strategy's trials.
type tally struct {
	trials, broken, aboveConjecture int
	mostAboveN                      float64
}

// againstTheTheory is "" without the trials.
func againstTheTheory(r *kind.Results) string {
	if r.All == nil {
		return ""
	}
	t, tallies := r.Summary, map[string]*tally{}
	used := figure.NewLedger(r.All, contest.Trial)
	excess := figure.NewLedger(r.All, func(t *table.Table, row int) float64 {
		return trialOf(t, row).MiddleUsed - trialOf(t, row).Guarantee
	})
	n := trialsN(r)
	for _, strategy := range t.Distinct("strategy") {
		tallies[strategy] = &tally{}
	}
	for row := range t.Rows {
		own, over := tallies[rowOf(t, row).Strategy], excess.Of(t, row)
		for trial, count := range used.Of(t, row) {
			own.add(count, n(t, row, trial), over[trial])
		}
	}
	lines := []string{guarantee(t, tallies)}
	if figure.IsIdeal(t) {
		leader := contest.Order(t)[0]
		lines = append(lines, figure.Sentences(aboveN(leader, tallies[leader].mostAboveN), conjecture(r, used, n)), aboveConjecture(t, tallies))
	}
	return figure.Lines(lines...)
}

// trialsN returns the n of each trial, as a whole number.
func trialsN(r *kind.Results) func(t *table.Table, row, trial int) float64 {
	var loads figure.Ledger
	if slices.Contains(r.Summary.Distinct("source"), "file") {
		loads = figure.NewLedger(r.All, figure.Column("load"))
	}
	return func(t *table.Table, row, trial int) float64 {
		if rowOf(t, row).IsFromFile {
			return math.Ceil(loads.Of(t, row)[trial])
		}
		return rowOf(t, row).Ports
	}
}

func (t *tally) add(used, n, overGuarantee float64) {
	t.trials++
	t.mostAboveN = max(t.mostAboveN, used-n)
	if overGuarantee > 0 {
		t.broken++
	}
	if used > conjectured(n) {
		t.aboveConjecture++
	}
}

func guarantee(t *table.Table, tallies map[string]*tally) string {
	if slices.Contains(t.Distinct("guarantee_mean"), "") { // it does not hold on every fabric here
		return ""
	}
	var strategies []string
	broken, trials := 0, math.MaxInt
	for _, strategy := range t.Distinct("strategy") {
		if figure.HasGuarantee(strategy) {
			strategies = append(strategies, strategy)
			broken, trials = broken+tallies[strategy].broken, min(trials, tallies[strategy].trials)
		}
	}
	bound := "⌈2.25·load⌉"
	if !figure.IsIdeal(t) {
		bound = "⌈2.25·load⌉ cables at each switch"
	}
	return figure.Guarantee(strategies, bound, broken, figure.InAll(trials))
}

func aboveN(strategy string, most float64) string {
	if most == 0 {
		return strategy + " never used more than n."
	}
	return fmt.Sprintf("%s never used more than n + %.0f.", strategy, most)
}

// conjecture says whether some strategy routed each call set on 2n−1.
func conjecture(r *kind.Results, used figure.Ledger, n func(t *table.Table, row, trial int) float64) string {
	bounds := figure.NewLedger(r.All, figure.Column("lower_bound"))
	var open, refuted, all int
	for _, point := range figure.Points(r.Summary) {
		fewest, needed := slices.Clone(used.Of(point, 0)), slices.Clone(bounds.Of(point, 0))
		for row := range point.Rows {
			counts, proved := used.Of(point, row), bounds.Of(point, row)
			for trial := range min(len(fewest), len(counts)) {
				fewest[trial], needed[trial] = min(fewest[trial], counts[trial]), max(needed[trial], proved[trial])
			}
		}
		for trial := range fewest {
			if limit := conjectured(n(point, 0, trial)); needed[trial] > limit {
				refuted++
			} else if fewest[trial] > limit {
				open++
			}
		}
		all += len(fewest)
	}
	switch {
	case refuted > 0:
		return fmt.Sprintf("In %d of the %d trials the calls seem to need more than 2n−1, which would refute the conjecture; have another solver confirm it.", refuted, all)
	case open > 0:
		return fmt.Sprintf("In %d of the %d trials, no strategy here got down to the conjectured 2n−1, but none is proved to need more.", open, all)
	}
	return "No call set needed more than the conjectured 2n−1."
}

func aboveConjecture(t *table.Table, tallies map[string]*tally) string {
	var items []string
	for _, strategy := range t.Distinct("strategy") {
		if own := tallies[strategy]; own.aboveConjecture > 0 {
			items = append(items, fmt.Sprintf("%s in %d of %d", strategy, own.aboveConjecture, own.trials))
		}
	}
	return figure.List("Trials in which a strategy used more than 2n−1:", items)
}
