package fabric_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func edge(index int32) fabric.Device { return fabric.Device{Tier: fabric.EdgeTier, Index: index} }

// twoWays has ingresses a and b, and egresses b, a and c.
func twoWays() *fabric.CallSet {
	return &fabric.CallSet{
		Capacity: 10, IngressNames: []string{"a", "b"}, EgressNames: []string{"b", "a", "c"},
		Calls: []fabric.Call{{Ingress: 0, Egress: 0, Rate: 6}, {Ingress: 1, Egress: 1, Rate: 3}, {Ingress: 0, Egress: 2, Rate: 1}},
	}
}

// unequal gives every direction a capacity of its own, and lists the cables out of order.
func unequal(t *testing.T) *fabric.Topology {
	var cables []fabric.Cable
	for side, switches := range []int32{2, 3} {
		for index := range switches {
			sw := fabric.Switch{Side: fabric.Side(side), Index: index}
			cables = append(cables, fabric.Cable{Switch: sw, Middle: 1, Capacity: 10}, fabric.Cable{Switch: sw, Capacity: 4 + int64(2*side) + int64(index)})
		}
	}
	topology, err := fabric.NewCabling([]string{"s", "t"}, slices.Values(append(cables, fabric.Cable{Capacity: 9})))
	if err != nil {
		t.Fatal(err)
	}
	return topology
}

func TestBindingToCallsChangesNoCapacity(t *testing.T) {
	before := unequal(t).Fail(fabric.Hop{CableID: fabric.CableID{Lower: edge(0), Upper: 1}, Direction: fabric.Down})
	after := before.For(twoWays())
	for i := range int32(8) {
		sw := fabric.Switch{Side: fabric.Side(i / 4), Index: i % 4}
		if got, want := slices.Collect(after.Cables(sw)), slices.Collect(before.Cables(sw)); !slices.Equal(got, want) {
			t.Errorf("%v has %v, want %v", sw, got, want)
		}
		if back, ok := after.SwitchAt(after.End(sw), sw.Side); !ok || back != sw {
			t.Errorf("%v came back as %v", sw, back)
		}
	}
	if got := after.Names(fabric.EdgeTier); !slices.Equal(got, []string{"a", "b", "c"}) || after.Parallel() != 2 {
		t.Error(got, after.Parallel())
	}
	if got := len(slices.Collect(after.CablesAbove(edge(2)))); got != 2 {
		t.Errorf("c, which only receives, has %d cables", got)
	}
}

func TestAFailedCableStopsBothDirectionsAtOneSwitch(t *testing.T) {
	calls, cable := twoWays(), fabric.CableID{Lower: edge(0), Upper: 1}
	for _, whole := range []*fabric.Topology{fabric.Ideal(10), unequal(t)} {
		topology := whole.For(calls).Fail(cable)
		_, directions := topology.Failures()
		want := []fabric.Cable{{Middle: 1}, {Switch: fabric.Switch{Side: fabric.Egress, Index: 1}, Middle: 1}}
		if _, failed := topology.Failed(); !slices.Equal(directions, want) || !slices.Equal(failed, []fabric.CableID{cable}) || topology.IsIdeal() {
			t.Errorf("%v and %v", directions, failed)
		}
		_, err := topology.Verify(calls, fabric.Paths{Middle: []int32{0, 1, 0}})
		if e, ok := errors.AsType[*fabric.CableError](err); !ok || e.Call != 1 || e.Cable != want[1] {
			t.Error(err)
		}
	}
}

func TestEachCableIsJudgedByItsOwnCapacity(t *testing.T) {
	calls := twoWays()
	topology := unequal(t).For(calls)
	paths := fabric.Paths{Middle: []int32{0, 0, 1}, Uplink: []int32{0, 0, 0}, Downlink: []int32{0, 0, 0}}
	_, err := topology.Verify(calls, paths)
	if want := `cable 0 between ingress "a" and middle switch "s" carries 1.5 of its capacity`; err == nil || err.Error() != want {
		t.Error(err)
	}
	paths.Uplink[0] = 1
	usage, err := topology.Verify(calls, paths)
	if err != nil || usage.MiddleUsed != 2 || topology.CableName(usage.FullestHop.CableID) != "b,s,0" || usage.FullestHop.Direction != fabric.Down {
		t.Errorf("%+v, %v", usage, err)
	}
	if _, err := topology.Fail(fabric.Device{Tier: fabric.MiddleTier, Index: 1}).Verify(calls, paths); err == nil {
		t.Error("a call crossed a failed switch")
	}
}

func TestUniformHasNoCablePastItsSizes(t *testing.T) {
	topology, _ := fabric.Uniform(3, 2, 10)
	for _, c := range []struct {
		middle, number int32
		want           int64
	}{{2, 1, 10}, {3, 0, 0}, {0, 2, 0}, {-1, 0, 0}} {
		if got := topology.Capacity(fabric.Switch{Index: 1 << 20}, c.middle, c.number); got != c.want {
			t.Errorf("%+v: %d", c, got)
		}
	}
	if got := len(slices.Collect(topology.CablesAbove(edge(7)))); got != 6 {
		t.Error(got)
	}
}

func TestNilIsTheIdealFabricWhereItComesIn(t *testing.T) {
	var none *fabric.Topology
	calls, paths := twoWays(), fabric.Paths{Middle: []int32{0, 0, 0}}
	usage, err := none.Verify(calls, paths)
	if err != nil || usage.Fullest != (fabric.Link{Load: 7}) {
		t.Errorf("%+v, %v", usage, err)
	}
	steps := []fabric.Step{{Path: fabric.Path{Middle: 0}}}
	if _, err := none.Replay(calls, &fabric.Previous{Paths: fabric.Paths{Middle: []int32{1, 0, 0}}}, steps, paths, fabric.Share{Load: 1, Capacity: 1}); err != nil {
		t.Error(err)
	}
}
