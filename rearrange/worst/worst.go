package worst

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// The limits of a search, and its budget: a few seconds.
const (
	MaxPorts     = 128
	MaxSwitches  = 256
	DefaultSteps = 1_000_000_000
)

// Options say what to search for. Only Ports must be given.
type Options struct {
	Ports    int
	Switches int // a side, at most; see [Options.MostSwitches] for 0

	// Strategy names a built-in one. The default, [rearrange.Exact], asks for calls
	// that are hard for every strategy. Own, unless nil, is used in its place.
	Strategy string
	Own      *rearrange.Strategy

	// Rates, in links, are the only ones that calls may have. Without them, any whole thousandths will do.
	Rates []*big.Rat

	// Steps bounds the search so that it repeats; 0 means [DefaultSteps].
	Steps int64
	// Time, if positive, bounds it by the clock instead, and uses every core.
	Time time.Duration
	Seed uint64

	// Progress, unless nil, hears each new record. No two calls of it run at once.
	Progress func(middle int)
}

// A Case is the worst calls that a search found.
type Case struct {
	Strategy string
	Calls    *fabric.CallSet

	// Each call's ports, from 0 at each switch. No port carries more than one link.
	IngressPort, EgressPort []int32

	// MiddleUsed is what the strategy takes, with [rearrange.DefaultSteps] and a seed of 1.
	MiddleUsed int
	// The fewest middle switches that these calls fit on is proved to be from LowerBound to UpperBound.
	LowerBound, UpperBound int

	// Minimal says that without any one call, the strategy takes fewer. It is false if shrinking was cut short.
	Minimal bool
	// Unsteady says that an Own strategy, asked again, took another count for these very calls.
	Unsteady bool
	Tried    int64 // call sets that were put to the strategy
}

// Optimal reports whether MiddleUsed is proved to be the calls' optimum, so that no strategy needs fewer.
func (c *Case) Optimal() bool { return c.MiddleUsed == c.LowerBound }

// A FailureError has the calls on which a strategy failed, or gave an answer that was refused.
type FailureError struct {
	Calls *fabric.CallSet
	Err   error
}

func (e *FailureError) Error() string { return e.Err.Error() }
func (e *FailureError) Unwrap() error { return e.Err }

// MostSwitches returns Switches or, for 0, twice the ports and at least 64.
func (o Options) MostSwitches() int { return cmp.Or(o.Switches, max(64, 2*o.Ports)) }

func (o Options) judge() (judge, error) {
	if o.Own != nil {
		return judge{*o.Own, true}, nil
	}
	strategy, err := rearrange.Lookup(rearrange.Sizing, cmp.Or(o.Strategy, rearrange.Exact))
	return judge{strategy: strategy}, err
}

// Check reports what is wrong with the options.
func (o Options) Check() error {
	switch {
	case o.Ports < 1 || o.Ports > MaxPorts:
		return fmt.Errorf("a search takes from 1 to %d ports, not %d", MaxPorts, o.Ports)
	case o.Switches < 0 || o.Switches > MaxSwitches:
		return fmt.Errorf("a search takes from 1 to %d switches a side, not %d", MaxSwitches, o.Switches)
	case o.Steps < 0 || o.Time < 0:
		return fmt.Errorf("neither Steps %d nor Time %v may be negative", o.Steps, o.Time)
	case slices.ContainsFunc(o.Rates, func(rate *big.Rat) bool { return !fabric.IsRate(rate) }):
		return errors.New("each rate must be above 0, and at most 1 link")
	}
	if _, rounded := fabric.CommonUnit(o.Rates...); rounded {
		return errors.New("the rates have no common unit of 10⁻¹² links or more, so nothing could be proved of them")
	}
	return nil
}

// Search returns the worst calls that it finds, shrunk until none can be dropped. If its context is canceled
// it returns the worst so far, after at most two more seconds of shrinking. With a [*FailureError] it
// returns the worst until then too, if there were any.
func Search(ctx context.Context, opts Options) (*Case, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	opts.Steps = cmp.Or(opts.Steps, DefaultSteps)
	j, err := opts.judge()
	if err != nil {
		return nil, err
	}
	h := newHunter(ctx, opts, j)
	failure := h.search(opts)
	if h.record.count == 0 {
		return nil, cmp.Or(failure, context.Cause(ctx))
	}
	c, err := h.result()
	if err != nil {
		return nil, err
	}
	return c, failure
}

// Score puts the calls that a search found for one strategy to the strategy of the options. It
// does not shrink them, so several strategies can be compared on the very same calls.
func Score(ctx context.Context, opts Options, found *Case) (*Case, error) {
	j, err := opts.judge()
	if err == nil {
		err = fabric.VerifyPorts(found.Calls, opts.Ports, found.IngressPort, found.EgressPort)
	}
	if err != nil {
		return nil, err
	}
	v, err := j.decide(ctx, found.Calls)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, &FailureError{found.Calls, err}
	}
	c := &Case{Strategy: j.strategy.Name, Calls: found.Calls, IngressPort: found.IngressPort, EgressPort: found.EgressPort, MiddleUsed: v.count, Tried: 1}
	return c, j.bracket(ctx, c)
}

func (h *hunter) result() (*Case, error) {
	count, l := h.record.get()
	c := &Case{Strategy: h.strategy.Name, Calls: h.callSet(l), MiddleUsed: count, Minimal: h.record.minimal, Unsteady: h.unsteady, Tried: h.tried}
	c.IngressPort, c.EgressPort = l.ports()
	if err := h.bracket(context.WithoutCancel(h.ctx), c); err != nil {
		return nil, err
	}
	return c, fabric.VerifyPorts(c.Calls, h.ports, c.IngressPort, c.EgressPort)
}

// bracket has exact say what a case's calls really need.
func (j judge) bracket(ctx context.Context, c *Case) error {
	steps := int64(rearrange.DefaultSteps / 8)
	if j.isExact() {
		steps = rearrange.DefaultSteps
	}
	r, err := route(ctx, exactJudge().strategy, c.Calls, steps)
	if err != nil {
		return err
	}
	if j.isExact() {
		c.MiddleUsed = r.MiddleUsed
	}
	c.LowerBound, c.UpperBound = r.LowerBound, min(r.MiddleUsed, c.MiddleUsed)
	return nil
}
