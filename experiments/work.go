package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange"
)

// work runs the missing trials on all workers.
func (r *runner) work(ctx context.Context, status *Status) error {
	r.done, r.total = status.Trials-status.Left, status.Trials
	r.advance(ctx, 0, 0)
	_, err := halt.Promptly(ctx, func() (struct{}, error) {
		workers, working := errgroup.WithContext(ctx)
		workers.SetLimit(r.jobs)
		for t := range r.tasks(r.opts.Shard) {
			if working.Err() != nil {
				break
			}
			workers.Go(halt.Guard(func() error { return r.do(working, t) }))
		}
		return struct{}{}, workers.Wait()
	})
	return cmp.Or(ctx.Err(), err)
}

func (r *runner) leave() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.hasLeft = true
}

// advance tells of more trials that are finished, and of a change in the shares of those underway.
func (r *runner) advance(ctx context.Context, finished int, underway float64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.hasLeft {
		return
	}
	r.done, r.ran, r.underway = r.done+finished, r.ran+finished, r.underway+underway
	if r.opts.Progress != nil && underway == 0 {
		r.opts.Progress(r.done, r.total)
	}
	meter.Of(ctx)((float64(r.done) + r.underway) / float64(r.total))
}

// metered returns a context in which one trial tells how far it has got, and what takes that back at its end.
func (r *runner) metered(ctx context.Context) (context.Context, func()) {
	const parts = 1000
	var told atomic.Int64
	tell := func(now int64) {
		if change := now - told.Swap(now); change != 0 {
			r.advance(ctx, 0, float64(change)/parts)
		}
	}
	return meter.With(ctx, func(share float64) {
		if now := min(int64(share*parts), parts-1); now > told.Load() {
			tell(now)
		}
	}), func() { tell(0) }
}

func (r *runner) tell(activity string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.opts.Activity != nil && !r.hasLeft {
		r.opts.Activity(activity)
	}
}

func (r *runner) do(ctx context.Context, t task) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error in trial %d at %s: %v", t.trial+1, describePoint(r.Config, r.Points[t.point]), fault)
		}
	}()
	if err := ctx.Err(); err != nil { // another trial failed while this one waited for a worker
		return err
	}
	point := r.Points[t.point]
	trial := kind.Trial{Point: point, Number: t.trial, Workload: r.workload, Activity: r.tell}
	defer r.tell("")
	measure, err := kind.SetupOf(point).Prepare(trial)
	if err == nil && r.header.Rivals != "" {
		measure, err = r.playFirstRound(ctx, t, trial, measure)
	}
	if err != nil {
		return err
	}
	for _, strategy := range t.strategies {
		if _, err := r.measureOnce(ctx, t, strategy, measure, r.cell(t.point, strategy)); err != nil {
			return err
		}
		r.advance(ctx, 1, 0)
	}
	return nil
}

// measureOnce runs one strategy in one trial, and records the result in a cell of the journal.
func (r *runner) measureOnce(ctx context.Context, t task, strategy int, measure kind.Measure, cell journal.Cell) (kind.Record, error) {
	c := r.contenders[strategy]
	metered, ended := r.metered(ctx)
	defer ended()
	started := time.Now()
	record, err := measure(metered, c.Strategy)
	took := time.Since(started)
	if _, ok := errors.AsType[*rearrange.StrategyError](err); ok {
		err = &TrialError{t.point + 1, t.trial + 1, describePoint(r.Config, r.Points[t.point]), err}
	}
	if c.unchanged != nil {
		err = cmp.Or(c.unchanged(), err)
	}
	// A search that was cut short still returns a value, which must not be recorded.
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	if err := r.writer.Append(cell, t.trial, record); err != nil {
		return nil, fmt.Errorf("recording a trial: %w; the same command will go on from here", err)
	}
	r.writer.AppendTime(cell, t.trial, took)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.recording = true
	return record, nil
}
