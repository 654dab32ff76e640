package rearrange_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic"
)

const link = 1000

// portSuite is five rate mixes on full ports and three planted families, at six sizes.
func portSuite(t testing.TB) (list []instance) {
	add := func(name string, f fabric.Fabric, calls *fabric.CallSet, err error) {
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, instance{name: fmt.Sprintf("%s-n%d-r%d", name, f.Ports, f.Switches), calls: calls})
	}
	for _, size := range [][2]int{{4, 8}, {8, 16}, {16, 16}, {16, 64}, {32, 32}, {64, 64}} {
		f := fabric.Fabric{Ports: size[0], Switches: size[1]}
		for _, mix := range traffic.ReadyMixes()[:5] {
			calls, err := traffic.Fill(f, traffic.Pattern{}, mix.Mix, 1, 1)
			add(mix.Name, f, calls, err)
		}
		for _, pieces := range []int{2, 3, 6} {
			calls, err := traffic.Planted(f, pieces, 1)
			add(fmt.Sprint("planted", pieces), f, calls, err)
		}
	}
	return list
}

// A family makes what one middle switch carries among so many switches a side.
type family struct {
	name   string
	middle func(random *rand.Rand, switches int) []fabric.Call
}

func hardFamilies() []family {
	return []family{{"woven", woven(1)}, {"coarse", woven(50)}, {"triplets", uneven(triplet, 6)}, {"uneven2", uneven(pieces(2), 3)}, {"uneven3", uneven(pieces(3), 3)}}
}

// plant hides a routing on n middle switches.
func (f family) plant(random *rand.Rand, n, switches int) instance {
	calls := &fabric.CallSet{Capacity: link}
	for range n {
		calls.Calls = append(calls.Calls, f.middle(random, switches)...)
	}
	random.Shuffle(len(calls.Calls), func(i, j int) { calls.Calls[i], calls.Calls[j] = calls.Calls[j], calls.Calls[i] })
	return instance{fmt.Sprintf("%s-n%d-r%d", f.name, n, switches), calls, n}
}

// woven fills every link exactly, with calls between random ends whose rates are multiples of a grain.
func woven(grain int64) func(*rand.Rand, int) []fabric.Call {
	type gap struct {
		at   int32
		size int64
	}
	return func(random *rand.Rand, switches int) (calls []fabric.Call) {
		var ups []gap
		for at := range int32(switches) {
			ups = append(ups, gap{at, link})
		}
		closed := func(g gap) bool { return g.size == 0 }
		for downs := slices.Clone(ups); len(ups) > 0; ups, downs = slices.DeleteFunc(ups, closed), slices.DeleteFunc(downs, closed) {
			up, down, least := &ups[random.IntN(len(ups))], &downs[random.IntN(len(downs))], link/4/grain
			rate := min(up.size, down.size, grain*(least+random.Int64N(link/grain-least+1)))
			up.size, down.size, calls = up.size-rate, down.size-rate, append(calls, fabric.Call{Ingress: up.at, Egress: down.at, Rate: rate})
		}
		return calls
	}
}

// uneven makes a permutation for each of some rates that fill a link, and lowers each call by up to noise.
func uneven(rates func(*rand.Rand) []int64, noise int64) func(*rand.Rand, int) []fabric.Call {
	return func(random *rand.Rand, switches int) (calls []fabric.Call) {
		for _, rate := range rates(random) {
			for from, to := range random.Perm(switches) {
				calls = append(calls, fabric.Call{Ingress: int32(from), Egress: int32(to), Rate: max(1, rate-random.Int64N(noise+1))})
			}
		}
		return calls
	}
}

func pieces(count int) func(*rand.Rand) []int64 {
	return func(random *rand.Rand) (rates []int64) {
		ends, start := slices.Concat(random.Perm(link - 1)[:count-1], []int{link - 1}), -1
		slices.Sort(ends)
		for _, end := range ends {
			rates, start = append(rates, int64(end-start)), end
		}
		return rates
	}
}

// triplet fills a link with three rates from a quarter to a half, as Falkenauer's triplets do.
func triplet(random *rand.Rand) []int64 {
	large := 380 + random.Int64N(111)
	small := 250 + random.Int64N((link-large)/2-249)
	return []int64{large, small, link - large - small}
}

// items is a bin-packing case: calls between one pair of switches, with rates spread evenly over a range.
func items(random *rand.Rand, count int, least, most, capacity int64) *fabric.CallSet {
	calls := &fabric.CallSet{Capacity: capacity}
	for range count {
		calls.Calls = append(calls.Calls, fabric.Call{Rate: least + random.Int64N(most-least+1)})
	}
	return calls
}

func TestBestComesNearPlantedCounts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, f := range hardFamilies()[2:] {
		// Two fabrics side by side, whose rates have nothing in common.
		const n, switches = 40, 48
		calls := f.plant(random, n, switches).calls
		for _, c := range f.plant(random, n, switches).calls.Calls {
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: switches + c.Ingress, Egress: switches + c.Egress, Rate: c.Rate})
		}
		if r := route(t, calls, rearrange.Options{Middle: n + 1, Steps: 10_000_000}); r.MiddleUsed > n+1 {
			t.Errorf("%s: %d for a planted %d", f.name, r.MiddleUsed, n)
		}
	}
}

func TestBestSettlesBinPacking(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 3 {
		c := family{"triplets", uneven(triplet, 0)}.plant(random, 40, 1)
		if r := route(t, c.calls, rearrange.Options{}); r.MiddleUsed != c.optimum {
			t.Errorf("%d triplets took %d", c.optimum, r.MiddleUsed)
		}
		if r := route(t, items(random, 120, 150, 200, link), rearrange.Options{}); !r.Optimal {
			t.Errorf("narrow rates: from %d to %d", r.LowerBound, r.MiddleUsed)
		}
	}
}
