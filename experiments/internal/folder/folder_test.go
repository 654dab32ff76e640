package folder

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/closfab/closfab/experiments/internal/journal"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkConflict(t *testing.T, err error) {
	t.Helper()
	if _, ok := errors.AsType[*ConflictError](err); !ok {
		t.Fatalf("got %v, want a conflict", err)
	}
}

// checkContents compares the contents of the files that match a glob.
func checkContents(t *testing.T, f Folder, glob string, want ...string) {
	t.Helper()
	paths, err := filepath.Glob(f.Path(glob))
	check(t, err)
	var got []string
	for _, path := range paths {
		content, err := os.ReadFile(path)
		check(t, err)
		got = append(got, string(content))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s has %q, want %q", glob, got, want)
	}
}

// claim returns that of an experiment which shares points with the folder's.
func claim(next Succession, force bool) Claim {
	return Claim{
		Program:     "v1",
		Force:       force,
		ChangesFrom: func(journal.File) ([]string, error) { return nil, nil },
		Against:     func(journal.File) (Succession, error) { return next, nil },
	}
}

var header = journal.Header{Format: journal.Format, Program: "v1"}

// publish gives a summary and some more files the same content.
func publish(f Folder, c Claim, content string, more ...string) error {
	files := []File{{SummaryFile, []byte(content)}}
	for _, name := range more {
		files = append(files, File{name, []byte(content)})
	}
	_, err := f.Publish(c, header, Timings{}, func(staging Folder) ([]string, error) { return staging.Write(files) })
	return err
}

// finished returns a folder whose summary and trials say "old".
func finished(t *testing.T) Folder {
	t.Helper()
	f := Folder{t.TempDir(), func(string) {}}
	check(t, publish(f, claim(Succession{}, false), "old", TrialsFile))
	return f
}

func TestResultsThatWouldBeLostAreOnlyEverSetAside(t *testing.T) {
	f := finished(t)
	fewer := Succession{Loses: []string{"a strategy"}}
	checkConflict(t, publish(f, claim(fewer, false), "new"))
	checkContents(t, f, "*.csv", "old", "old")

	check(t, publish(f, claim(fewer, true), "new"))
	check(t, publish(f, claim(Succession{Revises: "a new rival"}, false), "newer")) // with the same time stamp
	checkContents(t, f, "*.csv", "newer")
	checkContents(t, f, "previous/*/summary.csv", "old", "new")
}

func TestFailedWriteLeavesTheOldResults(t *testing.T) {
	f := finished(t)
	full := errors.New("the disk is full")
	_, err := f.Publish(claim(Succession{}, true), header, Timings{}, func(staging Folder) ([]string, error) {
		names, err := staging.Write([]File{{SummaryFile, []byte("new")}})
		return names, errors.Join(err, full)
	})
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	checkContents(t, f, "*.csv", "old", "old")
}

func TestUsersFilesAndEditsSurviveARun(t *testing.T) {
	f := finished(t)
	check(t, os.WriteFile(f.Path(TrialsFile), []byte("edited"), 0o600))
	check(t, os.WriteFile(f.Path(PairsFile), []byte("mine"), 0o600))
	check(t, os.WriteFile(f.Path("notes.csv"), []byte("notes"), 0o600))
	checkConflict(t, publish(f, claim(Succession{}, false), "new", TrialsFile, PairsFile))
	checkContents(t, f, "*.csv", "notes", "mine", "old", "edited")

	check(t, publish(f, claim(Succession{}, true), "new", TrialsFile, PairsFile))
	checkContents(t, f, "*.csv", "notes", "new", "new", "new")
	checkContents(t, f, "previous/*/*.csv", "mine", "edited")
}

func TestOtherExperimentNeedsForceAndCanBeUndone(t *testing.T) {
	f := finished(t)
	other := claim(Succession{}, false)
	other.ChangesFrom = func(journal.File) ([]string, error) { return []string{"the seed"}, nil }
	_, _, err := f.Admit(other)
	checkConflict(t, err)

	other.Force = true
	_, undo, err := f.Admit(other)
	check(t, err)
	checkContents(t, f, "*.csv")
	checkContents(t, f, "previous/*/*.csv", "old", "old")
	undo()
	checkContents(t, f, "*.csv", "old", "old")
}

func TestDrawingsReplaceOnlyUneditedOnesOfTheSameResults(t *testing.T) {
	f := finished(t)
	drawing := []File{{BibFile, []byte("% The sources of these results, from closfab\n")}}
	_, err := f.Receive(drawing, Folder{Dir: t.TempDir()}, false)
	checkConflict(t, err)
	for range 2 {
		_, err = f.Receive(drawing, f, false)
		check(t, err)
	}

	drawn, err := os.ReadFile(f.Path(BibFile))
	check(t, err)
	edited := string(drawn) + "@book{mine}\n"
	check(t, os.WriteFile(f.Path(BibFile), []byte(edited), 0o600))
	_, err = f.Receive(drawing, f, false)
	checkConflict(t, err)
	checkContents(t, f, BibFile, edited)
}

func TestOnlyDifferentShardsShareAFolder(t *testing.T) {
	f := Folder{t.TempDir(), func(remark string) { t.Skip(remark) }}
	roles := []string{WholeRun, "1-of-2", "2-of-2"}
	for _, first := range roles {
		for _, second := range roles {
			unlock, err := f.Lock(first)
			check(t, err)
			unlockSecond, err := f.Lock(second)
			if err == nil {
				unlockSecond()
			}
			unlock()
			_, refused := errors.AsType[*InUseError](err)
			if refused != (first == second || first == WholeRun || second == WholeRun) {
				t.Errorf("%s beside %s: got %v", second, first, err)
			}
		}
	}
}
