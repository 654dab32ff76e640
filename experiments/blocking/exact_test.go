package blocking

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A chain is a tiny fabric as a Markov chain, whose state is its live calls. It shares no code with the simulators.
type chain struct {
	ports, switches, middle int
	link                    int64
	rates                   []int64
	arrivals                []float64 // of each class, in a mean holding time
	pairShare               func(ingress, egress int) float64
	capacity                func(side fabric.Side, sw, middle int) int64
	strategy                string
	hunt                    bool
}

// A liveCall is its class, its middle switch, and its port at each side, counted over all switches.
type liveCall [4]byte

// losses are in calls for each mean holding time, by class.
type losses struct{ offered, accepted, lost []float64 }

func (l losses) fabricBlocking() float64 { return sum(l.lost) / sum(l.accepted) }

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// key names a state. Unless calls hunt, the ports of a switch are alike, so they are renumbered by what they carry.
func (c *chain) key(calls []liveCall) string {
	calls = slices.Clone(calls)
	for side := 2; side < 4 && !c.hunt; side++ {
		carried := make([]uint64, c.ports*c.switches)
		for _, call := range calls {
			far := uint64(call[5-side]) // once that side is renumbered, its ports can tell these apart
			if side == 2 {
				far /= uint64(c.ports)
			}
			mixed := (1 + uint64(call[0]) + uint64(call[1])<<8 + far<<16) * 0x9e3779b97f4a7c15
			carried[call[side]] += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
		}
		for i, call := range calls {
			port := int(call[side])
			first := port - port%c.ports
			place := first
			for other := first; other < first+c.ports; other++ {
				if carried[other] > carried[port] || carried[other] == carried[port] && other < port {
					place++
				}
			}
			calls[i][side] = byte(place)
		}
	}
	slices.SortFunc(calls, func(a, b liveCall) int { return slices.Compare(a[:], b[:]) })
	var key []byte
	for _, call := range calls {
		key = append(key, call[:]...)
	}
	return string(key)
}

// choices returns the middle switches that the strategy takes with equal chance.
func (c *chain) choices(calls []liveCall, ends [2]int, rate int64) (best []int) {
	var least int64
	for m := range c.middle {
		room := [2]int64{c.capacity(fabric.Ingress, ends[0], m), c.capacity(fabric.Egress, ends[1], m)}
		for _, call := range calls {
			for side := range room {
				if int(call[1]) == m && int(call[2+side])/c.ports == ends[side] {
					room[side] -= c.rates[call[0]]
				}
			}
		}
		cost := int64(m)
		switch c.strategy {
		case online.BestFit:
			cost = room[0] + room[1]
		case online.LeastLoaded:
			cost = -min(room[0], room[1])
		}
		switch {
		case min(room[0], room[1]) < rate:
		case c.strategy == online.Random:
			best = append(best, m)
		case best == nil || cost < least:
			best, least = []int{m}, cost
		}
	}
	return best
}

// takers returns the ports of a switch that an arrival may get, and the chance of each.
func (c *chain) takers(calls []liveCall, side, sw int, rate int64) (ports []int, chance float64) {
	for port := sw * c.ports; port < (sw+1)*c.ports; port++ {
		room := c.link
		for _, call := range calls {
			if int(call[2+side]) == port {
				room -= c.rates[call[0]]
			}
		}
		if room >= rate && c.hunt {
			return []int{port}, 1
		} else if room >= rate {
			ports = append(ports, port)
		}
	}
	return ports, 1 / float64(c.ports)
}

// arrive shows next each state that an arrival leads to, and returns the rates at which a class is accepted and lost.
func (c *chain) arrive(calls []liveCall, class int, next func([]liveCall, float64)) (accepted, lost float64) {
	for pair := range c.switches * c.switches {
		ends := [2]int{pair / c.switches, pair % c.switches}
		ins, inChance := c.takers(calls, 0, ends[0], c.rates[class])
		outs, outChance := c.takers(calls, 1, ends[1], c.rates[class])
		each := c.arrivals[class] * c.pairShare(ends[0], ends[1]) * inChance * outChance
		choices, all := c.choices(calls, ends, c.rates[class]), each*float64(len(ins)*len(outs))
		accepted += all
		if choices == nil {
			lost += all
		}
		for i := range len(ins) * len(outs) * len(choices) {
			call := liveCall{byte(class), byte(choices[i/len(ins)/len(outs)]), byte(ins[i%len(ins)]), byte(outs[i/len(ins)%len(outs)])}
			next(append(slices.Clip(calls), call), each/float64(len(choices)))
		}
	}
	return accepted, lost
}

// solve is false for a chain with more than so many states.
func (c *chain) solve(mostStates int) (l losses, ok bool) {
	type inflow struct {
		from int
		rate float64
	}
	type state struct {
		calls          []liveCall
		inflows        []inflow
		outflow        float64
		accepted, lost []float64
		chance         float64
	}
	states, index := []*state{{chance: 1}}, map[string]int{"": 0}
	for from := 0; from < len(states); from++ {
		s := states[from]
		next := func(calls []liveCall, rate float64) {
			key := c.key(calls)
			if _, known := index[key]; !known {
				index[key], states = len(states), append(states, &state{calls: calls})
			}
			to := states[index[key]]
			to.inflows, s.outflow = append(to.inflows, inflow{from, rate}), s.outflow+rate
		}
		for class := range c.rates {
			accepted, lost := c.arrive(s.calls, class, next)
			s.accepted, s.lost = append(s.accepted, accepted), append(s.lost, lost)
		}
		for i := range s.calls {
			next(slices.Delete(slices.Clone(s.calls), i, i+1), 1)
		}
		if len(states) > mostStates {
			return l, false
		}
	}
	// Gauss and Seidel's sweeps only add and multiply, so even the least chance comes out to many digits.
	total := 1.0
	for change := 1.0; change > 1e-9 && len(states) > 1; {
		change, total = 0, 0
		for _, s := range states {
			var flow float64
			for _, in := range s.inflows {
				flow += states[in.from].chance * in.rate
			}
			chance := 0.1*s.chance + 0.9*flow/s.outflow
			change, s.chance, total = max(change, math.Abs(chance-s.chance)/chance), chance, total+chance
		}
	}
	l = losses{c.arrivals, make([]float64, len(c.rates)), make([]float64, len(c.rates))}
	for _, s := range states {
		for class := range c.rates {
			l.accepted[class] += s.chance / total * s.accepted[class]
			l.lost[class] += s.chance / total * s.lost[class]
		}
	}
	return l, true
}

// exactLosses solves a model with classes of one rate each. Under a permutation every ingress
// and its egress are a fabric of their own, and only ingresses may have failed cables.
func exactLosses(m *Model, mostStates int) (all losses, ok bool) {
	f := m.Fabric
	c := chain{ports: f.Ports, switches: f.Switches, middle: f.Middle, link: m.Mix.Capacity(), strategy: m.Strategy.Name, hunt: m.Hunt}
	parts, first := 1, 0
	if m.Pattern.Shape == traffic.Permutation {
		parts, c.switches = f.Switches, 1
	}
	var mean float64
	for class, band := range m.Mix.Bands() {
		c.rates, mean = append(c.rates, band.Min), mean+m.Mix.Shares()[class]*float64(band.Min)/float64(c.link)
	}
	for _, share := range m.Mix.Shares() {
		c.arrivals = append(c.arrivals, share*m.Load*float64(c.ports*c.switches)/mean)
	}
	c.pairShare = func(_, egress int) float64 {
		share := (1 - m.Pattern.HotShare) / float64(c.switches)
		if egress < m.Pattern.HotSwitches {
			share += m.Pattern.HotShare / float64(m.Pattern.HotSwitches)
		}
		return share / float64(c.switches)
	}
	c.capacity = func(side fabric.Side, sw, middle int) int64 {
		if m.Cabling == nil {
			return c.link
		}
		return m.Cabling.Capacity(fabric.Switch{Side: side, Index: int32(first + sw)}, int32(middle), 0)
	}
	for ; first < parts; first++ {
		part, ok := c.solve(mostStates)
		if !ok || m.Cabling == nil {
			return part, ok
		}
		all = losses{append(all.offered, part.offered...), append(all.accepted, part.accepted...), append(all.lost, part.lost...)}
	}
	return all, true
}
