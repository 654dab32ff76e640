package online

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// The test keeps its own loads, and scans them.
func TestFirstFitOnManyMiddleSwitchesTakesTheLowest(t *testing.T) {
	const switches, middle, capacity = 2, 70, 30
	for _, name := range []string{FirstFit, Rearrange} {
		s, _ := Lookup(name)
		f, err := NewWith(t.Context(), Config{Switches: switches, Middle: middle, Capacity: capacity}, s)
		if err != nil {
			t.Fatal(err)
		}
		random, calls, ids, refused := rand.New(rand.NewPCG(1, 1)), map[ID]fabric.Call{}, []ID{}, 0
		for step := range 3000 {
			if i := random.IntN(330); i < len(ids) {
				_ = f.Release(ids[i])
				delete(calls, ids[i])
				ids = slices.Delete(ids, i, i+1)
			}
			call := fabric.Call{Ingress: random.Int32N(switches), Egress: random.Int32N(switches), Rate: 5 + 2*random.Int64N(13)}
			var up, down [middle]int64
			for id, live := range calls {
				path, _ := f.Path(id)
				if live.Ingress == call.Ingress {
					up[path.Middle] += live.Rate
				}
				if live.Egress == call.Egress {
					down[path.Middle] += live.Rate
				}
			}
			lowest := 0
			for lowest < middle && max(up[lowest], down[lowest])+call.Rate > capacity {
				lowest++
			}
			id, err := f.Admit(call)
			if path, _ := f.Path(id); lowest < middle && (err != nil || int(path.Middle) != lowest) {
				t.Fatalf("%s, step %d: %v and %v, want middle switch %d", name, step, path, err, lowest)
			}
			if errors.Is(err, ErrBlocked) {
				refused++
				continue
			}
			calls[id], ids = call, append(ids, id)
		}
		if refused == 0 {
			t.Errorf("%s never filled the fabric", name)
		}
	}
}
