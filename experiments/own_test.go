package experiments

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

// twins are built-in strategies under names of their own.
func twins() Strategies {
	live, _ := online.Lookup(online.Rearrange)
	assign := func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		best, _ := rearrange.Lookup(task.Goal, rearrange.Best)
		return best.Assign(ctx, task)
	}
	return Strategies{Routing: []rearrange.Strategy{{Name: "Twin", Assign: assign}}, Live: []online.Strategy{{Name: "Twin", Start: live.Start}}}
}

func TestOwnStrategiesMeetTheSameCalls(t *testing.T) {
	originals := map[string]string{"sizing": rearrange.Best, "congestion": rearrange.Best, "collective": rearrange.Best, "blocking": online.Rearrange}
	for name, original := range originals {
		e, dir := loadOwn(twins(), smallOfEachKind[name], "strategies=twin,"+original), t.TempDir()
		for index := range 2 {
			must(e.Run(t.Context(), Options{Dir: dir, Shard: Shard{index + 1, 2}}))
		}
		must(Merge(dir, nil)) // which has none of their code
		must(PlotWith(dir, "", Charts{}))
		summary := must(table.Read(filepath.Join(dir, "summary.csv")))
		for pair := range slices.Chunk(summary.Rows, 2) {
			if got := strings.Replace(strings.Join(pair[0], ","), "Twin", original, 1); got != strings.Join(pair[1], ",") {
				t.Errorf("%s:\n%v\n%v", name, pair[0], pair[1])
			}
		}
	}
}

func TestOnlyAChangedStrategyRunsAgain(t *testing.T) {
	own, dir := twins(), t.TempDir()
	for i, want := range []int{12, 6, 0} {
		own.Settings = []string{"depth 1", "depth 2", "depth 1"}[i]
		e := loadOwn(own, smallSizing, "strategies=[first-fit, Twin]")
		if ran := must(e.Run(t.Context(), Options{Dir: dir})).Ran; ran != want {
			t.Errorf("%s: ran %d trials, want %d", own.Settings, ran, want)
		}
	}
}

func TestAFailureNamesTheTrialWhoseCallsCanBeHad(t *testing.T) {
	var met *fabric.CallSet
	asked := 0
	own := Strategies{Routing: []rearrange.Strategy{{Name: "flaky", Assign: func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		asked++
		if met = task.Calls; asked == 5 {
			return make([]int32, len(met.Calls)), nil
		}
		return twins().Routing[0].Assign(ctx, task)
	}}}}
	e, opts := loadOwn(own, smallSizing, "strategies=flaky"), Options{Dir: t.TempDir(), Jobs: 1}
	_, err := e.Run(t.Context(), opts)
	failed, ok := errors.AsType[*TrialError](err)
	if _, overloaded := errors.AsType[*fabric.OverloadError](err); !ok || !overloaded || failed.Point != 2 || failed.Trial != 2 {
		t.Fatal(err)
	}
	if status := must(e.Status(opts, 0)); status.Left != 2 {
		t.Errorf("%d of %d trials are left", status.Left, status.Trials)
	}
	if again := must(e.Calls(2, 2, nil)); asked != 5 || !slices.Equal(again.Calls, met.Calls) {
		t.Error("those are other calls")
	}
}

func TestABlockingTrialsCallsAreThoseOffered(t *testing.T) {
	var met []fabric.Call
	own := Strategies{Live: []online.Strategy{online.Stateless("none", func(o *online.Offer) int {
		met = append(met, o.Call)
		return online.Refuse // so every call finds its ports free
	})}}
	e := loadOwn(own, smallBlocking, "strategies=none", "trials=1", "fabric.middle=1")
	if must(e.Run(t.Context(), Options{Dir: t.TempDir()})); !slices.Equal(must(e.Calls(1, 1, nil)).Calls, met) || len(met) != 1400 {
		t.Errorf("the rule met %d other calls", len(met))
	}
}
