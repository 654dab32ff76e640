package online

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// replay has the verifier take the latest steps, from the calls as they were, on a cabling.
func replay(t *testing.T, f *Fabric, cabling *fabric.Topology, before []LiveCall) {
	t.Helper()
	calls, from, to, place := &fabric.CallSet{Capacity: 10}, &fabric.Previous{}, fabric.Paths{}, map[ID]int{}
	add := func(p *fabric.Paths, at fabric.Path) {
		p.Middle, p.Uplink, p.Downlink = append(p.Middle, at.Middle), append(p.Uplink, at.Uplink), append(p.Downlink, at.Downlink)
	}
	for _, c := range before {
		if now, live := f.Path(c.ID); live {
			place[c.ID], calls.Calls = len(calls.Calls), append(calls.Calls, c.Call)
			add(&from.Paths, c.Path)
			add(&to, now)
		}
	}
	var steps []fabric.Step
	for _, s := range f.Steps() {
		steps = append(steps, fabric.Step{Call: place[s.Call], Path: s.Path})
	}
	if _, err := cabling.Replay(calls, from, steps, to, fabric.Share{Load: 1, Capacity: 1}); err != nil || from.Moved(to) != len(f.Moves()) || f.Verify() != nil {
		t.Fatal(err, f.Verify(), f.Moves(), f.Steps())
	}
}

func restarted(t *testing.T, f *Fabric, c Config) *Fabric {
	var state State
	text, err := json.Marshal(f.State())
	fresh, newErr := New(c)
	if err := errors.Join(err, newErr, json.Unmarshal(text, &state), fresh.Resume(state)); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(fresh.Calls(), f.Calls()) || !slices.Equal(fresh.Links(), f.Links()) || fresh.offer.ID() != f.offer.ID() {
		t.Fatal("the state differs after a restart")
	}
	return fresh
}

func TestAControllersDay(t *testing.T) {
	var moved, dropped, refusedDrains int
	seeds := uint64(3) // one for each kind of cabling
	if os.Getenv("CLOSFAB_TEST_LONG") == "1" {
		seeds = 12
	}
	for seed := range seeds {
		random, config := rand.New(rand.NewPCG(seed, 9)), Config{Switches: 4, Middle: 4, Capacity: 10}
		if seed%3 > 0 {
			config.Cabling = randomCabling(t, random, 4, 4, int32(seed%3))
		}
		f, _ := New(config)
		for step := range 600 {
			before, cabling := f.Calls(), f.cabling
			part := []Part{MiddleSwitch(random.IntN(4)), Cable(random.IntN(4), random.IntN(4), 0)}[random.IntN(2)]
			switch {
			case step%50 == 10:
				lost, err := f.Fail(part)
				if err != nil || len(f.Calls())+len(lost) != len(before) {
					t.Fatal(lost, err)
				}
				cabling, dropped = f.cabling, dropped+len(lost)
			case step%50 == 40:
				if err := f.Drain(part); errors.Is(err, ErrCannotDrain) && slices.Equal(before, f.Calls()) {
					refusedDrains++
				} else if err != nil {
					t.Fatal(err)
				}
			case step%10 == 5 && len(f.down) > 0:
				if err := f.Restore(f.down[0]); err != nil {
					t.Fatal(err)
				}
			case step%25 == 2:
				f = restarted(t, f, config)
			case random.IntN(60) < len(before):
				_ = f.Release(before[random.IntN(len(before))].ID)
				continue
			default:
				call := fabric.Call{Ingress: random.Int32N(4), Egress: random.Int32N(4), Rate: 1 + random.Int64N(8)}
				preview, previewErr := f.Preview(call)
				unchanged := slices.Equal(before, f.Calls())
				id, err := f.Admit(call)
				if middle, _ := f.Middle(id); !unchanged || !errors.Is(err, previewErr) || preview.Middle != middle || len(preview.Moves) != f.Moved() {
					t.Fatalf("seed %d: previewed %v, %v, but got %d, %v, %v", seed, preview, previewErr, middle, f.Moves(), err)
				}
			}
			replay(t, f, cabling, before)
			moved += f.Moved()
		}
	}
	if min(moved, dropped, refusedDrains) == 0 {
		t.Errorf("%d moved, %d dropped, %d drains refused", moved, dropped, refusedDrains)
	}
}

func TestLoadChangesNothingIfItOverloads(t *testing.T) {
	f, _ := New(Config{Switches: 1, Middle: 2, Capacity: 10})
	calls := &fabric.CallSet{Capacity: 5, Calls: []fabric.Call{{Rate: 3}}}
	ids, err := f.Load(calls, fabric.Paths{Middle: []int32{1}})
	if err != nil || f.Links()[1].Load != 6 {
		t.Fatal(err, f.Links())
	}
	if _, err := f.Load(calls, fabric.Paths{Middle: []int32{1}}); !errors.As(err, new(*fabric.OverloadError)) || len(f.Calls()) != 1 || f.Release(ids[0]) != nil {
		t.Error(err, f.Calls())
	}
}
