// Package congestion is the kind of experiment that asks how full the fullest link is when no call may be refused.
package congestion

import (
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds/static"
	"github.com/closfab/closfab/experiments/internal/measure"
	"github.com/closfab/closfab/rearrange"
)

// Kind returns the kind.
func Kind() *kind.Kind {
	bound := static.OfRouting("lower_bound", func(r static.Result) float64 { return r.PeakShare.Float() })
	fullest := static.OfRouting("congestion", func(r static.Result) float64 { return r.Calls.Share(r.Fullest).Float() })
	return static.Kind("congestion", rearrange.Congestion, measure.Sheet[static.Result]{
		Measures: []measure.Measure[static.Result]{static.Calls, static.Load, static.Filled, bound, fullest, static.Optimal},
		Statistics: []measure.Statistic{
			static.Calls.Mean(), static.Load.Mean(), static.Load.Max(), static.Filled.Mean(), bound.Mean(),
			fullest.Mean(), fullest.StdDev(), fullest.Min(), fullest.Max(), static.Optimal.Mean().As("proved_optimal"),
		},
	}, kind.Figures{Charts: charts, Finding: static.Routed("congestion_mean", finding), Brief: brief, Pairs: contest.Pairs,
		Question: "When no call is refused, how full does each strategy leave the fullest link?", Caption: "Mean load on the fullest link, in links, with each strategy."})
}
