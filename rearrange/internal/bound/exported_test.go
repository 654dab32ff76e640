package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// lightestFill tries every bin for every item, and returns the least share to which the fullest bin is filled.
func lightestFill(weights, sizes, loads []int64) float64 {
	if len(weights) == 0 {
		return 0
	}
	least := math.Inf(1)
	for bin, size := range sizes {
		loads[bin] += weights[0]
		if fill := float64(loads[bin]) / float64(size); fill < least {
			least = min(least, max(fill, lightestFill(weights[1:], sizes, loads)))
		}
		loads[bin] -= weights[0]
	}
	return least
}

func TestColorsAndPeakAreForcedByTheirVertexAndNearlyAlwaysTheBest(t *testing.T) {
	random, missed := rand.New(rand.NewPCG(2, 2)), 0
	for range 1000 {
		edges, palette := make([]graph.Edge, 1+random.IntN(9)), 1+random.IntN(3)
		for i := range edges {
			edges[i] = graph.Edge{U: random.Int32N(4) / 3, V: 2 + random.Int32N(2), Weight: 3 + random.Int64N(12)}
		}
		g := graph.New(edges, 4, 2, 20)
		var bins []int
		var peaks []float64
		for v := range int32(g.Vertices) {
			weights := g.WeightsByVertex()(v)
			bins = append(bins, fewestBins(weights, g.Capacity))
			peaks = append(peaks, lightestFill(weights, slices.Repeat([]int64{1}, palette), make([]int64, palette)))
		}
		colors, u := Colors(g)
		peak, v := Peak(g, palette)
		if colors > bins[u] || float64(peak) > peaks[v] {
			t.Fatalf("%v: %d colors at %d of %v, and on %d a peak of %d at %d of %v", g.Edges, colors, u, bins, palette, peak, v, peaks)
		} else if colors < slices.Max(bins) || float64(peak) < slices.Max(peaks) {
			missed++
		}
	}
	if missed > 50 {
		t.Errorf("the bounds fell short %d times", missed)
	}
}

func TestLeastShareIsNeverAboveBruteForceAndMostlyMeetsIt(t *testing.T) {
	random, missed := rand.New(rand.NewPCG(3, 3)), 0
	for range 2000 {
		weights, sizes := make([]int64, 1+random.IntN(6)), make([]int64, 1+random.IntN(4))
		var total int64
		for i := range weights {
			weights[i] = 1 + random.Int64N(12)
			total += weights[i]
		}
		for i := range sizes {
			sizes[i] = []int64{4, 7, 10, 10, 23}[random.IntN(5)]
		}
		slices.Sort(weights)
		slices.Reverse(weights)
		lightest := lightestFill(weights, sizes, make([]int64, len(sizes)))
		least := Sizes(sizes).LeastShare(weights, total, fabric.Share{Capacity: 1})
		if least.Float() > lightest || lightest <= 1 && !Sizes(sizes).MightHold(weights) {
			t.Fatalf("%v fill %v to %v, but the bound is %v or they are refused", weights, sizes, lightest, least)
		} else if least.Float() < lightest {
			missed++
		}
	}
	if missed > 400 {
		t.Errorf("the bound fell short %d times", missed)
	}
}
