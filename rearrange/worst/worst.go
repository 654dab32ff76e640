// Package worst searches for calls that fit a fabric's ports, and make a sizing strategy
// use the most middle switches. What it finds is a lower bound on the strategy's worst case.
package worst

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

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
	Tried   int64 // call sets that were put to the strategy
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

// MostSwitches returns Switches or, for 0, twice the ports and at least 64. An Own strategy
// gets only twice the ports, since it may be too slow to shrink the calls of many more.
func (o Options) MostSwitches() int {
	if o.Own != nil {
		return cmp.Or(o.Switches, 2*o.Ports)
	}
	return cmp.Or(o.Switches, max(64, 2*o.Ports))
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
	case slices.ContainsFunc(o.Rates, func(rate *big.Rat) bool { return !isShare(rate) }):
		return errors.New("each rate must be above 0, and at most 1 link")
	}
	if _, rounded := fabric.CommonUnit(o.Rates...); rounded {
		return errors.New("the rates have no common unit of 10⁻¹² links or more, so nothing could be proved of them")
	}
	return nil
}

// Search returns the worst calls that it finds, shrunk until none can be dropped. If its
// context is canceled it returns the worst so far, after at most two more seconds of shrinking.
func Search(ctx context.Context, opts Options) (*Case, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	opts.Steps = cmp.Or(opts.Steps, DefaultSteps)
	strategy, err := rearrange.Lookup(rearrange.Sizing, cmp.Or(opts.Strategy, rearrange.Exact))
	if opts.Own != nil {
		strategy, err = *opts.Own, nil
	}
	if err != nil {
		return nil, err
	}
	h := &hunter{
		space: newSpace(opts), judge: judge{strategy, opts.Own != nil}, ctx: ctx, record: &record{progress: opts.Progress},
		random: rand.New(rand.NewPCG(opts.Seed, 0)), left: opts.Steps,
	}
	// Shrinking has the last eighth of the time, and a grace beyond any end.
	searching, ending := ctx, ctx
	if opts.Time > 0 {
		var stopSearching, stopEnding context.CancelFunc
		searching, stopSearching = context.WithTimeout(ctx, opts.Time-opts.Time/8)
		ending, stopEnding = context.WithTimeout(ctx, opts.Time)
		defer stopSearching()
		defer stopEnding()
	}
	if err := h.start(searching); err != nil {
		return nil, err
	}
	// A construction is often the record in the end, and may be long to shrink.
	shrinking := 4 * min(max(opts.Steps, DefaultSteps), math.MaxInt64/4)
	err = h.shrink(shrinking)
	if err == nil && opts.Time > 0 {
		err = h.huntOnEveryCore(opts.Seed)
	} else if err == nil {
		h.left = opts.Steps
		err = h.hunt()
	}
	if err != nil {
		return nil, err
	}
	var stop func()
	h.ctx, stop = withGrace(ending)
	defer stop()
	if err := h.shrink(shrinking); err != nil {
		return nil, err
	}
	return h.result()
}

// start puts the known constructions to the strategy. The first has no deadline, so that there is always a result.
func (h *hunter) start(searching context.Context) error {
	_, err := h.submit(h.lay(trap{stack: h.ports, trapped: 1}))
	if count, _ := h.record.get(); count == 0 {
		return cmp.Or(err, context.Cause(h.ctx))
	}
	h.ctx = searching
	var starts []layout
	if !h.searches() {
		starts = []layout{h.lay(h.tallestTrap(0)), h.lay(h.tallestTrap(h.ports)), h.lay(h.tallestTrap(2 * h.ports))}
	}
	if h.rates == nil && !h.searches() {
		starts = append(starts, h.lift(h.unlucky()))
	}
	if h.rates == nil && h.switches > 1 && !h.isExact() { // which must find its own, so that reaching 5n/4 says something of the search
		starts = append(starts, h.ngoVu())
	}
	for _, l := range starts {
		if _, err := h.submit(l); err != nil {
			return err
		}
	}
	return nil
}

func (h *hunter) huntOnEveryCore(seed uint64) error {
	workers, ctx := errgroup.WithContext(h.ctx)
	hunters := make([]hunter, runtime.GOMAXPROCS(0))
	for i := range hunters {
		hunters[i] = hunter{space: h.space, judge: h.judge, ctx: ctx, record: h.record, random: rand.New(rand.NewPCG(seed, uint64(i))), left: math.MaxInt64}
		workers.Go(hunters[i].hunt)
	}
	err := workers.Wait()
	for i := range hunters {
		h.tried += hunters[i].tried
	}
	return err
}

// withGrace returns a context that is done two seconds after another.
func withGrace(ctx context.Context) (context.Context, func()) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, cancel) })
	return later, func() {
		forget()
		cancel()
	}
}

// result has exact say what the record's calls really need.
func (h *hunter) result() (*Case, error) {
	count, l := h.record.get()
	c := &Case{Strategy: h.strategy.Name, Calls: h.callSet(l), MiddleUsed: count, Minimal: h.record.minimal, Tried: h.tried}
	c.IngressPort, c.EgressPort = l.ports()
	exact, err := rearrange.Lookup(rearrange.Sizing, rearrange.Exact)
	if err != nil {
		return nil, err
	}
	steps := int64(rearrange.DefaultSteps / 8)
	if h.isExact() {
		steps = rearrange.DefaultSteps
	}
	r, err := route(context.WithoutCancel(h.ctx), exact, c.Calls, steps)
	if err != nil {
		return nil, err
	}
	if h.isExact() {
		c.MiddleUsed = r.MiddleUsed
	}
	c.LowerBound, c.UpperBound = r.LowerBound, min(r.MiddleUsed, c.MiddleUsed)
	return c, fabric.VerifyPorts(c.Calls, h.ports, c.IngressPort, c.EgressPort)
}
