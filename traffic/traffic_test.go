package traffic

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func TestPortableFunctionsMatchMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		x := 80*random.Float64() - 40
		if got, want := exp(x), math.Exp(x); math.Abs(got/want-1) > 1e-13 {
			t.Fatalf("exp(%v) = %v, want %v", x, got, want)
		}
		if got := log(math.Exp(x)); math.Abs(got-x) > 1e-13 {
			t.Fatalf("log(exp(%v)) = %v", x, got)
		}
	}
}

func TestMixesHaveTheirMeanAndBands(t *testing.T) {
	mixes := ReadyMixes()
	for _, shape := range []float64{1, 2.5} {
		mix, err := Pareto(big.NewRat(1, 30), big.NewRat(1, 2), shape)
		if err != nil {
			t.Fatal(err)
		}
		mixes = append(mixes, ReadyMix{Name: "pareto", Mix: mix})
	}
	skewed, err := Classes([]Class{{big.NewRat(1, 3), 9}, {big.NewRat(1, 1), 1}})
	if err != nil || math.Abs(skewed.Mean()-0.4) > 1e-12 {
		t.Fatalf("mean %v, %v", skewed.Mean(), err)
	}
	for _, m := range append(mixes, ReadyMix{Name: "skewed", Mix: skewed}) {
		const draws = 200_000
		random, sum := rand.NewPCG(2, 2), 0.0
		for range draws {
			rate, band := m.Mix.draw(random)
			if b := m.Mix.bands[band]; rate < b.Min || rate > b.Max || rate > m.Mix.capacity {
				t.Fatalf("%s: rate %d in band %v", m.Name, rate, b)
			}
			sum += float64(rate) / float64(m.Mix.capacity)
		}
		if math.Abs(sum/draws/m.Mix.Mean()-1) > 0.015 {
			t.Errorf("%s: drew a mean of %v, want %v", m.Name, sum/draws, m.Mix.Mean())
		}
	}
}

func TestHoldingTimesHaveMeanOne(t *testing.T) {
	for name, c := range map[string]struct {
		draw   *Holding
		median float64
	}{
		"exponential": {Exponential(), math.Ln2}, "deterministic": {Deterministic(), 1},
		"lognormal": {Lognormal(1), math.Exp(-0.5)}, "pareto": {ParetoHolding(3), 2 * math.Cbrt(2) / 3},
	} {
		random, times, sum := rand.NewPCG(3, 3), make([]float64, 100_000), 0.0
		for i := range times {
			times[i] = c.draw.Draw(random)
			sum += times[i]
		}
		slices.Sort(times)
		if mean, median := sum/float64(len(times)), times[len(times)/2]; math.Abs(mean-1) > 0.015 || math.Abs(median-c.median) > 0.015 {
			t.Errorf("%s: mean %v, median %v", name, mean, median)
		}
	}
}

var patterns = []Pattern{{Shape: UniformPairs}, {Shape: Permutation}, {Shape: Hotspot, HotShare: 0.5, HotSwitches: 1}, {Shape: AllToAll}}

func TestPatterns(t *testing.T) {
	const draws = 50_000
	f := fabric.Fabric{Ports: 3, Switches: 5}
	for _, pattern := range patterns {
		source, err := NewSource(f, pattern, ReadyMixes()[0].Mix, 1)
		if err != nil {
			t.Fatal(err)
		}
		pairs, inPorts := map[[2]int32]float64{}, map[int32]float64{}
		var a Arrival
		for range draws {
			if source.Next(&a); a.InPort/3 != a.Ingress || a.OutPort/3 != a.Egress {
				t.Fatalf("%+v: the ports are not its switches'", a)
			}
			pairs[[2]int32{a.Ingress, a.Egress}] += 1.0 / draws
			inPorts[a.InPort] += 1.0 / draws
		}
		for pair, share := range pairs {
			want := [...]float64{UniformPairs: 0.04, Permutation: 0.2, Hotspot: 0.02, AllToAll: 0.04}[pattern.Shape]
			if pattern.Shape == Hotspot && pair[1] == 0 {
				want = 0.12
			}
			if math.Abs(share-want) > 0.006 {
				t.Errorf("shape %d: pair %v has %v, want %v", pattern.Shape, pair, share, want)
			}
		}
		for port := range int32(15) {
			if math.Abs(inPorts[port]-1.0/15) > 0.006 {
				t.Errorf("shape %d: port %d has %v", pattern.Shape, port, inPorts[port])
			}
		}
	}
}

// packs reports by brute force whether rates fit into the room of some ports.
func packs(rates, room []int64) bool {
	if len(rates) == 0 {
		return true
	}
	for i := range room {
		if room[i] -= rates[0]; room[i] >= 0 && packs(rates[1:], room) {
			return true
		}
		room[i] += rates[0]
	}
	return false
}

func checkPorts(t *testing.T, calls *fabric.CallSet, ports int) (total float64) {
	t.Helper()
	at := map[[2]int32][]int64{}
	for _, c := range calls.Calls {
		at[[2]int32{0, c.Ingress}] = append(at[[2]int32{0, c.Ingress}], c.Rate)
		at[[2]int32{1, c.Egress}] = append(at[[2]int32{1, c.Egress}], c.Rate)
		total += calls.InLinks(c.Rate)
	}
	for sw, rates := range at {
		slices.Sort(rates)
		slices.Reverse(rates)
		if !packs(rates, slices.Repeat([]int64{calls.Capacity}, ports)) {
			t.Fatalf("%v at %v do not pack into %d ports", rates, sw, ports)
		}
	}
	return total
}

func TestCallSetsRespectThePorts(t *testing.T) {
	f := fabric.Fabric{Ports: 3, Switches: 8}
	for seed := range uint64(10) {
		for _, pattern := range patterns {
			for utilization, least := range map[float64]float64{0.5: 0.49, 1: 0.88} {
				calls, err := Fill(f, pattern, ReadyMixes()[0].Mix, utilization, seed)
				if err != nil {
					t.Fatal(err)
				}
				if filled := checkPorts(t, calls, f.Ports) / 24; filled < least || filled > utilization+1e-9 {
					t.Errorf("shape %d filled %v, want up to %v", pattern.Shape, filled, utilization)
				}
			}
		}
		planted, err := Planted(f, 3, seed)
		if err != nil || math.Abs(checkPorts(t, planted, f.Ports)-24) > 1e-9 {
			t.Errorf("a planted set does not fill its ports: %v", err)
		}
	}
	for n := 1; n < 8; n++ {
		checkPorts(t, WorstPorts(n), n)
		if calls := WorstLoad(n); calls.Load() != int64(n)*calls.Capacity {
			t.Errorf("the load of WorstLoad(%d) is not n", n)
		}
	}
}
