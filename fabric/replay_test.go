package fabric

import (
	"slices"
	"strings"
	"testing"
)

func TestReplay(t *testing.T) {
	calls := &CallSet{Capacity: 10, Calls: []Call{{Rate: 6}, {Rate: 6}, {Rate: 4}}}
	cabling, _ := Uniform(3, 1, 10)
	to := Paths{Middle: []int32{1, 0, 0}}
	step := func(call int, middle int32) Step { return Step{call, Path{Middle: middle}} }
	for _, c := range []struct {
		rates       []int64
		steps       []Step
		interrupted int
		complaint   string
	}{
		{nil, []Step{step(0, 1), step(1, 0)}, 0, "step 1 overloads"},
		{[]int64{4, 6, 0}, []Step{step(0, 1), step(1, 0)}, 0, ""}, // the higher rate comes last
		{[]int64{9, 4, 0}, []Step{step(0, 1), step(1, 0)}, 0, ""}, // and the lower one first
		{nil, []Step{step(0, 2), step(1, 0), step(0, 1)}, 0, ""},
		{nil, []Step{step(0, Interrupted), step(1, 0), step(0, 1)}, 1, ""},
		{nil, []Step{step(0, 2), step(1, 0)}, 0, "does not bring call 0"},
		{nil, []Step{step(0, 3)}, 0, "step 1 overloads"},
		{nil, []Step{step(2, 0)}, 0, "not in both"},
		{nil, []Step{step(0, Gone), step(1, 0), step(0, 1)}, 0, "step 1 has no middle switch"},
	} {
		interrupted, err := cabling.Replay(calls, &Previous{Paths{Middle: []int32{0, 1, NewCall}}, c.rates}, c.steps, to, Share{1, 1})
		if interrupted != c.interrupted || (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%v: %d interrupted, %v", c.steps, interrupted, err)
		}
	}
}

func TestMatchTakesEqualRatesFirst(t *testing.T) {
	old := []Call{{0, 0, 9}, {0, 0, 5}, {0, 1, 5}, {0, 0, 2}}
	if got := Match(old, []Call{{0, 0, 5}, {0, 0, 1}, {1, 1, 5}, {0, 0, 8}}); !slices.Equal(got, []int32{1, 3, -1, 0}) {
		t.Error(got)
	}
}

func TestACallHoldsTheLowerOfItsRates(t *testing.T) {
	calls, from := &CallSet{Capacity: 10, Calls: []Call{{Rate: 6}, {Rate: 6}}}, &Previous{Rates: []int64{4, 9}}
	if raised, lowered := from.Held(calls, 0), from.Held(calls, 1); raised != 4 || lowered != 6 {
		t.Error(raised, lowered)
	}
}
