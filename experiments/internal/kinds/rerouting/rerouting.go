// Package rerouting is the kind of experiment that follows traffic over time, and asks how many calls must move.
package rerouting

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// The strategies: the fewest moves from the routing before, or best from nothing.
const (
	carryOver = "carry-over"
	afresh    = "afresh"
)

// A tally sums one series. A change is a routed snapshot that follows another.
type tally struct{ snapshots, routed, changes, kept, moved, most, bound float64 }

func sheet() kind.Sheet[tally] {
	of := func(name string, value func(tally) float64) kind.Value[tally] {
		return kind.Value[tally]{Name: name, Of: value}
	}
	routed := of("routed", func(t tally) float64 { return t.routed / t.snapshots })
	kept := of("kept", func(t tally) float64 { return t.kept / t.changes })
	moved := of("moved", func(t tally) float64 { return t.moved / t.changes })
	most := of("most_moved", func(t tally) float64 { return t.most })
	bound := of("lower_bound", func(t tally) float64 { return t.bound / t.changes })
	return kind.Sheet[tally]{
		Measures:   []kind.Value[tally]{routed, kept, moved, most, bound},
		Statistics: []kind.Statistic{routed.Mean(), kept.Mean(), moved.Mean(), moved.StdDev(), moved.Min(), moved.Max(), most.Max().As("most_moved"), bound.Mean()},
	}
}

// Kind returns the kind.
func Kind() *kind.Kind {
	return &kind.Kind{
		Schema:  config.Schema{Name: "rerouting", Strategies: []string{afresh, carryOver}, WholeSeries: true, New: func() config.Setup { return &setup{} }},
		Columns: sheet().Columns(),
		Figures: kind.Figures{Charts: charts, Finding: finding, Brief: brief, Pairs: contest.Pairs,
			Question: "As the traffic changes, how many calls must move?",
			Caption:  "Mean calls moved from one snapshot to the next."},
	}
}

type setup struct {
	steps     int64
	snapshots int
	churn     *big.Rat
}

func (u *setup) Keys(s *config.Settings) []config.Key {
	return slices.Concat([]config.Key{
		{Path: "steps", Default: "10000000", Parse: config.Whole(&u.steps, 1, 1e15), Column: "steps", Reach: config.ShapesTrial},
		{Path: "snapshots", Default: "20", Parse: config.Whole(&u.snapshots, 2, 100_000), Column: "snapshots", Applies: s.Drawn, Reach: config.ShapesTrial},
		s.PortsKey(func() bool { return !s.FromFile() || s.MiddleFollowsPorts() }), s.SwitchesKey(s.Drawn), s.MiddleKey(),
	}, s.CableKeys(), []config.Key{
		s.PatternKey(),
		{Path: "traffic.utilization", Parse: config.Positive(&s.Utilization, 1), Column: "utilization", Shown: true, Applies: s.Drawn},
		{Path: "traffic.churn", Default: "0.05", Parse: config.Positive(&u.churn, 1), Column: "churn", Shown: true, Applies: s.Drawn},
		{Path: "traffic.load", Parse: config.Positive(&s.Read.Load, 1e6), Column: "traffic_load", Applies: s.FromFile},
	}, s.HotspotKeys(), s.SourceKeys())
}

func (u *setup) Check(c *config.Config, p *config.Point) error {
	if !p.Drawn() && !p.FromFile() {
		return c.Errorf("traffic.pattern", "%s is a fixed call set, so it does not drift", p.Pattern.Name)
	} else if p.FromFile() && p.MiddleFollowsPorts() && !c.Given("fabric.ports") {
		return c.Errorf("fabric.middle", "calls from a file have no n, so give a number, or give fabric.ports")
	} else if err := c.CheckTraffic(p); err != nil {
		return err
	}
	if p.Drawn() && float64(u.snapshots*p.Fabric.Ports*p.Fabric.Switches)/p.Mix.Mean() > fabric.MaxCalls {
		return c.Errorf("snapshots", "they would hold more than the limit of %d calls", fabric.MaxCalls)
	}
	return nil
}

func (*setup) Ready(p *config.Point, w *workload.Workload) error {
	if p.FromFile() && w.Snapshots < 2 {
		return w.Errorf("traffic.file", "rerouting needs a series of at least two snapshots")
	}
	return nil
}

// Bytes implements [kind.Sizer].
func (u *setup) Bytes(p *config.Point, w *workload.Workload) (float64, string) {
	const eachCall, eachKept = 500, 40
	return float64(eachCall+eachKept*u.snapshots) * w.CallsExpected(p), "fabric.ports"
}

// Calls returns the first snapshot.
func (*setup) Calls(t kind.Trial) (*fabric.CallSet, error) {
	return t.Workload.Calls(t.Point, t.Number)
}

func (*setup) NewSummary(*config.Point, string) kind.Summary { return sheet().NewSummary() }

func (u *setup) Prepare(t kind.Trial) (kind.Measure, error) {
	snapshots, cabling, err := t.Workload.Series(t.Point, t.Number, u.snapshots, config.Float(u.churn))
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		f := follower{cabling: cabling, opts: rearrange.Options{Middle: cabling.Middle(), Steps: u.steps, Seed: t.Seed("strategy")}, carries: s.Name == carryOver, steady: t.Drawn()}
		for done, snapshot := range snapshots {
			if err := f.follow(meter.Nth(ctx, done, len(snapshots)), snapshot); err != nil {
				return nil, err
			}
		}
		return sheet().Record(f.tally), nil
	}, nil
}

// A follower routes one snapshot after another. It passes over one that it cannot route.
type follower struct {
	tally
	cabling *fabric.Topology
	opts    rearrange.Options
	carries bool
	steady  bool // no call changes its rate, so one with another is new

	last  *callfile.File // that was routed
	paths fabric.Paths
}

func (f *follower) follow(ctx context.Context, snapshot *callfile.File) error {
	defer meter.Of(ctx)(1)
	f.snapshots++
	problem, err := rearrange.NewProblemOn(snapshot.Calls, f.cabling)
	var from *fabric.Previous
	if err == nil && f.last != nil {
		from, err = snapshot.CarryPaths(f.last, f.paths)
	}
	if err != nil {
		return err
	}
	for call := 0; from != nil && f.steady && call < len(from.Rates); call++ {
		if from.Rates[call] != snapshot.Calls.Calls[call].Rate {
			from.Middle[call] = fabric.NewCall
		}
	}
	r := &rearrange.Rerouting{}
	if from != nil && f.carries {
		r, err = problem.Reroute(ctx, rearrange.Change{Options: f.opts, From: from})
	} else if routing, routeErr := problem.Route(ctx, f.opts); routeErr == nil {
		r.Routing = *routing
	} else {
		err = routeErr
	}
	_, notRouted := errors.AsType[*rearrange.NotRoutedError](err)
	if _, noPath := errors.AsType[*rearrange.PathError](err); notRouted || noPath {
		return nil
	} else if err != nil {
		return err
	}
	f.routed, f.last, f.paths = f.routed+1, snapshot, r.Paths()
	if from != nil {
		moved := float64(from.Moved(f.paths))
		f.changes, f.kept, f.moved, f.most, f.bound = f.changes+1, f.kept+float64(from.Kept()), f.moved+moved, max(f.most, moved), f.bound+float64(r.MovedBound)
	}
	return nil
}
