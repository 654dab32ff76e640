// Package sizing is the kind of experiment that asks how many middle switches a call set needs.
package sizing

import (
	"math"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds/static"
	"github.com/closfab/closfab/experiments/internal/measure"
	"github.com/closfab/closfab/rearrange"
)

// Kind returns the kind.
func Kind() *kind.Kind {
	bound := static.OfRouting("lower_bound", func(r static.Result) float64 { return float64(r.LowerBound) })
	used := static.OfRouting("middle_used", func(r static.Result) float64 { return float64(r.MiddleUsed) })
	guarantee := static.OfRouting("guarantee", func(r static.Result) float64 {
		if r.Guarantee == 0 && r.MiddleUsed > 0 { // it does not hold
			return math.NaN()
		}
		return float64(r.Guarantee)
	})
	return static.Kind("sizing", rearrange.Sizing, measure.Sheet[static.Result]{
		Measures: []measure.Measure[static.Result]{static.Calls, static.Load, static.Filled, bound, guarantee, used, static.Optimal},
		Statistics: []measure.Statistic{
			static.Calls.Mean(), static.Load.Mean(), static.Load.Max(), static.Filled.Mean(), bound.Mean(), guarantee.Mean(),
			used.Mean().As("middle_mean"), used.StdDev().As("middle_sd"), used.Min().As("middle_min"), used.Max().As("middle_max"),
			static.Optimal.Mean().As("proved_optimal"),
		},
	}, kind.Figures{Charts: charts, Finding: static.Routed("middle_mean", finding), Brief: brief, Pairs: contest.Pairs, Caption: "Mean middle switches used by each strategy."})
}
