package paths

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// sprayed returns the shares of a flow on each leg of its routes, in rising order, or nothing if it has no route.
func sprayed(t *testing.T, topology *fabric.Topology, from, to int32) (legs [4][]float64) {
	r := New(topology, 0, 1, 10).NewRouter()
	if !r.Joins(from, to) {
		return legs
	}
	pair := [2]End{{{from, None}}, {{to, None}}}
	spray, err := r.Spray(t.Context(), [][2]End{pair}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, use := range r.shares(pair) {
		hop := r.Hop(use.Link)
		leg := int(hop.Lower.Tier - fabric.EdgeTier)
		if hop.Direction == fabric.Down {
			leg = 3 - leg
		}
		if topology.CapacityOf(hop) == 0 {
			t.Fatalf("%+v is down, and carries %v", hop, use.Weight)
		}
		legs[leg] = append(legs[leg], use.Weight)
		slices.Sort(legs[leg])
	}
	var folded []float64
	for _, use := range spray.Uses[0] {
		folded = append(folded, slices.Repeat([]float64{use.Weight}, int(spray.Alike[use.Link]))...)
	}
	if all := slices.Concat(legs[:]...); !slices.Equal(slices.Sorted(slices.Values(folded)), slices.Sorted(slices.Values(all))) {
		t.Fatalf("the links that stand for others carry %v, and all links %v", folded, all)
	}
	return legs
}

func TestTheSharesOfASprayedFlowSumToOneOnEachLeg(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	whole, _ := fabric.Pods{Edges: 4, Pod: 2, Middle: 3, Top: 2, Parallel: 2}.Topology(10)
	cables := New(whole, 0, 1, 10).Cables
	for trial := range 200 {
		topology, to := whole, 1+random.Int32N(3)
		for range random.IntN(20) {
			topology = topology.Fail(cables[random.IntN(len(cables))])
		}
		for leg, shares := range sprayed(t, topology, 0, to) {
			sum := 0.0
			for _, share := range shares {
				sum += share
			}
			if mayBeIdle := to == 1 && (leg == 1 || leg == 2); math.Abs(sum-1) > 1e-12 && (sum != 0 || !mayBeIdle) {
				t.Fatalf("trial %d: leg %d carries %v", trial, leg, shares)
			}
		}
	}
}

// Each of two planes takes a half. One has lost a way down, so its other top switch takes all of that half.
func TestEachSwitchSplitsEquallyAmongTheCablesThatLeadOn(t *testing.T) {
	topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: 2, Top: 2, Parallel: 1}.Topology(10)
	topology = topology.Fail(fabric.CableID{Lower: fabric.Device{Tier: fabric.MiddleTier, Index: 2}})
	want := [][]float64{{0.5, 0.5}, {0.25, 0.25, 0.5}, {0.25, 0.25, 0.5}, {0.5, 0.5}}
	if got := sprayed(t, topology, 0, 1); !slices.EqualFunc(got[:], want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}
