package online

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func randomCabling(t *testing.T, random *rand.Rand, switches, middle, parallel int32) *fabric.Topology {
	cabling, err := fabric.NewCabling(make([]string, middle), func(yield func(fabric.Cable) bool) {
		for i := range 2 * switches * middle * parallel {
			sw := fabric.Switch{Side: fabric.Side(i % 2), Index: i / 2 % switches}
			yield(fabric.Cable{Switch: sw, Middle: i / 2 / switches % middle, Capacity: []int64{10, 10, 10, 4, 0}[random.IntN(5)]})
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return cabling
}

// A ledger follows a live fabric from outside, by its answers alone.
type ledger struct {
	cabling *fabric.Topology
	ids     []ID
	calls   []fabric.Call
	paths   []fabric.Path
}

func (l *ledger) holds(extra fabric.Call, at fabric.Path) bool {
	var paths fabric.Paths
	for _, p := range append(slices.Clip(l.paths), at) {
		paths.Middle, paths.Uplink, paths.Downlink = append(paths.Middle, p.Middle), append(paths.Uplink, p.Uplink), append(paths.Downlink, p.Downlink)
	}
	_, err := l.cabling.Verify(&fabric.CallSet{Capacity: 10, Calls: append(slices.Clip(l.calls), extra)}, paths)
	return err == nil
}

func (l *ledger) hasRoom(call fabric.Call) bool {
	for i := range int32(4 * l.cabling.Middle()) {
		if l.holds(call, fabric.Path{Middle: i / 4, Uplink: i % 2, Downlink: i / 2 % 2}) {
			return true
		}
	}
	return false
}

func TestRealCablesAreNeverOverloadedAndRefuseOnlyWhenFull(t *testing.T) {
	moved := map[int]int{}
	for seed := range uint64(30) {
		random, s := rand.New(rand.NewPCG(seed, 3)), Strategies()[seed%5]
		l := &ledger{cabling: randomCabling(t, random, 3, 3, 1+int32(seed%2))}
		f, err := NewWith(t.Context(), Config{Switches: 3, Capacity: 10, Cabling: l.cabling}, s)
		for step := 0; step < 300 && err == nil; step++ {
			if i := random.IntN(20 * l.cabling.Parallel()); i < len(l.ids) {
				err = f.Release(l.ids[i])
				l.ids, l.calls, l.paths = slices.Delete(l.ids, i, i+1), slices.Delete(l.calls, i, i+1), slices.Delete(l.paths, i, i+1)
			}
			call := fabric.Call{Ingress: random.Int32N(3), Egress: random.Int32N(3), Rate: 1 + random.Int64N(8)}
			id, refusal := f.Admit(call)
			if errors.Is(refusal, ErrBlocked) && !l.hasRoom(call) {
				continue
			}
			for _, m := range f.Moves() {
				l.paths[slices.Index(l.ids, m.Call)] = fabric.Path{Middle: int32(m.To), Uplink: int32(m.Uplink), Downlink: int32(m.Downlink)}
				moved[l.cabling.Parallel()]++
			}
			path, _ := f.Path(id)
			if refusal != nil || !l.holds(call, path) || f.Verify() != nil {
				t.Fatalf("seed %d, %s, step %d: %v on %v: %v", seed, s.Name, step, call, path, refusal)
			}
			l.ids, l.calls, l.paths = append(l.ids, id), append(l.calls, call), append(l.paths, path)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if moved[1] == 0 || moved[2] == 0 {
		t.Errorf("moves by parallel cables: %v", moved)
	}
}
