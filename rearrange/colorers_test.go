package rearrange_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

func peakOf(t *testing.T, calls *fabric.CallSet, strategy string, middle int) int64 {
	t.Helper()
	r, err := problem(t, calls).Overload(t.Context(), rearrange.Options{Strategy: strategy, Middle: middle})
	if err != nil {
		t.Fatal(err)
	}
	return r.Fullest.Load
}

func TestNineFifthsAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 5))
	for range 1500 {
		middle, calls := 2+random.IntN(2), &fabric.CallSet{Capacity: 60}
		for range 5 + random.IntN(7) {
			rate := []int64{60, 31, 30, 24, 20, 18, 15, 12, 5}[random.IntN(9)]
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: random.Int32N(2), Egress: random.Int32N(3), Rate: rate})
		}
		if got, least := peakOf(t, calls, rearrange.NineFifths, middle), lowestPeak(calls, middle); 5*got > 9*least {
			t.Fatalf("%d on %d middle switches, where %d is possible: %v", got, middle, least, calls.Calls)
		}
	}
}

// One ingress has a whole link, six halves and six small calls, which fill six links. One of each may share a link: 1 + 1/2 + 3/10
// is the bound itself. With thirds for the small ones that would pass it, as melen-turner does.
func TestNineFifthsReachesItsBoundAndNoMore(t *testing.T) {
	const middle, link = 6, 30
	random := rand.New(rand.NewPCG(1, 1))
	for small, want := range map[int64][2]int64{9: {54, 54}, 10: {45, 55}} {
		var worst [2]int64
		for range 200 {
			calls := &fabric.CallSet{Capacity: link}
			for _, rate := range slices.Concat([]int64{link}, slices.Repeat([]int64{link / 2, small}, middle)) {
				calls.Calls = append(calls.Calls, fabric.Call{Egress: random.Int32N(8), Rate: rate})
			}
			route(t, calls, rearrange.Options{Middle: middle}) // so the optimum is one link
			for i, strategy := range []string{rearrange.NineFifths, rearrange.MelenTurner} {
				worst[i] = max(worst[i], peakOf(t, calls, strategy, middle))
			}
		}
		if worst != want {
			t.Errorf("with calls of %d: %v, want %v", small, worst, want)
		}
	}
}

func TestFeigeSinghTakesTheFabricsPalette(t *testing.T) {
	calls := hardCalls(t)
	for middle, want := range map[int]int{0: 18, 30: 18, 15: 15, 11: 11} {
		if r := route(t, calls, rearrange.Options{Strategy: rearrange.FeigeSingh, Middle: middle}); r.MiddleUsed != want || problem(t, calls).ExplainOn(middle).Palette != want {
			t.Errorf("on %d: %d, want %d", middle, r.MiddleUsed, want)
		}
	}
}

// The multiplicity of the whole graph would give 105.
func TestTheGuaranteeOfAGeneralGraphLooksOnlyAtF(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 50, General: true, Calls: slices.Repeat([]fabric.Call{{Ingress: 0, Egress: 1, Rate: 1}}, 100)}
	if r := route(t, calls, rearrange.Options{Strategy: rearrange.FeigeSingh}); r.Guarantee != 9 || r.MiddleUsed > 9 {
		t.Errorf("%d within %d", r.MiddleUsed, r.Guarantee)
	}
}
