package rearrange_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
)

// randomPast puts most calls somewhere, whether or not that works, and gives some a lower rate.
func (p plant) randomPast(seed uint64) *fabric.Previous {
	r, count := rand.New(rand.NewPCG(seed, 13)), len(p.calls.Calls)
	from := &fabric.Previous{Paths: fabric.Paths{Middle: make([]int32, count), Uplink: make([]int32, count), Downlink: make([]int32, count)}}
	for i, c := range p.calls.Calls {
		m := r.Int32N(int32(p.middle))
		from.Middle[i], from.Rates = m, append(from.Rates, c.Rate-r.Int64N(2))
		from.Uplink[i], from.Downlink[i] = r.Int32N(int32(len(p.capacity[[3]int32{0, c.Ingress, m}]))), r.Int32N(int32(len(p.capacity[[3]int32{1, c.Egress, m}])))
		if r.IntN(5) == 0 {
			from.Middle[i] = []int32{fabric.NewCall, fabric.NewCall, fabric.Gone}[r.IntN(3)]
		}
	}
	return from
}

// lightestByMoves returns, for each number of moves, the lightest fullest cable that at most so many reach.
func (p plant) lightestByMoves(from *fabric.Previous) []float64 {
	lightest, load := slices.Repeat([]float64{math.Inf(1)}, len(p.calls.Calls)+1), map[[4]int32]int64{}
	var try func(call, moves int, peak float64)
	try = func(call, moves int, peak float64) {
		if peak >= lightest[moves] {
			return
		} else if call == len(p.calls.Calls) {
			for more := moves; more < len(lightest); more++ {
				lightest[more] = min(lightest[more], peak)
			}
			return
		}
		c := p.calls.Calls[call]
		for m := range int32(p.middle) {
			for up, upward := range p.capacity[[3]int32{0, c.Ingress, m}] {
				for down, downward := range p.capacity[[3]int32{1, c.Egress, m}] {
					in, out, after := [4]int32{0, c.Ingress, m, int32(up)}, [4]int32{1, c.Egress, m, int32(down)}, moves
					if from.Middle[call] != fabric.NewCall && from.At(call) != (fabric.Path{Middle: m, Uplink: int32(up), Downlink: int32(down)}) {
						after++
					}
					load[in], load[out] = load[in]+c.Rate, load[out]+c.Rate
					try(call+1, after, max(peak, float64(load[in])/float64(upward), float64(load[out])/float64(downward)))
					load[in], load[out] = load[in]-c.Rate, load[out]-c.Rate
				}
			}
		}
	}
	try(0, 0, 0)
	return lightest
}

func fewestMoves(lightest []float64, peak float64) int {
	return slices.IndexFunc(lightest, func(reached float64) bool { return reached <= peak })
}

func TestFewestMovesAgainstBruteForce(t *testing.T) {
	skipIfShort(t)
	routed := 0
	seeds := testsize.Of(600, 1200)
	for seed := range uint64(seeds) {
		p := randomPlant(seed)
		from := p.randomPast(seed)
		fewest := fewestMoves(p.lightestByMoves(from), 1)
		// So few steps leave the bound to the searches of single switches, and the rest to the local search.
		for _, opts := range []rearrange.Options{{Strategy: rearrange.Exact, Steps: 400_000}, {Steps: 3000}} {
			r, err := p.problem(t).Reroute(t.Context(), rearrange.Change{Options: opts, From: from, Plan: true})
			exact := opts.Strategy == rearrange.Exact
			switch {
			case err != nil && (provedImpossible(err) && fewest >= 0 || !provedImpossible(err) && (exact || !errors.As(err, new(*rearrange.NotRoutedError)))):
				t.Fatalf("seed %d: %v, and the optimum is %d", seed, err, fewest)
			case err != nil:
			case r.MovedBound > fewest || r.Moved < fewest || r.Optimal && r.Moved != fewest || exact && !r.Optimal:
				t.Fatalf("seed %d: %+v, and the optimum is %d", seed, r, fewest)
			default:
				routed++
			}
		}
	}
	if routed < seeds*5/6 {
		t.Errorf("only %d were routed", routed)
	}
}

func TestWhatMovesCanBuyAgainstBruteForce(t *testing.T) {
	skipIfShort(t)
	for seed := range uint64(400) {
		p, most := randomPlant(seed), int(seed%4)
		from := p.randomPast(seed)
		lightest := p.lightestByMoves(from)
		r, err := p.problem(t).Reroute(t.Context(), rearrange.Change{Options: rearrange.Options{Steps: 2_000_000}, From: from, MaxMoves: &most, Overload: true, Plan: true})
		if err != nil {
			if !math.IsInf(lightest[most], 1) {
				t.Fatalf("seed %d: %v, and the optimum is %v", seed, err, lightest[most])
			}
			continue
		}
		peak := p.calls.Share(r.Fullest).Float()
		if peak != lightest[most] || !r.Lightest || r.Moved > most || r.MovedBound != fewestMoves(lightest, peak) {
			t.Fatalf("seed %d: %+v, and the optima are %v", seed, r, lightest)
		}
	}
}

func TestExportOfMovesAgainstBruteForce(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil || testing.Short() {
		t.Skip("needs cbc")
	}
	for seed := range uint64(testsize.Of(12, 80)) {
		p := randomPlant(seed)
		from := p.randomPast(seed)
		var text bytes.Buffer
		got, want := -1, fewestMoves(p.lightestByMoves(from), 1)
		if err := p.problem(t).WriteMovesLP(&text, from); err == nil {
			got = solveLP(t, text.Bytes())
		}
		if got != want {
			t.Fatalf("seed %d: cbc found %d, want %d", seed, got, want)
		}
	}
}

// A new call of 4 fits only once a call of 6 and one of 3 have swapped.
func TestAPlanBreaksACircle(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10}
	from := &fabric.Previous{Paths: fabric.Paths{Middle: []int32{0, 0, 1, 1, fabric.NewCall}}}
	for _, rate := range []int64{6, 2, 5, 4, 3} {
		calls.Calls = append(calls.Calls, fabric.Call{Rate: rate})
	}
	change := rearrange.Change{From: from, Plan: true}
	change.Steps = testsize.Of[int64](1_000_000, rearrange.DefaultSteps)
	r, err := uniformProblem(t, calls, 2, 1, nil).Reroute(t.Context(), change)
	if err != nil || r.Moved != 2 || r.Plan.Interrupted != 1 {
		t.Fatalf("%+v, %+v, %v", r, r.Plan, err)
	}
	// A third middle switch that is too thin for the new call still serves as a siding.
	p := plant{calls, 3, map[[3]int32][]int64{}}
	for i, capacity := range []int64{10, 10, 10, 10, 2, 2} {
		p.capacity[[3]int32{int32(i % 2), 0, int32(i / 2)}] = []int64{capacity}
	}
	if r, err = p.problem(t).Reroute(t.Context(), change); err != nil || r.Plan.Interrupted != 0 {
		t.Fatalf("%+v, %v", r, err)
	}
}

func TestAnOfferOfFewerInterruptionsCanBeTakenUp(t *testing.T) {
	skipIfShort(t)
	offers, detours := 0, 0
	for seed := range uint64(300) {
		if testsize.Of(offers > 0 && detours > 0, false) {
			break
		}
		random := rand.New(rand.NewPCG(seed, 5))
		calls, from := &fabric.CallSet{Capacity: 20}, &fabric.Previous{}
		for layer := range int32(8) {
			for in, out := range random.Perm(4) {
				calls.Calls, from.Middle = append(calls.Calls, fabric.Call{Ingress: int32(in), Egress: int32(out), Rate: 6 + random.Int64N(5)}), append(from.Middle, layer/2)
			}
		}
		calls.Calls, from.Middle = append(calls.Calls, fabric.Call{Rate: 10}), append(from.Middle, fabric.NewCall)
		problem, change := uniformProblem(t, calls, 4, 1, nil), rearrange.Change{Options: rearrange.Options{Steps: 200_000}, From: from, Plan: true}
		r, err := problem.Reroute(t.Context(), change)
		if err != nil {
			continue
		} else if len(r.Plan.Steps) > r.Moved+r.Plan.Interrupted {
			detours++
		}
		if offer := r.Plan.Gentler; offer != nil {
			offers, change.MaxMoves = offers+1, &offer.Moved
			if r, err := problem.Reroute(t.Context(), change); err != nil || r.Moved > offer.Moved || r.Plan.Interrupted > offer.Interrupted {
				t.Errorf("seed %d: offered %+v, but got %+v: %v", seed, offer, r, err)
			}
		}
	}
	if offers == 0 || detours == 0 {
		t.Errorf("%d offers and %d plans with detours", offers, detours)
	}
}

func TestSurviveAgainstBruteForce(t *testing.T) {
	lost := 0
	for seed := range uint64(150) {
		p := randomPlant(seed)
		base, err := p.problem(t).Route(t.Context(), rearrange.Options{Steps: 100_000})
		if err != nil {
			continue
		}
		failures, err := p.problem(t).Survive(t.Context(), base.Paths(), rearrange.Options{Strategy: rearrange.Exact, Steps: 200_000}, nil)
		if err != nil || len(failures) <= p.middle-2 {
			t.Fatal(seed, err)
		}
		for i, f := range failures {
			rest := plant{p.calls, p.middle, map[[3]int32][]int64{}}
			for key, capacities := range p.capacity {
				for number, capacity := range capacities {
					cable := fabric.Cable{Switch: fabric.Switch{Side: fabric.Side(key[0]), Index: key[1]}, Middle: key[2], Number: int32(number)}
					if f.Cables == nil && f.Middle == key[2] || slices.Contains(f.Cables, cable) {
						capacity = 0
					}
					rest.capacity[key] = append(rest.capacity[key], capacity)
				}
			}
			fewest := fewestMoves(rest.lightestByMoves(&fabric.Previous{Paths: base.Paths()}), 1)
			if !f.Proved || f.Routed != (fewest >= 0) || f.Routed && f.Moved != fewest || i > 0 && failures[i-1].Routed && !f.Routed {
				t.Fatalf("seed %d: %+v, and the optimum is %d", seed, f, fewest)
			} else if !f.Routed {
				lost++
			}
		}
	}
	if lost == 0 {
		t.Error("every failure was survived")
	}
}

// idleParts returns two tiers and an old routing that overloads them,
// and may add hosts with one call between them, or top switches that no call needs.
func idleParts(t *testing.T, seed uint64, hasHosts bool, topOf func(middle int32) int32) (*rearrange.Problem, *fabric.Previous) {
	t.Helper()
	const edges, middles, link = 6, 5, 100
	random := rand.New(rand.NewPCG(seed, 32))
	devices := fabric.Devices{Edge: strings.Fields("a b c d e f"), Middle: strings.Fields("v w x y z")}
	calls := &fabric.CallSet{Capacity: link, IngressNames: devices.Edge, EgressNames: devices.Edge}
	from := &fabric.Previous{}
	for middle := range int32(middles) {
		for _, rate := range []int64{20 + 5*random.Int64N(5), 15 + 5*random.Int64N(5)} {
			shift := random.Int32N(edges)
			for edge := range int32(edges) {
				calls.Calls = append(calls.Calls, fabric.Call{Ingress: edge, Egress: (edge + shift) % edges, Rate: rate})
				from.Middle = append(from.Middle, []int32{middle, middle, random.Int32N(middles)}[random.IntN(3)])
			}
		}
	}
	if !hasHosts { // a file of these rates alone is read in a coarser unit
		calls.Capacity = link / 5
		for i := range calls.Calls {
			calls.Calls[i].Rate /= 5
		}
	} else {
		devices.Hosts = []string{"h0", "h1"}
		calls.IngressNames, calls.EgressNames = append(slices.Clone(devices.Edge), "h0"), append(slices.Clone(devices.Edge), "h1")
		calls.Calls, from.Middle = append(calls.Calls, fabric.Call{Ingress: edges, Egress: edges, Rate: 1}), append(from.Middle, fabric.NewCall)
	}
	if topOf != nil {
		devices.Top = strings.Fields("p q r s t")
	}
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		for host := range int32(len(devices.Hosts)) {
			yield(fabric.CableID{Lower: fabric.Device{Index: host}}, link)
		}
		for i := range int32(edges * middles) {
			yield(fabric.CableID{Lower: fabric.Device{Tier: fabric.EdgeTier, Index: i / middles}, Upper: i % middles}, calls.Capacity)
		}
		for middle := int32(0); topOf != nil && middle < middles; middle++ {
			yield(fabric.CableID{Lower: fabric.Device{Tier: fabric.MiddleTier, Index: middle}, Upper: topOf(middle)}, 1)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := rearrange.NewProblemOn(calls, topology)
	if err != nil {
		t.Fatal(err)
	}
	return problem, from
}

func TestIdlePartsChangeNoRerouting(t *testing.T) {
	inPlanes, meshed := func(middle int32) int32 { return middle }, func(int32) int32 { return 0 }
	for seed := range uint64(testsize.Of(4, 30)) {
		reroute := func(hasHosts bool, topOf func(int32) int32) *rearrange.Rerouting {
			problem, from := idleParts(t, seed, hasHosts, topOf)
			change := rearrange.Change{Options: rearrange.Options{Steps: 5e5}, From: from, Plan: true, Overload: seed%2 == 0}
			r, err := problem.Reroute(t.Context(), change)
			if err != nil {
				t.Fatal(seed, err)
			}
			return r
		}
		want := reroute(false, nil)
		for _, got := range []*rearrange.Rerouting{reroute(true, nil), reroute(false, inPlanes)} {
			if got.Moved != want.Moved || got.MovedBound != want.MovedBound || got.Plan.Interrupted != want.Plan.Interrupted {
				t.Errorf("seed %d: %d moves and a bound of %d, against %d and %d", seed, got.Moved, got.MovedBound, want.Moved, want.MovedBound)
			}
		}
		if got := reroute(false, meshed); seed%2 == 1 && got.Moved > want.Moved {
			t.Errorf("seed %d: %d moves under a meshed top, against %d", seed, got.Moved, want.Moved)
		}
	}
}
