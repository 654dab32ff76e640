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

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/table"
)

// admit decides what a plan may do with a folder. It returns the journals to
// build on, and why the rest must be set aside, if any must.
func (f folder) admit(p *plan, h holdings, opts Options) (usable []journal.File, reason string, err error) {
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
		changes, reason = f.judgeUnrecorded(p)
	}
	usable = journal.OfProgram(h.journals, p.header.Program)
	switch {
	case reason != "" && len(records) > 0 && opts.Shard.Count > 0 && !opts.Force:
		// Shards of two builds would otherwise set each other's trials aside for ever.
		return nil, "", fmt.Errorf("%s: %s. All shards need one version; use --force to set the older trials aside", f.dir, reason)
	case related || changes == nil:
		return usable, reason, nil
	case opts.Force:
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

// judgeUnrecorded judges a folder with no record of a run. It may hold a summary
// and charts, as a fresh clone's do, or files of the user's under our names.
func (f folder) judgeUnrecorded(p *plan) (changes []string, reason string) {
	summary, err := table.Read(f.path(summaryFile))
	for _, name := range []string{configFile, trialsFile, reportFile} {
		// A report beside a summary may be plot's.
		if _, statErr := os.Stat(f.path(name)); statErr == nil && (name != reportFile || err != nil) {
			return []string{"closfab has no record of writing its " + name}, ""
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ""
	}
	samePoints, sameKind := false, false
	if err == nil {
		kind, _ := kinds.Of(summary)
		samePoints, sameKind = p.hasRowsOf(summary), kind != nil && kind.Name == p.Kind
	}
	switch {
	case samePoints && p.isShipped():
		return nil, ""
	case samePoints || sameKind && filepath.Base(f.dir) == p.Name:
		return nil, f.path(summaryFile) + " may be of other settings"
	}
	return []string{"its " + summaryFile + " has other points or strategies"}, ""
}

func (p *plan) hasRowsOf(summary *table.Table) bool {
	same := slices.Equal(summary.Columns, p.summaryColumns()) && len(summary.Rows) == len(p.Points)*len(p.Strategies)
	for i := 0; same && i < len(summary.Rows); i++ {
		lead := p.lead(i/len(p.Strategies), i%len(p.Strategies))
		same = slices.Equal(summary.Rows[i][:len(lead)], lead)
	}
	return same
}

// unrecordedCharts returns the pairs of PNG and SVG files beside a summary.
func (f folder) unrecordedCharts() (names []string) {
	entries, _ := os.ReadDir(f.dir)
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
	}
	for _, entry := range entries {
		if base, isPNG := strings.CutSuffix(entry.Name(), ".png"); isPNG && has(base+".svg") && has(summaryFile) {
			names = append(names, base+".png", base+".svg")
		}
	}
	return names
}

// setAside moves the finished results, and every journal but the usable ones,
// into a folder under previous. Shards that start together may all be at it.
// Undo puts everything back.
func (f folder) setAside(h holdings, usable []journal.File, reason string) (undo func(), err error) {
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
	} else {
		names = append(names, f.unrecordedCharts()...)
	}
	aside := f.path(previousDir, stamp)
	if err := os.MkdirAll(filepath.Join(aside, journalDir), 0o777); err != nil {
		return nil, err
	}
	for _, j := range moving {
		names = append(names, filepath.Join(journalDir, filepath.Base(j.Path)))
	}
	var moved []string
	for _, name := range append(names, runFile) {
		if err := os.Rename(f.path(name), filepath.Join(aside, name)); err == nil {
			moved = append(moved, name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	f.notify(fmt.Sprintf("%s; starting afresh, with the older trials and results set aside in %s", reason, aside))
	return func() {
		for _, name := range moved {
			_ = os.Rename(filepath.Join(aside, name), f.path(name)) // what stays aside is still safe
		}
		_, _, _ = os.Remove(filepath.Join(aside, journalDir)), os.Remove(aside), os.Remove(f.path(previousDir))
		f.notify("the older trials and results are back in " + f.dir)
	}, nil
}
