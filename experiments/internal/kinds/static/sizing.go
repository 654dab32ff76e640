package static

import (
	"cmp"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// Sizing returns the kind.
func Sizing() *kind.Kind {
	bound := kind.Value[Result]{Name: "lower_bound", Of: func(r Result) float64 {
		if r.Routing != nil {
			return float64(r.LowerBound)
		}
		return cmp.Or(float64(r.Bound), math.NaN())
	}}
	used := ofRouting("middle_used", func(r Result) float64 { return float64(r.MiddleUsed) })
	guarantee := ofRouting("guarantee", func(r Result) float64 {
		if r.Guarantee == 0 && r.MiddleUsed > 0 { // it does not hold
			return math.NaN()
		}
		return float64(r.Guarantee)
	})
	k := newKind("sizing", rearrange.Sizing, kind.Sheet[Result]{
		Measures: []kind.Value[Result]{Calls, Load, Filled, bound, guarantee, used, optimal},
		Statistics: []kind.Statistic{
			Calls.Mean(), Load.Mean(), Load.Max(), Filled.Mean(), bound.Mean(), guarantee.Mean(),
			used.Mean().As("middle_mean"), used.StdDev().As("middle_sd"), used.Min().As("middle_min"), used.Max().As("middle_max"),
			optimal.Mean().As("proved_optimal"),
		},
	}, kind.Figures{Charts: charts, Finding: finding, Brief: brief, Pairs: pairs, Heading: heading})
	shared, measures := k.New, slices.Clone(k.Trial)
	k.New = func() config.Setup {
		return setup{shared().(*Setup), slices.Index(measures, "load"), slices.Index(measures, "middle_used")}
	}
	k.Trial, k.Summary, k.Later = append(k.Trial, "failed"), append(k.Summary, "failed", "failed_low", "failed_high", "above_conjecture"), 4
	return k
}

type setup struct {
	*Setup
	load, used int // their places in a record
}

func (u setup) NewSummary(p *config.Point, strategy string) kind.Summary {
	return &summary{Summary: u.Setup.NewSummary(p, strategy), setup: u, point: p}
}

// A summary also counts the trials that pass a limit: the middle switches that were given, or else 2n−1.
type summary struct {
	kind.Summary
	setup        setup
	point        *config.Point
	trials, past float64
}

func (s *summary) hasMiddle() bool { return s.point.Fabric.Middle > 0 && s.point.Links == "" }

func (s *summary) Add(record kind.Record) ([]string, error) {
	cells, err := s.Summary.Add(record)
	if err != nil {
		return nil, err
	}
	n := float64(s.point.Fabric.Ports)
	if s.point.FromFile() || s.point.Pattern.Name == config.WorstLoad {
		n = record[s.setup.load]
	}
	used, failed := record[s.setup.used], ""
	s.trials++
	switch {
	case !s.hasMiddle() && used > conjectured(n):
		s.past++
	case s.hasMiddle() && math.IsNaN(used):
		s.past, failed = s.past+1, "1"
	case s.hasMiddle():
		failed = "0"
	}
	return append(cells, failed), nil
}

func conjectured(n float64) float64 { return float64(fabric.ChungRoss(int(math.Ceil(n)))) }

func (s *summary) Cells() []string {
	const digits = 6
	none := math.NaN()
	failed, low, high, above := none, none, none, none
	if s.hasMiddle() {
		failed = s.past / s.trials
		low, high = stats.Binomial(s.past, s.trials)
	} else if s.point.Ideal() {
		above = s.past / s.trials
	}
	return append(s.Summary.Cells(), kind.Cells(digits, failed, low, high, above)...)
}
