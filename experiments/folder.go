package experiments

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/closfab/closfab/experiments/internal/journal"
)

// The names inside a results folder.
const (
	summaryFile = "summary.csv"
	trialsFile  = "trials.csv"
	classesFile = "classes.csv"
	configFile  = "config.yaml"
	reportFile  = "report.html"
	runFile     = "run.json"
	journalDir  = "journal"
	previousDir = "previous"
)

// A folder is where one experiment's results are kept.
type folder struct {
	dir    string
	notify func(string)
}

func (f folder) path(names ...string) string {
	return filepath.Join(append([]string{f.dir}, names...)...)
}

func (f folder) journals() ([]journal.File, error) { return journal.List(f.path(journalDir)) }

// wholeRun is the role of a run that is not a shard.
const wholeRun = "all"

// lock takes the folder for one role. A whole run has it alone.
// Others share it, and exclude only a second process in the same role. The system
// releases the locks when a process dies.
func (f folder) lock(role string) (unlock func(), err error) {
	if err := os.MkdirAll(f.path(journalDir), 0o777); err != nil {
		return nil, err
	}
	whole, own := flock.New(f.path(journalDir, ".lock")), flock.New(f.path(journalDir, ".lock-"+role))
	unlock = func() { _, _ = whole.Close(), own.Close() }
	var got bool
	if role == wholeRun {
		got, err = whole.TryLock()
	} else if got, err = whole.TryRLock(); got {
		got, err = own.TryLock()
	}
	// Some cluster file systems have no locks. Journals are safe without them.
	if err == nil && !got {
		unlock()
		return nil, fmt.Errorf("%s is in use by another run; wait for that, or choose another folder with --out", f.dir)
	}
	return unlock, nil
}

// holdings are the records that say what a folder holds.
type holdings struct {
	journals []journal.File
	run      *runRecord
}

func (f folder) holdings() (h holdings, err error) {
	if h.run, err = f.readRun(); err != nil {
		return h, err
	}
	h.journals, err = f.journals()
	return h, err
}
