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
)

// setAside moves the finished results, and every journal but the usable ones, into a folder
// under previous. Shards that start together may all be at it. Undo puts everything back.
func (f Folder) setAside(h Holdings, usable []journal.File, reason string) (undo func(), err error) {
	names := append(f.results(h.Run), SummaryFile, TrialsFile, ConfigFile, ReportFile)
	stamp := stampOf(h.Run)
	for _, j := range h.Journals {
		if slices.ContainsFunc(usable, func(kept journal.File) bool { return kept.Path == j.Path }) {
			continue
		}
		name := filepath.Join(JournalDir, filepath.Base(j.Path))
		names = append(names, name, journal.TimesPath(name))
		if h.Run == nil {
			stamp = timeStamp(j.Started)
		}
	}
	aside, moveBack, err := f.moveAside(stamp, append(names, RunFile))
	if err != nil {
		return nil, err
	}
	if usable == nil {
		f.Notify(fmt.Sprintf("%s; starting afresh, with the older trials and results set aside in %s", reason, aside))
	} else {
		f.Notify(fmt.Sprintf("%s; the older results are set aside in %s", reason, aside))
	}
	return func() {
		moveBack()
		f.Notify("the older trials and results are back in " + f.Dir)
	}, nil
}

// setFilesAside moves some files into a folder under previous, and says why.
func (f Folder) setFilesAside(run *Record, names []string, why string) error {
	if len(names) == 0 {
		return nil
	}
	aside, _, err := f.moveAside(stampOf(run), names)
	if err == nil {
		f.Notify(fmt.Sprintf("set aside in %s, as %s: %s", aside, why, someOf(names)))
	}
	return err
}

func someOf(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

func stampOf(run *Record) string {
	if run == nil {
		return "unrecorded-" + timeStamp(time.Now())
	}
	return timeStamp(run.Started)
}

// moveAside moves those of some files that exist, and never onto one that was set aside before.
func (f Folder) moveAside(stamp string, names []string) (aside string, undo func(), err error) {
	aside = f.Path(PreviousDir, stamp)
	isTaken := func(name string) bool { return Folder{Dir: aside}.has(name) && f.has(name) }
	for again := 2; slices.ContainsFunc(names, isTaken); again++ {
		aside = f.Path(PreviousDir, fmt.Sprint(stamp, "-", again))
	}
	var moved []string
	for _, name := range names {
		if _, absent := os.Lstat(f.Path(name)); absent != nil {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(filepath.Join(aside, name)), 0o777); err != nil {
			return "", nil, err
		}
		if err := os.Rename(f.Path(name), filepath.Join(aside, name)); err == nil {
			moved = append(moved, name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", nil, err
		}
	}
	return aside, func() {
		for _, name := range moved {
			_ = os.Rename(filepath.Join(aside, name), f.Path(name)) // what stays aside is still safe
		}
		_, _, _ = os.Remove(filepath.Join(aside, JournalDir)), os.Remove(aside), os.Remove(f.Path(PreviousDir))
	}, nil
}
