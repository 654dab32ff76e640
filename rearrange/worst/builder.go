package worst

import (
	"cmp"
	"slices"
)

// A builder lays out a trap. First-fit gives each call its level if it meets them from the lowest up,
// since every call is kept off each lower level at one end or the other.
type builder struct {
	space
	calls []leveled
	taken [2]int32 // switches
	sink  int32
	sunk  int // donors whose feeders have filled up at a sink
}

type leveled struct {
	call
	level int
}

// An end is a port of a switch.
type end struct {
	at   int32
	port int
}

func (b *builder) newSwitch(side int) int32 {
	b.taken[side]++
	return b.taken[side] - 1
}

func (b *builder) send(level int, calls, rate int64, from, to end) {
	for range min(calls, int64(b.mostCalls-len(b.calls))) {
		b.calls = append(b.calls, leveled{call{[2]int32{from.at, to.at}, [2]int32{int32(from.port), int32(to.port)}, rate}, level})
	}
}

// lay returns the calls of a trap, up to the most that the space allows. The trapped ingresses are the lowest.
func (s space) lay(t trap) layout {
	b := builder{space: s, taken: [2]int32{int32(t.trapped)}}
	dusty, whole := b.dust(t), s.link/s.largest()
	for i := range int32(t.trapped * min(1, t.stack)) {
		own := b.newSwitch(1)
		for k := range t.stack {
			b.send(t.height+k, whole, s.largest(), end{i, dusty + k}, end{own, k})
		}
	}
	for k := range t.top {
		b.send(t.height+t.stack+k, whole, s.largest(), end{int32(k % t.trapped), dusty + t.stack + k/t.trapped}, end{b.taken[1], k})
	}
	return b.layout()
}

// lift is a trap with no ladder, whose top is the calls of one pair of switches. Those then
// take as many middle switches as they do alone, above the stacks.
func (s space) lift(top layout) layout {
	b, trapped := builder{space: s}, max(1, min(s.ports, s.switches-1))
	stack := s.ports - (s.ports+trapped-1)/trapped
	for i := range int32(trapped) {
		for k := range stack {
			b.fill(k, s.link, end{i, k}, end{1 + i, k})
		}
	}
	for _, c := range top {
		k := int(c.port[1])
		b.send(stack, 1, c.rate, end{int32(k % trapped), stack + k/trapped}, end{0, k})
	}
	return b.layout()
}

func (b *builder) layout() (l layout) {
	slices.SortStableFunc(b.calls, func(x, y leveled) int { return cmp.Compare(x.level, y.level) })
	for _, c := range b.calls {
		l = append(l, c.call)
	}
	return l
}

// dust builds a trap's ladder, and returns the ports that it takes at each trapped ingress.
func (b *builder) dust(t trap) int {
	rungs := b.ladder()[:t.height]
	dustPort, dusty := b.packDust(rungs)
	donors, helpers := make([]int32, t.trapped), make([]int32, t.trapped)
	for level, r := range rungs {
		for first := 0; first < t.trapped; first += r.share {
			if level == 0 || level >= b.ports {
				helpers[first], donors[first] = b.newSwitch(0), b.newSwitch(1)
			}
			served, port := min(r.share, t.trapped-first), level
			if level < b.ports {
				b.fill(level, b.link-int64(served)*r.calls*r.rate, end{helpers[first], port}, end{donors[first], port})
			} else {
				port = 0
				b.tallDonor(level, r.rate, int64(served), helpers[first], donors[first])
			}
			for i := range served {
				b.send(level, r.calls, r.rate, end{int32(first + i), dustPort[level]}, end{donors[first], port})
			}
		}
	}
	return dusty
}

// fill sends calls until not even the smallest fits the room.
func (b *builder) fill(level int, room int64, from, to end) {
	rates := b.rates
	if rates == nil && room > 0 {
		rates = []int64{room}
	}
	for _, rate := range rates {
		b.send(level, room/rate, rate, from, to)
		room %= rate
	}
}

// tallDonor loads a donor just too full for its dust on every middle switch below a level of n or more.
// The n highest get one large call each. The rest get crumbs, which fit beside those on the ports, and
// come from a feeder that is full below them. Port 0 is to take the dust, so its call is cut short, and crumbs make that up.
func (b *builder) tallDonor(level int, dust, served int64, helper, donor int32) {
	full, crumbed := b.link-dust+1, level-b.ports
	b.send(crumbed, 1, b.link-served*dust, end{helper, 0}, end{donor, 0})
	for port := 1; port < b.ports; port++ {
		b.send(crumbed+port, 1, full, end{helper, port}, end{donor, port})
	}
	feeder := helper // which has room to fill up one middle switch
	if crumbed > 1 {
		feeder = b.newSwitch(0)
	}
	if crumbed > 0 {
		if b.sunk%2 == 0 { // dust is at most half a link
			b.sink = b.newSwitch(1)
		}
		b.sunk++
	}
	port, room := 1, dust-1
	for low := range crumbed + 1 {
		needed := full
		if low == crumbed {
			needed -= b.link - served*dust
		} else {
			b.send(low, 1, dust-1, end{feeder, low}, end{b.sink, low})
		}
		for needed > 0 {
			if room == 0 {
				port, room = port+1, dust-1
			}
			crumb, from := min(needed, room), end{feeder, low}
			if feeder == helper {
				from.port = port
			}
			b.send(low, 1, crumb, from, end{donor, port})
			needed, room = needed-crumb, room-crumb
		}
	}
}
