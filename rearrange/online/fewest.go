package online

import "slices"

const (
	deepest   = 3  // moves that the exhaustive search may plan
	mostLooks = 50 // calls and moves that it may try at each depth but the first
)

// planFewest tries every plan of so many moves, and returns the new call's
// middle switch or none. Any plan must move a call off each link that is
// overloaded, so those are the only calls that it needs to try.
func (m *mover) planFewest(moves int) int32 {
	in, out := m.roomAt(m.ends[0]), m.roomAt(m.ends[1])
	m.plan, m.looks = m.plan[:0], mostLooks
	for middle := int32(0); middle < m.middle && (m.looks > 0 || moves == 1); middle++ {
		in[middle] -= m.rate
		out[middle] -= m.rate
		found := m.relieve(middle, moves)
		in[middle] += m.rate
		out[middle] += m.rate
		if found {
			return middle
		}
	}
	return none
}

// An overload is the links that a plan so far overloads on one side.
type overload struct {
	links [deepest + 1]int32
	count int
}

func (m *mover) overloaded(middle int32) (sides [2]overload) {
	for i := -1; i < len(m.plan); i++ {
		ends := m.ends
		if i >= 0 {
			ends, middle = m.slots[m.plan[i].slot].ends, m.plan[i].to
		}
		for side := range sides {
			if o, link := &sides[side], m.link(ends[side], middle); m.room[link] < 0 && !slices.Contains(o.links[:o.count], link) {
				o.links[o.count] = link
				o.count++
			}
		}
	}
	return sides
}

// stillNeeded returns how many links of one side stay overloaded once a call has left.
func (m *mover) stillNeeded(o *overload, s *slot, side int) int {
	if link := m.link(s.ends[side], s.middle); m.room[link] < 0 && m.room[link]+s.rate >= 0 {
		return o.count - 1
	}
	return o.count
}

// relieve extends the plan by at most so many moves, until nothing is
// overloaded. It leaves the table of room as it found it.
func (m *mover) relieve(middle int32, moves int) bool {
	sides := m.overloaded(middle)
	if worst := max(sides[0].count, sides[1].count); worst == 0 || worst > moves {
		return worst == 0
	}
	side := 0
	if sides[1].count >= sides[0].count {
		side = 1
	}
	link, spare := sides[side].links[sides[side].count-1], int64(moves-sides[side].count+1)
	for leg := m.first[link]; leg != none && (m.looks > 0 || moves+len(m.plan) == 1); leg = m.next[leg] {
		s := &m.slots[leg/2]
		if s.rate*spare < -m.room[link] { // the largest of the calls that leave must be larger, and may as well go first
			continue
		}
		// A side can stand one more overloaded link only if a move is left for it.
		slack := [2]int{moves - 1 - m.stillNeeded(&sides[0], s, 0), moves - 1 - m.stillNeeded(&sides[1], s, 1)}
		if min(slack[0], slack[1]) < 0 || includes(m.plan, leg/2) {
			continue
		}
		m.looks--
		in, out := m.roomAt(s.ends[0]), m.roomAt(s.ends[1])
		for to := range m.middle {
			if slack[0] == 0 && in[to] < s.rate && in[to] >= 0 || slack[1] == 0 && out[to] < s.rate && out[to] >= 0 || to == s.middle {
				continue
			}
			if m.looks <= 0 && moves+len(m.plan) > 1 {
				return false
			}
			m.looks--
			m.plan = append(m.plan, step{leg / 2, to})
			m.transfer(s, s.middle, to)
			found := m.relieve(middle, moves-1)
			m.transfer(s, to, s.middle)
			if found {
				return true
			}
			m.plan = m.plan[:len(m.plan)-1]
		}
	}
	return false
}

func includes(plan []step, slot int32) bool {
	return slices.ContainsFunc(plan, func(st step) bool { return st.slot == slot })
}
