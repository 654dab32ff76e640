package rearrange

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/coloring"
)

// DefaultSteps is the budget of a search: about a second on mid-sized call sets.
const DefaultSteps = 120_000_000

// Options choose and bound a strategy. The zero value runs [Best].
type Options struct {
	Strategy string // the name of a built-in one, for Route and Overload

	// Middle is how many middle switches the fabric has. With 0, Route looks
	// for the fewest; otherwise a search stops as soon as the calls fit.
	Middle int

	// Steps bounds a search so that it repeats; 0 means [DefaultSteps].
	Steps int64
	// Time, if positive, bounds a search by the clock instead, and uses every core.
	Time time.Duration
	Seed uint64

	// Progress, unless nil, hears a search's best value so far and its lower
	// bound: middle switches from Route, and links from Overload.
	Progress func(best, bound float64)
}

func (o Options) check(goal Goal) error {
	if o.Middle < 0 || o.Steps < 0 || o.Time < 0 {
		return fmt.Errorf("none of Middle %d, Steps %d and Time %v may be negative", o.Middle, o.Steps, o.Time)
	}
	if goal == Congestion && (o.Middle < 1 || o.Middle > fabric.MaxLinks) {
		return fmt.Errorf("congestion needs from 1 to %d middle switches", fabric.MaxLinks)
	}
	return nil
}

// A Routing gives each call a middle switch.
type Routing struct {
	Strategy string
	Middle   []int32 // for each call, counted from 0
	fabric.Usage

	// LowerBound is a number of middle switches that is proved necessary: by the
	// calls at ForcedBy, unless BySearch says that a complete search raised it.
	LowerBound int
	ForcedBy   fabric.Switch
	BySearch   bool

	// Guarantee is ⌈2.25·load⌉, plus the largest multiplicity in a general graph.
	Guarantee int

	// PeakBound, from Overload, is a load that some link of PeakForcedBy must reach.
	PeakBound    int64
	PeakForcedBy fabric.Switch

	// Optimal is true only with a proof: from Route, that no routing takes fewer
	// middle switches; from Overload, that none has a lighter fullest link.
	Optimal bool
}

// A NotRoutedError says that the calls were not routed on [Options.Middle].
type NotRoutedError struct {
	Middle int
	Proved bool // that no routing exists; otherwise none was found
	reason string
}

func (e *NotRoutedError) Error() string {
	verdict := "no routing was found, but none is proved impossible"
	if e.Proved {
		verdict = "routing is proved impossible"
	}
	return fmt.Sprintf("with m = %d, %s: %s", e.Middle, verdict, e.reason)
}

// Route assigns middle switches so that no link is overloaded. A search whose
// context is canceled returns its best routing so far. If the routing would
// need more than opts.Middle, the error is a [*NotRoutedError].
func (p *Problem) Route(ctx context.Context, opts Options) (*Routing, error) {
	strategy, err := p.Lookup(Sizing, opts.Strategy)
	if err != nil {
		return nil, err
	}
	return p.RouteWith(ctx, strategy, opts)
}

// RouteWith is [Problem.Route] by any strategy. If that fails, or overloads a
// link, the error is a [*StrategyError].
func (p *Problem) RouteWith(ctx context.Context, strategy Strategy, opts Options) (*Routing, error) {
	if err := opts.check(Sizing); err != nil {
		return nil, err
	}
	if opts.Middle > 0 {
		if needed, forcedBy := p.LowerBound(); needed > opts.Middle {
			return nil, &NotRoutedError{opts.Middle, true, fmt.Sprintf("the calls at %s need at least %d", p.calls.Describe(forcedBy), needed)}
		}
	}
	var bounding sync.WaitGroup
	defer bounding.Wait()
	bounding.Go(func() { p.bound() }) // every result needs it, and it can share the wait
	r, err := p.solve(ctx, Sizing, strategy, opts)
	if err != nil {
		return nil, err
	}
	r.Optimal = r.MiddleUsed == r.LowerBound
	switch {
	case r.MiddleUsed < r.LowerBound:
		return nil, fmt.Errorf("internal error: %s took %d middle switches, below the bound %d", r.Strategy, r.MiddleUsed, r.LowerBound)
	case opts.Middle == 0 || r.MiddleUsed <= opts.Middle:
		return r, nil
	case r.LowerBound > opts.Middle:
		return nil, &NotRoutedError{opts.Middle, true, "every switch may fit alone, but a complete search ruled out all assignments"}
	}
	return nil, &NotRoutedError{opts.Middle, false, fmt.Sprintf("%s took %d, and the lower bound is %d", r.Strategy, r.MiddleUsed, r.LowerBound)}
}

// Overload places every call on opts.Middle middle switches, and keeps the
// fullest link as light as the strategy can. Links may pass their capacity.
func (p *Problem) Overload(ctx context.Context, opts Options) (*Routing, error) {
	strategy, err := p.Lookup(Congestion, opts.Strategy)
	if err != nil {
		return nil, err
	}
	return p.OverloadWith(ctx, strategy, opts)
}

// OverloadWith is [Problem.Overload] by any strategy.
func (p *Problem) OverloadWith(ctx context.Context, strategy Strategy, opts Options) (*Routing, error) {
	if err := opts.check(Congestion); err != nil {
		return nil, err
	}
	r, err := p.solve(ctx, Congestion, strategy, opts)
	if err != nil {
		return nil, err
	}
	peak, vertex := p.peakBound(opts.Middle)
	r.PeakBound, r.PeakForcedBy, r.Optimal = peak, p.graph.Switch(vertex), r.Fullest.Load == peak
	if r.Fullest.Load < peak {
		return nil, fmt.Errorf("internal error: %s reached %d units, below the bound %d", r.Strategy, r.Fullest.Load, peak)
	}
	return r, nil
}

func (p *Problem) solve(ctx context.Context, goal Goal, s Strategy, opts Options) (*Routing, error) {
	opts.Strategy = s.Name
	task := &Task{Goal: goal, Calls: p.calls, Options: opts, problem: p}
	middle, usage, err := task.ask(ctx, s)
	if err != nil {
		return nil, err
	}
	needed, forcedBy := p.LowerBound()
	return &Routing{
		Strategy: s.Name, Middle: middle, Usage: usage, Guarantee: coloring.Guarantee(p.graph),
		LowerBound: max(needed, task.proved), ForcedBy: forcedBy, BySearch: task.proved > needed,
	}, nil
}
