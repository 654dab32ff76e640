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

	all              uint64        // the set of every middle switch
	pairs            []float64     // the share of the arrivals between each ingress and each egress
	worth            [8][256]int32 // the rarity of a set of closed middle switches, a byte at a time
	rarities, merits []int32       // of each switch: that of its own set, and that less the step for full ports
}

// A pair's rank says how near it is to blocking. Each closed middle switch adds a step and its rarity, and
// each end with no port for the watched rate takes a step off, since a call must leave there first.
const step = 2

// A place is the bin of a clone, from its pair of switches that is nearest to blocking.
type place struct {
	closed, rarity int16
	fullEnds       int8 // that have no port with room for the watched rate
	overlap        int8 // middle switches that both ends close, so that a call is spent for nothing
}

func newGauge(r *runner) *gauge {
	g := &gauge{runner: r, bands: r.Mix.Bands(), shares: r.Mix.Shares(), all: uint64(1)<<(r.Middle-1)<<1 - 1}
	g.rarities, g.merits = make([]int32, 2*r.Switches), make([]int32, 2*r.Switches)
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
			g.worth[m/8][set] += int32(set>>(m%8)&1) * r
		}
	}
}

func (g *gauge) rarity(closed uint64) int32 {
	sum := g.worth[0][uint8(closed)] + g.worth[1][uint8(closed>>8)]
	for i, rest := 2, closed>>16; rest != 0; i, rest = i+1, rest>>8 {
		sum += g.worth[i&7][uint8(rest)]
	}
	return sum
}

func (g *gauge) highestRank() int32 { return int32(step*g.Middle) + g.rarity(g.all) }

// isFull is 1 if a switch has no port with room for the watched rate.
func (c *clone) isFull(v int) int32 { return int32(uint32(c.takers[v]-1) >> 31) }

func (g *gauge) rank(c *clone, u, v int) int32 {
	closed := c.closed[u] | c.closed[v]
	return step*(int32(bits.OnesCount64(closed))-c.isFull(u)-c.isFull(v)) + g.rarity(closed)
}

// carries reports whether any calls run between two switches, one of each side, in either order.
func (g *gauge) carries(u, v int) bool { return g.pairs[min(u, v)*g.Switches+max(u, v)-g.Switches] > 0 }

// findNearest finds the pair of the highest rank, and says whether some pair has no middle switch left.
func (g *gauge) findNearest(c *clone) (best int32, blocked bool) {
	r := g.Switches
	for v, closed := range c.closed {
		g.rarities[v] = g.rarity(closed)
		g.merits[v] = g.rarities[v] - step*c.isFull(v)
	}
	// Going through the side with the rarest switch lets most of its others be passed over whole.
	near, far, highest := 0, r, slices.Max(g.rarities[r:])
	if other := slices.Max(g.rarities[:r]); other < highest {
		near, far, highest = r, 0, other
	}
	// The pair that was nearest before mostly still is, and few others then need a close look.
	best = -2*step - 1
	if g.carries(c.nearest[0], c.nearest[1]) {
		best = g.rank(c, c.nearest[0], c.nearest[1])
	}
	others, merits, all := c.closed[far:][:r], g.merits[far:][:r], g.all
	for u := near; u < near+r; u++ {
		if g.rarities[u]+highest+int32(step*g.Middle) < best {
			continue
		}
		own, toBeat := c.closed[u], best-g.merits[u]
		for j, other := range others {
			// This counts twice the rarity of what both ends close, so it is at least the rank.
			if int32(step*bits.OnesCount64(own|other))+merits[j] <= toBeat && own|other != all || !g.carries(u, far+j) {
				continue
			}
			blocked = blocked || own|other == all
			if rank := g.rank(c, u, far+j); rank > best {
				best, toBeat, c.nearest = rank, rank-g.merits[u], [2]int{u, far + j}
			}
		}
	}
	return max(0, best), blocked
}

// placeOf describes the pair that was last found nearest.
func (g *gauge) placeOf(c *clone) place {
	u, v := c.nearest[0], c.nearest[1]
	closed, overlap := c.closed[u]|c.closed[v], min(3, bits.OnesCount64(c.closed[u]&c.closed[v]))
	return place{int16(bits.OnesCount64(closed)), int16(g.rarity(closed) / 2), int8(c.isFull(u) + c.isFull(v)), int8(overlap)}
}

// score adds to each band, times a weight, the exact chance that the next arrival is of it,
// passes its ports and is refused inside. It returns the sum of those chances, and the share of the pairs that are closed.
func (g *gauge) score(c *clone, weight float64, lost []float64) (total, closed float64) {
	r, all := g.Switches, g.all
	for pair, share := range g.pairs {
		u, v := pair/r, r+pair%r
		if c.closed[u]|c.closed[v] != all || share == 0 {
			continue
		}
		closed += share
		var widest int32
		for m, room := range g.links(c, u) {
			widest = max(widest, min(room, g.links(c, v)[m]))
		}
		for band, b := range g.bands {
			if b.Max > int64(g.watched) {
				continue
			}
			chance := float64(g.refused(g.ports(c, u), g.ports(c, v), band, widest) * share / float64(g.Ports*g.Ports))
			total += chance
			lost[band] += float64(weight * chance)
		}
	}
	return total, closed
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
		if g.Hunt && count > 0 { // one with room is as good as all
			return float64(len(ports))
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
