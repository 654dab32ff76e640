package rearrange_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/traffic"
)

func problem(t testing.TB, calls *fabric.CallSet) *rearrange.Problem {
	t.Helper()
	p, err := rearrange.NewProblem(calls)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// route checks the routing again, rather than trust that Route did.
func route(t testing.TB, calls *fabric.CallSet, opts rearrange.Options) *rearrange.Routing {
	t.Helper()
	r, err := problem(t, calls).Route(t.Context(), opts)
	if err == nil {
		_, err = fabric.Verify(calls, r.Middle)
	}
	if err != nil {
		t.Fatalf("%s on %v: %v", opts.Strategy, calls.Calls[:min(40, len(calls.Calls))], err)
	}
	return r
}

// thresholds are rates out of 180 at which the proofs turn: 1/3, 4/9, 1/2, 5/9, 2/3, and their neighbors.
var thresholds = []int64{1, 59, 60, 61, 79, 80, 81, 89, 90, 91, 100, 120, 121, 179, 180}

func randomCalls(random *rand.Rand, switches int32, count int, general bool) *fabric.CallSet {
	calls := &fabric.CallSet{Capacity: 180, General: general}
	rates := []int64{thresholds[random.IntN(len(thresholds))]}
	for range random.IntN(6) {
		rates = append(rates, thresholds[random.IntN(len(thresholds))], 1+random.Int64N(180))
	}
	for len(calls.Calls) < count {
		if c := (fabric.Call{Ingress: random.Int32N(switches), Egress: random.Int32N(switches), Rate: rates[random.IntN(len(rates))]}); !general || c.Ingress != c.Egress {
			calls.Calls = append(calls.Calls, c)
		}
	}
	return calls
}

func multiplicity(calls *fabric.CallSet) (most int) {
	pairs := map[[2]int32]int{}
	for _, c := range calls.Calls {
		pair := [2]int32{min(c.Ingress, c.Egress), max(c.Ingress, c.Egress)}
		pairs[pair]++
		most = max(most, pairs[pair])
	}
	return most
}

func TestTheorem1(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 400 {
		general := i%3 == 0
		calls := randomCalls(random, 2+random.Int32N(7), random.IntN(1<<random.IntN(9)), general)
		guarantee := int((9*calls.Load() + 719) / 720)
		if own := route(t, calls, rearrange.Options{Strategy: rearrange.FirstFit}).Guarantee; general && own >= guarantee {
			guarantee = min(own, guarantee+min(guarantee, multiplicity(calls)))
		}
		used := map[string]int{}
		for _, s := range problem(t, calls).Strategies(rearrange.Sizing) {
			r := route(t, calls, rearrange.Options{Strategy: s.Name, Steps: 20_000})
			if used[s.Name] = r.MiddleUsed; r.Guarantee != guarantee || len(r.Middle) > 0 && int(slices.Max(r.Middle)) != r.MiddleUsed-1 {
				t.Fatalf("%s: guarantee %d, want %d; or its middle switches have gaps", s.Name, r.Guarantee, guarantee)
			}
		}
		for name, count := range used {
			if strings.HasPrefix(name, "feige-singh") && count > guarantee || name != "exact" && count < used["best"] || count < used["exact"] {
				t.Fatalf("guarantee %d: %v", guarantee, used)
			}
		}
	}
}

// lowestPeak tries every assignment to so many middle switches, with no cleverness but an early cut.
func lowestPeak(calls *fabric.CallSet, middle int) int64 {
	var loads [2][8][16]int64
	second := 1
	if calls.General {
		second = 0
	}
	best := int64(1) << 60
	var place func(i, used int, peak int64)
	place = func(i, used int, peak int64) {
		if peak >= best {
			return
		}
		if i == len(calls.Calls) {
			best = peak
			return
		}
		c := calls.Calls[i]
		for m := range min(used+1, middle) {
			in, out := &loads[0][c.Ingress][m], &loads[second][c.Egress][m]
			*in, *out = *in+c.Rate, *out+c.Rate
			place(i+1, max(used, m+1), max(peak, *in, *out))
			*in, *out = *in-c.Rate, *out-c.Rate
		}
	}
	place(0, 0, 0)
	return best
}

func TestExactAndBoundsAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	searched := 0
	for i := range 1500 {
		calls := randomCalls(random, 1+int32(i%2)+random.Int32N(3), 1+random.IntN(10), i%2 == 1)
		optimum := 1
		for lowestPeak(calls, optimum) > calls.Capacity {
			optimum++
		}
		r := route(t, calls, rearrange.Options{Strategy: "exact", Time: time.Minute})
		if bound, _ := problem(t, calls).LowerBound(); !r.Optimal || r.MiddleUsed != optimum || bound > optimum {
			t.Fatalf("%+v: got %d (optimal %v, bound %d), want %d", calls, r.MiddleUsed, r.Optimal, bound, optimum)
		}
		if r.BySearch {
			searched++
		}
		middle := 1 + random.IntN(3)
		spread, err := problem(t, calls).Overload(t.Context(), rearrange.Options{Middle: middle, Steps: 30_000})
		if peak := lowestPeak(calls, middle); err != nil || spread.PeakBound > peak || spread.Fullest.Load < peak || spread.Optimal && spread.Fullest.Load != peak {
			t.Fatalf("%+v on %d: %+v, %v; the optimum is %d", calls, middle, spread, err, peak)
		}
	}
	if searched < 20 {
		t.Errorf("only %d cases needed a refutation", searched)
	}
}

func TestKnownOptima(t *testing.T) {
	exact := rearrange.Options{Strategy: "exact", Time: time.Minute}
	check := func(name string, calls *fabric.CallSet, want int) {
		t.Helper()
		if r := route(t, calls, exact); r.MiddleUsed != want || !r.Optimal {
			t.Errorf("%s: %d (optimal %v), want %d", name, r.MiddleUsed, r.Optimal, want)
		}
	}
	for i, want := range []int{3, 4, 5, 6, 8, 9, 10, 11} {
		n := i + 2
		check(fmt.Sprint("Ngo–Vu ", n), traffic.WorstPorts(n), want)
		check(fmt.Sprint("worst load ", n), traffic.WorstLoad(n), 2*n-1)
		planted, err := traffic.Planted(fabric.Fabric{Ports: n, Switches: 6}, 3, 1)
		if err != nil {
			t.Fatal(err)
		}
		check(fmt.Sprint("planted ", n), planted, n)
	}
	for n := 10; n <= 32; n++ { // as CBC finds them
		check(fmt.Sprint("Ngo–Vu ", n), traffic.WorstPorts(n), (5*n+2)/4)
	}
	petersen := &fabric.CallSet{Capacity: 3, General: true}
	for v := range int32(5) {
		for _, ends := range [][2]int32{{v, (v + 1) % 5}, {v, v + 5}, {v + 5, (v+2)%5 + 5}} {
			petersen.Calls = append(petersen.Calls, fabric.Call{Ingress: ends[0], Egress: ends[1], Rate: 2})
		}
	}
	check("Petersen", petersen, 4)
	for k := int64(1); k <= 5; k++ {
		sides := []fabric.Call{{Egress: 1, Rate: k + 1}, {Ingress: 1, Egress: 2, Rate: k + 1}, {Ingress: 2, Rate: k + 1}}
		triangle := &fabric.CallSet{Capacity: 2 * k, General: true, Calls: slices.Repeat(sides, int(k))}
		check("triangle", triangle, int(3*k))
		if r := route(t, triangle, rearrange.Options{Strategy: "feige-singh"}); r.MiddleUsed != int(3*k) {
			t.Errorf("feige-singh took %d on the triangle with k = %d", r.MiddleUsed, k)
		}
	}
}

func TestMelenTurnerMeetsItsBound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		calls, heaviest := randomCalls(random, 4, 1+random.IntN(200), false), 1+random.Int64N(170)
		for i := range calls.Calls {
			calls.Calls[i].Rate = 1 + (calls.Calls[i].Rate-1)%heaviest
		}
		bound := max(1, (calls.Load()-heaviest+179-heaviest)/(180-heaviest))
		if r := route(t, calls, rearrange.Options{Strategy: "melen-turner"}); int64(r.MiddleUsed) > bound {
			t.Fatalf("%d is above ⌈(n−B)/(1−B)⌉ = %d", r.MiddleUsed, bound)
		}
	}
}

func TestGreedyStrategiesFollowTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 60 {
		calls := randomCalls(random, 1+random.Int32N(30), random.IntN(500), false)
		for i := range calls.Calls[:len(calls.Calls)/2] {
			calls.Calls[i].Ingress = 0 // a hub, so that colors run past the other switches' rows
		}
		for _, name := range []string{"first-fit", "first-fit-decreasing", "best-fit-decreasing"} {
			if name != "first-fit" {
				slices.SortStableFunc(calls.Calls, func(a, b fabric.Call) int { return int(b.Rate - a.Rate) })
			}
			var in, out [30][500]int64
			for i, got := range route(t, calls, rearrange.Options{Strategy: name}).Middle {
				c, want := calls.Calls[i], -1
				a, b := &in[c.Ingress], &out[c.Egress]
				for m := range i + 1 {
					if max(a[m], b[m])+c.Rate <= 180 && (want < 0 || name == "best-fit-decreasing" && a[m]+b[m] > a[want]+b[want]) {
						want = m
					}
				}
				if int(got) != want {
					t.Fatalf("%s put call %d on %d, want %d", name, i, got, want)
				}
				a[want], b[want] = a[want]+c.Rate, b[want]+c.Rate
			}
		}
	}
}

func TestMiddleSaysWhyNot(t *testing.T) {
	for _, c := range []struct {
		opts   rearrange.Options
		proved bool
		want   string
	}{
		{rearrange.Options{Middle: 3}, true, `ingress "0" need at least 4`},
		{rearrange.Options{Middle: 4, Steps: 10}, false, "none is proved impossible"},
		{rearrange.Options{Middle: 4, Strategy: "exact", Time: time.Minute}, true, "complete search"},
	} {
		_, err := problem(t, traffic.WorstPorts(4)).Route(t.Context(), c.opts)
		if no, ok := errors.AsType[*rearrange.NotRoutedError](err); !ok || no.Proved != c.proved || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c.opts, err)
		}
	}
}

// Three calls of just under a third fit one link, though rounded up they do not.
func TestRoundingNeverProvesTooMuch(t *testing.T) {
	calls := &fabric.CallSet{Capacity: fabric.MaxCapacity, Rounded: true, Calls: slices.Repeat([]fabric.Call{{Rate: 333_333_333_334}}, 3)}
	if r := route(t, calls, rearrange.Options{Strategy: "exact", Steps: testsize.Of[int64](500_000, 5_000_000)}); r.MiddleUsed != 2 || r.LowerBound != 1 || r.Optimal {
		t.Errorf("%+v", r)
	}
	if r, err := problem(t, calls).Overload(t.Context(), rearrange.Options{Middle: 1}); err != nil || r.PeakBound > calls.Capacity || r.Optimal {
		t.Errorf("the fullest link: %+v, %v", r, err)
	}
}

func TestNegativeOptions(t *testing.T) {
	p := problem(t, traffic.WorstPorts(2))
	for _, opts := range []rearrange.Options{{Middle: 3, Steps: -1}, {Middle: 3, Time: -1}, {Middle: -1}} {
		_, routeErr := p.Route(t.Context(), opts)
		if _, err := p.Overload(t.Context(), opts); err == nil || routeErr == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

func hardCalls(t testing.TB) *fabric.CallSet {
	t.Helper()
	calls, err := traffic.Fill(fabric.Fabric{Ports: 8, Switches: 16}, traffic.Pattern{}, traffic.ReadyMixes()[0].Mix, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	return calls
}

func TestSearchRepeatsAndSurvivesCancellation(t *testing.T) {
	calls, opts := hardCalls(t), rearrange.Options{Steps: 500_000}
	first := route(t, calls, opts)
	if !slices.Equal(first.Middle, route(t, calls, opts).Middle) {
		t.Error("two runs differ")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"best", "exact"} {
		r, err := problem(t, calls).Route(ctx, rearrange.Options{Strategy: name, Time: time.Hour})
		if err != nil || r.MiddleUsed > r.Guarantee || r.Optimal {
			t.Errorf("%s, canceled: %+v, %v", name, r, err)
		}
	}
}

// With no time at all, every start is made in a hurry, and must still give each call a path that works.
func TestAHurriedStartIsARouting(t *testing.T) {
	calls := hardCalls(t)
	for name, p := range map[string]*rearrange.Problem{
		"ideal":  problem(t, calls),
		"cabled": uniformProblem(t, calls, 24, 2, []int32{0, 5}),
		"tiered": problemOnPods(t, calls, fabric.Pods{Edges: 16, Pod: 4, Middle: 24, Top: 24, Parallel: 1}),
	} {
		opts := rearrange.Options{Time: time.Nanosecond}
		if r, err := p.Route(t.Context(), opts); err != nil || r.Overloaded > 0 || len(r.Middle) != len(calls.Calls) {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
		opts.Middle = 24
		if r, err := p.Overload(t.Context(), opts); err != nil || calls.Share(r.Fullest).Float() > 2 {
			t.Errorf("%s, overloaded: %+v, %v", name, r, err)
		}
	}
}

func TestBestCongestion(t *testing.T) {
	overload := func(p *rearrange.Problem, name string, middle int) int64 {
		r, err := p.Overload(t.Context(), rearrange.Options{Strategy: name, Middle: middle, Steps: 300_000})
		if err != nil || int(slices.Max(r.Middle)) >= middle {
			t.Fatalf("%s on %d: %v", name, middle, err)
		}
		return r.Fullest.Load
	}
	hard := problem(t, hardCalls(t))
	for middle := 1; middle < 12; middle += 2 {
		best := overload(hard, "best", middle)
		for _, s := range rearrange.Strategies(rearrange.Congestion) {
			if other := overload(hard, s.Name, middle); other < best {
				t.Errorf("on %d, %s reached %d and best %d", middle, s.Name, other, best)
			}
		}
	}
	six := &fabric.CallSet{Capacity: 100, Calls: []fabric.Call{{Rate: 68}, {Rate: 37}, {Rate: 26}, {Rate: 26}, {Rate: 39}, {Rate: 59}}}
	if got := overload(problem(t, six), "best", 2); got != 128 {
		t.Errorf("six calls that need a two-for-one exchange: %d, want 128", got)
	}
	// Ferreira et al.'s instance, which needs 3/2.
	for n := int32(2); n <= 8; n++ {
		calls := &fabric.CallSet{Capacity: 2, Calls: []fabric.Call{{Ingress: n, Egress: n - 1, Rate: 2}}}
		for i := range n * n {
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: i / n, Egress: i % n, Rate: 2 - int64(i%n/(n-1))})
		}
		if got := overload(problem(t, calls), "best", int(n)); got != 3 {
			t.Errorf("n = %d: %d halves, want 3", n, got)
		}
	}
}

// A table of switches × colors would take 3,000 × 4,000 × 8 bytes here.
func TestMemoryFollowsTheCalls(t *testing.T) {
	calls := traffic.WorstPorts(4) // scaled up below, so that the searches have work to do
	calls.Calls = slices.Repeat(calls.Calls, 20)
	for i := range int32(3000) {
		calls.Calls = append(calls.Calls, fabric.Call{Egress: 2 + i, Rate: 5})
	}
	p := problem(t, calls)
	for goal, solve := range []func(context.Context, rearrange.Options) (*rearrange.Routing, error){rearrange.Sizing: p.Route, rearrange.Congestion: p.Overload} {
		for _, s := range rearrange.Strategies(rearrange.Goal(goal)) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := solve(t.Context(), rearrange.Options{Strategy: s.Name, Middle: 3050 * goal, Steps: 200_000})
			runtime.ReadMemStats(&after)
			if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; err != nil || spent > 48 {
				t.Errorf("%s allocated %d MiB: %v", s.Name, spent, err)
			}
		}
	}
}

func ExampleProblem_Route() {
	calls := &fabric.CallSet{Capacity: 100, Calls: []fabric.Call{
		{Ingress: 0, Egress: 0, Rate: 60},
		{Ingress: 0, Egress: 1, Rate: 40},
		{Ingress: 1, Egress: 1, Rate: 70},
	}}
	p, err := rearrange.NewProblem(calls)
	if err != nil {
		fmt.Println(err)
		return
	}
	routing, err := p.Route(context.Background(), rearrange.Options{Strategy: "best"})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(routing.Middle, routing.MiddleUsed, routing.Optimal)
	// Output: [0 1 0] 2 true
}
