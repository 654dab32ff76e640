package rearrange

import (
	"math/big"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// boundFromSlow returns the bound that is proved from a routing of one call by the slower of two middle switches.
func boundFromSlow(t *testing.T, calls *fabric.CallSet, slow int64) fabric.Share {
	t.Helper()
	var cables []fabric.Cable
	for i := range int32(4) {
		sw := fabric.Switch{Side: fabric.Side(i % 2)}
		cables = append(cables, fabric.Cable{Switch: sw, Middle: i / 2, Capacity: []int64{slow, calls.Capacity}[i/2]})
	}
	topology, _ := fabric.NewCabling([]string{"slow", "fast"}, slices.Values(cables))
	problem, err := NewProblemOn(calls, topology)
	if err != nil {
		t.Fatal(err)
	}
	known := measured{paths: fabric.Paths{Middle: []int32{0}}}
	known.Usage, _ = topology.Verify(calls, known.paths)
	_, bound, err := problem.refuteBelow(t.Context(), known, fabric.Share{Capacity: 1}, Options{Steps: 10_000})
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func TestABarelyLighterRoutingLeavesThePeakUnproved(t *testing.T) {
	one := func(rate, link int64) *fabric.CallSet {
		return &fabric.CallSet{Capacity: link, Calls: []fabric.Call{{Rate: rate}}}
	}
	for slow, calls := range map[int64]*fabric.CallSet{9: one(5, 10), 999_999: one(500_001, 1_000_000)} {
		lightest := fabric.Share{Load: calls.Calls[0].Rate, Capacity: calls.Capacity}
		if bound := boundFromSlow(t, calls, slow); bound.Compare(lightest) > 0 {
			t.Errorf("the bound is %v, but the fast switch gives %v", bound, lightest)
		}
	}
	rounded := one(51, 100) // perhaps from 50.1
	rounded.Rounded = true
	if bound := boundFromSlow(t, rounded, 100); bound.Compare(fabric.Share{Load: 501, Capacity: 1000}) > 0 {
		t.Errorf("the bound %v rests on the rounding", bound)
	}
}

func TestABoundAtTheFillLeavesALossUnproved(t *testing.T) {
	topology, _ := fabric.Ideal(10).WithFill(big.NewRat(4, 5))
	problem, err := NewProblemOn(&fabric.CallSet{Capacity: 10}, topology)
	if err != nil {
		t.Fatal(err)
	}
	tenths := func(load int64) fabric.Share { return fabric.Share{Load: load, Capacity: 10} }
	for _, c := range []struct {
		bound, wantBound   int64
		proved, wantProved bool
	}{{8, 8, false, false}, {9, 9, false, true}, {7, 8, true, true}} {
		f := Failure{Proved: c.proved, Fullest: tenths(10), Lightest: tenths(10), LightestBound: tenths(c.bound)}
		problem.settle(&f)
		if f.Routed || f.Proved != c.wantProved || f.LightestBound.Compare(tenths(c.wantBound)) != 0 {
			t.Errorf("%+v: %+v", c, f)
		}
	}
}
