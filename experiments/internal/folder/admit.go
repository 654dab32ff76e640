package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/table"
)

// A Claim is an experiment that wants a folder.
type Claim struct {
	Name, Program string
	Shipped       bool // it is a shipped experiment, unchanged
	Shard, Force  bool

	// ChangesFrom returns nil if a record shares a point with the experiment, and otherwise what differs.
	ChangesFrom func(journal.File) ([]string, error)
	// Resembles judges a summary that has no record.
	Resembles func(*table.Table) (samePoints, sameKind bool)
}

// A ConflictError says that a folder holds results that only force sets aside.
type ConflictError struct {
	Dir       string
	Changes   []string
	OfVersion bool // they are this experiment's, from another version of the program
}

func (e *ConflictError) Error() string {
	if e.OfVersion {
		return fmt.Sprintf("%s: %s. All shards need one version", e.Dir, strings.Join(e.Changes, "; "))
	}
	return fmt.Sprintf("%s holds a different experiment: %s", e.Dir, strings.Join(e.Changes, "; "))
}

// Survey returns the journals that a claim may build on, and why the rest must be
// set aside, if any must. It changes nothing.
func (f Folder) Survey(c Claim) (usable []journal.File, reason string, err error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, "", err
	}
	return f.judge(c, h)
}

// Admit makes way for a claim, and returns the journals to build on, and what puts back anything that it moved.
func (f Folder) Admit(c Claim) (usable []journal.File, undo func(), err error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, nil, err
	}
	usable, reason, err := f.judge(c, h)
	switch {
	case err != nil:
		return nil, nil, err
	case reason == "":
		return usable, func() {}, f.checkResults(h.Run)
	}
	undo, err = f.setAside(h, usable, reason)
	return usable, undo, err
}

func (f Folder) judge(c Claim, h Holdings) (usable []journal.File, reason string, err error) {
	records := slices.Clone(h.Journals)
	if h.Run != nil {
		records = append(records, journal.File{Path: f.Path(RunFile), Header: h.Run.Header})
	}
	var changes []string
	verdicts := map[string][]string{} // the shards of a run all record one config
	related := false
	for _, record := range records {
		if record.Program != c.Program {
			reason = fmt.Sprintf("the program has changed from %s to %s", record.Program, c.Program)
		}
		key := fmt.Sprint(record.Config, record.Inputs)
		if _, known := verdicts[key]; !known {
			if verdicts[key], err = c.ChangesFrom(record); err != nil {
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
		changes, reason = f.judgeUnrecorded(c)
	}
	usable = journal.OfProgram(h.Journals, c.Program)
	switch {
	case reason != "" && len(records) > 0 && c.Shard && !c.Force:
		// Shards of two builds would otherwise set each other's trials aside for ever.
		return nil, "", &ConflictError{f.Dir, []string{reason}, true}
	case related || changes == nil:
		return usable, reason, nil
	case c.Force:
		return nil, strings.Join(changes, "; "), nil
	case reason != "" && len(usable) == 0 && c.Shipped:
		return nil, reason + ", and with it the shipped config", nil
	}
	return nil, "", &ConflictError{f.Dir, changes, false}
}

// judgeUnrecorded judges a folder with no record of a run. It may hold a summary
// and charts, as a fresh clone's do, or files of the user's under our names.
func (f Folder) judgeUnrecorded(c Claim) (changes []string, reason string) {
	summary, err := table.Read(f.Path(SummaryFile))
	for _, name := range []string{ConfigFile, TrialsFile, ReportFile} {
		// A report beside a summary may be plot's.
		if _, statErr := os.Stat(f.Path(name)); statErr == nil && (name != ReportFile || err != nil) {
			return []string{"closfab has no record of writing its " + name}, ""
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ""
	}
	samePoints, sameKind := false, false
	if err == nil {
		samePoints, sameKind = c.Resembles(summary)
	}
	switch {
	case samePoints && c.Shipped:
		return nil, ""
	case samePoints || sameKind && filepath.Base(f.Dir) == c.Name:
		return nil, f.Path(SummaryFile) + " may be of other settings"
	}
	return []string{"its " + SummaryFile + " has other points or strategies"}, ""
}

// unrecordedCharts returns the pairs of PNG and SVG files beside a summary.
func (f Folder) unrecordedCharts() (names []string) {
	entries, _ := os.ReadDir(f.Dir)
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
	}
	for _, entry := range entries {
		if base, isPNG := strings.CutSuffix(entry.Name(), ".png"); isPNG && has(base+".svg") && has(SummaryFile) {
			names = append(names, base+".png", base+".svg")
		}
	}
	return names
}

// setAside moves the finished results, and every journal but the usable ones,
// into a folder under previous. Shards that start together may all be at it.
// Undo puts everything back.
func (f Folder) setAside(h Holdings, usable []journal.File, reason string) (undo func(), err error) {
	moving := slices.DeleteFunc(slices.Clone(h.Journals), func(j journal.File) bool {
		return slices.ContainsFunc(usable, func(kept journal.File) bool { return kept.Path == j.Path })
	})
	names := []string{SummaryFile, TrialsFile, ClassesFile, JobsFile, ConfigFile, ReportFile}
	stamp := "unrecorded-" + timeStamp(time.Now())
	if len(moving) > 0 {
		stamp = timeStamp(moving[len(moving)-1].Started)
	}
	if h.Run != nil {
		names, stamp = append(names, h.Run.Files...), timeStamp(h.Run.Started)
	} else {
		names = append(names, f.unrecordedCharts()...)
	}
	aside := f.Path(PreviousDir, stamp)
	if err := os.MkdirAll(filepath.Join(aside, JournalDir), 0o777); err != nil {
		return nil, err
	}
	for _, j := range moving {
		name := filepath.Join(JournalDir, filepath.Base(j.Path))
		names = append(names, name, journal.TimesPath(name))
	}
	var moved []string
	for _, name := range append(names, RunFile) {
		if err := os.Rename(f.Path(name), filepath.Join(aside, name)); err == nil {
			moved = append(moved, name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	f.Notify(fmt.Sprintf("%s; starting afresh, with the older trials and results set aside in %s", reason, aside))
	return func() {
		for _, name := range moved {
			_ = os.Rename(filepath.Join(aside, name), f.Path(name)) // what stays aside is still safe
		}
		_, _, _ = os.Remove(filepath.Join(aside, JournalDir)), os.Remove(aside), os.Remove(f.Path(PreviousDir))
		f.Notify("the older trials and results are back in " + f.Dir)
	}, nil
}
