package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kinds"
)

// Options say where and how an experiment runs. None changes its results.
type Options struct {
	Dir   string // [Experiment.Dir] if empty
	Jobs  int    // trials at a time; every core if 0
	Force bool   // set a different experiment's results aside
	Shard Shard

	// These may be nil. Neither is called while either is running.
	Progress func(done, total int)
	Notify   func(remark string)
}

// An Outcome is what a run, a merge or a plot produced.
type Outcome struct {
	Ran, Reused int // trials

	// A shard leaves the rest empty.
	Finding string
	Caption string     // of Table
	Table   [][]string // a short table, with its header first
	Files   []string
}

// A runner is a plan at work on a folder.
type runner struct {
	*plan
	folder
	opts     Options
	workload *kinds.Workload
	writer   *journal.Writer
	putBack  func()     // undoes a setting aside, if there was one
	mutex    sync.Mutex // guards the callbacks and ran
	ran      int
}

func (e *Experiment) newRunner(opts Options, shards int) (*runner, error) {
	if !opts.Shard.valid() || opts.Jobs < 0 || shards < 0 || shards > MaxShards {
		return nil, fmt.Errorf("jobs cannot be negative, and shards count from 1 to at most %d", MaxShards)
	}
	r := &runner{opts: opts}
	r.folder = folder{cmp.Or(opts.Dir, e.Dir()), func(remark string) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		orSilence(opts.Notify)(remark)
	}}
	var err error
	if r.workload, err = e.workload(r.notify); err != nil {
		return nil, err
	}
	r.plan = newPlan(e.config, journal.Header{
		Format: journal.Format, Program: Version(), Started: time.Now().UTC(), Config: e.YAML(),
		Inputs: r.workload.Inputs, Snapshots: r.workload.Snapshots, Shards: shards,
	})
	if _, most := r.trialRange(); most == 1 && r.Kind == config.Blocking && !r.FromFile() {
		r.notify("trials: one replication shows no spread, so the interval around any loss runs from 0 to 1")
	}
	return r, nil
}

// isShipped reports whether the plan is that of a shipped experiment, unchanged.
func (p *plan) isShipped() bool {
	text, shipped := configs.Text(p.Name)
	if !shipped {
		return false
	}
	e, err := parse(p.Name, ".", text, nil)
	return err == nil && e.YAML() == p.header.Config
}

// Status says what Run would have to do, and changes nothing. With shards above
// 0 it also says which of so many shards are unfinished.
func (e *Experiment) Status(opts Options, shards int) (*Status, error) {
	r, err := e.newRunner(opts, shards)
	if err != nil {
		return nil, err
	}
	h, err := r.holdings()
	if err != nil {
		return nil, err
	}
	usable, reason, err := r.admit(r.plan, h, opts)
	if err != nil {
		return nil, err
	}
	if reason != "" {
		r.notify(reason + "; a run would start afresh")
	}
	if err := r.survey(usable); err != nil {
		return nil, err
	}
	return r.status(opts.Shard, shards), nil
}

// Divide claims the folder for the experiment, divided into so many shards, and
// says which are unfinished. [Merge] then knows what to expect, even if no shard runs.
func (e *Experiment) Divide(opts Options, shards int) (*Status, error) {
	return e.DivideFor(opts, shards, func(*Status) error { return nil })
}

// DivideFor is [Experiment.Divide] for work that a scheduler may refuse. It calls
// start while it holds the folder, and gives the folder back as it was if that fails.
func (e *Experiment) DivideFor(opts Options, shards int, start func(*Status) error) (*Status, error) {
	const role = "plan"
	r, err := e.newRunner(opts, shards)
	if err != nil {
		return nil, err
	}
	_, absent := os.Stat(r.path(journalDir))
	finish, err := r.claim(role)
	if err != nil {
		return nil, err
	}
	status := r.status(Shard{}, shards)
	if err = start(status); err == nil {
		return status, finish()
	}
	if r.discardJournal(); r.putBack != nil {
		r.putBack()
	}
	if err = errors.Join(err, finish()); absent != nil {
		for _, path := range []string{r.path(journalDir, ".lock"), r.path(journalDir, ".lock-"+role), r.path(journalDir), r.dir} {
			_ = os.Remove(path) // a folder goes only if it is empty
		}
	}
	return nil, err
}

// discardJournal removes a journal without trials, so that it does not stand in the way of a corrected config.
func (r *runner) discardJournal() {
	if r.writer != nil {
		r.writer.Discard()
		r.writer = nil
	}
}

// Run does the trials that the folder lacks, recording each as it finishes, and
// then, unless it is a shard, writes the results. After a cancellation or a
// crash, running it again gives the same results as an unbroken run.
func (e *Experiment) Run(ctx context.Context, opts Options) (outcome *Outcome, err error) {
	r, err := e.newRunner(opts, opts.Shard.Count)
	if err != nil {
		return nil, err
	}
	finish, err := r.claim(opts.Shard.role())
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil && r.ran == 0 && opts.Shard.Count == 0 {
			r.discardJournal()
		}
		err = errors.Join(err, finish())
	}()

	status := r.status(opts.Shard, 0)
	for ; status.Left > 0; status = r.status(opts.Shard, 0) { // a precision may ask for more
		if err := r.work(ctx, status); err != nil {
			return nil, err
		}
		if err := r.resurvey(); err != nil {
			return nil, err
		}
	}
	if opts.Shard.Count > 0 {
		return &Outcome{Ran: r.ran, Reused: status.Trials - r.ran}, nil
	}
	return r.publish(r.plan, timings{time.Since(r.header.Started).Seconds(), r.ran, status.Trials - r.ran})
}

// claim locks the folder, makes way in it, and starts a journal if there is anything new to record.
func (r *runner) claim(role string) (finish func() error, err error) {
	unlock, err := r.lock(role)
	if err != nil {
		return nil, err
	}
	finish = func() error {
		defer unlock()
		if r.writer == nil {
			return nil
		}
		return r.writer.Close()
	}
	if err := r.makeWay(role); err != nil {
		return nil, errors.Join(err, finish())
	}
	return finish, nil
}

func (r *runner) makeWay(role string) error {
	h, err := r.holdings()
	if err != nil {
		return err
	}
	usable, reason, err := r.admit(r.plan, h, r.opts)
	if err == nil && reason != "" {
		r.putBack, err = r.setAside(h, usable, reason)
	} else if err == nil {
		err = r.checkResults(h.run)
	}
	if err == nil {
		err = r.survey(usable)
	}
	if err != nil {
		return err
	}
	if last := len(usable) - 1; last >= 0 {
		// The newest journal says what merge should make, whatever the machines' clocks say.
		if newest := usable[last]; newest.Config == r.header.Config && newest.Shards == r.header.Shards && r.status(r.opts.Shard, 0).Left == 0 {
			return nil
		} else if !r.header.Started.After(newest.Started) {
			r.header.Started = newest.Started.Add(time.Microsecond)
		}
	}
	r.writer, err = journal.Create(r.path(journalDir), role, r.header)
	return err
}

func (r *runner) resurvey() error {
	files, err := r.journals()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(files, func(f journal.File) bool { return f.Started.Equal(r.header.Started) }) {
		return fmt.Errorf("this run's journal has gone from %s, which another run may have taken over", r.dir)
	}
	return r.survey(journal.OfProgram(files, r.header.Program))
}

// work runs the missing trials on all workers.
func (r *runner) work(ctx context.Context, status *Status) error {
	done := status.Trials - status.Left
	progress := func(more int) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if done, r.ran = done+more, r.ran+more; r.opts.Progress != nil {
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

func (r *runner) do(ctx context.Context, t task, progress func(int)) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error in trial %d at %s: %v", t.trial+1, describePoint(r.Config, r.Points[t.point]), fault)
		}
	}()
	measure, err := r.kind.Prepare(r.workload, r.Points[t.point], t.trial)
	if err != nil {
		return err
	}
	for _, strategy := range t.strategies {
		values, err := measure(ctx, r.Strategies[strategy])
		// A search that was cut short still returns a value, which must not be recorded.
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if err := r.writer.Append(r.cell(t.point, strategy), t.trial, values); err != nil {
			return fmt.Errorf("recording a trial: %w; the same command will go on from here", err)
		}
		progress(1)
	}
	return nil
}
