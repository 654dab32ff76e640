package search

import (
	"context"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// A toy is a kernel whose optima are known. A routing is one number: the middle switches
// in use, or an index into peaks.
type toy struct {
	middle     int
	fewest     int // with the rates as they are searched
	trueFewest int // with the rates rounded down
	reach      int // the fewest that local search finds
	tooLarge   bool

	capacities []int64
	peaks      []fabric.Share // the last is the lightest
	hardness   int64          // steps that a repair takes
}

func (k toy) Patience() int64           { return 100 }
func (k toy) Capacities() []int64       { return k.capacities }
func (k toy) Peak(r []int) fabric.Share { return k.peaks[r[0]] }
func (k toy) Alike() bool               { return false }
func (k toy) Rounded() bool             { return k.trueFewest != k.fewest }

func (k toy) Used(r []int) int {
	if r == nil {
		return k.middle + 1
	}
	return r[0]
}

// Repair returns the heaviest routing that is within the limits.
func (k toy) Repair(_ []int, limits []int64, _ uint64, budget *Budget) []int {
	if !budget.Spend(int(min(k.hardness, budget.Left()))) {
		return nil
	}
	for i, peak := range k.peaks {
		if peak.Load <= limits[slices.Index(k.capacities, peak.Capacity)] {
			return []int{i}
		}
	}
	return nil
}

// Shrink picks the right middle switches only at its third try.
func (k toy) Shrink(best []int, failures int, _ uint64, budget *Budget) []int {
	if !budget.Spend(5000/(1+failures*100)+50) || failures < 2 || k.Used(best) <= k.reach {
		return nil
	}
	return []int{k.Used(best) - 1}
}

func (k toy) Complete(most int, relaxed bool) Decider[[]int] {
	if k.tooLarge {
		return nil
	}
	return func(*Budget) ([]int, Verdict) {
		if most >= k.fewest || relaxed && most >= k.trueFewest {
			return []int{most}, Found
		}
		return nil, Impossible
	}
}

func newSearch(t *testing.T, steps int64) *Search {
	return &Search{Budget: NewBudget(t.Context(), steps)}
}

func TestAPartSpendsFromTheWhole(t *testing.T) {
	whole := NewBudget(t.Context(), 10)
	if part := whole.Part(4); !part.Spend(3) || part.Spend(1) || !part.Done() || whole.Done() || whole.Part(99).Left() != 6 {
		t.Errorf("%d are left", whole.Left())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if budget := NewBudget(ctx, 10); !budget.Done() || budget.Spend(1) {
		t.Error("a canceled budget goes on")
	}
}

func TestLightenReachesAPeakBetweenTheRungsAndProvesIt(t *testing.T) {
	k := toy{capacities: []int64{10, 7}, hardness: 1000}
	for _, peak := range [][2]int64{{30, 10}, {20, 7}, {15, 10}, {10, 7}} {
		k.peaks = append(k.peaks, fabric.Share{Load: peak[0], Capacity: peak[1]})
	}
	goal, lightest := fabric.Share{Load: 1, Capacity: 1}, len(k.peaks)-1
	for _, workers := range []int{1, 3} {
		s := newSearch(t, 100_000)
		s.Workers = workers
		if best := Lighten(s, k, []int{0}, goal); best[0] != lightest {
			t.Errorf("%d workers stopped at %v", workers, k.Peak(best))
		}
	}
	k.hardness = 1
	best, proved := LightenBy(newSearch(t, 1000), k, []int{0}, goal, func(s *Search, start []int, limits []int64) ([]int, Verdict) {
		if found := k.Repair(start, limits, 0, s.Budget); found != nil {
			return found, Found
		}
		return nil, Impossible
	})
	if best[0] != lightest || !proved {
		t.Errorf("%v, proved %v", k.Peak(best), proved)
	}
}

func TestFewerStopsAtItsGoal(t *testing.T) {
	for goal, want := range map[int]int{0: 3, 5: 5} {
		if best := Fewer(newSearch(t, 100_000), toy{middle: 8, reach: 3}, []int(nil), goal); !slices.Equal(best, []int{want}) {
			t.Errorf("for a goal of %d: %v", goal, best)
		}
	}
}

func TestSettleProvesOnlyWhatIsTrue(t *testing.T) {
	for name, c := range map[string]struct {
		k                   toy
		enough, used, lower int
	}{
		"the two meet":          {toy{fewest: 4, trueFewest: 4, reach: 6}, 0, 4, 4},
		"no local search helps": {toy{fewest: 4, trueFewest: 4, reach: 9}, 0, 4, 4},
		"enough is met":         {toy{fewest: 4, trueFewest: 4, reach: 6}, 5, 5, 1},
		"enough is refuted":     {toy{fewest: 4, trueFewest: 4, reach: 6}, 2, 6, 3},
		"nothing fits":          {toy{fewest: 9, trueFewest: 9, reach: 9}, 0, 9, 9},
		"rounding is no proof":  {toy{fewest: 4, trueFewest: 3, reach: 4}, 0, 4, 3},
		"too large for a proof": {toy{fewest: 4, trueFewest: 4, reach: 6, tooLarge: true}, 0, 6, 1},
	} {
		c.k.middle = 8
		best, lower := Settle(newSearch(t, 3_000_000), c.k, []int(nil), 1, c.enough)
		if c.k.Used(best) != c.used || lower != c.lower {
			t.Errorf("%s: from %d to %d, want from %d to %d", name, lower, c.k.Used(best), c.lower, c.used)
		}
	}
}
