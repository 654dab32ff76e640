package blocking

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// tinyModel takes rates in sixtieths, each followed by its share.
func tinyModel(n, r, m int, shape traffic.Shape, load float64, strategy string, ratesAndShares ...float64) *Model {
	var classes []traffic.Class
	for class := range slices.Chunk(ratesAndShares, 2) {
		classes = append(classes, traffic.Class{Rate: big.NewRat(int64(class[0]), 60), Share: class[1]})
	}
	mix, err := traffic.Classes(classes)
	if err != nil {
		panic(err)
	}
	model := &Model{Fabric: fabric.Fabric{Ports: n, Switches: r, Middle: m}, Strategy: builtIn(strategy), Mix: mix, Load: load, Arrivals: 100_000, Splitting: true}
	if model.Pattern.Shape = shape; shape == traffic.Hotspot {
		model.Pattern.HotShare, model.Pattern.HotSwitches = 0.5, 1
	}
	return model
}

func hunting(m *Model) *Model {
	m.Hunt = true
	return m
}

// randomModel may have too many states to solve, or no loss at all.
func randomModel(random *rand.Rand) *Model {
	shape := []traffic.Shape{traffic.UniformPairs, traffic.Permutation, traffic.Hotspot}[random.IntN(3)]
	n, r, count := 2+random.IntN(3), 2+random.IntN(2), 1+random.IntN(4)
	if shape != traffic.Permutation { // all switches are then part of one chain
		n, r, count = 2+random.IntN(2), 2, 1+random.IntN(2)
	}
	if n == 4 {
		count = min(count, 2)
	}
	var classes []float64
	rates := []float64{15, 20, 24, 30, 36, 40, 42, 45, 60, 60}
	for _, i := range random.Perm(len(rates))[:count] {
		share := float64(1 + random.IntN(4))
		if classes != nil && random.IntN(4) == 0 {
			share = math.Pow(10, -2-3*random.Float64())
		}
		if !slices.Contains(classes, rates[i]) {
			classes = append(classes, rates[i], share)
		}
	}
	strategy := []string{online.FirstFit, online.BestFit, online.LeastLoaded, online.Random}[random.IntN(4)]
	m := tinyModel(n, r, n+random.IntN(n), shape, math.Pow(10, 0.2-2.2*random.Float64()), strategy, classes...)
	m.Hunt = random.IntN(4) == 0
	if random.IntN(5) == 0 {
		whole, _ := fabric.Uniform(m.Fabric.Middle, 1, m.Mix.Capacity())
		m.Cabling = whole.Fail(uplink(random.Int32N(int32(m.Fabric.Middle))))
	}
	return m
}

func describe(m *Model) string {
	return fmt.Sprintf("%v %s shape %d load %.3g rates %v of %d shares %.2g hunt %v damaged %v",
		m.Fabric, m.Strategy.Name, m.Pattern.Shape, m.Load, m.Mix.Bands(), m.Mix.Capacity(), m.Mix.Shares(), m.Hunt, m.Cabling != nil)
}

func missedClass() *Model {
	return tinyModel(2, 2, 3, traffic.Permutation, 0.3, online.BestFit, 15, 1, 20, 1, 45, 1, 60, 0.0003)
}

func lightAndScarce() *Model {
	return tinyModel(2, 2, 3, traffic.Permutation, 0.01, online.Random, 15, 1, 20, 1, 45, 1, 60, 0.00003)
}

func bursty() *Model {
	return tinyModel(3, 2, 4, traffic.Permutation, 0.6, online.BestFit, 24, 1, 36, 1, 60, 1)
}

func TestTheSolverAgreesWithAnother(t *testing.T) {
	const uniform, permutation = traffic.UniformPairs, traffic.Permutation
	for want, m := range map[float64]*Model{
		0.013594:   tinyModel(2, 2, 2, uniform, 0.6, online.FirstFit, 30, 1, 60, 1),
		0.031328:   hunting(tinyModel(2, 2, 2, uniform, 0.7, online.FirstFit, 60, 1)),
		2.4825e-13: tinyModel(3, 4, 4, permutation, 0.1, online.BestFit, 24, 1, 36, 1, 60, 1),
		3.0751e-9:  bursty(),
		2.7376e-11: missedClass(),
		6.3650e-10: lightAndScarce(),
	} {
		if l, ok := exactLosses(m, 50_000); !ok || math.Abs(l.fabricBlocking()/want-1) > 1e-4 {
			t.Errorf("%s: %v, want %v", describe(m), l.fabricBlocking(), want)
		}
	}
}

func TestHuntingHasTheExactValues(t *testing.T) {
	for _, c := range []struct {
		model        *Model
		port, fabric float64
	}{
		{tinyModel(3, 1, 3, traffic.UniformPairs, 0.8, online.FirstFit, 60, 1), 0.268406, 0}, // Erlang B
		{tinyModel(2, 2, 2, traffic.UniformPairs, 0.7, online.FirstFit, 60, 1), 0.344880, 0.031328},
		{tinyModel(2, 2, 2, traffic.UniformPairs, 0.6, online.FirstFit, 30, 1, 60, 1), 0.273173, 0.042136},
	} {
		m := hunting(c.model)
		m.Splitting = false
		got := pooled(t, m, 1, 4).Total()
		if math.Abs(got.Port.Value-c.port) > 0.004 || math.Abs(got.Fabric.Value-c.fabric) > 0.002 {
			t.Errorf("%s: %+v", describe(m), got)
		}
		m.Splitting, m.Arrivals = true, 100 // so few that no loss counts as common
		if got := pooled(t, m, 1, 4).Total(); math.Abs(got.Fabric.Value-c.fabric) > 0.2*c.fabric {
			t.Errorf("by splitting, %s: %+v", describe(m), got)
		}
	}
}

func TestLimitsHoldWhereLossIsHardToFind(t *testing.T) {
	for exact, m := range map[float64]*Model{2.7376e-11: missedClass(), 6.3650e-10: lightAndScarce(), 3.0751e-9: bursty()} {
		for _, m.Arrivals = range []int64{50, 3000} {
			got := pooled(t, m, 2, 5).Total()
			if got.Fabric.Low > exact || got.Fabric.High < exact || got.Fabric.High > 1e-3 {
				t.Errorf("%s, %d arrivals: %+v, want %v", describe(m), m.Arrivals, got, exact)
			}
		}
	}
}

func TestTheTotalAllowsForAClassThatWasNeverFound(t *testing.T) {
	var s Summary
	for range 10 {
		found := Rare{Lost: 4e-12, Squares: 16e-24 / 20, Ceiling: 1e-9}
		s.Add(&Tally{Classes: []Count{{MaxRate: 0.5, Offered: 990}, {MaxRate: 1, Offered: 10}}, Rare: []Rare{found, {Ceiling: 1e-7}}})
	}
	if got := s.Total(); got.Trusted || got.Fabric.High < 2e-7 || !s.Classes()[0].Trusted {
		t.Errorf("%+v", got)
	}
}

func TestTrustGoesByThePilots(t *testing.T) {
	const even, oneBurst = 1e-18 / 20, 1e-18
	for _, c := range []struct{ own, pilot float64 }{{even, oneBurst}, {oneBurst, even}} {
		var s Summary
		for range 5 {
			r := Rare{Lost: 1e-9, Squares: c.own, Ceiling: 1e-9, Checks: &Checks{Pilot: 1e-9, PilotSquares: c.pilot, Share: 1}}
			s.Add(&Tally{Classes: []Count{{MaxRate: 1, Offered: 1000}}, Rare: []Rare{r}})
		}
		if got := s.Total(); got.Trusted != (c.pilot == even) {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func TestNoClassThatTheSolverLosesIsProvedSafe(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(3, 0)), 0
	for range 400 {
		m := randomModel(random)
		none := m.NoLoss()
		if !slices.Contains(none, true) {
			continue
		}
		l, ok := exactLosses(m, 500)
		for class := 0; ok && class < len(none); class++ {
			if none[class] && l.lost[class] > 0 {
				t.Errorf("%s loses class %d", describe(m), class)
			} else if none[class] {
				proved++
			}
		}
	}
	if proved < 50 {
		t.Errorf("only %d classes were checked", proved)
	}
}

// BenchmarkCoverage puts ten trials' limits against the exact values of 200 random models in which calls can be lost.
func BenchmarkCoverage(b *testing.B) {
	const models, mostStates, lowestWanted = 200, 8_000, 1e-12
	random := rand.New(rand.NewPCG(4, 0))
	var all, held, trusted, covered, wanted, wantedAndTrusted float64
	for b.Loop() {
		for end := all + models; all < end; {
			m := randomModel(random)
			l, ok := exactLosses(m, mostStates)
			if !ok || sum(l.lost) == 0 {
				continue
			}
			m.Arrivals = 10_000
			exact, got := l.fabricBlocking(), pooled(b, m, random.Uint64(), 10).Total()
			count := func(counter *float64, holds bool) {
				if holds {
					*counter++
				}
			}
			all++
			count(&held, exact <= got.Fabric.High)
			count(&trusted, got.Trusted)
			count(&covered, got.Trusted && got.Fabric.Low <= exact && exact <= got.Fabric.High)
			count(&wanted, exact > lowestWanted)
			count(&wantedAndTrusted, exact > lowestWanted && got.Trusted)
		}
	}
	b.ReportMetric(100*covered/trusted, "%-of-trusted-cover")
	b.ReportMetric(100*held/all, "%-of-upper-limits-hold")
	b.ReportMetric(100*wantedAndTrusted/wanted, "%-above-1e-12-trusted")
}

// uplink is the way up from ingress 0 to a middle switch.
func uplink(middle int32) fabric.Hop {
	return fabric.Hop{CableID: fabric.CableID{Lower: fabric.Device{Tier: fabric.EdgeTier}, Upper: middle}}
}
