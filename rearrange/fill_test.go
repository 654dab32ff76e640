package rearrange_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

func filledProblem(t *testing.T, calls *fabric.CallSet, topology *fabric.Topology, fill *big.Rat) *rearrange.Problem {
	t.Helper()
	filled, err := topology.WithFill(fill)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := rearrange.NewProblemOn(calls, filled)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func asRat(s fabric.Share) *big.Rat { return big.NewRat(s.Load, s.Capacity) }

// tinyCase takes turns among three tiers, equal cables and unequal ones.
func tinyCase(t *testing.T, random *rand.Rand, trial int) (*fabric.CallSet, *fabric.Topology) {
	t.Helper()
	if trial%3 == 0 {
		calls, topology := tiny.Tiers(random)
		for i := range calls.Calls {
			calls.Calls[i].Rate--
		}
		return calls, topology
	}
	link := []int64{12, 12 * 1009}[random.IntN(2)] // on either side of what a refutation settles exactly
	calls := &fabric.CallSet{Capacity: link}
	for range 5 {
		calls.Calls = append(calls.Calls, fabric.Call{Ingress: random.Int32N(2), Egress: random.Int32N(2), Rate: (2 + random.Int64N(5)) * link / 12})
	}
	topology, err := fabric.Uniform(3, 1, link)
	if trial%3 == 2 {
		var cables []fabric.Cable
		for i := range int32(12) {
			sw := fabric.Switch{Side: fabric.Side(i % 2), Index: i / 2 % 2}
			cables = append(cables, fabric.Cable{Switch: sw, Middle: i / 4, Capacity: []int64{12, 12, 11, 7}[random.IntN(4)] * link / 12})
		}
		topology, err = fabric.NewCabling([]string{"a", "b", "c"}, slices.Values(cables))
	}
	if err != nil {
		t.Fatal(err)
	}
	return calls, topology
}

// someFill is often the very load of some link.
func someFill(random *rand.Rand) *big.Rat {
	return []*big.Rat{big.NewRat(1, 2), big.NewRat(2, 3), big.NewRat(3, 4), big.NewRat(4, 5), big.NewRat(5, 6), big.NewRat(99, 100)}[random.IntN(6)]
}

func somePaths(random *rand.Rand, calls *fabric.CallSet, topology *fabric.Topology) fabric.Paths {
	paths := topology.NewPaths(len(calls.Calls))
	for i, call := range calls.Calls {
		if all := tiny.PathsOf(topology, call); all != nil {
			paths.Set(i, all[random.IntN(len(all))])
		}
	}
	return paths
}

// truthAtFill tries every routing on a topology that knows nothing of the fill. Its lightest link is zero if there is none.
func truthAtFill(calls *fabric.CallSet, topology *fabric.Topology, from *fabric.Previous, fill *big.Rat) (want truth, isKnown bool) {
	want = truth{fewestMiddle: math.MaxInt, fewestMoves: math.MaxInt}
	isKnown = tiny.EveryRouting(calls, topology, func(paths fabric.Paths, peak fabric.Share) {
		if want.lightest.Capacity == 0 || peak.Compare(want.lightest) < 0 {
			want.lightest = peak
		}
		if peak.Load*fill.Denom().Int64() <= peak.Capacity*fill.Num().Int64() {
			usage, _ := topology.Verify(calls, paths)
			want.fewestMiddle, want.fewestMoves = min(want.fewestMiddle, usage.MiddleUsed), min(want.fewestMoves, from.Moved(paths))
		}
	})
	return want, isKnown
}

func TestVerdictsAtAFillAgreeWithBruteForce(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(26, 1)), map[bool]int{}
	for trial := range testsize.Of(90, 3000) {
		calls, topology := tinyCase(t, random, trial)
		fill, from := someFill(random), &fabric.Previous{Paths: somePaths(random, calls, topology)}
		want, isKnown := truthAtFill(calls, topology, from, fill)
		if !isKnown {
			continue
		}
		problem, fits := filledProblem(t, calls, topology, fill), want.fewestMiddle < math.MaxInt
		seen[fits]++
		if verdict, isRight := judgeFit(t.Context(), problem, from, want); !isRight || fits != (verdict == "fits") {
			t.Fatalf("trial %d at %v: %s, but the truth is %+v", trial, fill, verdict, want)
		}
		opts := rearrange.Options{Strategy: rearrange.Exact, Steps: 2e5}
		moved, err := problem.Reroute(t.Context(), rearrange.Change{Options: opts, From: from, Plan: true})
		if fits && (err != nil || moved.Moved != want.fewestMoves || !moved.Optimal) || !fits && !isProvedImpossible(err) {
			t.Fatalf("trial %d at %v: %+v, %v, but the truth is %+v", trial, fill, moved, err, want)
		}
		opts = rearrange.Options{Steps: 2e4}
		spread, err := problem.Reroute(t.Context(), rearrange.Change{Options: opts, From: from, Plan: true, Overload: true})
		if err != nil {
			t.Fatal(trial, err)
		}
		peak := calls.Share(spread.Fullest)
		if isAbove := asRat(peak).Cmp(fill) > 0; isAbove != (spread.Overloaded > 0) || spread.PeakShare.Compare(want.lightest) > 0 {
			t.Fatalf("trial %d at %v: %+v, but the truth is %+v", trial, fill, spread, want)
		}
		most := slices.MaxFunc([]fabric.Share{peak, {Load: fill.Num().Int64(), Capacity: fill.Denom().Int64()}}, fabric.Share.Compare)
		if _, err := topology.Replay(calls, from, spread.Plan.Steps, spread.Paths(), most); err != nil {
			t.Fatalf("trial %d at %v: %v", trial, fill, err)
		}
	}
	if min(seen[true], seen[false]) < 10 {
		t.Errorf("too few of one verdict: %v", seen)
	}
}

func TestSurvivalAtAFillAgreesWithBruteForce(t *testing.T) {
	random, judged := rand.New(rand.NewPCG(26, 2)), 0
	for trial := range testsize.Of(36, 900) {
		calls, topology := tinyCase(t, random, trial)
		fill, from := someFill(random), &fabric.Previous{Paths: somePaths(random, calls, topology)}
		if _, isKnown := truthAtFill(calls, topology, from, fill); !isKnown {
			continue
		}
		problem := filledProblem(t, calls, topology, fill)
		failures, err := problem.Survive(t.Context(), from.Paths, rearrange.Options{Steps: 25_000}, nil)
		if err != nil {
			t.Fatal(trial, err)
		}
		tightest, allKnown := new(big.Rat), true
		for _, f := range failures {
			want, isKnown := truthAtFill(calls, topology.For(calls).Fail(f.Failed), from, fill)
			if allKnown = allKnown && isKnown; !isKnown {
				continue
			}
			isBetween := f.LightestBound.Compare(want.lightest) <= 0 && want.lightest.Compare(f.Lightest) <= 0 && f.Lightest.Compare(f.Fullest) <= 0
			isSure := !f.Proved || f.Routed == (want.fewestMiddle < math.MaxInt)
			if !isBetween || !isSure || f.Routed != (asRat(f.Lightest).Cmp(fill) <= 0) {
				t.Fatalf("trial %d at %v: %+v, but the truth is %+v", trial, fill, f, want)
			}
			tightest = slices.MaxFunc([]*big.Rat{tightest, asRat(want.lightest)}, (*big.Rat).Cmp)
		}
		if shown, limit := problem.Growth(failures); allKnown && shown != nil {
			judged++
			if want := new(big.Rat).Quo(fill, tightest); shown.Cmp(want) > 0 || limit.Cmp(want) < 0 {
				t.Fatalf("trial %d: growth is from %v to %v, but the truth is %v", trial, shown, limit, want)
			}
		}
	}
	if judged < 10 {
		t.Errorf("growth was judged only %d times", judged)
	}
}

func TestGrowthTellsWhatIsShownFromTheLimit(t *testing.T) {
	problem := filledProblem(t, &fabric.CallSet{Capacity: 10}, fabric.Ideal(10), big.NewRat(4, 5))
	tenths := func(load int64) fabric.Share { return fabric.Share{Load: load, Capacity: 10} }
	failures := []rearrange.Failure{{Lightest: tenths(7), LightestBound: tenths(4)}, {Lightest: tenths(6), LightestBound: tenths(5)}}
	if shown, limit := problem.Growth(failures); shown.String() != "8/7" || limit.String() != "8/5" {
		t.Error(shown, limit)
	}
	if shown, limit := problem.Growth(append(failures, rearrange.Failure{Congestion: math.Inf(1)})); shown.Sign() != 0 || limit.Sign() != 0 {
		t.Error(shown, limit)
	}
}

func TestALoadOfExactlyTheFillFits(t *testing.T) {
	const finest = fabric.MaxCapacity
	for _, c := range []struct {
		link           int64
		rates          []int64
		rounded        bool
		fill           *big.Rat
		fits, isProved bool
	}{
		{5, []int64{1, 3}, false, big.NewRat(4, 5), true, true},
		{7, []int64{2, 3}, false, big.NewRat(4, 5), true, true},
		{7, []int64{3, 3}, false, big.NewRat(4, 5), false, true},
		{7, []int64{6}, false, big.NewRat(4, 5), false, true},
		{finest, []int64{finest / 5, finest / 5 * 3}, false, big.NewRat(4, 5), true, true},
		{finest, []int64{finest / 5, finest/5*3 + 1}, false, big.NewRat(4, 5), false, true},
		{finest, []int64{finest / 3, finest / 3}, false, big.NewRat(2, 3), true, true},
		{finest, []int64{finest / 3, finest/3 + 1}, false, big.NewRat(2, 3), false, true},
		// These were rounded up, perhaps from exactly the fill.
		{100, []int64{34, 34}, true, big.NewRat(2, 3), false, false},
		{100, []int64{67}, true, big.NewRat(2, 3), false, false},
		{100, []int64{68}, true, big.NewRat(2, 3), false, true},
	} {
		calls := &fabric.CallSet{Capacity: c.link, Rounded: c.rounded}
		for _, rate := range c.rates {
			calls.Calls = append(calls.Calls, fabric.Call{Rate: rate})
		}
		problem := filledProblem(t, calls, fabric.Ideal(c.link), c.fill)
		r, err := problem.Route(t.Context(), rearrange.Options{Middle: 1, Steps: 1000})
		no, notRouted := errors.AsType[*rearrange.NotRoutedError](err)
		if c.fits && (err != nil || calls.Share(r.Fullest) != fabric.Share{Load: calls.Load(), Capacity: c.link}) || !c.fits && (!notRouted || no.Proved != c.isProved) {
			t.Errorf("%+v: %+v, %v", c, r, err)
		}
		if r, err = problem.Overload(t.Context(), rearrange.Options{Middle: 1, Steps: 1000}); err != nil || c.fits != (r.Overloaded == 0) {
			t.Errorf("%+v: %+v, %v", c, r, err)
		}
	}
}

func TestFeigeSinghKeepsItsGuaranteeAtAFill(t *testing.T) {
	calls := permutations(rand.New(rand.NewPCG(26, 3)), 4, 4, 7, 4, 2, 1)
	twice, _ := fabric.Uniform(0, 2, 7)
	pods, _ := fabric.Pods{Edges: 4, Pod: 2, Middle: 12, Top: 5, Parallel: 1}.Topology(7)
	for topology, want := range map[*fabric.Topology]int{fabric.Ideal(7): 12, twice: 6, pods: 12} { // ⌈2.25·4 ÷ 0.8⌉ links
		r, err := filledProblem(t, calls, topology, big.NewRat(4, 5)).Route(t.Context(), rearrange.Options{Strategy: rearrange.FeigeSingh})
		if err != nil || r.Guarantee != want || r.MiddleUsed > want || r.Fullest.Load > 5 {
			t.Errorf("%+v, %v; want a guarantee of %d", r, err, want)
		}
	}
	spread := rearrange.Options{Middle: 4, Steps: 1000}
	if r, err := filledProblem(t, calls, fabric.Ideal(7), big.NewRat(4, 5)).Overload(t.Context(), spread); err != nil || r.Guarantee != 12 || r.LowerBound < 5 {
		t.Errorf("%+v, %v", r, err)
	}
}

// The two calls must swap, and cannot share a link at their old rates. A plan that took those for lighter would let them.
func TestAPlanKeepsToTheFillAtTheOldRates(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 7, Calls: []fabric.Call{{Rate: 5}, {Rate: 3}}}
	var cables []fabric.Cable
	for i := range int32(4) {
		cables = append(cables, fabric.Cable{Switch: fabric.Switch{Side: fabric.Side(i % 2)}, Middle: i / 2, Capacity: []int64{4, 7}[i/2]})
	}
	topology, err := fabric.NewCabling([]string{"slow", "fast"}, slices.Values(cables))
	if err != nil {
		t.Fatal(err)
	}
	from := &fabric.Previous{Paths: fabric.Paths{Middle: []int32{0, 1}}, Rates: []int64{3, 3}}
	for _, overload := range []bool{false, true} {
		change := rearrange.Change{Options: rearrange.Options{Steps: 1e4}, From: from, Plan: true, Overload: overload}
		if r, err := filledProblem(t, calls, topology, big.NewRat(4, 5)).Reroute(t.Context(), change); err != nil || r.Plan.Interrupted != 1 {
			t.Errorf("%+v, %v", r, err)
		}
	}
}

func TestAnExportHasTheSmallerLinks(t *testing.T) {
	cables := []fabric.Cable{{Capacity: 5}, {Switch: fabric.Switch{Side: fabric.Egress}, Capacity: 3}}
	topology, err := fabric.NewCabling([]string{"m"}, slices.Values(cables))
	if err != nil {
		t.Fatal(err)
	}
	var lp strings.Builder
	err = filledProblem(t, &fabric.CallSet{Capacity: 5, Calls: []fabric.Call{{Rate: 2}}}, topology, big.NewRat(4, 5)).WriteLP(&lp, 1)
	for _, row := range []string{"+ 10 x_0_0 - 20 y_0 <= 0", "+ 10 x_0_0 - 12 y_0 <= 0"} {
		if err != nil || !strings.Contains(lp.String(), row) {
			t.Error(lp.String(), err)
		}
	}
}
