package online

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// A controller keeps its own picture of a fabric, from the API's answers alone.
type controller struct {
	*testing.T
	*Fabric
	calls  map[ID]fabric.Call
	middle map[ID]int
}

func newController(t *testing.T, c Config) *controller {
	f, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	return &controller{t, f, map[ID]fabric.Call{}, map[ID]int{}}
}

func (c *controller) admit(call fabric.Call) (ID, bool) {
	room := slices.Clone(c.room)
	id, err := c.Admit(call)
	if err != nil && (!errors.Is(err, ErrBlocked) || len(c.Moves()) > 0 || !slices.Equal(room, c.room)) {
		c.Fatalf("a refusal changed something: %v", err)
	}
	for _, move := range c.Moves() {
		if c.middle[move.Call] != move.From || move.From == move.To {
			c.Fatalf("%+v of a call on %d", move, c.middle[move.Call])
		}
		c.middle[move.Call] = move.To
	}
	if err == nil {
		c.calls[id] = call
		c.middle[id], _ = c.Middle(id)
	}
	calls, middle := &fabric.CallSet{Capacity: c.capacity}, []int32{}
	for id, call := range c.calls {
		if now, live := c.Middle(id); !live || now != c.middle[id] || now >= int(c.Fabric.middle) {
			c.Fatalf("call %d is on %d, not %d", id, now, c.middle[id])
		}
		calls.Calls, middle = append(calls.Calls, call), append(middle, int32(c.middle[id]))
	}
	if _, err := fabric.Verify(calls, middle); err != nil {
		c.Fatal(err)
	}
	return id, err == nil
}

func (c *controller) release(id ID) {
	if err := c.Release(id); err != nil || !errors.Is(c.Release(id), ErrUnknownCall) {
		c.Fatalf("releasing once gave %v, or twice no error", err)
	}
	delete(c.calls, id)
	delete(c.middle, id)
}

// churn keeps n ports on each switch nearly full, and returns the refusals and the most moves.
func churn(t *testing.T, config Config, ports int, rates []int64) (refused, mostMoves int) {
	c, random := newController(t, config), rand.New(rand.NewPCG(uint64(config.Middle), 1))
	type held struct {
		id      ID
		in, out int
	}
	var live []held
	count := ports * config.Switches
	room := slices.Repeat([]int64{config.Capacity}, 2*count)
	for offered := 0; offered < 1500; {
		in, out, rate := random.IntN(count), count+random.IntN(count), rates[random.IntN(len(rates))]
		if min(room[in], room[out]) >= rate {
			offered++
			if id, ok := c.admit(fabric.Call{Ingress: int32(in / ports), Egress: int32((out - count) / ports), Rate: rate}); ok {
				live, room[in], room[out], mostMoves = append(live, held{id, in, out}), room[in]-rate, room[out]-rate, max(mostMoves, len(c.Moves()))
			} else {
				refused++
			}
		} else if random.IntN(100) == 0 {
			i := random.IntN(len(live))
			room[live[i].in] += c.calls[live[i].id].Rate
			room[live[i].out] += c.calls[live[i].id].Rate
			c.release(live[i].id)
			live = slices.Delete(live, i, i+1)
		}
	}
	return refused, mostMoves
}

func TestSingleRateNeedsOnlyN(t *testing.T) {
	for _, c := range []struct {
		ports, switches int
		rate            int64
	}{{2, 2, 10}, {3, 12, 10}, {6, 8, 7}, {2, 12, 5}, {3, 5, 3}} {
		refused, moves := churn(t, Config{Switches: c.switches, Middle: c.ports, Capacity: 10}, c.ports, []int64{c.rate})
		if refused > 0 || moves == 0 || moves > c.switches-1 {
			t.Errorf("%+v: refused %d, and moved up to %d", c, refused, moves)
		}
	}
}

func TestGuaranteeAndCap(t *testing.T) {
	rates := []int64{1, 4, 5, 6, 9}
	for ports := 1; ports <= 4; ports++ {
		if refused, _ := churn(t, Config{Switches: 5, Middle: fabric.FeigeSingh(int64(ports), 1), Capacity: 9}, ports, rates); refused > 0 {
			t.Errorf("%d ports: refused %d", ports, refused)
		}
	}
	for _, limit := range []int{1, 2, 5, 12} {
		if refused, moves := churn(t, Config{Switches: 6, Middle: 4, Capacity: 9, MaxMoves: limit}, 5, rates); refused == 0 || moves > limit || moves < min(limit, 3) {
			t.Errorf("cap %d: refused %d, and moved up to %d", limit, refused, moves)
		}
	}
}

func TestStrictSenseBounds(t *testing.T) {
	const n = 3
	for _, s := range Strategies() {
		for _, c := range []struct {
			middle int
			rates  []int64
		}{{2*n - 1, []int64{4}}, {2*((4*n-2)/(4-2+1)) + 1, []int64{1, 2}}, {2*((4*n-3)/(4-3+1)) + 1, []int64{1, 2, 3}}} {
			if refused, moves := churn(t, Config{Switches: 4, Middle: c.middle, Capacity: 4, Strategy: s.Name}, n, c.rates); refused+moves > 0 {
				t.Errorf("%s on %d: refused %d, moved %d", s.Name, c.middle, refused, moves)
			}
		}
	}
}

// Mice on every link leave no short way to clear one for a whole-link call: five
// can be evacuated, but forty take the last resort.
func TestMiceMakeWayForAnElephant(t *testing.T) {
	const middle = 9 // ⌈2.25 × 4⌉, and no switch carries more than 1.4 links
	for _, mice := range []int{5, mostEvacuated + 8} {
		for _, limit := range []int{0, 2*mice - 1} {
			c := newController(t, Config{Switches: 2, Middle: middle, Capacity: 1000, MaxMoves: limit})
			c.rule = &rearranging{&leastLoaded{}}
			for i := range int32(middle * mice * 2) {
				c.admit(fabric.Call{Ingress: i % 2, Egress: i % 2, Rate: 1})
			}
			before := maps.Clone(c.middle)
			_, admitted := c.admit(fabric.Call{Ingress: 0, Egress: 1, Rate: 1000})
			if limit == 0 && (!admitted || len(c.Moves()) != 2*mice) {
				t.Errorf("admitted %v with %d moves, want the least possible, %d", admitted, len(c.Moves()), 2*mice)
			}
			if limit > 0 && (admitted || !maps.Equal(before, c.middle)) {
				t.Error("the cap was passed")
			}
		}
	}
}

// The guarantee needs only that no switch carries more than n links.
func TestLastResortAloneKeepsTheGuarantee(t *testing.T) {
	random, rates := rand.New(rand.NewPCG(1, 1)), append(slices.Repeat([]int64{1}, 10), 400, 450, 500, 900, 900)
	for n := int64(2); n <= 5; n++ {
		c, recolorings := newController(t, Config{Switches: 3, Middle: fabric.FeigeSingh(n, 1), Capacity: 900}), 0
		c.rule = &rearranging{&leastLoaded{}} // which scatters calls, so that large ones often fit nowhere
		c.trackLinks()
		c.mover.planLocally = func(*mover) (int32, bool) {
			recolorings++
			return none, false
		}
		var in, out [3]int64
		var live []ID
		for range 3000 {
			call := fabric.Call{Ingress: random.Int32N(3), Egress: random.Int32N(3), Rate: rates[random.IntN(len(rates))]}
			if len(live) < 15*int(n) && max(in[call.Ingress], out[call.Egress])+call.Rate <= 900*n {
				id, admitted := c.admit(call)
				if live = append(live, id); !admitted {
					t.Fatalf("load %d: refused %+v", n, call)
				}
			} else {
				// Of two calls the larger ends, which leaves mice on every link and room for an elephant.
				i, j := random.IntN(len(live)), random.IntN(len(live))
				if c.calls[live[j]].Rate > c.calls[live[i]].Rate {
					i = j
				}
				call = c.calls[live[i]]
				c.release(live[i])
				live, call.Rate = slices.Delete(live, i, i+1), -call.Rate
			}
			in[call.Ingress] += call.Rate
			out[call.Egress] += call.Rate
		}
		if recolorings < 10 {
			t.Errorf("load %d: only %d recolorings", n, recolorings)
		}
	}
}

// The cap here is too high for the recoloring to be skipped, and lower than what it must move.
func TestRecoloringKeepsTheCap(t *testing.T) {
	const middle, mice = 3, 40
	for limit, want := range map[int]bool{2*mice - 1: false, 2 * mice * middle: true} {
		c := newController(t, Config{Switches: 2, Middle: middle, Capacity: 1000, MaxMoves: limit})
		c.rule = &rearranging{&leastLoaded{}}
		for i := range int32(middle * mice * 2) {
			c.admit(fabric.Call{Ingress: i % 2, Egress: i % 2, Rate: 1})
		}
		if _, admitted := c.admit(fabric.Call{Ingress: 0, Egress: 1, Rate: 1000}); admitted != want || len(c.Moves()) > limit {
			t.Errorf("cap %d: admitted %v with %d moves", limit, admitted, len(c.Moves()))
		}
		if _, err := c.Admit(fabric.Call{}); err == nil || len(c.Moves()) > 0 {
			t.Errorf("an invalid call gave %v, and left %d moves", err, len(c.Moves()))
		}
	}
}

func TestBestAssignment(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		gain := make([][]int32, 1+random.IntN(6))
		for row := range gain {
			for range gain {
				gain[row] = append(gain[row], random.Int32N(9))
			}
		}
		var best func(row, taken int) int32
		best = func(row, taken int) (most int32) {
			for column := range gain {
				if row < len(gain) && taken>>column&1 == 0 {
					most = max(most, gain[row][column]+best(row+1, taken|1<<column))
				}
			}
			return most
		}
		total, taken := int32(0), 0
		for row, column := range bestAssignment(gain) {
			total, taken = total+gain[row][column], taken|1<<column
		}
		if total != best(0, 0) || taken != 1<<len(gain)-1 {
			t.Fatalf("%v: %d, want %d", gain, total, best(0, 0))
		}
	}
}

func TestBadCalls(t *testing.T) {
	c := newController(t, Config{Switches: 2, Middle: 1, Capacity: 5})
	for _, call := range []fabric.Call{{Rate: 0}, {Rate: 6}, {Ingress: 2, Rate: 1}, {Egress: -1, Rate: 1}} {
		if _, err := c.Admit(call); err == nil || errors.Is(err, ErrBlocked) {
			t.Errorf("%+v: %v", call, err)
		}
	}
	old, _ := c.admit(fabric.Call{Rate: 1})
	c.release(old)
	c.admit(fabric.Call{Rate: 1})
	if !errors.Is(c.Release(old), ErrUnknownCall) {
		t.Error("a stale ID released the call that took its slot")
	}
}
