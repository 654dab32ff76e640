// Package rare estimates blocking that is too rare to wait for, by a weighted ensemble (Huber and Kim,
// "Weighted-ensemble Brownian dynamics simulations for protein association reactions").
//
// Many weighted clones of one fabric run side by side. Those that come near to blocking are split, and
// those that are in plenty are merged at random. Neither changes any expected weight, so the estimate is
// unbiased whatever "near" means; a good measure of it only lowers the variance.
package rare

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/traffic"
)

// Limits on a [Model], which keep a clone small enough to copy.
const (
	MaxMiddle   = 64
	MaxSwitches = 256
	MaxPorts    = 1 << 16 // on one side
	MaxCapacity = 1 << 30
)

// A Rule picks among the middle switches that fit, as the live strategy of its name does.
type Rule int

// The rules.
const (
	FirstFit Rule = iota
	BestFit
	LeastLoaded
	Random
)

// A Model is a fabric with Poisson arrivals and exponential holding times.
type Model struct {
	Ports, Switches, Middle int
	Links                   []int32 // the capacity of link v*Middle+m, the ingresses' first
	Rule                    Rule
	Hunt                    bool // a call takes the lowest port with room

	Mix    *traffic.Mix
	Source *traffic.Source
	Rate   float64 // of arrivals
}

// A clone is one state of the fabric, and the probability that it stands for.
type clone struct {
	weight float64
	bin    *bin

	room   []int32  // on each link, and then on each ingress port and each egress port
	closed []uint64 // for each switch, the middle switches to which it has no room for the watched rate
	takers []int32  // for each switch, the ports that have room for it
	calls  []call

	nearest [2]int // the two switches that were last nearest to blocking
}

type call struct {
	rate                    int32
	inPort, outPort         uint16
	ingress, egress, middle uint8
}

func (c *clone) copyOf(other *clone) {
	c.weight, c.bin, c.nearest = other.weight, other.bin, other.nearest
	c.takers = append(c.takers[:0], other.takers...)
	c.room, c.closed, c.calls = append(c.room[:0], other.room...), append(c.closed[:0], other.closed...), append(c.calls[:0], other.calls...)
}

// A runner advances clones.
type runner struct {
	*Model
	random            *rand.PCG
	watched           int32 // the rate whose blocking the ensemble is after
	inPorts, outPorts int   // where they start in a clone's room
}

func newRunner(m *Model, watched int64, random *rand.PCG) *runner {
	return &runner{m, random, int32(watched), len(m.Links), len(m.Links) + m.Ports*m.Switches}
}

func (r *runner) empty() *clone {
	c := &clone{weight: 1, nearest: [2]int{0, r.Switches}, room: append([]int32{}, r.Links...), closed: make([]uint64, 2*r.Switches)}
	c.takers = slices.Repeat([]int32{int32(r.Ports)}, 2*r.Switches)
	for range 2 * r.Ports * r.Switches {
		c.room = append(c.room, int32(r.Mix.Capacity()))
	}
	for link := range r.Links {
		r.charge(c, link/r.Middle, link%r.Middle, 0)
	}
	return c
}

func (r *runner) chance() float64 { return float64(int64(r.random.Uint64()>>11)) / (1 << 53) }

func (r *runner) charge(c *clone, v, middle int, rate int32) {
	room := &c.room[v*r.Middle+middle]
	*room -= rate
	isClosed := uint64(uint32(*room-r.watched) >> 31)
	c.closed[v] = c.closed[v]&^(1<<(middle&63)) | isClosed<<(middle&63)
}

func (r *runner) occupy(c *clone, v, port int, rate int32) {
	spare := c.room[port] - r.watched
	c.room[port] -= rate
	c.takers[v] += (spare-rate)>>31 - spare>>31 // each is −1 where the port lacks room
}

func (r *runner) carry(c *clone, k call, rate int32) {
	r.occupy(c, int(k.ingress), r.inPorts+int(k.inPort), rate)
	r.occupy(c, r.Switches+int(k.egress), r.outPorts+int(k.outPort), rate)
	r.charge(c, int(k.ingress), int(k.middle), rate)
	r.charge(c, r.Switches+int(k.egress), int(k.middle), rate)
}

// advance takes so many arrivals, and stops just before the next. By PASTA, that state is one that an arrival finds.
func (r *runner) advance(c *clone, arrivals int) {
	var a traffic.Arrival
	for range arrivals {
		r.Source.Next(&a)
		r.arrive(c, &a)
		r.depart(c)
	}
}

func (r *runner) arrive(c *clone, a *traffic.Arrival) {
	rate, in, out := int32(a.Rate), int(a.InPort), int(a.OutPort)
	if r.Hunt {
		in = int(a.Ingress)*r.Ports + lowestWith(r.ports(c, int(a.Ingress)), rate)
		out = int(a.Egress)*r.Ports + lowestWith(r.ports(c, r.Switches+int(a.Egress)), rate)
	}
	if min(c.room[r.inPorts+in], c.room[r.outPorts+out]) < rate {
		return
	}
	if middle := r.choose(c, int(a.Ingress), r.Switches+int(a.Egress), rate); middle < r.Middle {
		k := call{rate, uint16(in), uint16(out), uint8(a.Ingress), uint8(a.Egress), uint8(middle)}
		c.calls = append(c.calls, k)
		r.carry(c, k, rate)
	}
}

// lowestWith returns the first port with room for a rate, or else any.
func lowestWith(ports []int32, rate int32) int {
	for port, room := range ports {
		if room >= rate {
			return port
		}
	}
	return 0
}

// depart ends calls until the next event is an arrival. Each live call ends next with weight 1, against the arrivals' rate.
func (r *runner) depart(c *clone) {
	for {
		live := len(c.calls)
		pick := int(r.chance() * (r.Rate + float64(live)))
		if pick >= live {
			return
		}
		r.end(c, pick)
	}
}

func (r *runner) end(c *clone, pick int) {
	last := len(c.calls) - 1
	r.carry(c, c.calls[pick], -c.calls[pick].rate)
	c.calls[pick], c.calls = c.calls[last], c.calls[:last]
}

func (r *runner) ports(c *clone, v int) []int32 { return c.room[r.inPorts+v*r.Ports:][:r.Ports] }

func (r *runner) links(c *clone, v int) []int32 { return c.room[v*r.Middle:][:r.Middle] }

// choose returns a middle switch, or a number past them all if none fits.
func (r *runner) choose(c *clone, u, v int, rate int32) int {
	up, down := r.links(c, u), r.links(c, v)
	if r.Rule == FirstFit && rate == r.watched {
		return bits.TrailingZeros64(^(c.closed[u] | c.closed[v]))
	}
	best := MaxMiddle
	switch down = down[:len(up)]; r.Rule {
	case FirstFit:
		for m, room := range up {
			if min(room, down[m]) >= rate {
				return m
			}
		}
	case BestFit:
		least := int64(math.MaxInt64) // the room that is left, and then the number
		for m, room := range up {
			lacks := int64((room-rate)|(down[m]-rate)) >> 63 & (1 << 50)
			least = min(least, lacks|(int64(room)+int64(down[m]))<<8|int64(m))
		}
		if least < 1<<50 {
			best = int(least & 255)
		}
	case LeastLoaded:
		var most int64
		for m, room := range up {
			most = max(most, int64(min(room, down[m]))<<8|int64(255-m))
		}
		if most>>8 >= int64(rate) {
			best = 255 - int(most&255)
		}
	case Random:
		var fits uint64
		for m, room := range up {
			fits |= uint64(^uint32((room-rate)|(down[m]-rate))>>31) << (m & 63)
		}
		for skip := r.random.Uint64() >> 32 * uint64(bits.OnesCount64(fits)) >> 32; skip > 0; skip-- {
			fits &= fits - 1
		}
		best = bits.TrailingZeros64(fits)
	}
	return best
}
