package worst

import (
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A call has a switch and a port on each side.
type call struct {
	at, port [2]int32
	rate     int64
}

// A layout is calls, in the order in which a strategy meets them, that overload no port.
type layout []call

// switches returns one more than the highest switch of either side.
func (l layout) switches() int {
	var highest int32
	for _, c := range l {
		highest = max(highest, c.at[0], c.at[1])
	}
	return int(highest) + 1
}

func (l layout) ports() (ingress, egress []int32) {
	for _, c := range l {
		ingress, egress = append(ingress, c.port[0]), append(egress, c.port[1])
	}
	return ingress, egress
}

// A space is the layouts that a search may try.
type space struct {
	ports, switches int
	link            int64   // in units
	rates           []int64 // largest first; nil for any
	mostCalls       int
}

func newSpace(opts Options) space {
	const callsPerPort, limit = 4, 100_000
	s := space{ports: opts.Ports, switches: opts.MostSwitches(), link: 1000}
	if len(opts.Rates) > 0 {
		s.link, _ = fabric.CommonUnit(opts.Rates...)
		for _, rate := range opts.Rates {
			s.rates = append(s.rates, fabric.Units(rate, s.link))
		}
		slices.Sort(s.rates)
		slices.Reverse(s.rates)
		s.rates = slices.Compact(s.rates)
	}
	s.mostCalls = int(min(limit, int64(callsPerPort*s.ports*max(s.switches, 8))*min(limit, s.link/s.largest())))
	return s
}

func (s space) largest() int64 {
	if s.rates == nil {
		return s.link
	}
	return s.rates[0]
}

func (s space) smallest() int64 {
	if s.rates == nil {
		return 1
	}
	return s.rates[len(s.rates)-1]
}

// place puts a call into a layout at an index, on the fullest ports that have room for it.
// Where none has, it drops calls from one at random.
func (s space) place(l layout, index int, c call, random *rand.Rand) layout {
	var buffer [MaxPorts]int64
	for side := range c.at {
		loads := buffer[:s.ports]
		clear(loads)
		for _, other := range l {
			if other.at[side] == c.at[side] {
				loads[other.port[side]] += other.rate
			}
		}
		port := random.IntN(s.ports)
		for p, load := range loads {
			if load+c.rate <= s.link && (load > loads[port] || loads[port]+c.rate > s.link) {
				port = p
			}
		}
		c.port[side] = int32(port)
		for loads[port]+c.rate > s.link {
			i := random.IntN(len(l))
			for l[i].at[side] != c.at[side] || l[i].port[side] != c.port[side] {
				i = (i + 1) % len(l)
			}
			loads[port] -= l[i].rate
			l = slices.Delete(l, i, i+1)
			if i < index {
				index--
			}
		}
	}
	return slices.Insert(l, index, c)
}

// callSet numbers the switches in order of appearance, and takes the coarsest unit, as reading
// the calls from a file does. Some strategies depend on those.
func (s space) callSet(l layout) *fabric.CallSet {
	unit := s.link
	for _, c := range l {
		unit = graph.CommonUnit(c.rate, unit)
	}
	calls := &fabric.CallSet{Capacity: s.link / unit, Calls: make([]fabric.Call, len(l))}
	numbers, seen := make([]int32, 2*s.switches), [2]int32{}
	number := func(c call, side int) int32 {
		n := &numbers[side*s.switches+int(c.at[side])]
		if *n == 0 {
			seen[side]++
			*n = seen[side]
		}
		return *n - 1
	}
	for i, c := range l {
		calls.Calls[i] = fabric.Call{Ingress: number(c, 0), Egress: number(c, 1), Rate: c.rate / unit}
	}
	return calls
}
