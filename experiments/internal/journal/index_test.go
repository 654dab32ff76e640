package journal

import (
	"bytes"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

var cell = Cell{"point", "first-fit"}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// record writes a journal of some trials, by their numbers. Each takes a second more than its number.
func record(t *testing.T, dir, label string, started int64, trials map[int][]float64) {
	t.Helper()
	w, err := Create(dir, label, Header{Format: Format, Started: time.Unix(started, 0)})
	check(t, err)
	for trial := range 10 {
		if values, ok := trials[trial]; ok {
			check(t, w.Append(cell, trial, values))
			w.AppendTime(cell, trial, time.Duration(trial+1)*time.Second)
		}
	}
	check(t, w.Close())
}

// open indexes the trials below 5, and returns which there are.
func open(t *testing.T, dir string) (x *Index, trials []int) {
	t.Helper()
	files, err := List(dir)
	check(t, err)
	x, err = NewIndex(t.Context(), files, []Cell{cell}, 5)
	check(t, err)
	t.Cleanup(x.Close)
	for trial := range 10 {
		if x.Has(cell, trial) {
			trials = append(trials, trial)
		}
	}
	return x, trials
}

func TestTrialsComeBackExactlyFromTheNewestJournal(t *testing.T) {
	want := map[int][]float64{
		0: {1.0 / 3, math.MaxFloat64, math.SmallestNonzeroFloat64, math.Inf(-1)},
		1: {2},
		4: slices.Repeat([]float64{math.Pi}, 1000),
	}
	dir := t.TempDir()
	record(t, dir, "a", 200, map[int][]float64{1: want[1], 4: want[4], 5: {5}})
	record(t, dir, "b", 100, map[int][]float64{0: want[0], 1: {-1}})
	x, trials := open(t, dir)
	if !slices.Equal(trials, []int{0, 1, 4}) {
		t.Fatalf("it has the trials %v", trials)
	}
	for _, trial := range trials {
		if got, err := x.Values(cell, trial); err != nil || !slices.Equal(got, want[trial]) {
			t.Errorf("trial %d: got %v, %v", trial, got, err)
		}
	}
}

func TestDamageLosesOnlyItsOwnLine(t *testing.T) {
	dir := t.TempDir()
	record(t, dir, "a", 0, map[int][]float64{0: {1.25}, 1: {2.25}, 2: {3.25}})
	files, err := List(dir)
	check(t, err)
	whole, err := os.ReadFile(files[0].Path)
	check(t, err)

	for length := range len(whole) + 1 {
		check(t, os.WriteFile(files[0].Path, whole[:length], 0o600))
		finished := max(0, bytes.Count(whole[:length], []byte("\n"))-1)
		if _, got := open(t, dir); !slices.Equal(got, []int{0, 1, 2}[:finished]) {
			t.Fatalf("cut to %q, it has the trials %v", whole[:length], got)
		}
	}

	before, _ := open(t, dir)
	check(t, os.WriteFile(files[0].Path, bytes.Replace(whole, []byte("2.25"), []byte("2.75"), 1), 0o600))
	if _, got := open(t, dir); !slices.Equal(got, []int{0, 2}) {
		t.Errorf("with trial 1 altered, it has the trials %v", got)
	}
	if got, err := before.Values(cell, 1); err == nil {
		t.Errorf("an earlier index read the altered trial as %v", got)
	}
}

func TestTimesAreThoseOfTheWantedTrials(t *testing.T) {
	dir := t.TempDir()
	record(t, dir, "a", 0, map[int][]float64{0: {0}, 2: {0}})
	record(t, dir, "b", 0, map[int][]float64{1: {0}, 3: {0}})
	x, _ := open(t, dir)
	if got, err := x.Times(map[Cell]int{cell: 3}); err != nil || got[cell] != (Timing{3, 1 + 2 + 3}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestHeadersOfOtherFormatsAreRefused(t *testing.T) {
	for text, want := range map[string]string{`{"format_version": 2}`: "newer closfab", `{}`: "damaged"} {
		if _, err := ParseHeader("run.json", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
