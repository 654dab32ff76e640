package rare

import (
	"math/bits"
	"slices"

	"github.com/closfab/closfab/traffic"
)

// A gauge says how near a clone is to blocking, and how likely the next arrival is to be refused.
type gauge struct {
	*runner
	bands  []traffic.Band
	shares []float64
	scored []int // the bands whose losses this ensemble counts; the watched rate is their largest

	pairs  []float64     // the share of the arrivals between each ingress and each egress
	worth  [8][256]int32 // of a set of closed middle switches, a byte at a time
	merits []int32       // of each switch's own set
}

// A closed middle switch is worth one step, and more if it is seldom closed.
const (
	step      = 1 << 16
	perClosed = 2
)

// A place is the bin of a clone, from its pair of switches that is nearest to blocking.
type place struct {
	closed, rarity int16
	fullEnds       int8 // that have no port with room for the watched rate
	overlap        int8 // middle switches that both ends close, so that a call is spent for nothing
}

func newGauge(r *runner, scored []int) *gauge {
	g := &gauge{runner: r, bands: r.Mix.Bands(), shares: r.Mix.Shares(), scored: scored, merits: make([]int32, 2*r.Switches)}
	for pair := range int32(r.Switches * r.Switches) {
		g.pairs = append(g.pairs, r.Source.Share(pair/int32(r.Switches), pair%int32(r.Switches)))
	}
	return g
}

// calibrate runs a clone for a while to see how often each middle switch is closed. A packing rule uses
// the last ones only after blocking on all before, so to have closed one of those is to have come a long way.
func (g *gauge) calibrate(c *clone, arrivals, stride int) {
	const fewest = 20 // sightings, for a count to be believed
	seen := make([]int, g.Middle)
	for range arrivals / stride {
		g.advance(c, stride)
		for _, closed := range c.closed {
			for ; closed != 0; closed &= closed - 1 {
				seen[bits.TrailingZeros64(closed)]++
			}
		}
	}
	most, rarity, rise := slices.Max(seen), make([]int32, g.Middle), int32(1)
	for m, count := range seen {
		switch {
		case count >= fewest:
			rarity[m] = int32(bits.Len(uint(most / count)))
		case m > 0:
			rarity[m] = rarity[m-1] + rise
		}
		if m > 0 && count >= fewest {
			rise = max(1, rarity[m]-rarity[m-1])
		}
	}
	for m, r := range rarity {
		for set := range 256 {
			g.worth[m/8][set] += int32(set>>(m%8)&1) * (step + r)
		}
	}
}

func (g *gauge) merit(closed uint64) (merit int32) {
	for i := 0; closed != 0; i, closed = i+1, closed>>8 {
		merit += g.worth[i&7][uint8(closed)]
	}
	return merit
}

// rank orders merits: a closed middle switch counts as much as being four times as rare.
func rank(merit int32) int32 { return merit/step*perClosed + merit%step }

func (g *gauge) ports(c *clone, v int) []int32 { return c.room[g.inPorts+v*g.Ports:][:g.Ports] }

func (g *gauge) isFull(c *clone, v int) int32 {
	for _, room := range g.ports(c, v) {
		if room >= g.watched {
			return 0
		}
	}
	return 1
}

// locate returns a clone's place, and whether some pair of switches has no middle switch left.
func (g *gauge) locate(c *clone) (p place, blocked bool) {
	r, all := g.Switches, uint64(1)<<(g.Middle-1)<<1-1
	for v, closed := range c.closed {
		g.merits[v] = rank(g.merit(closed))
	}
	ingresses, egresses := g.merits[:r], g.merits[r:]
	highest := slices.Max(egresses)
	best, whole := int32(-1<<20), rank(g.merit(all))
	for i, own := range ingresses {
		if own+highest < min(best+1, whole) {
			continue
		}
		full := int32(-1)
		for j, other := range egresses {
			if own+other < min(best+1, whole) || g.pairs[i*r+j] == 0 {
				continue
			}
			closed := c.closed[i] | c.closed[r+j]
			blocked = blocked || closed == all
			merit := g.merit(closed)
			if rank(merit) <= best {
				continue
			}
			if full < 0 {
				full = g.isFull(c, i)
			}
			if ends := full + g.isFull(c, r+j); rank(merit)-ends*perClosed > best { // a call must leave there first
				overlap := min(3, bits.OnesCount64(c.closed[i]&c.closed[r+j]))
				best, p = rank(merit)-ends*perClosed, place{int16(merit / step), int16(merit % step / 2), int8(ends), int8(overlap)}
			}
		}
	}
	return p, blocked
}

// score adds to each band, times a weight, the exact chance that the next arrival is of it,
// passes its ports and is refused inside. It returns the sum of those chances.
func (g *gauge) score(c *clone, weight float64, lost []float64) (total float64) {
	r, all := g.Switches, uint64(1)<<(g.Middle-1)<<1-1
	for pair, share := range g.pairs {
		u, v := pair/r, r+pair%r
		if c.closed[u]|c.closed[v] != all || share == 0 {
			continue
		}
		var widest int32
		for m, room := range g.links(c, u) {
			widest = max(widest, min(room, g.links(c, v)[m]))
		}
		for _, band := range g.scored {
			chance := float64(g.refused(g.ports(c, u), g.ports(c, v), band, widest) * share / float64(g.Ports*g.Ports))
			total += chance
			lost[band] += float64(weight * chance)
		}
	}
	return total
}

// refused sums, over pairs of ports, the chance of a call of one band that they take and that is wider than
// every path.
func (g *gauge) refused(in, out []int32, band int, widest int32) (chance float64) {
	b := g.bands[band]
	low := max(b.Min-1, int64(widest))
	if low >= b.Max {
		return 0
	}
	taking := func(ports []int32, rate int64) (count float64) {
		for _, room := range ports {
			if int64(room) >= rate {
				count++
			}
		}
		return count
	}
	if b.Min == b.Max {
		return g.shares[band] * taking(in, b.Max) * taking(out, b.Max)
	}
	// Between one port's room and the next, the same ports take a call.
	for low < b.Max {
		high := b.Max
		for _, ports := range [2][]int32{in, out} {
			for _, room := range ports {
				if int64(room) > low {
					high = min(high, int64(room))
				}
			}
		}
		chance, low = chance+float64((g.Mix.AtMost(high)-g.Mix.AtMost(low))*taking(in, high)*taking(out, high)), high
	}
	return chance
}
