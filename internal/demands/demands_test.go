package demands

import (
	"math"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// A rack on the leaves a and b sends 60 to the leaf c. The cable from c to spine 0 is the slow one.
func rackToLeaf(t *testing.T) (*Traffic, *fabric.CallSet) {
	devices := fabric.Devices{Edge: []string{"a", "b", "c"}, Middle: []string{"s0", "s1"}}
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		for i, capacity := range []int64{100, 100, 100, 100, 20, 100} {
			yield(fabric.CableID{Lower: fabric.Device{Tier: fabric.EdgeTier, Index: int32(i / 2)}, Upper: int32(i % 2)}, capacity)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	calls := &fabric.CallSet{Capacity: 100, IngressNames: []string{"a", "b"}, EgressNames: []string{"c"}}
	return On(&fabric.Demands{List: []fabric.Call{{Rate: 60}}, Ends: [2][]fabric.End{
		{{Name: "rack", Members: []int32{0, 1}, IsCut: true}}, {{Name: "c", Members: []int32{0}}},
	}}, topology.For(calls)), calls
}

func TestFiguresWorkedByHand(t *testing.T) {
	traffic, _ := rackToLeaf(t)
	// Weighted, a leaf sends 20 parts of 120 by spine 0. After s0, s1, a and b come the cables, and a's to s1 is the second.
	for isWeighted, want := range map[bool][]float64{
		false: {1.5, 0.6, 3, 1.5, 1.5, 0.75, 2.25, 0.75, 2.25, 0.6, 3},
		true:  {0.5, 0.6, 3, 0.5, 0.5, 0.55, 1.75, 0.55, 1.75, 0.6, 3},
	} {
		o, err := traffic.Survive(t.Context(), isWeighted, func(int, int) {})
		if err != nil {
			t.Fatal(err)
		}
		isNear := func(s State, want float64) bool { return math.Abs(s.Fullest-want) < 1e-9 }
		if got := append([]State{o.Today}, o.Failures...); !slices.EqualFunc(got, want, isNear) {
			t.Errorf("weighted %v: got %v, want %v", isWeighted, got, want)
		}
	}
}

func TestADemandIsCutAfreshAndKeepsThePathsOfItsPairs(t *testing.T) {
	traffic, calls := rackToLeaf(t)
	calls.Calls = traffic.Cut().Calls
	if want := []fabric.Call{{Rate: 30}, {Ingress: 1, Rate: 30}}; !slices.Equal(calls.Calls, want) {
		t.Fatalf("today's calls are %v", calls.Calls)
	}
	recut := traffic.Recutter(calls, fabric.Paths{Middle: []int32{0, 1}})
	now, before := recut(traffic.Topology.Fail(fabric.Device{Tier: fabric.EdgeTier}))
	if !slices.Equal(now.Calls, []fabric.Call{{Ingress: 1, Rate: 60}}) || !slices.Equal(before.Middle, []int32{1}) {
		t.Errorf("without a, the calls are %v and were on %v", now.Calls, before.Middle)
	}
}
