package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/rearrange"
)

// work runs the missing trials on all workers.
func (r *runner) work(ctx context.Context, status *Status) error {
	done := status.Trials - status.Left
	progress := func(more int) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		done, r.ran = done+more, r.ran+more
		if r.opts.Progress != nil {
			r.opts.Progress(done, status.Trials)
		}
	}
	progress(0)
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(cmp.Or(r.opts.Jobs, runtime.GOMAXPROCS(0)))
	for t := range r.tasks(r.opts.Shard) {
		if working.Err() != nil {
			break
		}
		workers.Go(func() error { return r.do(working, t, progress) })
	}
	err := workers.Wait()
	return cmp.Or(ctx.Err(), err)
}

func (r *runner) tell(activity string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.opts.Activity != nil {
		r.opts.Activity(activity)
	}
}

func (r *runner) do(ctx context.Context, t task, progress func(int)) (err error) {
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
		progress(1)
	}
	return nil
}

// measureOnce runs one strategy in one trial, and records the result in a cell of the journal.
func (r *runner) measureOnce(ctx context.Context, t task, strategy int, measure kind.Measure, cell journal.Cell) (kind.Record, error) {
	c := r.contenders[strategy]
	started := time.Now()
	record, err := measure(ctx, c.Strategy)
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
