// Package folder is the policy of a results folder: who may use it, what may be
// reused or must be set aside, and how finished results take the place of older ones.
package folder

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/journal"
)

// The names inside a results folder.
const (
	SummaryFile = "summary.csv"
	TrialsFile  = "trials.csv"
	ClassesFile = "classes.csv"
	JobsFile    = "jobs.csv"
	TargetFile  = "target.csv"
	PairsFile   = "pairs.csv"
	TimingsFile = "timings.csv"
	TeXFile     = "summary.tex"
	BibFile     = "references.bib"
	ConfigFile  = "config.yaml"
	ReportFile  = "report.html"
	RunFile     = "run.json"
	JournalDir  = "journal"
	PreviousDir = "previous"
)

// A Folder is where one experiment's results are kept.
type Folder struct {
	Dir    string
	Notify func(string)
}

// Path returns a path inside the folder.
func (f Folder) Path(names ...string) string {
	return filepath.Join(append([]string{f.Dir}, names...)...)
}

// Paths returns the path of each of some files.
func (f Folder) Paths(names []string) []string {
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = f.Path(name)
	}
	return paths
}

// Journals returns the folder's journals, oldest first.
func (f Folder) Journals() ([]journal.File, error) { return journal.List(f.Path(JournalDir)) }

// checkResults refuses to replace results that are read-only.
func (f Folder) checkResults(run *Record) error {
	for _, name := range append(f.results(run), RunFile) {
		if info, err := os.Stat(f.Path(name)); err == nil && info.Mode().Perm()&0o222 == 0 {
			return fmt.Errorf("writing %s: the file is read-only", f.Path(name))
		}
	}
	return atomicfile.Check(f.Path(".check"))
}

// Home returns the folder that the paths in a config are relative to, given the one that it is in.
// They differ for results that were set aside.
func Home(dir string) string {
	absolute, err := filepath.Abs(dir)
	if above := filepath.Dir(absolute); err == nil && filepath.Base(above) == PreviousDir && (Folder{Dir: dir}).has(RunFile) {
		return filepath.Dir(above)
	}
	return dir
}

// Is reports whether another path leads to this folder.
func (f Folder) Is(dir string) bool {
	own, _ := os.Stat(f.Dir)
	other, _ := os.Stat(dir)
	return os.SameFile(own, other)
}

// Holdings are the records that say what a folder holds.
type Holdings struct {
	Journals []journal.File
	Run      *Record // nil without finished results
}

// Holdings reads them.
func (f Folder) Holdings() (h Holdings, err error) {
	if h.Run, err = f.readRun(); err != nil {
		return h, err
	}
	h.Journals, err = f.Journals()
	return h, err
}
