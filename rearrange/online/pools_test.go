package online

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// An adversary tries to close every middle switch to one call from switch 0 to switch 0. It holds calls at either of
// those, sends their far ends to switches of its own, and climbs toward more closed middle switches by trial and error.
type adversary struct {
	*Fabric
	room [][]int64 // on the ports of each vertex
	live []heldCall
}

type heldCall struct {
	id    ID
	call  fabric.Call
	ports [2]int
}

const adversaryLink = 60

func (a *adversary) portsFor(c fabric.Call) (ports [2]int, ok bool) {
	for side, v := range [2]int32{c.Ingress, a.switches + c.Egress} {
		ports[side] = slices.IndexFunc(a.room[v], func(room int64) bool { return room >= c.Rate })
	}
	return ports, min(ports[0], ports[1]) >= 0
}

func (a *adversary) charge(h heldCall, rate int64) {
	a.room[h.call.Ingress][h.ports[0]] -= rate
	a.room[a.switches+h.call.Egress][h.ports[1]] -= rate
}

// closed counts the middle switches that lack room for a rate between the two switches 0.
func (a *adversary) closed(rate int64) (count int) {
	for m, room := range a.roomAt(0) {
		if min(room, a.roomAt(a.switches)[m]) < rate {
			count++
		}
	}
	return count
}

// play reports whether some call that its ports accept was refused.
func (a *adversary) play(random *rand.Rand, aim int64) bool {
	rates := []int64{1, 2, 10, 11, 20, 21, 30, 31, 60}
	a.charge(heldCall{}, aim) // the first ports keep room for that call
	for range 20_000 {
		c := fabric.Call{Ingress: random.Int32N(a.switches), Egress: random.Int32N(a.switches), Rate: rates[random.IntN(len(rates))]}
		if _, err := a.Preview(fabric.Call{Rate: aim}); err != nil {
			return true
		}
		if ports, ok := a.portsFor(c); ok {
			id, err := a.Admit(c)
			if err != nil {
				return true
			}
			a.live = append(a.live, heldCall{id, c, ports})
			a.charge(a.live[len(a.live)-1], c.Rate)
		}
		// It ends a call, unless that would open a middle switch at the target.
		if i := random.IntN(len(a.live) + 1); i < len(a.live) {
			h, before := a.live[i], a.closed(aim)
			s := a.find(h.id)
			a.roomAt(s.ends[0])[s.middle] += s.rate
			a.roomAt(s.ends[1])[s.middle] += s.rate
			opens := a.closed(aim) < before
			a.roomAt(s.ends[0])[s.middle] -= s.rate
			a.roomAt(s.ends[1])[s.middle] -= s.rate
			if !opens || random.IntN(int(4000/s.rate)) == 0 {
				_ = a.Release(h.id)
				a.charge(h, -h.call.Rate)
				a.live = slices.Delete(a.live, i, i+1)
			}
		}
	}
	return false
}

func TestPoolsWithstandAnAdversary(t *testing.T) {
	beaten := map[string]int{}
	for seed := range uint64(24) {
		ports, aim := 1+int(seed%4), []int64{20, 30, 60}[seed%3]
		for _, strategy := range []string{Pools, LeastLoaded} {
			f, _ := New(Config{Switches: 4, Middle: PoolsNeed(ports), Capacity: adversaryLink, Strategy: strategy})
			a := &adversary{Fabric: f}
			for range 2 * f.switches {
				a.room = append(a.room, slices.Repeat([]int64{adversaryLink}, ports))
			}
			if a.play(rand.New(rand.NewPCG(seed, 7)), aim) {
				beaten[strategy]++
			}
			// The proof has every call stay in the pools that are its own.
			for _, c := range f.Calls() {
				if large := 2*c.Rate > adversaryLink; strategy == Pools && (large != (int(c.Middle) < 2*ports) || 3*c.Rate <= adversaryLink && int(c.Middle) < int(f.middle)-3*ports) {
					t.Fatalf("%+v is in the wrong pool for %d ports", c, ports)
				}
			}
		}
	}
	if beaten[Pools] > 0 || beaten[LeastLoaded] == 0 {
		t.Errorf("times beaten on the same fabrics: %v", beaten)
	}
}
