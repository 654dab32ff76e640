package experiments

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
)

// Merge writes the results of the trials that are recorded in a folder, the same
// as one unbroken run would. It needs neither the config nor the input files. If
// trials are missing it writes nothing, and the error is an [*IncompleteError].
// Notify, unless nil, hears any remarks.
func Merge(dir string, notify func(string)) (*Outcome, error) {
	return MergeContext(context.Background(), Options{Dir: dir, Notify: notify})
}

// MergeContext is [Merge] for the options Dir, Force and Notify. If it is canceled, the folder stays as it was.
func MergeContext(ctx context.Context, opts Options) (*Outcome, error) {
	started := time.Now()
	f := folder.Folder{Dir: opts.Dir, Notify: orSilence(opts.Notify)}
	p, err := recordedPlan(ctx, f)
	if err != nil {
		return nil, err
	}
	status := p.status(Shard{}, p.header.Shards)
	if status.Left > 0 {
		return nil, &IncompleteError{Dir: f.Dir, Missing: status.Left, Trials: status.Trials, Shards: status.Unfinished, Of: p.header.Shards}
	}
	unlock, err := f.Lock("merge")
	if err != nil {
		return nil, err
	}
	defer unlock()
	return p.publish(ctx, f, opts.Force, folder.Timings{Seconds: time.Since(started).Seconds(), TrialsReused: status.Trials})
}

// Inspect says how far the experiment in a folder has got.
func Inspect(dir string) (*Status, error) {
	p, err := recordedPlan(context.Background(), folder.Folder{Dir: dir, Notify: orSilence(nil)})
	if err != nil {
		return nil, err
	}
	return p.status(Shard{}, p.header.Shards), nil
}

// recordedPlan surveys the plan of the newest journal, over its own program's trials alone.
func recordedPlan(ctx context.Context, f folder.Folder) (*plan, error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	if len(h.Journals) == 0 {
		return nil, fmt.Errorf("%s holds no recorded trials", f.Dir)
	}
	p, err := planOf(h.Journals[len(h.Journals)-1])
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(h.Journals, func(j journal.File) bool { return j.Config != p.header.Config || !slices.Equal(j.Own, p.header.Own) }) {
		f.Notify("the folder has trials of more than one version of its config or of a strategy; the results are those of the latest to start")
	}
	if err := p.survey(ctx, journal.OfProgram(h.Journals, p.header.Program)); err != nil {
		return nil, err
	}
	return p, nil
}
