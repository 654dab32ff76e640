package worst

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/meter"
)

// borrowedSteps is the most that a search spends on calls that are hard for every strategy, before it turns to its own.
const borrowedSteps = 200_000_000

func newHunter(ctx context.Context, opts Options, j judge) *hunter {
	return &hunter{space: newSpace(opts), judge: j, ctx: ctx, record: &record{progress: opts.Progress}, random: rand.New(rand.NewPCG(opts.Seed, 0))}
}

// search starts, shrinks, hunts and shrinks again. The last has a quarter of the time, and a grace after a cancellation.
func (h *hunter) search(opts Options) error {
	whole := meter.Of(h.ctx)
	h.ctx = meter.Muted(h.ctx) // each of a judge's searches is only a step
	searching := h.ctx
	ending, stop := withGrace(h.ctx)
	defer stop()
	if opts.Time > 0 {
		var stopSearching, stopEnding context.CancelFunc
		searching, stopSearching = context.WithTimeout(h.ctx, opts.Time-opts.Time/4)
		ending, stopEnding = context.WithTimeout(ending, opts.Time)
		defer stopSearching()
		defer stopEnding()
	}
	// The first calls have no deadline, so that there is always a result.
	if v, err := h.submit(h.lay(h.oneStack())); v.count < 0 {
		return err
	}
	h.ctx = searching
	for _, l := range h.constructions() {
		if _, err := h.submit(l); err != nil {
			return err
		}
	}
	hardForAll, err := h.borrow(opts)
	if err != nil {
		return err
	}
	// A construction is often the record in the end, and may be long to shrink.
	h.left = 4 * min(max(opts.Steps, DefaultSteps), math.MaxInt64/4)
	err = h.shrink()
	forShrinking := max(h.left, DefaultSteps/8)
	if err == nil && opts.Time > 0 {
		err = h.huntOnEveryCore(opts.Seed)
	} else if err == nil {
		h.left = opts.Steps
		err = h.hunt(whole)
	}
	if err != nil {
		return err
	}
	h.ctx, h.left = ending, forShrinking
	if hardForAll != nil { // only now, since walks that start from these calls seldom get further
		if _, err := h.submit(hardForAll); err != nil {
			return err
		}
	}
	if err := h.shrink(); err != nil || !h.own {
		return err
	}
	count, l := h.record.get()
	again, err := h.decide(h.ctx, h.callSet(l))
	h.unsteady = err == nil && again.count != count
	return h.blame(l, err)
}

// constructions gives the strategies that search none, so that exact's reaching 5n/4 says something of the hunt.
func (h *hunter) constructions() []layout {
	if h.searches() {
		return nil
	}
	starts := []layout{h.lay(h.tallestTrap(0)), h.lay(h.tallestTrap(h.ports)), h.lay(h.tallestTrap(2 * h.ports))}
	if h.rates == nil {
		starts = append(starts, h.lift(h.unlucky()))
	}
	return starts
}

// borrow returns the worst that a short search finds for exact, which is a floor for every other strategy.
func (h *hunter) borrow(opts Options) (layout, error) {
	if h.isExact() {
		return nil, nil
	}
	opts.Progress = nil
	exact := newHunter(h.ctx, opts, exactJudge())
	if opts.Time > 0 {
		var stop context.CancelFunc
		exact.ctx, stop = context.WithTimeout(h.ctx, opts.Time/8)
		defer stop()
	}
	if v, err := exact.submit(h.lay(h.oneStack())); v.count < 0 {
		return nil, err
	}
	exact.left = min(opts.Steps, borrowedSteps)
	err := exact.hunt(meter.Of(h.ctx))
	return exact.record.layout, err
}

func (h *hunter) huntOnEveryCore(seed uint64) error {
	workers, ctx := errgroup.WithContext(h.ctx)
	hunters := make([]hunter, runtime.GOMAXPROCS(0))
	for i := range hunters {
		hunters[i] = hunter{space: h.space, judge: h.judge, ctx: ctx, record: h.record, random: rand.New(rand.NewPCG(seed, uint64(i))), left: math.MaxInt64}
		workers.Go(halt.Guard(func() error { return hunters[i].hunt(meter.Of(ctx)) }))
	}
	err := workers.Wait()
	for i := range hunters {
		h.tried += hunters[i].tried
	}
	return err
}

// withGrace returns a context that is done half a second after another.
func withGrace(ctx context.Context) (context.Context, func()) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(time.Second/2, cancel) })
	return later, func() {
		forget()
		cancel()
	}
}
