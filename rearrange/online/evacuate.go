package online

import (
	"cmp"
	"slices"
)

// mostEvacuated keeps the search below, which is cubic in its moves, cheaper than a recoloring.
const mostEvacuated = 32

// enoughTried of the middle switches that lack the least room, once some plan is known.
const enoughTried = 6

// planEvacuation looks for the middle switch that the fewest calls must leave
// for the new one to fit, when each goes straight to where it has room. That is
// how a large call displaces many small ones. It replaces the plan only with one
// of at most so many moves, and returns none otherwise.
func (m *mover) planEvacuation(most int) int32 {
	in, out := m.roomAt(m.ends[0]), m.roomAt(m.ends[1])
	lack := func(middle int32) int64 { return max(0, m.rate-in[middle]) + max(0, m.rate-out[middle]) }
	m.nearest = m.nearest[:0]
	for middle := range m.middle {
		m.nearest = append(m.nearest, middle)
	}
	slices.SortStableFunc(m.nearest, func(a, b int32) int { return cmp.Compare(lack(a), lack(b)) })
	chosen := int32(none)
	for i, middle := range m.nearest {
		if i >= enoughTried && (chosen != none || most < mostEvacuated) {
			break
		}
		m.draft = m.draft[:0]
		if m.evacuate(m.ends[0], middle, most) && m.evacuate(m.ends[1], middle, most) {
			chosen, most, m.plan = middle, len(m.draft)-1, append(m.plan[:0], m.draft...)
		}
		for _, st := range m.draft {
			m.transfer(&m.slots[st.slot], st.to, middle)
		}
	}
	return chosen
}

// evacuate adds moves to the draft, the largest calls first, until the new call fits one link.
func (m *mover) evacuate(vertex, middle int32, most int) bool {
	for link := m.link(vertex, middle); m.room[link] < m.rate; {
		next, largest := step{none, none}, int64(0)
		for leg := m.first[link]; leg != none && len(m.draft) < most; leg = m.next[leg] {
			if s := &m.slots[leg/2]; s.rate > largest && !includes(m.draft, leg/2) {
				if to := m.elsewhere(s); to != none {
					next, largest = step{leg / 2, to}, s.rate
				}
			}
		}
		if next.slot == none {
			return false
		}
		m.draft = append(m.draft, next)
		m.transfer(&m.slots[next.slot], middle, next.to)
	}
	return true
}

// elsewhere returns the lowest other middle switch with room for a live call.
func (m *mover) elsewhere(s *slot) int32 {
	in, out := m.roomAt(s.ends[0]), m.roomAt(s.ends[1])
	for to := range m.middle {
		if to != s.middle && min(in[to], out[to]) >= s.rate {
			return to
		}
	}
	return none
}
