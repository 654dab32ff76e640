package rearrange_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
)

// A plant is a small irregular fabric and its calls, kept in a form that shares nothing with the product.
type plant struct {
	calls    *fabric.CallSet
	middle   int
	capacity map[[3]int32][]int64 // by side, switch and middle switch
}

// randomPlant makes some middle switches alike, and some calls twins, so that symmetry is put to the test.
func randomPlant(seed uint64) plant {
	r := rand.New(rand.NewPCG(seed, 12))
	switches, parallel, speeds := 1+r.Int32N(3), 1+r.IntN(2), [][]int64{{10}, {10, 10, 10, 0}, {10, 7, 4}, {10, 10, 6, 0}}[r.IntN(4)]
	p := plant{&fabric.CallSet{Capacity: 10}, 2 + r.IntN(3), map[[3]int32][]int64{}}
	for m := range int32(p.middle) {
		copied := m > 0 && r.IntN(3) == 0
		for v := range 2 * switches {
			key := [3]int32{v % 2, v / 2, m}
			for range 1 + r.IntN(parallel) {
				p.capacity[key] = append(p.capacity[key], speeds[r.IntN(len(speeds))])
			}
			if copied {
				p.capacity[key] = p.capacity[[3]int32{v % 2, v / 2, m - 1}]
			}
		}
	}
	for range 3 + r.IntN(7-2*parallel+1) {
		call := fabric.Call{Ingress: r.Int32N(switches), Egress: r.Int32N(switches), Rate: 2 + r.Int64N(6)}
		if len(p.calls.Calls) > 0 && r.IntN(4) == 0 {
			call = p.calls.Calls[0]
		}
		p.calls.Calls = append(p.calls.Calls, call)
	}
	return p
}

func (p plant) cabling(t testing.TB) *fabric.Topology {
	var names []string
	for m := range p.middle {
		names = append(names, fmt.Sprint("spine", m))
	}
	cabling, err := fabric.NewCabling(names, func(yield func(fabric.Cable) bool) {
		for key, capacities := range p.capacity {
			for _, capacity := range capacities {
				yield(fabric.Cable{Switch: fabric.Switch{Side: fabric.Side(key[0]), Index: key[1]}, Middle: key[2], Capacity: capacity})
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return cabling
}

func (p plant) problem(t testing.TB) *rearrange.Problem {
	problem, err := rearrange.NewProblemOn(p.calls, p.cabling(t))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// bruteForce returns the fewest middle switches, or 0 if nothing fits, and the lightest fullest cable, or +Inf.
func (p plant) bruteForce() (fewest int, lightest float64) {
	fewest, lightest = math.MaxInt, math.Inf(1)
	load := map[[4]int32]int64{}
	var try func(call int, used uint, peak float64)
	try = func(call int, used uint, peak float64) {
		if peak >= lightest && (peak > 1 || bits.OnesCount(used) >= fewest) {
			return
		}
		if call == len(p.calls.Calls) {
			lightest = min(lightest, peak)
			if peak <= 1 {
				fewest = min(fewest, bits.OnesCount(used))
			}
			return
		}
		c := p.calls.Calls[call]
		for m := range int32(p.middle) {
			for up, upward := range p.capacity[[3]int32{0, c.Ingress, m}] {
				for down, downward := range p.capacity[[3]int32{1, c.Egress, m}] {
					in, out := [4]int32{0, c.Ingress, m, int32(up)}, [4]int32{1, c.Egress, m, int32(down)}
					load[in], load[out] = load[in]+c.Rate, load[out]+c.Rate
					try(call+1, used|1<<m, max(peak, float64(load[in])/float64(upward), float64(load[out])/float64(downward)))
					load[in], load[out] = load[in]-c.Rate, load[out]-c.Rate
				}
			}
		}
	}
	try(0, 0, 0)
	return fewest % math.MaxInt, lightest
}

func provedImpossible(err error) bool {
	no, ok := errors.AsType[*rearrange.NotRoutedError](err)
	_, noPath := errors.AsType[*rearrange.PathError](err)
	return ok && no.Proved || noPath
}

func TestSizingOnIrregularFabricsAgainstBruteForce(t *testing.T) {
	skipIfShort(t)
	impossible, bySearch := 0, 0
	seeds := testsize.Of(500, 1500)
	for seed := range uint64(seeds) {
		p := randomPlant(seed)
		fewest, _ := p.bruteForce()
		problem := p.problem(t)
		for _, s := range problem.Strategies(rearrange.Sizing) {
			opts := rearrange.Options{Steps: 300_000, Middle: []int{0, 0, 2}[seed%3]}
			fits := fewest > 0 && (opts.Middle == 0 || fewest <= opts.Middle)
			r, err := problem.RouteWith(t.Context(), s, opts)
			_, notRouted := errors.AsType[*rearrange.NotRoutedError](err)
			switch searches := s.Name == rearrange.Best || s.Name == rearrange.Exact; {
			case err != nil && (!notRouted && !provedImpossible(err) || fits && (provedImpossible(err) || searches) || s.Name == rearrange.Exact && !provedImpossible(err)):
				t.Fatalf("seed %d, %s: %v, and the optimum is %d", seed, s.Name, err, fewest)
			case err != nil:
				impossible++
			case !fits || r.LowerBound > fewest || r.Optimal && r.MiddleUsed != fewest || r.Guarantee > 0 && r.Guarantee < fewest,
				s.Name == rearrange.Exact && opts.Middle == 0 && !r.Optimal:
				t.Fatalf("seed %d, %s: %+v, and the optimum is %d", seed, s.Name, r, fewest)
			case r.BySearch:
				bySearch++
			}
		}
	}
	if impossible < seeds/15 || bySearch < seeds/75 {
		t.Errorf("only %d refusals and %d bounds by search were put to the test", impossible, bySearch)
	}
}

func TestCongestionOnIrregularFabricsAgainstBruteForce(t *testing.T) {
	skipIfShort(t)
	proved, missed := 0, 0
	for seed := range uint64(600) {
		p := randomPlant(seed)
		_, lightest := p.bruteForce()
		problem := p.problem(t)
		for _, s := range problem.Strategies(rearrange.Congestion) {
			r, err := problem.OverloadWith(t.Context(), s, rearrange.Options{Steps: 100_000})
			if err != nil {
				if !provedImpossible(err) || !math.IsInf(lightest, 1) {
					t.Fatalf("seed %d, %s: %v", seed, s.Name, err)
				}
				continue
			}
			peak := p.calls.Share(r.Fullest).Float()
			if r.PeakShare.Float() > lightest || peak < lightest || r.Optimal && peak != lightest {
				t.Fatalf("seed %d, %s: %+v, and the optimum is %v", seed, s.Name, r, lightest)
			}
			if s.Name == rearrange.Best && r.Optimal {
				proved++
			} else if s.Name == rearrange.Best && peak > lightest {
				missed++
			}
		}
	}
	if proved < 400 || missed > 3 {
		t.Errorf("best proved %d optima, and missed %d", proved, missed)
	}
}

func TestExportOnIrregularFabricsAgainstBruteForce(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil || testing.Short() {
		t.Skip("needs cbc")
	}
	for seed := range uint64(testsize.Of(12, 120)) {
		p, most := randomPlant(seed), []int{0, 2}[seed%2]
		want, _ := p.bruteForce()
		if most > 0 && want > most {
			want = 0
		}
		var text bytes.Buffer
		if err := p.problem(t).WriteLP(&text, most); err != nil {
			if want > 0 || !provedImpossible(err) {
				t.Fatalf("seed %d: %v", seed, err)
			}
			continue
		}
		if got := solveLP(t, text.Bytes()); max(got, 0) != want {
			t.Fatalf("seed %d: cbc found %d, want %d", seed, got, want)
		}
	}
}

// solveLP returns the optimum that cbc finds, or -1 if it proves that there is none.
func solveLP(t *testing.T, text []byte) int {
	path := filepath.Join(t.TempDir(), "problem.lp")
	err := os.WriteFile(path, text, 0o600)
	output, runErr := exec.CommandContext(t.Context(), "cbc", path, "solve").Output()
	match := regexp.MustCompile(`Objective value:\s+-?(\d+)`).FindSubmatch(output)
	if err := errors.Join(err, runErr); err != nil || match == nil && !bytes.Contains(output, []byte("infeasible")) {
		t.Fatalf("%v\n%s", err, output)
	} else if match == nil {
		return -1
	}
	optimum, _ := strconv.Atoi(string(match[1]))
	return optimum
}

func uniformProblem(t *testing.T, calls *fabric.CallSet, middle, parallel int, failedMiddle []int32, failed ...fabric.Cable) *rearrange.Problem {
	cabling, err := fabric.Uniform(middle, parallel, calls.Capacity)
	if err != nil {
		t.Fatal(err)
	}
	for _, index := range failedMiddle {
		cabling = cabling.Fail(fabric.Device{Tier: fabric.MiddleTier, Index: index})
	}
	for _, c := range failed {
		cable := fabric.CableID{Lower: cabling.End(c.Switch), Upper: c.Middle, Number: c.Number}
		cabling = cabling.Fail(fabric.Hop{CableID: cable, Direction: fabric.Direction(c.Switch.Side)})
	}
	problem, err := rearrange.NewProblemOn(calls, cabling)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// Two cables of 10 are not one of 20: three calls of 6 need two middle switches.
func TestParallelCablesAreNotOneWideLink(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10, Calls: slices.Repeat([]fabric.Call{{Rate: 6}}, 3)}
	problem := uniformProblem(t, calls, 0, 2, nil)
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		r, err := problem.RouteWith(t.Context(), s, rearrange.Options{})
		if err != nil || r.LowerBound != 2 || r.Guarantee != 3 || r.MiddleUsed > 3 || len(r.Uplink) != 3 {
			t.Errorf("%s: %+v, %v", s.Name, r, err)
		}
	}
}

func TestOnlyARegularFabricHasTheGuarantee(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Rate: 6}, {Rate: 6}}}
	opts := rearrange.Options{Strategy: rearrange.FeigeSingh}
	if r, err := uniformProblem(t, calls, 4, 1, []int32{0}).Route(t.Context(), opts); err != nil || r.Guarantee != 3 || slices.Contains(r.Middle, 0) {
		t.Errorf("%+v, %v", r, err)
	}
	cut := uniformProblem(t, calls, 4, 1, nil, fabric.Cable{Middle: 1})
	if _, err := cut.Route(t.Context(), opts); !errors.As(err, new(*rearrange.IrregularError)) {
		t.Error(err)
	}
	if r, err := cut.Route(t.Context(), rearrange.Options{}); err != nil || r.Guarantee != 0 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestECMPTakesEachPathAsOften(t *testing.T) {
	const count = 50_000
	calls := &fabric.CallSet{Capacity: 10, Calls: slices.Repeat([]fabric.Call{{Rate: 1}}, count)}
	egress := fabric.Switch{Side: fabric.Egress}
	problem := uniformProblem(t, calls, 3, 2, []int32{2}, fabric.Cable{Middle: 1}, fabric.Cable{Switch: egress, Middle: 1, Number: 1})
	r, err := problem.Overload(t.Context(), rearrange.Options{Strategy: rearrange.ECMP})
	if err != nil {
		t.Fatal(err)
	}
	taken := map[fabric.Path]float64{}
	for call := range count {
		taken[r.Paths().At(call)]++
	}
	for path, times := range taken {
		if len(taken) != 5 || math.Abs(times-count/5) > 400 {
			t.Errorf("%v is one of %d paths, and has %v calls", path, len(taken), times)
		}
	}
}

func TestCablesArePackedForAStrategyThatNamesNone(t *testing.T) {
	// Spreading the largest first would put 5 + 3 + 3 on one cable.
	calls := &fabric.CallSet{Capacity: 9}
	for _, rate := range []int64{3, 5, 3, 4, 3} {
		calls.Calls = append(calls.Calls, fabric.Call{Rate: rate})
	}
	lazy := rearrange.Strategy{Name: "lazy", Assign: func(_ context.Context, t *rearrange.Task) ([]int32, error) {
		return make([]int32, len(t.Calls.Calls)), nil
	}}
	if r, err := uniformProblem(t, calls, 2, 2, nil).RouteWith(t.Context(), lazy, rearrange.Options{}); err != nil || r.MiddleUsed != 1 {
		t.Errorf("%+v, %v", r, err)
	}
	if _, err := uniformProblem(t, calls, 2, 2, []int32{0}).RouteWith(t.Context(), lazy, rearrange.Options{}); !errors.As(err, new(*fabric.CableError)) {
		t.Error(err)
	}
}

func TestMemoryFollowsTheCallsOnAVastFabric(t *testing.T) {
	const leaves = 30_000
	star := &fabric.CallSet{Capacity: 1}
	for leaf := range int32(leaves) {
		star.Calls = append(star.Calls, fabric.Call{Egress: leaf, Rate: 1})
	}
	for _, problem := range []*rearrange.Problem{uniformProblem(t, star, 0, 2, nil), uniformProblem(t, star, 1<<24, 2, []int32{3}, fabric.Cable{Middle: 1})} {
		if r, err := problem.Route(t.Context(), rearrange.Options{}); err != nil || r.MiddleUsed != leaves/2 || !r.Optimal {
			t.Fatal(err)
		}
	}
}

// One ingress is bound to be overloaded, which lets a search that minds only the peak leave others so too.
func TestOverloadLevelsTheRest(t *testing.T) {
	skipIfShort(t)
	const switches, middle = 12, 4
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 4))
		calls := &fabric.CallSet{Capacity: 100}
		for i := range int32(2 * middle) {
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: switches, Egress: switches + i, Rate: 100})
		}
		for range middle {
			for _, rate := range []int64{60, 20 + random.Int64N(15)} {
				for in, out := range random.Perm(switches) {
					calls.Calls = append(calls.Calls, fabric.Call{Ingress: int32(in), Egress: int32(out), Rate: rate})
				}
			}
		}
		problem, _ := rearrange.NewProblem(calls)
		if r, err := problem.Overload(t.Context(), rearrange.Options{Middle: middle}); err != nil || r.Overloaded != middle || r.Fullest.Load != 200 {
			t.Errorf("seed %d: %+v, %v", seed, r.Usage, err)
		}
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs on one core, and is slow under the race detector")
	}
}

// Three thirds fit on the one whole cable, though rounded up they do not. The other cable makes the fabric irregular.
func TestRoundingProvesNothingOnCables(t *testing.T) {
	const link = fabric.MaxCapacity
	calls := &fabric.CallSet{Capacity: link, Rounded: true, Calls: slices.Repeat([]fabric.Call{{Rate: link/3 + 1}}, 3)}
	egress := fabric.Switch{Side: fabric.Egress}
	cabling, _ := fabric.NewCabling([]string{"whole", "thin"}, slices.Values([]fabric.Cable{
		{Capacity: link}, {Switch: egress, Capacity: link}, {Middle: 1, Capacity: link / 10}, {Switch: egress, Middle: 1, Capacity: link / 10},
	}))
	p, err := rearrange.NewProblemOn(calls, cabling)
	if err != nil {
		t.Fatal(err)
	}
	if least, _ := p.LowerBound(); least != 1 {
		t.Errorf("a lower bound of %d", least)
	}
	_, routeErr := p.Route(t.Context(), rearrange.Options{Strategy: rearrange.Exact, Steps: 10_000})
	from := &fabric.Previous{Paths: fabric.Paths{Middle: make([]int32, 3)}}
	_, rerouteErr := p.Reroute(t.Context(), rearrange.Change{Options: rearrange.Options{Strategy: rearrange.Exact, Steps: 10_000}, From: from})
	for _, err := range []error{routeErr, rerouteErr} {
		if err == nil || provedImpossible(err) {
			t.Errorf("got %v, want no routing and no proof", err)
		}
	}
	// Where one of them can move, it is not proved that it must.
	opts := rearrange.Options{Steps: testsize.Of[int64](100_000, rearrange.DefaultSteps)}
	r, err := uniformProblem(t, calls, 2, 1, nil).Reroute(t.Context(), rearrange.Change{Options: opts, From: from})
	if err != nil || r.Moved != 1 || r.MovedBound != 0 || r.Optimal {
		t.Errorf("%+v, %v", r, err)
	}
}
