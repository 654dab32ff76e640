package static

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

func heading(r *kind.Results) (question, caption string) {
	const howOften, share = "How often does each strategy fail to route the calls on m middle switches?", "The share of the trials in which each strategy failed"
	switch {
	case hasMiddle(r.Summary) && isDrawn(r):
		return howOften, share + ", and its exact 95% interval."
	case hasMiddle(r.Summary):
		return howOften, share + "."
	case !figure.IsIdeal(r.Summary) || r.ForPaper:
		return "How many middle switches does each strategy use?", "Mean middle switches used by each strategy."
	}
	n := "the ports on an edge switch"
	if meanings := r.Summary.Distinct("n_means"); slices.Equal(meanings, []string{"load"}) {
		n = "the load at the busiest switch"
	} else if len(meanings) > 1 {
		n += ", or for worst-load the load"
	}
	return "How many middle switches does each strategy use, against the known bounds?",
		"Mean middle switches used by each strategy. In the bounds, n is " + n + ".\n" + figure.BoundsInWords
}

func pairs(r *kind.Results) *table.Table {
	if hasMiddle(r.Summary) {
		return failures.Pairs(r)
	}
	return contest.Pairs(r)
}

func finding(r *kind.Results) string {
	if hasMiddle(r.Summary) {
		return failureFinding(r)
	}
	return Routed("middle_mean", countFinding)(r)
}

func countFinding(r *kind.Results) string {
	if r.Trials != nil {
		busiest := r.Summary.Largest("lower_bound_mean")
		point := figure.SamePoint(r.Summary, busiest)
		best, _ := figure.Extremes(point, "middle_max")
		all := figure.RowsAt(r.Trials, point, best)
		trials := all.Where("strategy", rowOf(point, best).Strategy)
		return figure.Lines(fmt.Sprintf("Over %s snapshots%s, %s carried the peak on %s middle switches, first needed at %s.\nNo routing can do with fewer than %s.",
			rowOf(point, 0).TrialsText, figure.WhereIs(r.Summary, busiest), rowOf(point, best).Strategy, rowOf(point, best).MiddleMax,
			figure.Snapshot(r, int(trialOf(trials, trials.Largest("middle_used")).Trial)), trialOf(all, all.Largest("lower_bound")).LowerBoundText), againstTheTheory(r), contest.Verdict(r))
	}
	winner := contest.Order(r.Summary)[0]
	return figure.Lines(againstTheTheory(r), contest.Verdict(r), againstTheBound(r.Summary, winner),
		figure.WorstTrial(r, winner, func(t *table.Table, row int) float64 { // the furthest above its bound, and then the largest
			return trialOf(t, row).MiddleUsed - trialOf(t, row).LowerBound - 1/(1+trialOf(t, row).MiddleUsed)
		}, func(t *table.Table, row int) string {
			return trialOf(t, row).MiddleUsedText + " against a bound of " + trialOf(t, row).LowerBoundText
		}))
}

// againstTheBound speaks of the point at which a strategy was furthest above the bound. A mean over fabrics of different sizes would say nothing.
func againstTheBound(t *table.Table, strategy string) string {
	pointOf := figure.PointsOf(t)
	boundAt := func(row int) float64 {
		return rowOf(pointOf(row), pointOf(row).Largest("lower_bound_mean")).LowerBoundMean
	}
	furthest, excess := 0, math.Inf(-1)
	for row := range t.Rows {
		if above := rowOf(t, row).MiddleMean - boundAt(row); rowOf(t, row).Strategy == strategy && above >= excess {
			furthest, excess = row, above
		}
	}
	figures := fmt.Sprintf("averaged %s middle switches, against a lower bound of %s.", units.Format(rowOf(t, furthest).MiddleMean, 4), units.Format(boundAt(furthest), 4))
	switch where := figure.WhereIs(t, furthest); {
	case where == "":
		return strategy + " " + figures
	case excess <= 0:
		return strategy + " met the lower bound in every trial at " + suggest.Plural(len(t.Where("strategy", strategy).Rows), "point", "points") + "."
	default:
		return strategy + " was furthest above the lower bound" + where + ", where it " + figures
	}
}

func brief(r *kind.Results) *table.Table {
	t := r.Summary
	if hasMiddle(t) {
		return failureBrief(r)
	}
	counts := figure.Pivot(t, []string{"load_mean", "lower_bound_mean"}, func(row int) string { return figure.Mean(r, row, "middle", 1, 2) })
	if !figure.IsIdeal(t) || r.ForPaper {
		return counts
	}
	return figure.WithBounds(counts, t, nOf(t))
}
