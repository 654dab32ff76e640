package experiments

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

const fourPorts = "{kind: sizing, trials: 30, steps: 20000, fabric: {ports: 4, switches: 4}, strategies: [first-fit, melen-turner, feige-singh]}"

func TestTheFirstRunAnswersItsQuestion(t *testing.T) {
	f := find(t, fourPorts, "fabric.ports=[2, 4]", "fabric.switches=32", "strategies=[feige-singh, first-fit, best]")
	trials := f.table(folder.TrialsFile)
	above, mostAboveN := map[string]float64{}, 0.0
	for row := range trials.Rows {
		used, n := trials.Number(row, "middle_used"), trials.Number(row, "ports")
		if used > 2*n-1 {
			above[trials.Text(row, "strategy")]++
		}
		if trials.Text(row, "strategy") == rearrange.Best {
			mostAboveN = max(mostAboveN, used-n)
		}
	}
	said := f.says(`^feige-singh and best kept within their guarantee, ⌈2.25·load⌉, in all 60 trials. best never used more than n \+ (\d). ` +
		`No call set needed more than the conjectured 2n−1. .* 2n−1: feige-singh in (\d+) of 60, first-fit in (\d+) of 60\.`)
	own := f.summary.Where("strategy", rearrange.FirstFit)
	shares := own.Number(0, "above_conjecture") + own.Number(1, "above_conjecture")
	if !slices.Equal(said, []float64{mostAboveN, above[rearrange.FeigeSingh], above[rearrange.FirstFit]}) || math.Round(30*shares) != said[2] {
		t.Error(said, mostAboveN, above, shares)
	}
	// Figure 1 alone cannot speak for the conjecture, and first-fit has no guarantee.
	find(t, fourPorts, "strategies=feige-singh").says("In 30 of the 30 trials, no strategy here got down to")
	find(t, fourPorts, "strategies=first-fit").omits("guarantee")
}

func TestAStrategyFailsWhereItWouldUseMore(t *testing.T) {
	free, given := find(t, fourPorts).table(folder.TrialsFile), find(t, fourPorts, "fabric.middle={from: 4, to: 9}")
	s := given.summary
	for row := range s.Rows {
		strategy, middle, failed := s.Text(row, "strategy"), s.Number(row, "middle"), math.Round(30*s.Number(row, "failed"))
		own := free.Where("strategy", strategy)
		over := own.Filter(func(row int) bool { return own.Number(row, "middle_used") > middle })
		if strategy != rearrange.FeigeSingh && failed != float64(len(over.Rows)) || strategy == rearrange.FeigeSingh && middle >= 7 && failed > 0 {
			t.Errorf("%v, where %d used more", s.Rows[row], len(over.Rows))
		}
		// At an exact limit, a count as far out as this one has a chance of 2.5%.
		atMost, atLeast := distuv.Binomial{N: 30, P: s.Number(row, "failed_high")}, distuv.Binomial{N: 30, P: s.Number(row, "failed_low")}
		if failed < 30 && math.Abs(atMost.CDF(failed)-0.025) > 1e-4 || failed > 0 && math.Abs(atLeast.CDF(failed-1)-0.975) > 1e-4 {
			t.Errorf("the limits of %v", s.Rows[row])
		}
	}
	firstFit := free.Where("strategy", rearrange.FirstFit)
	if need := given.says(`first-fit: (\d+) `)[0]; need != firstFit.Number(firstFit.Largest("middle_used"), "middle_used") {
		t.Error(need)
	}
	for _, mark := range []string{"2n−1", "⌈2.25n⌉", "2.557n"} {
		if !strings.Contains(content(t, given.dir, "failed.svg"), mark) {
			t.Error("the chart lacks", mark)
		}
	}
}

const liveColorers = "{kind: blocking, trials: 3, arrivals: 1500, fabric: {ports: 4, switches: 4, middle: [4, 5, 6, 7, 9]}, " +
	"traffic: {load: 1, hunt: true, rates: sonet}, strategies: [first-fit, feige-singh, rearrange]}"

func TestAColorerInABlockingExperiment(t *testing.T) {
	f := find(t, liveColorers)
	own := f.summary.Where("strategy", rearrange.FeigeSingh)
	said := f.says(`feige-singh: (\d+), moving ([\d.]+) calls for each that it admits, and at most (\d+) .*guarantee held for .*feige-singh`)
	at, before := own.Where("middle", fmt.Sprint(said[0])), own.Where("middle", fmt.Sprint(said[0]-1))
	if at.Number(0, "fabric_lost") > 0 || before.Number(0, "fabric_lost") == 0 || math.Abs(said[1]/at.Number(0, "moves_mean")-1) > 0.05 || said[2] != at.Number(0, "moves_max") {
		t.Error(said, own.Rows)
	}
	trials := f.table(folder.TrialsFile).Where("strategy", rearrange.FeigeSingh).Where("middle", "4")
	var recolorings float64
	for row := range trials.Rows {
		recolorings += trials.Number(row, "recolorings")
	}
	admitted := own.Number(0, "offered") - own.Number(0, "port_lost") - own.Number(0, "fabric_lost")
	if recolorings == 0 || math.Abs(own.Number(0, "recolorings")*admitted/recolorings-1) > 1e-5 || own.Text(4, "none_proved") != "1" {
		t.Error(recolorings, own.Rows)
	}
	if capped := find(t, liveColorers, "max_moves=2", "fabric.middle=9", "traffic.rates=uniform").summary; capped.Text(1, "none_proved") != "0" {
		t.Error("a cap leaves the proof standing")
	}
}

func TestAUsersSizingStrategyRecolors(t *testing.T) {
	own := Strategies{Routing: []rearrange.Strategy{{Name: "mine", Assign: func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		return mustLookup(t, rearrange.FirstFitDecreasing).Assign(ctx, task)
	}}}}
	dir := fresh(t, loadOwn(own, liveColorers, "fabric.middle=4", "strategies=[mine, first-fit-decreasing]"))
	must(Merge(dir, nil))
	if rows := (found{dir: dir}).table(folder.SummaryFile).Rows; !slices.Equal(rows[0][5:], rows[1][5:]) {
		t.Error(rows)
	}
}

// A released config could give its own live strategy that name.
func TestAUsersStrategyMayHaveAColorersName(t *testing.T) {
	own := Strategies{Live: []online.Strategy{online.Stateless(rearrange.FeigeSingh, func(*online.Offer) int { return online.Refuse })}}
	dir := fresh(t, loadOwn(own, liveColorers, "fabric.middle=9", "strategies=feige-singh"))
	must(Merge(dir, nil))
	if s := (found{dir: dir}).table(folder.SummaryFile); s.Text(0, "fabric_blocking") != "1" || s.Text(0, "none_proved") != "0" {
		t.Error(s.Rows)
	}
}

func TestAConfigForAPaper(t *testing.T) {
	const text = `
kind: sizing
question: Does it?
trials: 4
fabric: {ports: [2, 3, 4], switches: [3, 3, 5]}
traffic: {rates: [ethernet, {name: halves, classes: [0.5, 0.51]}, {name: mice, pareto: {min: 0.02}}]}
together: [[fabric.ports, fabric.switches]]
strategies: [first-fit, feige-singh, feige-singh-tight]
charts: {labels: [{name: feige-singh, as: FS}, {name: halves, as: Near halves}]}`
	f := find(t, text)
	if len(f.summary.Rows) != 27 || !slices.Equal(f.summary.Distinct("rates"), []string{"ethernet", "halves", "mice"}) || f.summary.Where("ports", "4").Text(0, "switches") != "5" {
		t.Fatal(f.summary.Rows)
	}
	// A name does not change the calls.
	for name, set := range map[string]string{"halves": "traffic.rates.classes=[0.5, 0.51]", "mice": "traffic.rates.pareto.min=0.02"} {
		plain := find(t, "{kind: sizing, trials: 4, fabric: {ports: 4, switches: 5}, strategies: [first-fit]}", set).summary
		if named := f.summary.Where("ports", "4").Where("rates", name); named.Text(0, "load_mean") != plain.Text(0, "load_mean") {
			t.Error(named.Rows, plain.Rows)
		}
	}
	sameResults(t, fresh(t, must(Load(filepath.Join(f.dir, folder.ConfigFile)))), f.dir)
	must(PlotWith(f.dir, "", Charts{Formats: []string{"svg", "tex"}, Strategies: []string{rearrange.FeigeSingh, rearrange.FeigeSinghTight}}))
	for name, wanted := range map[string][]string{
		"middle-rates-halves.svg": {">FS<", ">feige-singh-tight<", "Near halves", "r = 3, 5 edge switches"},
		folder.TeXFile:            {"& FS ", "feige-singh-tight", "Near halves", `$\pm$`},
		folder.ReportFile:         {"Does it?", "FS and feige-singh-tight kept", ">Near halves<", "Edge Coloring and Decompositions", "Version " + Version()},
		folder.BibFile:            {"@inproceedings{feigesingh2008,", "@article{chungross1991,", "Version " + Version()},
	} {
		got := content(t, f.dir, name)
		for _, want := range wanted {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %s", name, want)
			}
		}
		if strings.Contains(got, "Melen") || name != folder.ReportFile && strings.Contains(got, "first-fit") {
			t.Errorf("%s has what was not chosen", name)
		}
	}
}

func TestOneCallSetOverAgainHasNoInterval(t *testing.T) {
	e := load("{kind: sizing, trials: 20, fabric: {ports: 4, middle: [5, 6]}, traffic: {pattern: worst-ports}, strategies: [feige-singh, first-fit]}")
	outcome := must(e.Run(t.Context(), Options{Dir: t.TempDir()}))
	if said := fmt.Sprint(outcome.Caption, outcome.Table, outcome.Finding); strings.Contains(said, "95%") || !strings.Contains(said, "On these calls") {
		t.Error(said)
	}
}
