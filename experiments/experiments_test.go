package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
)

const (
	smallSizing   = "{kind: sizing, trials: 3, steps: 20000, fabric: {ports: [2, 3], switches: 3}, strategies: [first-fit, best]}"
	smallBlocking = "{kind: blocking, trials: 3, arrivals: 400, fabric: {ports: 2, switches: 2, middle: [1, n]}, traffic: {rates: sonet}, strategies: [random, rearrange]}"
)

var smallOfEachKind = map[string]string{
	"sizing": smallSizing, "blocking": smallBlocking,
	"precision":  strings.Replace(smallBlocking, "trials: 3", "trials: 2, precision: 0.3, max_trials: 12", 1),
	"congestion": "{kind: congestion, trials: 3, steps: 20000, fabric: {ports: 3, switches: 3, middle: [2, n]}}",
	"worst":      "{kind: worst, trials: 3, steps: 2000000, fabric: {ports: [2, 3], switches: 4}, traffic: {rates: [1/3, 0.6, 1]}, strategies: [first-fit, exact]}",
	"collective": "{kind: collective, trials: 3, queue_pairs: 2, fabric: {ports: 3, switches: 3, middle: [2, n], speed: 400G}, " +
		"traffic: {placement: random, jobs: [{hosts: 8, phases: [{collective: all-gather, bytes: 1MB}, {compute: 1ms}]}]}}",
	"decomposition": "{kind: decomposition, trials: 3, edges: 40, general: [false, true], fabric: {switches: 5}}",
}

func must[T comparable](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// onlySVG spares a test the PNG charts, which cost more than most tests' trials.
const onlySVG = "charts.format=svg"

func load(text string, sets ...string) *Experiment { return loadOwn(Strategies{}, text, sets...) }

func loadOwn(own Strategies, text string, sets ...string) *Experiment {
	return must(own.Read("small.yaml", strings.NewReader(text), append([]string{onlySVG}, sets...)...))
}

func content(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func sameResults(t *testing.T, got, want string) {
	t.Helper()
	tables, _ := filepath.Glob(filepath.Join(want, "*.csv"))
	if len(tables) < 2 {
		t.Fatalf("%s has no results", want)
	}
	for _, path := range tables {
		if name := filepath.Base(path); name != folder.TimingsFile && content(t, got, name) != content(t, path) {
			t.Errorf("%s differs:\n%s\nwant\n%s", name, content(t, got, name), content(t, path))
		}
	}
}

func fresh(t *testing.T, e *Experiment) string {
	t.Helper()
	dir := t.TempDir()
	must(e.Run(t.Context(), Options{Dir: dir, Jobs: 1}))
	return dir
}

func TestShardsMergeToTheSameBytes(t *testing.T) {
	for name, text := range smallOfEachKind {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			var shards sync.WaitGroup
			for _, index := range []int{1, 3} {
				shards.Go(func() { must(load(text).Run(t.Context(), Options{Dir: dir, Jobs: 3, Shard: Shard{index, 3}})) })
			}
			shards.Wait()
			_, err := Merge(dir, nil)
			if missing, ok := errors.AsType[*IncompleteError](err); !ok || !slices.Equal(missing.Shards, []int{2}) {
				t.Fatalf("with a shard missing: %v", err)
			}
			if _, err := os.Stat(filepath.Join(dir, folder.SummaryFile)); err == nil {
				t.Error("a partial result has a summary")
			}
			// The resolved config must be the same experiment.
			must(load(load(text).YAML()).Run(t.Context(), Options{Dir: dir, Shard: Shard{2, 3}}))
			must(Merge(dir, nil))
			sameResults(t, dir, fresh(t, load(text)))
		})
	}
}

func TestShardsAreBalanced(t *testing.T) {
	e := load(smallSizing, "trials=25")
	for index := 1; index <= 7; index++ {
		if trials := must(e.Status(Options{Dir: t.TempDir(), Shard: Shard{index, 7}}, 0)).Trials; trials != 14 && trials != 16 {
			t.Errorf("shard %d of 7 has %d of 100 trials", index, trials)
		}
	}
}

func TestResumeAfterCancellationAndDamage(t *testing.T) {
	for _, text := range []string{smallSizing, smallOfEachKind["precision"]} {
		e, dir := load(text), t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		_, err := e.Run(ctx, Options{Dir: dir, Jobs: 1, Progress: func(done, _ int) {
			if done == 5 {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		logs, _ := filepath.Glob(filepath.Join(dir, folder.JournalDir, "*.log"))
		lines := strings.SplitAfter(content(t, logs[0]), "\n")
		lines[2] = strings.Replace(lines[2], " 0 ", " 0 9", 1) // a changed value, and below a torn last record
		damaged := strings.Join(lines, "")
		write(t, logs[0], damaged[:len(damaged)-3])
		write(t, filepath.Join(dir, folder.JournalDir, "torn-header.log"), lines[0][:40])
		if outcome := must(e.Run(t.Context(), Options{Dir: dir})); outcome.Reused != 3 {
			t.Errorf("reused %d trials, want the 3 sound ones", outcome.Reused)
		}
		sameResults(t, dir, fresh(t, e))
	}
}

func TestGrowingAConfigReusesTrials(t *testing.T) {
	dir := fresh(t, load(smallSizing))
	grown := load(smallSizing, "trials=4", "fabric.ports=[1,3,2]", "strategies=[best,feige-singh,first-fit]")
	if outcome := must(grown.Run(t.Context(), Options{Dir: dir})); outcome.Reused != 12 || outcome.Ran != 24 {
		t.Errorf("%+v", outcome)
	}
	sameResults(t, dir, fresh(t, grown))
}

func TestChangesAreNamedAndNeverMixed(t *testing.T) {
	input := filepath.Join(t.TempDir(), "calls [1].csv")
	write(t, input, "a,b,0.5\n")
	fromFile := load("kind: sizing", "traffic.file="+input)
	fileDir, dir := fresh(t, fromFile), fresh(t, load(smallSizing))
	write(t, input, "a,b,0.6\n")
	before := content(t, dir, folder.SummaryFile)
	for want, c := range map[string]struct {
		e   *Experiment
		dir string
	}{
		"seed was 1 and is now 2":   {load(smallSizing, "seed=2"), dir},
		"steps was 20000":           {load(smallSizing, "steps=5"), dir},
		"traffic.rates was uniform": {load(smallSizing, "traffic.rates.uniform.max=0.5"), dir},
		"kind was sizing":           {load(smallBlocking), dir},
		"calls [1].csv has changed": {fromFile, fileDir},
	} {
		if _, err := c.e.Run(t.Context(), Options{Dir: c.dir}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if content(t, dir, folder.SummaryFile) != before {
		t.Fatal("a refused run changed the summary")
	}
	must(load(smallBlocking).Run(t.Context(), Options{Dir: dir, Force: true}))
	sameResults(t, dir, fresh(t, load(smallBlocking)))
	aside, _ := filepath.Glob(filepath.Join(dir, folder.PreviousDir, "*"))
	if len(aside) != 1 || content(t, aside[0], folder.SummaryFile) != before || must(Inspect(aside[0])).Left > 0 {
		t.Errorf("the older results are not whole in %v", aside)
	}
}

func TestUnrecordedFilesAreNotOverwritten(t *testing.T) {
	for _, name := range []string{folder.ConfigFile, folder.SummaryFile, folder.ReportFile} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, name), "mine")
		if _, err := load(smallSizing).Run(t.Context(), Options{Dir: dir}); err == nil || content(t, dir, name) != "mine" {
			t.Errorf("%s: %v", name, err)
		}
	}
	// A fresh clone's summary and charts make way for an edited config of that name.
	dir := filepath.Join(t.TempDir(), "bounds")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{folder.SummaryFile, "middle.png", "middle.svg"} {
		write(t, filepath.Join(dir, name), content(t, "..", "results", "bounds", name))
	}
	must(load(smallSizing, "name=bounds", "fabric.switches=[2,3]").Run(t.Context(), Options{Dir: dir}))
	if aside, _ := filepath.Glob(filepath.Join(dir, folder.PreviousDir, "*", "*.*")); len(aside) != 3 {
		t.Errorf("set aside %v", aside)
	}
}

func TestAFailedStartLeavesTheFolderFree(t *testing.T) {
	const text = "{kind: blocking, trials: 2, arrivals: 100, fabric: {ports: 1, switches: 2}, traffic: {occupancy: 0.7, rates: {classes: [0.6]}}}"
	opts := Options{Dir: t.TempDir()}
	if _, err := load(text).Run(t.Context(), opts); err == nil || !strings.Contains(err.Error(), "small.yaml:1: traffic.occupancy") {
		t.Fatal(err)
	}
	must(load(text, "traffic.occupancy=0.3").Run(t.Context(), opts))
}

func TestEachChartShowsOneFabric(t *testing.T) {
	for text, want := range map[string]string{
		"{kind: congestion, fabric: {ports: [2, 4], middle: [n, 2n-1]}}":                         "congestion-ports-2 congestion-ports-4",
		"{kind: congestion, fabric: {ports: [2, 4], middle: 1.5n}}":                              "congestion",
		"{kind: congestion, traffic: {pattern: [uniform, hotspot], hotspot: {share: [0.1, 1]}}}": "congestion",
	} {
		var got []string
		for _, path := range must(load(text, "trials=1", "strategies=ecmp").Run(t.Context(), Options{Dir: t.TempDir()})).Files {
			if name, isChart := strings.CutSuffix(filepath.Base(path), ".svg"); isChart {
				got = append(got, name)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s drew %v", text, got)
		}
	}
}

func TestSecondRunIsTold(t *testing.T) {
	dir := t.TempDir()
	for role, blocked := range map[string][]Shard{folder.WholeRun: {{}, {1, 2}}, "shard-1-of-2": {{}, {1, 2}}} {
		unlock, err := folder.Folder{Dir: dir}.Lock(role)
		if err != nil {
			t.Fatal(err)
		}
		for _, shard := range blocked {
			if _, err := load(smallSizing).Run(t.Context(), Options{Dir: dir, Shard: shard}); err == nil || !strings.Contains(err.Error(), "in use") {
				t.Errorf("shard %v beside %q: %v", shard, role, err)
			}
		}
		unlock()
	}
}

func copyOfFixture(t *testing.T, name string) (dir, original string) {
	t.Helper()
	dir, original = t.TempDir(), filepath.Join("testdata", "format-1", filepath.FromSlash(name))
	if err := os.CopyFS(dir, os.DirFS(original)); err != nil {
		t.Fatal(err)
	}
	return dir, original
}

// The fixtures are released results. Never regenerate them: migrate on reading instead.
func TestFormat1StillOpens(t *testing.T) {
	for _, name := range []string{
		"sizing", "blocking", "congestion", "decomposition",
		"65c771c/rerouting", "65c771c/worst", "65c771c/splitting", "65c771c/own", "65c771c/cables",
		"d2767a7/sizing", "d2767a7/congestion", "d2767a7/blocking", "d2767a7/search", "d2767a7/trace", "d2767a7/series",
		"d2767a7/own", "d2767a7/rerouting", "d2767a7/worst", "d2767a7/collective", "d2767a7/decomposition",
	} {
		dir, original := copyOfFixture(t, name)
		if files := must(PlotWith(dir, "", Charts{Formats: []string{"svg"}})).Files; len(files) < 2 {
			t.Errorf("plot wrote only %v", files)
		}
		must(Merge(dir, nil))
		tables, _ := filepath.Glob(filepath.Join(original, "*.csv"))
		if len(tables) < 2 {
			t.Fatalf("%s has no results", original)
		}
		for _, path := range tables {
			keepsEveryCell(t, must(table.Read(path)), must(table.Read(filepath.Join(dir, filepath.Base(path)))), name == "d2767a7/search")
		}
	}
}

// That release cut an untrusted limit to 1,000 times its estimate, which gave 8.7e-6 here.
func TestMergingCorrectsAnOldLimit(t *testing.T) {
	dir, _ := copyOfFixture(t, "65c771c/splitting")
	must(Merge(dir, nil))
	if high := must(table.Read(filepath.Join(dir, "classes.csv"))).Number(2, "fabric_blocking_high"); high < 1e-4 {
		t.Error(high)
	}
}

// keepsEveryCell allows for columns at the end, for a proof in place of an upper limit, and for three corrections:
// of a limit from splitting, of trust in a run that had not warmed up, and of limits for differences with no spread.
func keepsEveryCell(t *testing.T, old, now *table.Table, isCold bool) {
	t.Helper()
	if len(old.Rows) != len(now.Rows) || !slices.Equal(old.Columns, now.Columns[:len(old.Columns)]) {
		t.Fatalf("%d rows under %v, want %d under %v", len(now.Rows), now.Columns, len(old.Rows), old.Columns)
	}
	for row := range old.Rows {
		for _, column := range old.Columns {
			isRaised := old.Text(row, "trusted") != "" && now.Number(row, column) > old.Number(row, column)
			mayDiffer := column == "fabric_blocking_high" && (isRaised || now.Text(row, "none_proved") == "1")
			mayDiffer = mayDiffer || column == "trusted" && isCold
			mayDiffer = mayDiffer || now.Text(row, column) == "" && old.Text(row, "difference_low") == old.Text(row, "difference_high") && old.Has("against")
			if got, want := now.Text(row, column), old.Text(row, column); got != want && !mayDiffer {
				t.Errorf("row %d has %s %s, want %s", row, column, got, want)
			}
		}
	}
}

func TestAnotherProgramsTrialsAreSetAside(t *testing.T) {
	dir, _ := copyOfFixture(t, "sizing")
	if _, err := must(Load(filepath.Join(dir, folder.ConfigFile))).Run(t.Context(), Options{Dir: dir, Shard: Shard{1, 2}}); err == nil {
		t.Error("a shard set another version's trials aside")
	}
	var said []string
	outcome := must(must(Load(filepath.Join(dir, folder.ConfigFile))).Run(t.Context(), Options{Dir: dir, Notify: func(s string) { said = append(said, s) }}))
	aside, _ := filepath.Glob(filepath.Join(dir, folder.PreviousDir, "*", folder.JournalDir, "*.log"))
	if outcome.Reused > 0 || len(aside) != 2 || len(said) != 1 || !strings.Contains(said[0], "the program has changed") {
		t.Errorf("%+v, set aside %v, said %q", outcome, aside, said)
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	withRun, _ := copyOfFixture(t, "sizing")
	write(t, filepath.Join(withRun, folder.RunFile), `{"format_version": 2, "config": {}}`)
	withJournal, _ := copyOfFixture(t, "sizing")
	if err := must(journal.Create(filepath.Join(withJournal, folder.JournalDir), "new", journal.Header{Format: 2})).Close(); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{withRun, withJournal} {
		_, plotErr := PlotWith(dir, "", Charts{})
		_, mergeErr := Merge(dir, nil)
		_, runErr := load(smallSizing).Run(t.Context(), Options{Dir: dir, Force: true})
		for _, err := range []error{plotErr, mergeErr, runErr} {
			if err == nil || !strings.Contains(err.Error(), "from a newer closfab") {
				t.Error(err)
			}
		}
	}
}

func TestPrecisionStopsWhenTight(t *testing.T) {
	summary := must(table.Read(filepath.Join(fresh(t, load(smallOfEachKind["precision"])), folder.SummaryFile)))
	for row := range summary.Rows {
		half := (summary.Number(row, "fabric_blocking_high") - summary.Number(row, "fabric_blocking_low")) / 2
		if tight := half <= 0.3*summary.Number(row, "fabric_blocking"); !tight && summary.Number(row, "trials") != 12 {
			t.Errorf("stopped early: %v", summary.Rows[row])
		}
	}
	if len(summary.Distinct("trials")) < 2 {
		t.Errorf("every row took %v trials", summary.Distinct("trials"))
	}
}

func TestTheTheoremsAreLeftOutWhereAPartHasFailed(t *testing.T) {
	const text = "{kind: blocking, trials: 2, arrivals: 500, fabric: {ports: 2, switches: 2, middle: 3, failed_middle: [0, 2]}, traffic: {rates: single}, strategies: [first-fit]}"
	summary := must(table.Read(filepath.Join(fresh(t, load(text)), folder.SummaryFile)))
	if summary.Text(0, "none_proved") != "1" || summary.Text(1, "none_proved") != "0" || summary.Number(1, "fabric_blocking") == 0 {
		t.Error(summary.Rows)
	}
	// Even a run too short to see a loss proves nothing.
	summary = must(table.Read(filepath.Join(fresh(t, load(text, "arrivals=1", "warmup=0")), folder.SummaryFile)))
	if summary.Text(1, "none_proved") != "0" {
		t.Error(summary.Rows)
	}
}

// A copy of first-fit gets far fewer tries than the built-in one, and must score the same all the same.
func TestEveryStrategyMeetsEveryWorstCase(t *testing.T) {
	builtIn := mustLookup(t, rearrange.FirstFit)
	own := Strategies{Routing: []rearrange.Strategy{{Name: "copy", Assign: builtIn.Assign}}}
	const text = "{kind: worst, trials: 2, steps: 4000000, fabric: {ports: 3, switches: 3}, traffic: {rates: [0.3, 0.4, 0.7]}, strategies: [first-fit, copy]}"
	e := loadOwn(own, text)
	dir := t.TempDir()
	outcome := must(e.Run(t.Context(), Options{Dir: dir}))
	trials := must(table.Read(filepath.Join(dir, folder.TrialsFile)))
	for trial := range 2 {
		if trials.Text(trial, "middle_used") != trials.Text(2+trial, "middle_used") || !strings.Contains(outcome.Finding, "searched much less") {
			t.Errorf("%v\n%s", trials.Rows, outcome.Finding)
		}
	}
	grown := loadOwn(own, text, "strategies=[copy,feige-singh,first-fit]")
	must(grown.Run(t.Context(), Options{Dir: dir}))
	sameResults(t, dir, fresh(t, grown))
}

func mustLookup(t *testing.T, name string) rearrange.Strategy {
	t.Helper()
	s, err := rearrange.Lookup(rearrange.Sizing, name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// isLong asks for the runs that take too long for every day. .ci/run sets it.
func isLong() bool { return os.Getenv("CLOSFAB_TEST_LONG") == "1" }

// shorterRun returns the settings that shorten a shipped experiment, or nil if it is to run whole.
// The blocking ones and worst always take too long. Most others run whole only among the long tests.
func shorterRun(name string) []string {
	isQuick := name == "worst-cases" || name == "decomposition"
	runsWhole := !testing.Short() && (isQuick || isLong())
	switch {
	case strings.HasPrefix(name, "blocking") || name == "colorers":
		return []string{"trials=2", "arrivals=500", "estimator=plain"}
	case name == "worst":
		return []string{"steps=100000", "fabric.ports=[2, 3]"}
	case runsWhole:
		return nil
	case name == "training":
		return []string{"trials=1", "fabric.middle=32", "queue_pairs=1"}
	case name == "drift":
		return []string{"trials=1", "snapshots=2"}
	}
	return []string{"trials=1"}
}

// Every shipped config runs. For those that run whole, the committed results are what the code gives.
func TestShippedExperiments(t *testing.T) {
	for _, name := range configs.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sets := shorterRun(name)
			shortened := sets != nil
			if !isLong() {
				sets = append(sets, onlySVG)
			}
			e, committed := must(Load(name, sets...)), filepath.Join("..", "results", name)
			// A fresh clone's folder holds a summary, which must not be in the way.
			dir := t.TempDir()
			write(t, filepath.Join(dir, folder.SummaryFile), content(t, committed, folder.SummaryFile))
			must(e.Run(t.Context(), Options{Dir: dir, Force: name == "worst" || name == "training" && shortened}))
			charts, _ := filepath.Glob(filepath.Join(committed, "*.svg"))
			for _, path := range charts {
				if !shortened && content(t, dir, filepath.Base(path)) != content(t, path) {
					t.Errorf("%s is stale; go run ./cmd/closfab run %s", path, name)
				}
			}
			if charts == nil {
				t.Errorf("results/%s has no chart", name)
			}
			if !shortened && content(t, dir, folder.SummaryFile) != content(t, committed, folder.SummaryFile) {
				t.Errorf("results/%s is stale; go run ./cmd/closfab run %[1]s", name)
			}
		})
	}
}

// BenchmarkRecording is the cost of one trial's line in the journal.
func BenchmarkRecording(b *testing.B) {
	w := must(journal.Create(b.TempDir(), "all", journal.Header{}))
	for b.Loop() {
		if err := w.Append(journal.Cell{Point: "0123456789abcdef0123", Strategy: "first-fit"}, 7, []float64{553, 15.642, 0.9637, 16, 36, 19, 0}); err != nil {
			b.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		b.Fatal(err)
	}
}

func TestEachStrategysTimeIsKeptApart(t *testing.T) {
	slow := rearrange.Strategy{Name: "slow", Assign: func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		time.Sleep(5 * time.Millisecond)
		return mustLookup(t, rearrange.FeigeSingh).Assign(ctx, task)
	}}
	e, dir := loadOwn(Strategies{Routing: []rearrange.Strategy{slow}}, smallSizing, "strategies=[first-fit,slow,best]"), t.TempDir()
	for index := 1; index <= 2; index++ {
		must(e.Run(t.Context(), Options{Dir: dir, Shard: Shard{index, 2}}))
	}
	outcome := must(Merge(dir, nil))
	own := must(table.Read(filepath.Join(dir, folder.TimingsFile))).Where("strategy", "slow")
	if len(own.Rows) != 2 || own.Number(0, "trials") != 3 || own.Number(0, "seconds_mean") < 0.005 {
		t.Error(own.Rows)
	}
	// It comes last, and is tested all the same.
	if pairs := must(table.Read(filepath.Join(dir, folder.PairsFile))); len(pairs.Rows) != 3 || !strings.Contains(outcome.Finding, "Your slow against best, the leading built-in one: +") {
		t.Error(pairs.Rows, outcome.Finding)
	}
}
