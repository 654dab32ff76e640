package cabled

import (
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

func TestLevelingNeverRaisesThePeakAndMostlyRemovesOverload(t *testing.T) {
	couldFit, fit := 0, 0
	for seed := range uint64(testsize.Of(40, 400)) {
		c := tiny.New(seed)
		all := c.All()
		start := all[int(seed)%len(all)]
		leveled := Level(c.Graph, c.Net, start, seed, search.NewBudget(t.Context(), 100_000))
		if c.Peak(leveled) > c.Peak(start) {
			t.Fatalf("seed %d: the peak rose from %v to %v", seed, c.Peak(start), c.Peak(leveled))
		}
		if c.Peak(start) > 1 && slices.ContainsFunc(all, func(r network.Routes) bool { return c.Peak(r) <= 1 }) {
			couldFit++
			if c.Peak(leveled) <= 1 {
				fit++
			}
		}
	}
	if couldFit == 0 || 10*fit < 9*couldFit {
		t.Errorf("%d of %d lost their overload", fit, couldFit)
	}
}

// With no overload to lift, only evening out can help.
func TestEqualCallsAreSharedEqually(t *testing.T) {
	const middle = 3
	g := graph.New(slices.Repeat([]graph.Edge{{V: 1, Weight: 1}}, 2*middle), 2, 1, 10)
	cabling, _ := fabric.Uniform(middle, 1, 10)
	net := network.New(g, cabling, middle)
	leveled := Level(g, net, net.Fit(g, nil, false), 1, search.NewBudget(t.Context(), 100_000))
	if peak := net.Peak(g, leveled); peak.Load != 2 {
		t.Errorf("a peak of %v", peak)
	}
}

func TestLiftingMakesNoCableWorse(t *testing.T) {
	for seed := range uint64(testsize.Of(40, 400)) {
		c := tiny.New(seed)
		start := c.All()[seed%9]
		noLimits := slices.Repeat([]int64{fabric.MaxLoad}, len(c.Net.Capacity))
		l := leveler{NewRepairer(c.Graph, c.Net, start, noLimits, seed), c.Graph, search.NewBudget(t.Context(), 20_000)}
		l.liftOverloads()
		for cable, before := range c.Net.Loads(c.Graph, start) {
			if after := l.Load(int32(cable)); after > max(before, c.Net.Capacity[cable]) {
				t.Fatalf("seed %d: cable %d went from %d to %d", seed, cable, before, after)
			}
		}
	}
}
