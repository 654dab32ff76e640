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

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/memory"
)

// Options say where and how an experiment runs. None changes its results.
type Options struct {
	Dir   string // [Experiment.Dir] if empty
	Jobs  int    // trials at a time; every core if 0
	Force bool   // set aside the results or files that are in the way
	Shard Shard

	// AllowCommands lets a config run the programs that it names. Configs get
	// passed around, so without it such a one gives a [*CommandError].
	AllowCommands bool

	// These may be nil. No two run at once.
	Progress func(done, total int)
	Notify   func(remark string)
	Activity func(what string) // that a long trial is at; "" once it is done
}

// An Outcome is what a run, a merge or a plot produced.
type Outcome struct {
	Ran, Reused int // trials

	// A shard leaves the rest empty.
	Finding string
	Caption string     // of Table
	Table   [][]string // a short table, with its header first
	Files   []string

	Warnings []string // about the charts

	Question string // that the finding answers
	Keys     int    // of the table's first columns, which say what point a row is of
}

// A runner is a plan at work on a folder.
type runner struct {
	*plan
	folder      folder.Folder
	opts        Options
	jobs        int // trials at a time
	contenders  []contender
	workload    *workload.Workload
	writer      *journal.Writer
	putBack     func()     // undoes a setting aside, if there was one
	mutex       sync.Mutex // guards the callbacks, the index, and what follows
	ran         int
	recording   bool // some line is in the journal
	hasLeft     bool // so a trial that is still at work goes unheard
	done, total int
	underway    float64 // the shares of the trials at work that are done, summed
}

func (e *Experiment) newRunner(opts Options, shards int) (*runner, error) {
	if !opts.Shard.valid() || opts.Jobs < 0 || shards < 0 || shards > MaxShards {
		return nil, fmt.Errorf("jobs cannot be negative, and shards count from 1 to at most %d", MaxShards)
	}
	r := &runner{opts: opts, jobs: cmp.Or(opts.Jobs, runtime.GOMAXPROCS(0))}
	r.folder = folder.Folder{Dir: cmp.Or(opts.Dir, e.Dir()), Notify: func(remark string) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if !r.hasLeft {
			orSilence(opts.Notify)(remark)
		}
	}}
	key, err := Charts{}.or(e.config.Charts).check(e.config.Strategies, e.config.Swept())
	if err != nil {
		return nil, e.config.Errorf(key, "%w", err)
	}
	if r.contenders, err = e.contenders(opts.AllowCommands); err != nil {
		return nil, err
	}
	if r.workload, err = e.workload(r.folder.Notify); err != nil {
		return nil, err
	}
	for _, p := range e.config.Points {
		if err := kind.SetupOf(p).Ready(p, r.workload); err != nil {
			return nil, err
		}
	}
	fitting, err := trialsThatFit(memory.Available(), e.config, r.workload)
	if err != nil {
		return nil, err
	} else if fitting < r.jobs {
		r.jobs = fitting
		r.folder.Notify(fmt.Sprintf("the memory holds only %s at a time", suggest.Plural(fitting, "trial", "trials")))
	}
	r.plan = newPlan(e.config, r.newHeader(e.config, shards))
	if r.kind.Rematch != nil && len(r.Strategies) > 1 {
		r.header.Rivals = rivalsOf(r.header, r.Strategies)
	}
	return r, nil
}

// newHeader describes the run, with every path relative to its folder.
func (r *runner) newHeader(c *config.Config, shards int) journal.Header {
	home := folder.Home(r.folder.Dir)
	h := journal.Header{
		Format: journal.Format, Program: Version(), Started: time.Now().UTC(), Config: c.YAMLIn(home),
		Snapshots: r.workload.Snapshots, Shards: shards, Own: versionsOf(r.contenders),
	}
	for _, input := range r.workload.Inputs {
		h.Inputs = append(h.Inputs, journal.Input{Path: config.Relative(home, input.Path), SHA256: input.SHA256})
	}
	if c.Links != "" {
		h.Switches = r.workload.Fabric(c.Points[0]).Switches
	}
	if c.AutoMiddle {
		h.Search = stepwiseSearch
	}
	return h
}

// Status says what Run would have to do, and changes nothing. With shards above
// 0 it also says which of so many shards are unfinished.
func (e *Experiment) Status(opts Options, shards int) (*Status, error) {
	r, err := e.newRunner(opts, shards)
	if err != nil {
		return nil, err
	}
	usable, err := r.folder.Survey(r.claim(opts))
	if err != nil {
		return nil, err
	}
	if err := r.survey(context.Background(), usable); err != nil {
		return nil, err
	}
	return r.status(opts.Shard, shards), nil
}

// Divide is [Experiment.DivideFor] with nothing to start.
//
// Deprecated: Use [Experiment.DivideFor].
func (e *Experiment) Divide(opts Options, shards int) (*Status, error) {
	return e.DivideFor(opts, shards, func(*Status) error { return nil })
}

// DivideFor claims the folder for the experiment, divided into so many shards, and says which are
// unfinished. [Merge] then knows what to expect, even if no shard runs. A scheduler may refuse the
// work, so it calls start while it holds the folder, and gives the folder back as it was if that fails.
func (e *Experiment) DivideFor(opts Options, shards int, start func(*Status) error) (*Status, error) {
	const role = "plan"
	r, err := e.newRunner(opts, shards)
	if err != nil {
		return nil, err
	}
	_, absent := os.Stat(r.folder.Path(folder.JournalDir))
	finish, err := r.occupy(context.Background(), role)
	if err != nil {
		return nil, err
	}
	status := r.status(Shard{}, shards)
	if err = start(status); err == nil {
		return status, finish()
	}
	r.discardJournal()
	r.putBack()
	err = errors.Join(err, finish())
	if absent != nil {
		r.folder.Abandon(role)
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
	r, err := halt.Promptly(ctx, func() (*runner, error) { return e.newRunner(opts, opts.Shard.Count) })
	if err != nil {
		return nil, err
	}
	finish, err := r.occupy(ctx, opts.Shard.role())
	if err != nil {
		return nil, err
	}
	defer func() {
		r.leave()
		if err != nil && !r.recording && opts.Shard.Count == 0 {
			r.discardJournal()
		}
		err = errors.Join(err, finish())
	}()

	status := r.status(opts.Shard, 0)
	for ; status.Left > 0; status = r.status(opts.Shard, 0) { // a precision may ask for more
		if err := r.work(ctx, status); err != nil {
			return nil, err
		}
		if err := r.resurvey(ctx); err != nil {
			return nil, err
		}
	}
	if opts.Shard.Count > 0 {
		return &Outcome{Ran: r.ran, Reused: status.Trials - r.ran}, nil
	}
	return r.publish(ctx, r.folder, opts.Force, folder.Timings{Seconds: time.Since(r.header.Started).Seconds(), TrialsRun: r.ran, TrialsReused: status.Trials - r.ran})
}

// occupy locks the folder, makes way in it, and starts a journal if there is anything new to record.
func (r *runner) occupy(ctx context.Context, role string) (finish func() error, err error) {
	unlock, err := r.folder.Lock(role)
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
	if err := r.makeWay(ctx, role); err != nil {
		return nil, errors.Join(err, finish())
	}
	return finish, nil
}

func (r *runner) makeWay(ctx context.Context, role string) error {
	usable, putBack, err := r.folder.Admit(r.claim(r.opts))
	if err != nil {
		return err
	}
	r.putBack = putBack
	if err := r.survey(ctx, usable); err != nil {
		return err
	}
	if len(usable) > 0 {
		// The newest journal says what merge should make, whatever the machines' clocks say.
		newest := usable[len(usable)-1]
		r.noteEdits(newest.Header)
		if newest.Config == r.header.Config && newest.Shards == r.header.Shards && slices.Equal(newest.Own, r.header.Own) && r.status(r.opts.Shard, 0).Left == 0 {
			return nil
		}
		if !r.header.Started.After(newest.Started) {
			r.header.Started = newest.Started.Add(time.Microsecond)
		}
	}
	r.writer, err = journal.Create(r.folder.Path(folder.JournalDir), role, r.header)
	return err
}

func (r *runner) noteEdits(earlier journal.Header) {
	for _, own := range earlier.Own {
		if label := r.header.Label(own.Strategy); label != own.Strategy && label != earlier.Label(own.Strategy) {
			r.folder.Notify(fmt.Sprintf("strategy %s has changed, so only its trials from this very version count", own.Strategy))
		}
	}
}

func (r *runner) resurvey(ctx context.Context) error {
	files, err := r.folder.Journals()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(files, func(f journal.File) bool { return f.Started.Equal(r.header.Started) }) {
		return fmt.Errorf("this run's journal has gone from %s, which another run may have taken over", r.folder.Dir)
	}
	return r.survey(ctx, journal.OfProgram(files, r.header.Program))
}
