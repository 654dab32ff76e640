package experiments

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/closfab/closfab/experiments/atomicfile"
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
	whole, own := f.lockFile(".lock"), f.lockFile(".lock-"+role)
	unlock = func() { _, _ = whole.Close(), own.Close() }
	var got bool
	if role == wholeRun {
		got, err = whole.TryLock()
	} else if got, err = whole.TryRLock(); got {
		got, err = own.TryLock()
	}
	for _, lock := range []*flock.Flock{whole, own} {
		_ = os.Chmod(lock.Path(), 0o666) // past the umask, for the next user; it fails on another's file, which has had it
	}
	switch {
	case got:
		return unlock, nil
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		// Some cluster file systems have no locks. Journals are safe without them.
		f.notify(f.dir + " is on a file system without locks, so a second run there would go unnoticed")
		return unlock, nil
	}
	if unlock(); err != nil {
		return nil, fmt.Errorf("cannot tell whether %s is in use by another run: %w", f.dir, err)
	}
	return nil, fmt.Errorf("%s is in use by another run; wait for that, or choose another folder with --out", f.dir)
}

func (f folder) lockFile(name string) *flock.Flock {
	return flock.New(f.path(journalDir, name), flock.SetPermissions(0o666))
}

// checkResults refuses to replace results that are read-only.
func (f folder) checkResults(run *runRecord) error {
	names := []string{summaryFile, trialsFile, classesFile, configFile, reportFile, runFile}
	if run != nil {
		names = append(names, run.Files...)
	}
	for _, name := range append(names, f.unrecordedCharts()...) {
		if info, err := os.Stat(f.path(name)); err == nil && info.Mode().Perm()&0o222 == 0 {
			return fmt.Errorf("writing %s: the file is read-only", f.path(name))
		}
	}
	return atomicfile.Check(f.path(".check"))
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
