package experiments

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/table"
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

// lock takes the folder for one role. A whole run, whose role is "", has it alone.
// Others share it, and exclude only a second process in the same role. The system
// releases the locks when a process dies.
func (f folder) lock(role string) (unlock func(), err error) {
	if err := os.MkdirAll(f.path(journalDir), 0o777); err != nil {
		return nil, err
	}
	whole, own := flock.New(f.path(journalDir, ".lock")), flock.New(f.path(journalDir, ".lock-"+role))
	unlock = func() { _, _ = whole.Close(), own.Close() }
	var got bool
	if role == "" {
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

// admit decides what a plan may do with a folder. It returns the journals to
// build on, and why the rest must be set aside, if any must.
func (f folder) admit(p *plan, h holdings, force bool) (usable []journal.File, reason string, err error) {
	records := slices.Clone(h.journals)
	if h.run != nil {
		records = append(records, journal.File{Path: f.path(runFile), Header: h.run.Header})
	}
	var changes []string
	verdicts := map[string][]string{} // the shards of a run all record one config
	related := false
	for _, record := range records {
		if record.Program != p.header.Program {
			reason = fmt.Sprintf("the program has changed from %s to %s", record.Program, p.header.Program)
		}
		key := fmt.Sprint(record.Config, record.Inputs)
		if _, known := verdicts[key]; !known {
			if verdicts[key], err = p.changesFrom(record); err != nil {
				return nil, "", err
			}
		}
		if verdicts[key] == nil {
			related = true
		} else {
			changes = verdicts[key]
		}
	}
	if len(records) == 0 {
		changes = f.changesFromSummary(p)
	}
	usable = slices.DeleteFunc(slices.Clone(h.journals), func(j journal.File) bool { return j.Program != p.header.Program })
	switch {
	case related || changes == nil:
		return usable, reason, nil
	case force:
		return nil, strings.Join(changes, "; "), nil
	case reason != "" && len(usable) == 0 && p.isShipped():
		return nil, reason + ", and with it the shipped config", nil
	}
	return nil, "", fmt.Errorf("%s holds a different experiment: %s. Choose another folder with --out, or use --force to set those results aside",
		f.dir, strings.Join(changes, "; "))
}

// changesFrom returns nil if a record shares a point with the plan, and otherwise what differs.
func (p *plan) changesFrom(record journal.File) ([]string, error) {
	old, err := planOf(record)
	if err != nil {
		return nil, err
	}
	known := map[string]bool{}
	for _, id := range old.ids {
		known[id] = true
	}
	if slices.ContainsFunc(p.ids, func(id string) bool { return known[id] }) {
		return nil, nil
	}
	changes := p.Changes(old.Config)
	before, now := record.Inputs, p.header.Inputs
	if len(before) != len(now) {
		changes = append(changes, fmt.Sprintf("there were %d input files and are now %d", len(before), len(now)))
	} else {
		for i := range now {
			if now[i].SHA256 != before[i].SHA256 {
				return append(changes, "the content of "+now[i].Path+" has changed"), nil
			}
		}
	}
	if changes == nil {
		changes = []string{"its sweep has no point in common with this one"}
	}
	return changes, nil
}

// changesFromSummary judges a folder that holds only a summary and charts, as a
// fresh clone's do. It is this experiment's if it has its name, or its points.
func (f folder) changesFromSummary(p *plan) []string {
	summary, err := table.Read(f.path(summaryFile))
	if errors.Is(err, fs.ErrNotExist) || filepath.Base(f.dir) == p.Name {
		return nil
	}
	if err == nil && slices.Equal(summary.Columns, p.summaryColumns()) && len(summary.Rows) == len(p.Points)*len(p.Strategies) {
		same := true
		for i, row := range summary.Rows {
			lead := p.lead(i/len(p.Strategies), i%len(p.Strategies))
			same = same && slices.Equal(row[:len(lead)], lead)
		}
		if same {
			return nil
		}
	}
	return []string{"its " + summaryFile + " has other points or strategies"}
}

// setAside moves the finished results, and every journal but the usable ones,
// into a folder under previous. Shards that start together may all be at it.
func (f folder) setAside(h holdings, usable []journal.File, reason string) error {
	moving := slices.DeleteFunc(slices.Clone(h.journals), func(j journal.File) bool {
		return slices.ContainsFunc(usable, func(kept journal.File) bool { return kept.Path == j.Path })
	})
	names := []string{summaryFile, trialsFile, classesFile, configFile, reportFile}
	stamp := "unrecorded-" + timeStamp(time.Now())
	if len(moving) > 0 {
		stamp = timeStamp(moving[len(moving)-1].Started)
	}
	if h.run != nil {
		names, stamp = append(names, h.run.Files...), timeStamp(h.run.Started)
	}
	if err := os.MkdirAll(f.path(previousDir, stamp, journalDir), 0o777); err != nil {
		return err
	}
	for _, j := range moving {
		names = append(names, filepath.Join(journalDir, filepath.Base(j.Path)))
	}
	for _, name := range append(names, runFile) {
		if err := os.Rename(f.path(name), f.path(previousDir, stamp, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	f.notify(fmt.Sprintf("%s; starting afresh, with the older trials set aside in %s", reason, f.path(previousDir, stamp)))
	return nil
}
