package fabric_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func TestVerifyIsExact(t *testing.T) {
	half := int64(fabric.MaxCapacity / 2)
	for _, c := range []struct {
		capacity int64
		rates    []int64
		fits     bool
	}{
		{10, slices.Repeat([]int64{1}, 10), true},
		{10, slices.Repeat([]int64{1}, 11), false},
		{3, []int64{1, 1, 1}, true},
		{fabric.MaxCapacity, []int64{half, half}, true},
		{fabric.MaxCapacity, []int64{half, half + 1}, false},
		{1, nil, true},
	} {
		calls := &fabric.CallSet{Capacity: c.capacity}
		for _, rate := range c.rates {
			calls.Calls = append(calls.Calls, fabric.Call{Rate: rate})
		}
		_, err := fabric.Verify(calls, make([]int32, len(c.rates)))
		if _, overloaded := errors.AsType[*fabric.OverloadError](err); overloaded == c.fits || c.fits && err != nil {
			t.Errorf("%v in %d: %v", c.rates, c.capacity, err)
		}
	}
}

// Dense and sparse routings take different paths through Measure.
func TestMeasureAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		calls := &fabric.CallSet{Capacity: 10, General: random.IntN(2) == 0}
		switches, spread := 2+random.Int32N(20), int32(1)<<random.IntN(31)
		var middle []int32
		want, used := map[fabric.Link]int64{}, map[int32]bool{}
		for range random.IntN(80) {
			c, m := fabric.Call{Ingress: random.Int32N(switches), Egress: random.Int32N(switches), Rate: 1 + random.Int64N(10)}, random.Int32N(spread)
			egress := fabric.Switch{Side: fabric.Egress, Index: c.Egress}
			if calls.General {
				if egress.Side = fabric.Ingress; c.Ingress == c.Egress {
					continue
				}
			}
			calls.Calls, middle, used[m] = append(calls.Calls, c), append(middle, m), true
			want[fabric.Link{Switch: fabric.Switch{Index: c.Ingress}, Middle: m}] += c.Rate
			want[fabric.Link{Switch: egress, Middle: m}] += c.Rate
		}
		var fullest int64
		for _, load := range want {
			fullest = max(fullest, load)
		}
		usage, err := fabric.Measure(calls, middle, func(l fabric.Link) {
			key := fabric.Link{Switch: l.Switch, Middle: l.Middle}
			if want[key] != l.Load {
				t.Fatalf("%+v, want load %d", l, want[key])
			}
			delete(want, key)
		})
		if err != nil || len(want) > 0 || usage.Fullest.Load != fullest || usage.MiddleUsed != len(used) || (usage.Overloaded > 0) != (fullest > 10) {
			t.Fatalf("%+v, %v; want fullest %d on %d; missed %v", usage, err, fullest, len(used), want)
		}
	}
}

func TestVerifyRefusesMalformedInput(t *testing.T) {
	one := []fabric.Call{{Rate: 1}}
	for want, c := range map[string]struct {
		calls  fabric.CallSet
		middle []int32
	}{
		"1 calls but 0 routes": {fabric.CallSet{Capacity: 1, Calls: one}, nil},
		"no middle switch":     {fabric.CallSet{Capacity: 1, Calls: one}, []int32{-1}},
		"capacity 0":           {fabric.CallSet{Calls: one}, []int32{0}},
		"rate 2":               {fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Rate: 2}}}, []int32{0}},
		"switch number":        {fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Egress: -1, Rate: 1}}}, []int32{0}},
		"loop":                 {fabric.CallSet{Capacity: 1, Calls: one, General: true}, []int32{0}},
		"rates this fine":      {fabric.CallSet{Capacity: fabric.MaxCapacity, Calls: slices.Repeat([]fabric.Call{{Rate: fabric.MaxCapacity}}, 600_000)}, nil},
	} {
		if _, err := fabric.Verify(&c.calls, c.middle); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRatesAndBounds(t *testing.T) {
	third, tenth := big.NewRat(1, 3), big.NewRat(1, 10)
	if capacity, rounded := fabric.CommonUnit(third, tenth); capacity != 30 || rounded {
		t.Errorf("common unit of 1/3 and 0.1: %d, %v", capacity, rounded)
	}
	if capacity, rounded := fabric.CommonUnit(third, big.NewRat(1, 1e12)); !rounded || fabric.Units(third, capacity) != 333_333_333_334 {
		t.Errorf("a third was not rounded up")
	}
	if got := fabric.FormatRate(third) + " " + fabric.FormatRate(tenth) + " " + fabric.FormatRate(big.NewRat(4, 2)); got != "1/3 0.1 2" {
		t.Error(got)
	}
	for load, want := range map[int64]int{0: 0, 1: 1, 4000: 9, 4001: 10, 1000: 3, 444: 1, 445: 2} {
		if got := fabric.FeigeSingh(load, 1000); got != want {
			t.Errorf("⌈2.25 × %d/1000⌉ = %d, want %d", load, got, want)
		}
	}
}

func TestVerifyPorts(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Rate: 6}, {Egress: 1, Rate: 4}, {Ingress: 1, Egress: 1, Rate: 7}}}
	for _, c := range []struct {
		ingress, egress []int32
		want            string
	}{
		{[]int32{0, 0, 0}, []int32{0, 0, 1}, "<nil>"},
		{[]int32{0, 0, 0}, []int32{0, 1, 1}, `call 2 brings port 1 of egress "1" to 1.1 of its capacity`},
		{[]int32{0, 2, 0}, []int32{0, 0, 1}, `call 1 is on port 2 of ingress "0", but there are only 2, counted from 0`},
		{[]int32{0, 0}, []int32{0, 0, 1}, "3 calls but 2 ingress and 3 egress ports"},
	} {
		if got := fmt.Sprint(fabric.VerifyPorts(calls, 2, c.ingress, c.egress)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
