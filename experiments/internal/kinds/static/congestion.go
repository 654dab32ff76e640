package static

import (
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/rearrange"
)

// Congestion returns the kind.
func Congestion() *kind.Kind {
	bound := ofRouting("lower_bound", func(r Result) float64 { return r.PeakShare.Float() })
	fullest := ofRouting("congestion", func(r Result) float64 { return r.Calls.Share(r.Fullest).Float() })
	return newKind("congestion", rearrange.Congestion, kind.Sheet[Result]{
		Measures: []kind.Value[Result]{Calls, Load, Filled, bound, fullest, optimal},
		Statistics: []kind.Statistic{
			Calls.Mean(), Load.Mean(), Load.Max(), Filled.Mean(), bound.Mean(),
			fullest.Mean(), fullest.StdDev(), fullest.Min(), fullest.Max(), optimal.Mean().As("proved_optimal"),
		},
	}, kind.Figures{Charts: congestionCharts, Finding: Routed("congestion_mean", congestionFinding), Brief: congestionBrief, Pairs: congestionContest.Pairs,
		Question: "When no call is refused, how full does each strategy leave the fullest link?", Caption: "Mean load on the fullest link, in links, with each strategy."})
}
