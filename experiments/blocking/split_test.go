package blocking

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

func splitModel(t testing.TB, n, r, m int, load float64, strategy string, tenths ...int64) *Model {
	var classes []traffic.Class
	for i, rate := range tenths {
		classes = append(classes, traffic.Class{Rate: big.NewRat(rate, 10), Share: float64(int(1) << (len(tenths) - 1 - i))})
	}
	mix, err := traffic.Classes(classes)
	s, lookupErr := online.Lookup(strategy)
	if err != nil || lookupErr != nil {
		t.Fatal(err, lookupErr)
	}
	return &Model{Fabric: fabric.Fabric{Ports: n, Switches: r, Middle: m}, Strategy: s, Mix: mix, Load: load, Arrivals: 100_000, Splitting: true}
}

func pooled(t testing.TB, m *Model, seed uint64, replications int) *Summary {
	s, err := Replicate(t.Context(), m, seed, replications)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// oneSwitch solves the birth and death chain of C(n, 1, m) for whole-link calls.
func oneSwitch(n, m int, load float64) float64 {
	chance, accepted, last := 1.0, 0.0, 0.0
	for calls := range m + 1 {
		free := float64(n-calls) / float64(n)
		last = chance * free * free
		accepted, chance = accepted+last, last*load*float64(n)/float64(calls+1)
	}
	return last / accepted
}

type exactCase struct {
	n, r, m  int
	load     float64
	strategy string
	exact    float64 // from solving the Markov chain
}

var exactCases = []exactCase{
	{3, 3, 4, 0.7, online.FirstFit, 1.5227e-5},
	{4, 2, 5, 0.2, online.FirstFit, 1.6187e-9},
	{16, 1, 14, 0.3, online.BestFit, oneSwitch(16, 14, 0.3)},
	{10, 2, 14, 0.7, online.Random, 3.4422e-11},
	{3, 3, 4, 0.1, online.FirstFit, 4.8150e-10},
	{30, 1, 22, 0.5, online.FirstFit, 8.5873e-11},
	{5, 2, 7, 0.5, online.FirstFit, 3.9834e-12},
	{4, 2, 6, 0.7, online.FirstFit, 5.1316e-14},
}

func TestSplittingFindsExactValues(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, c := range exactCases[:testSize(2, 4)] {
		m := splitModel(t, c.n, c.r, c.m, c.load, c.strategy, 10)
		m.Arrivals = 30_000
		if got := pooled(t, m, 1, 4).Total(); !got.Trusted || math.Abs(got.Fabric.Value/c.exact-1) > 0.25 || got.Fabric.Low > c.exact || got.Fabric.High < c.exact {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func TestSplittingAgreesWithPlainSimulation(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	uniform, _ := traffic.Uniform(big.NewRat(1, 10), big.NewRat(9, 10))
	pareto, _ := traffic.Pareto(big.NewRat(1, 10), big.NewRat(1, 1), 0.7)
	whole, _ := fabric.Uniform(4, 1, 10)
	for i, change := range []func(*Model){
		func(*Model) {},
		func(m *Model) { m.Mix = uniform },
		func(m *Model) {
			m.Mix, m.Pattern = pareto, traffic.Pattern{Shape: traffic.Hotspot, HotShare: 0.5, HotSwitches: 1}
		},
		func(m *Model) {
			m.Pattern.Shape, m.Cabling = traffic.Permutation, whole.Fail(uplink(1))
		},
	} {
		m := splitModel(t, 4, 3, 4, 0.8, []string{online.LeastLoaded, online.BestFit, online.Random, online.FirstFit}[i], 3, 5, 9)
		change(m)
		m.Arrivals = 200 // so few that no loss counts as common
		split := pooled(t, m, 1, testSize(2, 10))
		m.Splitting, m.Arrivals = false, testSize[int64](50_000, 300_000)
		plain := pooled(t, m, 2, 6)
		want := append(plain.Classes(), plain.Total())
		for class, got := range append(split.Classes(), split.Total()) {
			w := want[class].Fabric
			isApart := got.Fabric.High < w.Low || got.Fabric.Low > w.High
			isOff := math.Abs(got.Fabric.Value/w.Value-1) > 0.5
			isWide := testSize(false, true) && got.Fabric.High > 1.5*got.Fabric.Value // two replications cannot be narrow
			if isTotal := class == len(want)-1; isApart || isTotal && (isOff || isWide) {
				t.Errorf("case %d, class %d: %+v, but plain simulation has %+v", i, class, got, w)
			}
		}
	}
}

func TestAnEstimateFromAFewPathsIsNotTrusted(t *testing.T) {
	c := exactCases[len(exactCases)-1]
	m := splitModel(t, c.n, c.r, c.m, c.load, c.strategy, 10)
	m.Arrivals = 1000
	if got := pooled(t, m, 1, 3).Total(); got.Trusted || got.Fabric.Low != 0 || got.Fabric.High < c.exact || got.Fabric.High > 0.003 {
		t.Errorf("%+v", got)
	}
}

// A proof must hold at its own m under overload, and Clos's must be tight.
func TestNoLossIsNeverClaimedWhereLossIsSeen(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, tenths := range [][]int64{{10}, {4}, {3, 5}, {6, 10}, {2, 7}} {
		for _, s := range online.Strategies() {
			m := splitModel(t, 3, 3, 1, 3, s.Name, tenths...)
			m.Splitting, m.Arrivals = false, 5000
			for ; m.Fabric.Middle < 19; m.Fabric.Middle++ {
				none := m.NoLoss()
				if !slices.Contains(none, true) {
					continue
				}
				for class, losses := range pooled(t, m, 1, 2).Classes() {
					if none[class] && (losses.FabricLost > 0 || !losses.NoneProved) {
						t.Fatalf("%s on %v with %v: %+v", s.Name, m.Fabric, tenths, losses)
					}
				}
				if !slices.Contains(none, false) {
					break
				}
			}
			if want := map[string]int{online.Rearrange: 3, online.Random: 5}[s.Name]; len(tenths) == 1 && want > 0 && m.Fabric.Middle != want {
				t.Errorf("%s is proved from m = %d, want %d", s.Name, m.Fabric.Middle, want)
			}
		}
	}
}

// BenchmarkExactValues takes ten replications on a new seed each time.
func BenchmarkExactValues(b *testing.B) {
	for _, c := range exactCases {
		b.Run(fmt.Sprintf("%.1e", c.exact), func(b *testing.B) {
			var seed, trusted, covered, worst float64
			for b.Loop() {
				seed++
				got := pooled(b, splitModel(b, c.n, c.r, c.m, c.load, c.strategy, 10), uint64(seed), 10).Total()
				if got.Trusted {
					trusted, worst = trusted+1, max(worst, math.Abs(got.Fabric.Value/c.exact-1))
				}
				if got.Fabric.Low <= c.exact && c.exact <= got.Fabric.High {
					covered++
				}
			}
			b.ReportMetric(trusted, "trusted")
			b.ReportMetric(covered, "covered")
			b.ReportMetric(100*worst, "worst-error-%")
		})
	}
}

// BenchmarkSplitting sets its time against what plain simulation, timed in the same run, would need for as narrow an interval
// if its losses were independent.
func BenchmarkSplitting(b *testing.B) {
	for _, m := range []*Model{
		splitModel(b, 8, 8, 11, 1.5, online.FirstFit, 10), splitModel(b, 8, 8, 10, 0.8, online.FirstFit, 1, 4, 10),
		splitModel(b, 16, 16, 17, 1, online.FirstFit, 10), splitModel(b, 32, 32, 30, 1, online.FirstFit, 10),
	} {
		b.Run(fmt.Sprint(m.Fabric, len(m.Mix.Bands())), func(b *testing.B) {
			plain := *m
			plain.Splitting, plain.Arrivals = false, 1_000_000
			start := time.Now()
			base := pooled(b, &plain, 1, 2).Total()
			perAccepted := time.Since(start).Seconds() / float64(base.Offered-base.PortLost)
			for b.Loop() {
				start := time.Now()
				got := pooled(b, m, 1, 10).Total().Fabric
				width := got.Value/got.Low - 1 // which is at 95%, as the 1.96 below is
				b.ReportMetric(math.Log10(got.Value), "log10-blocking")
				b.ReportMetric(100*width, "+%")
				b.ReportMetric(1.96*1.96/(width*width)/got.Value*perAccepted/time.Since(start).Seconds(), "times-faster")
			}
		})
	}
}

func TestTheTheoremsAreNotAboutADamagedFabric(t *testing.T) {
	m := splitModel(t, 2, 2, 3, 0.9, online.FirstFit, 10)
	if !m.NoLoss()[0] {
		t.Error("Clos's theorem is not applied to C(2, 2, 3)")
	}
	whole, _ := fabric.Uniform(3, 1, m.Mix.Capacity())
	m.Cabling = whole.Fail(fabric.Device{Tier: fabric.MiddleTier}, fabric.Device{Tier: fabric.MiddleTier, Index: 1})
	if m.NoLoss()[0] {
		t.Error("it is applied with one middle switch left")
	}
}
