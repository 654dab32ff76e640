package experiments

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/internal/table"
)

func resultsOf(t *testing.T, name, text string, sets ...string) *table.Table {
	t.Helper()
	return must(table.Read(filepath.Join(fresh(t, load(text, sets...)), name)))
}

// With one port and one rate, every trial is offered the same calls, so only their timing can tell trials apart.
func TestEachTrialHasItsOwnTiming(t *testing.T) {
	const text = "{kind: blocking, trials: 6, arrivals: 5000, strategies: first-fit, fabric: {ports: 1, switches: 1}, traffic: {rates: single}}"
	if lost := resultsOf(t, folder.TrialsFile, text).Distinct("port_lost"); len(lost) < 5 {
		t.Errorf("six trials lost only %v", lost)
	}
}

// Each switch of one port meets Poisson arrivals, as under uniform. Taking turns would lose far fewer.
func TestAllToAllArrivalsArePoisson(t *testing.T) {
	const text = "{kind: blocking, trials: 4, arrivals: 20000, strategies: first-fit, fabric: {ports: 1, switches: 8}, traffic: {rates: single, load: 0.1, pattern: [uniform, all-to-all]}}"
	summary := resultsOf(t, folder.SummaryFile, text)
	if uniform, all := summary.Number(0, "blocking"), summary.Number(1, "blocking"); math.Abs(all/uniform-1) > 0.05 {
		t.Errorf("uniform loses %v, and all-to-all %v", uniform, all)
	}
}

// No call is lost here, yet the loss of one large call would be 0.6 of the 220 or so links offered.
func TestBandwidthLimitCountsTheLargestCall(t *testing.T) {
	const text = "{kind: blocking, trials: 10, arrivals: 2000, strategies: first-fit, fabric: {ports: 1, switches: 1}, " +
		"traffic: {load: 0.001, rates: {classes: [{rate: 0.01, share: 500}, {rate: 0.6, share: 1}]}}}"
	summary := resultsOf(t, folder.SummaryFile, text)
	want := -math.Log(0.025) * 0.6 / (20000 * summary.Number(0, "rate_mean"))
	if high := summary.Number(0, "bandwidth_blocking_high"); summary.Number(0, "blocking") != 0 || math.Abs(high/want-1) > 0.01 {
		t.Errorf("the limit is %v, want %v", high, want)
	}
}

func TestExactKeepsTheBoundThatItProved(t *testing.T) {
	const text = "{kind: sizing, trials: 1, strategies: [first-fit, exact], fabric: {ports: 4}, traffic: {pattern: worst-ports}}"
	outcome := must(load(text).Run(t.Context(), Options{Dir: t.TempDir()}))
	summary := must(table.Read(outcome.Files[0]))
	if summary.Text(0, "lower_bound_mean") != "4" || summary.Text(1, "lower_bound_mean") != "5" || outcome.Table[1][1] != "5.00" || !strings.Contains(outcome.Finding, "averaged 5 ") {
		t.Errorf("%v, %v, %s", summary.Rows, outcome.Table, outcome.Finding)
	}
}

func TestEveryWarmupOfATraceIsChecked(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace.csv")
	write(t, trace, "src,dst,rate,start,duration\na,b,1,0,1\na,b,1,1,1\n")
	_, err := load("{kind: blocking, warmup: [0, 5]}", "traffic.file="+trace).Run(t.Context(), Options{Dir: t.TempDir()})
	if err == nil || !strings.Contains(err.Error(), "none is left after a warmup of 5") {
		t.Error(err)
	}
}

func TestVersionIsClosfabsOwn(t *testing.T) {
	const ours = "github.com/closfab/closfab"
	host := debug.Module{Path: "example.org/study", Version: "v9.0.0"}
	for want, info := range map[string]*debug.BuildInfo{
		"v1.2.0": {Main: debug.Module{Path: ours, Version: "v1.2.0"}},
		"v1.3.0": {Main: host, Deps: []*debug.Module{{Path: ours, Version: "v1.3.0", Sum: "h1:x"}}},
		"":       {Main: host, Deps: []*debug.Module{{Path: ours, Version: "v1.3.0", Sum: "h1:x", Replace: &debug.Module{Path: "../closfab"}}}},
	} {
		if got := moduleVersion(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLocksServeEveryUser(t *testing.T) {
	f := folder.Folder{Dir: t.TempDir(), Notify: func(string) {}}
	unlock, err := f.Lock(folder.WholeRun)
	if err != nil {
		t.Fatal(err)
	}
	if unlock(); must(os.Stat(f.Path(folder.JournalDir, ".lock"))).Mode().Perm() != 0o666 {
		t.Error("another user cannot open the lock")
	}
	// A lock that cannot be opened is no sign of a file system without locks.
	if err := errors.Join(os.Remove(f.Path(folder.JournalDir, ".lock")), os.Symlink(".lock", f.Path(folder.JournalDir, ".lock"))); err != nil {
		t.Skip(err)
	}
	if _, err := f.Lock(folder.WholeRun); err == nil || !strings.Contains(err.Error(), "cannot tell whether") {
		t.Error(err)
	}
}

func TestARefusedDivisionGivesTheFolderBack(t *testing.T) {
	refusal := errors.New("no such partition")
	used, unused := fresh(t, load(smallSizing)), filepath.Join(t.TempDir(), "new")
	for _, dir := range []string{used, unused} {
		if _, err := load(smallBlocking).DivideFor(Options{Dir: dir, Force: true}, 3, func(*Status) error { return refusal }); !errors.Is(err, refusal) {
			t.Fatal(err)
		}
	}
	for _, path := range []string{unused, filepath.Join(used, folder.PreviousDir)} {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s is left", path)
		}
	}
	if outcome := must(Merge(used, nil)); outcome.Reused != 12 {
		t.Errorf("%+v", outcome)
	}
}
