package tiers

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

// truePeak returns how full the fullest hop is, hosts' included. If the calls were rounded, it takes the kindest
// truth behind them: each rate is nearly a unit less, and each slow cable nearly a unit more.
func truePeak(calls *fabric.CallSet, t *fabric.Topology, paths fabric.Paths) (peak float64) {
	var lost float64
	if calls.Rounded {
		lost = 63.0 / 64
	}
	loads := map[fabric.Hop]float64{}
	for i, call := range calls.Calls {
		for _, hop := range t.Hops(nil, call, paths.At(i)) {
			loads[hop] += float64(call.Rate) - lost
			capacity := min(float64(t.CapacityOf(hop))+lost, float64(calls.Capacity))
			peak = max(peak, loads[hop]/capacity)
		}
	}
	return peak
}

func TestBoundsOnMovesAndPeakAgainstBruteForce(t *testing.T) {
	// Rounding counts for more where the limits are above the capacities.
	for rounded, fill := range map[bool]fabric.Share{false: {Load: 1, Capacity: 1}, true: {Load: 3, Capacity: 2}} {
		random := rand.New(rand.NewPCG(2, 24))
		movesReached, peakReached := 0, map[fabric.Tier]int{}
		for trial := range uint64(250) {
			calls, topology := tiny.Tiers(random)
			calls.Rounded = rounded
			if !tiny.EveryRouting(calls, topology, func(fabric.Paths, fabric.Share) {}) {
				continue
			}
			n := New(calls, topology)
			homes := n.Hashed(trial)
			homePaths := n.Paths(homes)
			lightest, fewest := math.Inf(1), math.MaxInt
			tiny.EveryRouting(calls, topology, func(paths fabric.Paths, _ fabric.Share) {
				peak := truePeak(calls, topology, paths)
				lightest = min(lightest, peak)
				if peak <= fill.Float() {
					fewest = min(fewest, differences(paths, homePaths))
				}
			})
			bound, moves := n.LeastPeak(), n.LeastMoves(homes, n.Limits(fill))
			if bound.Peak.Float() > lightest || moves > fewest {
				t.Fatalf("trial %d, rounded %v: bounds %v and %d, optima %v and %d", trial, rounded, bound, moves, lightest, fewest)
			}
			if moves == fewest && moves > 0 {
				movesReached++
			}
			if bound.Peak.Float() == lightest {
				peakReached[bound.Above]++
			}
		}
		if !rounded && (movesReached < 20 || len(peakReached) < 3) {
			t.Errorf("moves were reached %d times, and peaks above each tier %v times", movesReached, peakReached)
		}
	}
}

func differences(a, b fabric.Paths) (calls int) {
	for i := range a.Middle {
		if a.At(i) != b.At(i) {
			calls++
		}
	}
	return calls
}

// mostLinksOfAPod counts the hops in use above each of the two pods, in each direction.
func mostLinksOfAPod(calls *fabric.CallSet, t *fabric.Topology, paths fabric.Paths) (most int) {
	used, links := map[fabric.Hop]bool{}, map[[2]int32]int{}
	for i, call := range calls.Calls {
		for _, hop := range t.Hops(nil, call, paths.At(i)) {
			if hop.Lower.Tier == fabric.MiddleTier && !used[hop] {
				side := [2]int32{hop.Lower.Index / 2, int32(hop.Direction)}
				used[hop] = true
				links[side]++
				most = max(most, links[side])
			}
		}
	}
	return most
}

func TestLinksOutOfAPodAgainstBruteForce(t *testing.T) {
	random, reached := rand.New(rand.NewPCG(3, 24)), 0
	for trial := range 500 {
		calls, topology := tiny.Tiers(random)
		fewest := math.MaxInt
		tiny.EveryRouting(calls, topology, func(paths fabric.Paths, peak fabric.Share) {
			if peak.Load <= peak.Capacity {
				fewest = min(fewest, mostLinksOfAPod(calls, topology, paths))
			}
		})
		links, _ := New(calls, topology).LinksOutOfAPod()
		if links > fewest {
			t.Fatalf("trial %d: a bound of %d links, but %d are enough", trial, links, fewest)
		}
		if links == fewest && links > 1 {
			reached++
		}
	}
	if reached < 10 {
		t.Errorf("the bound reached only %d optima", reached)
	}
}

// widestPath tries every path of a call.
func widestPath(calls *fabric.CallSet, t *fabric.Topology, call fabric.Call) (widest int64) {
	for _, path := range tiny.PathsOf(t, call) {
		width := calls.Capacity
		for _, hop := range t.Hops(nil, call, path) {
			width = min(width, t.CapacityOf(hop))
		}
		widest = max(widest, width)
	}
	return widest
}

func TestFirstTooLargeAgainstEveryPath(t *testing.T) {
	random, tooSlow := rand.New(rand.NewPCG(4, 24)), 0
	for trial := range 200 {
		calls, topology := tiny.Tiers(random)
		n := New(calls, topology)
		widest := func(call fabric.Call) int64 { return widestPath(calls, topology, call) }
		want := slices.IndexFunc(calls.Calls, func(call fabric.Call) bool { return widest(call) < call.Rate })
		got, width := n.FirstTooLarge(false)
		if got != want || got >= 0 && width != widest(calls.Calls[got]) {
			t.Fatalf("trial %d: call %d with a width of %d, want call %d", trial, got, width, want)
		}
		if width > 0 {
			tooSlow++
		}
		want = slices.IndexFunc(calls.Calls, func(call fabric.Call) bool { return widest(call) == 0 })
		if got, _ := n.FirstTooLarge(true); got != want {
			t.Fatalf("trial %d: call %d has no path, want call %d", trial, got, want)
		}
		calls.Rounded = true // which alone may put a rate one unit above a cable
		if got, _ := New(calls, topology).FirstTooLarge(false); got >= 0 && calls.Calls[got].Rate <= widest(calls.Calls[got])+1 {
			t.Fatalf("trial %d: call %d is refused for its rounding", trial, got)
		}
	}
	if tooSlow == 0 {
		t.Error("no call ever had only slow paths")
	}
}
