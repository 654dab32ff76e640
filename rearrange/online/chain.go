package online

import "slices"

// chainColors is how many of the roomiest middle switches at each end are paired up.
const chainColors = 4

type chainSearch struct {
	seen  []uint64 // the number of the search that last reached each vertex
	count uint64
	hops  []hop
}

// A hop brings a call onto a link that may not have room for it.
type hop struct {
	vertex, onto int32
	rate         int64
	slot, from   int32 // the call that moved, and the hop that sent it; none for the new call
	length       int
}

// planChain looks for the shortest chain of calls that alternate between two
// middle switches and can swap. For single-rate calls this is Paull's
// rearrangement: if each end has a free link, a chain of at most r−1 exists.
func (m *mover) planChain() int32 {
	var buffers [2][chainColors + 1]int32
	roomy := [2][]int32{m.roomiest(m.ends[0], buffers[0][:0]), m.roomiest(m.ends[1], buffers[1][:0])}
	middle, longest := int32(none), m.maxMoves
	for side, fitting := range roomy {
		for _, a := range fitting {
			for _, b := range roomy[1-side] {
				if a != b && m.roomAt(m.ends[side])[a] >= m.rate && m.chainFrom(m.ends[1-side], m.ends[side], a, b, longest) {
					middle, longest = a, len(m.plan)-1
				}
			}
		}
	}
	return middle
}

func (m *mover) roomiest(vertex int32, best []int32) []int32 {
	room := m.roomAt(vertex)
	for middle := range m.middle {
		place := len(best)
		for place > 0 && room[best[place-1]] < room[middle] {
			place--
		}
		best = slices.Insert(best, place, middle)
		best = best[:min(len(best), chainColors)]
	}
	return best
}

// chainFrom puts the new call on a, which fits at one end, and searches breadth
// first from the other. It replaces the plan only if it finds a chain.
func (m *mover) chainFrom(start, fits, a, b int32, longest int) bool {
	c := &m.chains
	c.count++
	c.seen[start], c.seen[fits] = c.count, c.count
	c.hops = append(c.hops[:0], hop{vertex: start, onto: a, rate: m.rate, slot: none, from: none})
	for i := 0; i < len(c.hops) && c.hops[i].length < longest; i++ {
		h := c.hops[i]
		other, room := a^b^h.onto, m.roomAt(h.vertex)
		least, most := h.rate-room[h.onto], room[other]
		if h.slot != none {
			most += h.rate // which has just left the other link
		}
		for leg := m.first[m.link(h.vertex, h.onto)]; leg != none; leg = m.next[leg] {
			s := &m.slots[leg/2]
			far := s.ends[1-leg%2]
			if s.rate < least || s.rate > most || c.seen[far] == c.count {
				continue
			}
			c.seen[far] = c.count
			c.hops = append(c.hops, hop{far, other, s.rate, leg / 2, int32(i), h.length + 1})
			if m.roomAt(far)[other] >= s.rate {
				m.plan = m.plan[:0]
				for last := c.hops[len(c.hops)-1]; last.slot != none; last = c.hops[last.from] {
					m.plan = append(m.plan, step{last.slot, last.onto})
				}
				return true
			}
		}
	}
	return false
}
