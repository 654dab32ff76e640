package experiments

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange/online"
)

// A found is a finding, on one line, beside the tables that it speaks of.
type found struct {
	t         *testing.T
	text, dir string
	summary   *table.Table
}

func find(t *testing.T, text string, sets ...string) found {
	t.Helper()
	f := found{t: t, dir: t.TempDir()}
	f.text = strings.Join(strings.Fields(must(load(text, sets...).Run(t.Context(), Options{Dir: f.dir})).Finding), " ")
	f.summary = f.table(folder.SummaryFile)
	return f
}

func (f found) table(name string) *table.Table { return must(table.Read(filepath.Join(f.dir, name))) }

// says returns the numbers that a pattern captures.
func (f found) says(pattern string) (numbers []float64) {
	f.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(f.text)
	if match == nil {
		f.t.Fatalf("%s\nlacks %s", f.text, pattern)
	}
	for _, text := range match[1:] {
		numbers = append(numbers, must(strconv.ParseFloat(text, 64)))
	}
	return numbers
}

func (f found) omits(pattern string) {
	f.t.Helper()
	if regexp.MustCompile(pattern).MatchString(f.text) {
		f.t.Errorf("%s\nhas %s", f.text, pattern)
	}
}

func TestTwoEqualDifferencesAreTooFew(t *testing.T) {
	f := find(t, "{kind: sizing, trials: 2, seed: 9, fabric: {ports: [4, 8], switches: 4}, strategies: [first-fit, best]}")
	f.says("too few to tell best from first-fit.*takes about 6 trials, and this run has 2")
	f.omits("support|fewest")
	if pairs := f.table(folder.PairsFile); pairs.Text(0, "difference") != "0.5" || pairs.Text(0, "difference_low")+pairs.Text(0, "better") != "" {
		t.Error(pairs.Rows)
	}
	// The mean that it gives is of one fabric.
	said := f.says(`at ports n = 8, where it averaged ([\d.]+) middle switches, against a lower bound of (\d+)`)
	if row := f.summary.Where("ports", "8").Where("strategy", "best"); said[0] != row.Number(0, "middle_mean") || said[1] != row.Number(0, "lower_bound_mean") {
		t.Error(said, row.Rows)
	}
}

func TestARatioHasItsLimits(t *testing.T) {
	const text = "{kind: blocking, trials: 2, arrivals: 20000, fabric: {ports: 8, switches: 8, middle: 8}, traffic: {load: 0.7, hunt: true, rates: ethernet}, strategies: [first-fit, rearrange]}"
	few := find(t, text)
	least := few.says(`too few to tell.*first-fit at least ×(\d+)`)[0]
	if apart := few.summary.Number(0, "fabric_blocking_low") / few.summary.Number(1, "fabric_blocking_high"); least > apart || least < 0.9*apart {
		t.Errorf("at least %v, where the limits are a factor of %v apart", least, apart)
	}
	many := find(t, text, "trials=6", "fabric.middle=7", "arrivals=5000")
	said := many.says(`first-fit ×([\d.]+) \(([\d.]+) to ([\d.]+)\)`)
	if ratio := many.summary.Number(0, "fabric_blocking") / many.summary.Number(1, "fabric_blocking"); math.Abs(said[0]/ratio-1) > 0.05 || said[1] >= ratio || said[2] <= ratio {
		t.Error(said, ratio)
	}
}

func TestOnlyWhereIsCheckedAtEveryPoint(t *testing.T) {
	f := find(t, "{kind: blocking, trials: 3, arrivals: 5000, fabric: {ports: 4, switches: 4, middle: [1, 4]}, traffic: {load: 0.7, hunt: true, rates: single}, strategies: [first-fit, rearrange]}")
	f.says("only first-fit lost calls at middle m = 4; their losses were equal at middle m = 1")
	if lost := func(row int) float64 { return f.summary.Number(row, "fabric_blocking") }; lost(0) != lost(1) || lost(2) == 0 || lost(3) != 0 {
		t.Error(f.summary.Rows)
	}
}

func TestATargetSaysWhatThePortsRefuse(t *testing.T) {
	f := find(t, "{kind: blocking, trials: 5, arrivals: 20000, target: 1e-2, target_for: each-class, fabric: {ports: 8, switches: 8, middle: auto}, "+
		"traffic: {load: 0.9, hunt: true, rates: {classes: [0.1, 0.4, 1]}}, strategies: [first-fit]}")
	said := f.says(`m = (\d+).*counts only calls refused inside.*refuse (\d+)% of all calls, and (\d+)% of those of rate 1`)
	middle := fmt.Sprint(said[0])
	all, largest := f.summary.Where("middle", middle), f.table(folder.ClassesFile).Where("middle", middle).Where("rate_max", "1")
	if said[1] != math.Round(100*all.Number(0, "port_blocking")) || said[2] != math.Round(100*largest.Number(0, "port_blocking")) {
		t.Error(said, all.Rows, largest.Rows)
	}
}

func TestAColdRunIsNotTrusted(t *testing.T) {
	const text = "{kind: blocking, trials: 2, arrivals: 1000, fabric: {ports: 16, switches: 16, middle: 12}, traffic: {load: 0.85, rates: {classes: [0.02]}}, strategies: [first-fit]}"
	cold := find(t, text, "warmup=0", "target=0.01")
	filling := find(t, text, "warmup=0", "trials=8", "fabric.middle=2", "traffic.rates=ethernet", "strategies=[first-fit, least-loaded]")
	if filling.says("not compared"); filling.table(folder.PairsFile).Text(0, "better") != "" {
		t.Error("a strategy is called better")
	}
	cold.says("^Not warmed up")
	cold.omits("meets it|needs m|at 95%")
	warm := find(t, text)
	warm.omits("warmed")
	for f, want := range map[*found]string{&cold: "0", &warm: "1"} {
		if f.summary.Text(0, "trusted") != want || f.summary.Text(0, "warmed_up") != want || f.table(folder.ClassesFile).Text(0, "trusted") != want {
			t.Error(f.summary.Rows)
		}
	}
}

func TestTheSearchStopsWhereNoLossIsSeenAndItsAdviceWorks(t *testing.T) {
	const text = "{kind: blocking, trials: 3, arrivals: 1000, target: 5e-5, max_trials: 3, max_moves: 2, fabric: {ports: 4, switches: 4, middle: auto}, " +
		"traffic: {load: 0.7, hunt: true, rates: {classes: [0.1, 0.4]}}, strategies: [rearrange]}"
	f := find(t, text)
	f.omits("splitting")
	said := f.says(`No loss was seen with rearrange from m = (\d+).*arrivals: (\d+),`)
	if lossless := f.summary.Where("fabric_blocking", "0").Where("none_proved", "0"); len(lossless.Rows) > 2 || lossless.Number(0, "middle") != said[0] {
		t.Error(said, lossless.Rows)
	}
	find(t, text, fmt.Sprintf("arrivals=%.0f", said[1]), fmt.Sprint("fabric.middle=", said[0]+1)).says("rearrange needs")
	find(t, text, "strategies=first-fit").says("use estimator: splitting")
}

func TestTheSearchGivesWhatAListGives(t *testing.T) {
	const text = "{kind: blocking, trials: 4, max_trials: 40, arrivals: 800, target: 3e-3, target_for: each-class, fabric: {ports: 6, switches: 4, middle: auto}, " +
		"traffic: {load: 0.7, hunt: true, rates: otn}, strategies: [first-fit, least-loaded]}"
	seeds := 1
	if isLong() {
		seeds = 6
	}
	for seed := range seeds {
		set := fmt.Sprint("seed=", seed)
		searched, listed := find(t, text, set), find(t, text, set, "fabric.middle={from: 4, to: 32}")
		if got, want := content(t, searched.dir, folder.TargetFile), content(t, listed.dir, folder.TargetFile); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", set, got, want)
		}
	}
}

func TestAFloatsLastDigitLosesNoCall(t *testing.T) {
	for _, c := range []struct{ step, lasts, lost float64 }{{0.1, 0.1, 0}, {1.0 / 3, 1.0 / 3, 0}, {0.1, 0.1000001, 15}} {
		trace := "ingress,egress,rate,start,duration\n"
		for i := range 30 {
			trace += fmt.Sprintf("a,x,1,%v,%v\n", float64(i)*c.step, c.lasts)
		}
		path := filepath.Join(t.TempDir(), "trace.csv")
		write(t, path, trace)
		trials := resultsOf(t, folder.TrialsFile, "{kind: blocking, fabric: {ports: 1, middle: 1}, strategies: [first-fit]}", "traffic.file="+path)
		if got := trials.Number(0, "port_lost"); got != c.lost {
			t.Errorf("%+v: the ports lost %v", c, got)
		}
	}
}

func TestWhatWasNotRoutedIsNotDrawnAsZero(t *testing.T) {
	f := find(t, "{kind: rerouting, trials: 2, steps: 20000, fabric: {ports: 4, switches: 3, middle: [1, 2]}}")
	f.says("^No trial could be routed")
	if chart := content(t, f.dir, "moved.svg"); !strings.Contains(chart, "No trial could be routed") || strings.Contains(chart, "no call moved") {
		t.Error(chart)
	}
}

// A strategy that chooses at random meets its own twin, with other draws.
func TestTwinsAreSeldomToldApart(t *testing.T) {
	if !isLong() {
		t.Skip("needs CLOSFAB_TEST_LONG=1")
	}
	random, _ := online.Lookup(online.Random)
	twin := Strategies{Live: []online.Strategy{{Name: "twin", Start: func(ctx context.Context, c online.Config) (online.Rule, error) {
		c.Seed++
		return random.Start(ctx, c)
	}}}}
	const text = "{kind: blocking, arrivals: 300, fabric: {ports: 3, switches: 3, middle: 4}, traffic: {load: 0.8, hunt: true, rates: single}, strategies: [random, twin]}"
	const experiments, most = 100, 9 // a chance of 5% gives more in 3 of 100 such tests
	for _, trials := range []int{2, 3, 5, 20} {
		t.Run(fmt.Sprint(trials), func(t *testing.T) {
			t.Parallel()
			told := 0
			for seed := range experiments {
				e := loadOwn(twin, text, fmt.Sprint("trials=", trials), fmt.Sprint("seed=", seed))
				finding := must(e.Run(t.Context(), Options{Dir: t.TempDir()})).Finding
				if !strings.Contains(finding, "too few") || strings.Contains(finding, "×") {
					told++
				}
			}
			if t.Log(told, "were told apart"); told > most {
				t.Fail()
			}
		})
	}
}

func TestARatioCountsThePointsThatTie(t *testing.T) {
	f := find(t, "{kind: blocking, trials: 6, arrivals: 3000, fabric: {ports: 4, switches: 4, middle: 4}, max_moves: [0, 1], "+
		"traffic: {load: 1, rates: ethernet, hunt: true}, strategies: [first-fit, rearrange]}")
	want := math.Sqrt(f.summary.Number(2, "fabric_blocking") / f.summary.Number(3, "fabric_blocking"))
	if got := f.says(`first-fit ×([\d.]+) \([^)]*\)\.`)[0]; math.Abs(got/want-1) > 0.05 {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestFixedCallsAskForNoMoreTrials(t *testing.T) {
	find(t, "{kind: sizing, trials: 8, traffic: {pattern: worst-load}, strategies: [first-fit, feige-singh]}").says("On these calls, no strategy differed")
}
