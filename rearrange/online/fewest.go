package online

import "slices"

const (
	deepest   = 3    // moves that the exhaustive search may plan
	mostLooks = 2000 // that it may take for one arrival, beyond those for a single move
)

// planFewest tries every plan of so many moves, and returns the new call's
// middle switch or none. Any plan must move a call off each link that is
// overloaded, so those are the only calls that it needs to try.
func (m *mover) planFewest(moves int) int32 {
	in, out := m.roomAt(m.ends[0]), m.roomAt(m.ends[1])
	for middle := range m.middle {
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

// overloaded returns how many links the plan so far overloads on each side, and one of them.
func (m *mover) overloaded(middle int32) (count [2]int, link int32, side int) {
	var seen [2 * (deepest + 1)]int32
	links := seen[:0]
	check := func(ends [2]int32, middle int32) {
		for end, vertex := range ends {
			if l := m.link(vertex, middle); m.room[l] < 0 && !slices.Contains(links, l) {
				links, link, side = append(links, l), l, end
				count[end]++
			}
		}
	}
	check(m.ends, middle)
	for _, st := range m.plan {
		check(m.slots[st.slot].ends, st.to)
	}
	return count, link, side
}

// relieve extends the plan by at most so many moves, until nothing is
// overloaded. It leaves the table of room as it found it.
func (m *mover) relieve(middle int32, moves int) bool {
	count, link, side := m.overloaded(middle)
	if worst := max(count[0], count[1]); worst == 0 || worst > moves {
		return worst == 0
	}
	for leg := m.first[link]; leg != none; leg = m.next[leg] {
		if m.looks <= 0 && moves+len(m.plan) > 1 {
			return false
		}
		s := &m.slots[leg/2]
		if count[side] == moves && s.rate < -m.room[link] || includes(m.plan, leg/2) {
			continue
		}
		m.looks--
		in, out := m.roomAt(s.ends[0]), m.roomAt(s.ends[1])
		for to := range m.middle {
			if to == s.middle || moves == 1 && min(in[to], out[to]) < s.rate {
				continue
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
