// Package static holds the two kinds of experiment whose trial is one call set, routed once. [Sizing] asks how many
// middle switches it needs, and [Congestion] how full its fullest link is.
package static

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
)

// A Result is one strategy's routing of a trial's calls.
type Result struct {
	*rearrange.Routing // nil if it found none
	Calls              *fabric.CallSet
	Load, Filled       float64

	// Bound is the middle switches that are proved necessary, where a strategy failed on a given number. Otherwise it is 0.
	Bound int
}

// The measures of both kinds.
var (
	Calls   = kind.Count("calls", func(r Result) int { return len(r.Calls.Calls) })
	Load    = kind.Value[Result]{Name: "load", Of: func(r Result) float64 { return r.Load }}
	Filled  = kind.Value[Result]{Name: "filled", Of: func(r Result) float64 { return r.Filled }}
	optimal = kind.Whether("optimal", func(r Result) bool { return r.Routing != nil && r.Optimal })
)

// ofRouting is a measure that is empty for a trial with no routing.
func ofRouting(name string, of func(Result) float64) kind.Value[Result] {
	return kind.Value[Result]{Name: name, Of: func(r Result) float64 {
		if r.Routing == nil {
			return math.NaN()
		}
		return of(r)
	}}
}

// Routed returns a finding about the rows that have a figure in a column, and tells of the others.
func Routed(column string, finding func(*kind.Results) string) func(*kind.Results) string {
	return func(r *kind.Results) string {
		routed := new(*r)
		routed.Summary = &table.Table{Columns: r.Summary.Columns}
		for row, cells := range r.Summary.Rows {
			if r.Summary.Text(row, column) != "" {
				routed.Summary.Rows = append(routed.Summary.Rows, cells)
			}
		}
		left := len(r.Summary.Rows) - len(routed.Summary.Rows)
		remark := fmt.Sprintf("In %d of the %d rows some trial found no routing, so they have no mean; trials.csv shows which.\nThe paired test leaves those points out.", left, len(r.Summary.Rows))
		switch left {
		case 0:
			return finding(r)
		case len(r.Summary.Rows):
			return remark
		}
		return finding(routed) + "\n" + remark
	}
}

// noteUnrouted has a chart say where it has no value, for want of a figure in a column.
func noteUnrouted(c *chart.Chart, p figure.Panel, column string) {
	c.Notes = append(c.Notes, p.Unmeasured(column, "some trial found no routing")...)
	c.Blank = "At no point was every trial routed, so there is no mean to draw."
}

// newKind returns a kind of experiment that routes call sets toward a goal.
func newKind(name string, goal rearrange.Goal, sheet kind.Sheet[Result], figures kind.Figures) *kind.Kind {
	schema := config.Schema{
		Name: name, OnRequest: []string{rearrange.Exact, rearrange.NineFifths}, Newer: []string{rearrange.NineFifths}, Takes: config.Routing,
		New: func() config.Setup { return &Setup{goal: goal, sheet: sheet} },
	}
	for _, s := range rearrange.Strategies(goal) {
		schema.Strategies = append(schema.Strategies, s.Name)
	}
	return &kind.Kind{Schema: schema, Columns: sheet.Columns("source", "n_means"), Figures: figures}
}

// A Setup is that of both kinds.
type Setup struct {
	goal  rearrange.Goal
	sheet kind.Sheet[Result]
	steps int64
}

// Keys implements [config.Setup].
func (u *Setup) Keys(s *config.Settings) []config.Key {
	keys := []config.Key{
		{Path: "steps", Default: "10000000", Parse: config.Whole(&u.steps, 1, 1e15), Column: "steps", Reach: config.ShapesTrial},
		s.PortsKey(func() bool { return !s.FromFile() || s.MiddleFollowsPorts() }),
		s.SwitchesKey(func() bool { return s.Drawn() || s.Pattern.Name == config.Planted }),
	}
	if middle := s.MiddleKey(); u.goal == rearrange.Congestion {
		keys = slices.Concat(keys, []config.Key{middle}, s.PodKeys())
	} else {
		middle.Default = "" // for as many as the calls need
		keys = append(keys, middle)
	}
	return slices.Concat(keys, s.CableKeys(), []config.Key{
		s.PatternKey(),
		{Path: "traffic.utilization", Parse: config.Positive(&s.Utilization, 1), Column: "utilization", Shown: true, Applies: s.Drawn},
		{Path: "traffic.load", Parse: config.Positive(&s.Read.Load, 1e6), Column: "traffic_load", Applies: s.FromFile},
	}, s.HotspotKeys(), []config.Key{
		{Path: "traffic.planted.pieces", Default: "3", Parse: config.Whole(&s.Pieces, 1, 1000), Column: "pieces", Applies: s.Has(config.Planted)},
	}, s.SourceKeys())
}

// Check implements [config.Setup].
func (u *Setup) Check(c *config.Config, p *config.Point) error {
	if err := c.CheckTraffic(p); err != nil {
		return err
	}
	if u.goal == rearrange.Sizing {
		c.WarnUnlessRuns(p, "steps", rearrange.Best, rearrange.Exact)
	} else {
		c.WarnUnlessRuns(p, "steps", rearrange.Best)
	}
	switch f := p.Fabric; {
	case p.FromFile() && p.MiddleFollowsPorts() && !c.Given("fabric.ports"):
		return c.Errorf("fabric.middle", "calls from a file have no n, so give a number, or give fabric.ports")
	case p.Pattern.Name == config.Planted && f.Ports*f.Switches*p.Pieces > fabric.MaxCalls:
		return c.Errorf("traffic.planted.pieces", "ports × switches × pieces is past the limit of %d calls", fabric.MaxCalls)
	}
	return nil
}

// Ready implements [kind.Setup].
func (*Setup) Ready(*config.Point, *workload.Workload) error { return nil }

// Bytes implements [kind.Sizer].
func (*Setup) Bytes(p *config.Point, w *workload.Workload) (float64, string) {
	const eachCall, eachCallOnTiers, eachCable = 260, 700, 200
	if p.Pod > 0 {
		return eachCallOnTiers*w.CallsExpected(p) + eachCable*w.CablesExpected(p), "fabric.ports"
	}
	return eachCall * w.CallsExpected(p), "fabric.ports"
}

// Calls implements [kind.Setup].
func (*Setup) Calls(t kind.Trial) (*fabric.CallSet, error) {
	return t.Workload.Calls(t.Point, t.Number)
}

// Prepare implements [kind.Setup].
func (u *Setup) Prepare(t kind.Trial) (kind.Measure, error) {
	calls, cabling, err := t.Workload.Site(t.Point, t.Number)
	if err != nil {
		return nil, err
	}
	problem, err := rearrange.NewProblemOn(calls, cabling)
	if err != nil {
		return nil, err
	}
	solve := problem.RouteWith
	if u.goal == rearrange.Congestion {
		solve = problem.OverloadWith
	}
	problem.LowerBound() // all strategies share it, so it is no part of the first one's time
	load, filled := calls.InLinks(calls.Load()), t.Workload.Filled(t.Point, calls)
	opts := rearrange.Options{Middle: t.Fabric.Middle, Steps: u.steps, Seed: t.Seed("strategy"), PeakOnly: true}
	if t.Links != "" || !cabling.IsIdeal() && u.goal == rearrange.Congestion {
		opts.Middle = 0 // it has its own
	}
	mayFail := u.goal == rearrange.Sizing && opts.Middle > 0
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		strategy, err := rearrange.Lookup(u.goal, s.Name)
		if s.Routing != nil {
			strategy, err = *s.Routing, nil
		}
		if err != nil {
			return nil, err
		}
		routing, err := solve(ctx, strategy, opts)
		result := Result{Routing: routing, Calls: calls, Load: load, Filled: filled}
		if failure, ok := errors.AsType[*rearrange.NotRoutedError](err); ok && mayFail {
			if result.Bound, _ = problem.LowerBound(); failure.Proved {
				result.Bound = max(result.Bound, failure.Middle+1)
			}
		} else if why := whyUnrouted(err); why != "" {
			t.Workload.Tell(why, fmt.Sprintf("%s, so such trials' cells are empty; first seen with %s in trial %d: %v", why, s.Name, t.Number+1, err))
		} else if err != nil {
			return nil, err
		}
		return u.sheet.Record(result), nil
	}, nil
}

// whyUnrouted returns "" unless an error is a result of the trial, and not a fault.
func whyUnrouted(err error) string {
	if _, ok := errors.AsType[*rearrange.IrregularError](err); ok {
		return "a strategy does not suit the fabric"
	}
	if _, ok := errors.AsType[*rearrange.PathError](err); ok {
		return "a call has no path"
	}
	if _, ok := errors.AsType[*rearrange.NotRoutedError](err); ok {
		return "the calls were not routed on the cables"
	}
	return ""
}

// NewSummary implements [kind.Setup].
func (u *Setup) NewSummary(p *config.Point, _ string) kind.Summary {
	switch p.Pattern.Name {
	case config.FromFile:
		return u.sheet.NewSummary("file", "load")
	case config.WorstLoad:
		return u.sheet.NewSummary("generated", "load")
	}
	return u.sheet.NewSummary("generated", "ports")
}
