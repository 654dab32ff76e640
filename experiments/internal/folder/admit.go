package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/internal/table"
)

// A Claim is an experiment that wants a folder.
type Claim struct {
	Name, Program string
	Shipped       bool // it is a shipped experiment, unchanged
	Shard, Force  bool

	// ChangesFrom returns nil if a record shares a point with the experiment, and otherwise what differs.
	ChangesFrom func(journal.File) ([]string, error)
	// Against compares the experiment with the finished results of a record.
	Against func(journal.File) (Succession, error)
	// Resembles judges a summary that has no record.
	Resembles func(*table.Table) (samePoints, sameKind bool)
}

// A Succession is what would become of finished results, if an experiment took their place. The zero value only adds to them.
type Succession struct {
	Loses   []string // what they have and it lacks
	Revises string   // why some of their rows may come out otherwise
}

// A ConflictError says that a folder holds results that only force sets aside.
type ConflictError struct {
	Dir       string
	Changes   []string
	OfVersion bool // they are this experiment's, from another version of the program

	holds string // if not a different experiment
}

func (e *ConflictError) Error() string {
	if e.OfVersion {
		return fmt.Sprintf("%s: %s. All shards need one version", e.Dir, strings.Join(e.Changes, "; "))
	}
	return fmt.Sprintf("%s holds %s: %s", e.Dir, cmp.Or(e.holds, "a different experiment"), strings.Join(e.Changes, "; "))
}

const wouldBeLost = "finished results that would be lost"

// Survey returns the journals that a claim may build on, and remarks on what a run would do with the rest. It changes nothing.
func (f Folder) Survey(c Claim) (usable []journal.File, err error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	usable, reason, err := f.judge(c, h)
	if conflict, ok := errors.AsType[*ConflictError](err); ok && conflict.holds == wouldBeLost {
		f.Notify(conflict.Error() + "; a run would have to be forced")
		return usable, nil
	} else if reason != "" {
		f.Notify(reason + "; a run would set the older results aside")
	}
	return usable, err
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

// judge returns the journals that a claim may build on, and why all else must be set aside, if it must.
func (f Folder) judge(c Claim, h Holdings) (usable []journal.File, reason string, err error) {
	records := slices.Clone(h.Journals)
	if h.Run != nil {
		records = append(records, f.asJournal(h.Run))
	}
	changes, err := c.changesFromAll(records)
	if err != nil {
		return nil, "", err
	}
	for _, record := range records {
		if record.Program != c.Program {
			reason = fmt.Sprintf("the program has changed from %s to %s", record.Program, c.Program)
		}
	}
	usable = journal.OfProgram(h.Journals, c.Program)
	switch {
	case reason != "" && c.Shard && !c.Force:
		// Shards of two builds would otherwise set each other's trials aside for ever.
		return nil, "", &ConflictError{Dir: f.Dir, Changes: []string{reason}, OfVersion: true}
	case reason != "" && len(usable) == 0 && c.Shipped:
		return nil, reason, nil
	case changes != nil && c.Force:
		return nil, strings.Join(changes, "; "), nil
	case changes != nil:
		return nil, "", &ConflictError{Dir: f.Dir, Changes: changes}
	}
	displaced, _, err := f.judgeFinished(c, h.Run)
	return usable, cmp.Or(reason, displaced), err
}

func (f Folder) asJournal(run *Record) journal.File {
	return journal.File{Path: f.Path(RunFile), Header: run.Header}
}

// changesFromAll returns nil unless there are records, and none shares a point with the claim.
func (c Claim) changesFromAll(records []journal.File) (changes []string, err error) {
	judged := map[string]bool{} // the shards of a run all record one config
	for _, record := range records {
		key := fmt.Sprint(record.Config, record.Inputs)
		if judged[key] {
			continue
		}
		judged[key] = true
		if changes, err = c.ChangesFrom(record); changes == nil {
			return nil, err
		}
	}
	return changes, nil
}

// judgeFinished says why the finished results must make way for a claim, or why they must once its own are ready.
// It refuses, unless forced, where they have something that the claim's would lack.
func (f Folder) judgeFinished(c Claim, run *Record) (displaced, revised string, err error) {
	conflict := &ConflictError{Dir: f.Dir}
	if run == nil {
		conflict.Changes, displaced = f.judgeUnrecorded(c)
	} else if next, err := c.Against(f.asJournal(run)); err != nil {
		return "", "", err
	} else {
		conflict.Changes, conflict.holds, revised = next.Loses, wouldBeLost, next.Revises
	}
	switch {
	case conflict.Changes == nil:
		return displaced, revised, nil
	case c.Force:
		return strings.Join(conflict.Changes, "; "), "", nil
	}
	return "", "", conflict
}

// judgeUnrecorded judges a folder with no record of a run. It may hold a summary
// and charts, as a fresh clone's do, or files of the user's under our names.
func (f Folder) judgeUnrecorded(c Claim) (changes []string, reason string) {
	summary, err := table.Read(f.Path(SummaryFile))
	for _, name := range []string{ConfigFile, TrialsFile, ReportFile} {
		isPlots := name == ReportFile && err == nil && f.looksOurs(name)
		if f.has(name) && !isPlots {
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
