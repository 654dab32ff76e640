package experiments

import (
	"fmt"
	"slices"
	"time"

	"github.com/closfab/closfab/experiments/internal/journal"
)

// Merge writes the results of the trials that are recorded in a folder, the same
// as one unbroken run would. It needs neither the config nor the input files. If
// trials are missing it writes nothing, and the error is an [*IncompleteError].
// Notify, unless nil, hears any remarks.
func Merge(dir string, notify func(string)) (*Outcome, error) {
	started := time.Now()
	f := folder{dir, orSilence(notify)}
	p, err := f.recordedPlan()
	if err != nil {
		return nil, err
	}
	status := p.status(Shard{}, p.header.Shards)
	if status.Left > 0 {
		return nil, &IncompleteError{Dir: dir, Missing: status.Left, Trials: status.Trials, Shards: status.Unfinished, Of: p.header.Shards}
	}
	unlock, err := f.lock("merge")
	if err != nil {
		return nil, err
	}
	defer unlock()
	return f.publish(p, timings{time.Since(started).Seconds(), 0, status.Trials})
}

// Inspect says how far the experiment in a folder has got.
func Inspect(dir string) (*Status, error) {
	p, err := folder{dir, orSilence(nil)}.recordedPlan()
	if err != nil {
		return nil, err
	}
	return p.status(Shard{}, p.header.Shards), nil
}

// recordedPlan surveys the plan of the newest journal, over its own program's trials alone.
func (f folder) recordedPlan() (*plan, error) {
	h, err := f.holdings()
	if err != nil {
		return nil, err
	}
	if len(h.journals) == 0 {
		return nil, fmt.Errorf("%s holds no recorded trials", f.dir)
	}
	p, err := planOf(h.journals[len(h.journals)-1])
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(h.journals, func(j journal.File) bool { return j.Config != p.header.Config }) {
		f.notify("the folder has trials of more than one version of its config; the results are those of the latest to start")
	}
	if err := p.survey(journal.OfProgram(h.journals, p.header.Program)); err != nil {
		return nil, err
	}
	return p, nil
}
