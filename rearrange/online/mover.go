package online

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/bound"
)

// A mover makes room for a call that no middle switch fits. Each of its methods
// only draws up a plan, so an attempt that fails changes nothing. It serves only links of one cable.
type mover struct {
	*Fabric
	planLocally func(*mover) (middle int32, hopeless bool) // tests replace it, to reach the last resort

	// The calls on each link form a list of legs. Leg 2i is slot i at its ingress, and 2i+1 at its egress.
	first      []int32
	next, prev []int32

	// The call to make room for, and the plan that does.
	ends        [2]int32
	rate        int64
	plan, draft []step

	looks   int // left to the exhaustive search
	chains  chainSearch
	weights []int64
	nearest []int32
}

// A step sends the call in a slot to a middle switch.
type step struct{ slot, to int32 }

// trackLinks starts to list the calls on each link, which only a search for room needs.
func (f *Fabric) trackLinks() {
	if f.mover == nil && f.parallel == 1 {
		f.mover = newMover(f)
	}
}

func newMover(f *Fabric) *mover {
	m := &mover{
		Fabric: f, planLocally: (*mover).planFewMoves, first: slices.Repeat([]int32{none}, len(f.room)),
		next: make([]int32, 2*len(f.slots)), prev: make([]int32, 2*len(f.slots)),
		chains: chainSearch{seen: make([]uint64, 2*f.switches)},
	}
	for index := range f.slots {
		if f.slots[index].live() {
			m.attach(int32(index))
		}
	}
	return m
}

// makeRoom plans a few moves so that a new call fits, and returns its middle switch, or none.
func (m *mover) makeRoom(ends [2]int32, rate int64) (middle int32, hopeless bool) {
	m.ends, m.rate, m.plan = ends, rate, m.plan[:0]
	return m.planLocally(m)
}

// planFewMoves tries the cheap ways, the cheapest first, and stops early if a
// bound shows that no plan at all can succeed.
func (m *mover) planFewMoves() (middle int32, hopeless bool) {
	spare := [2]int64{m.totalRoom(m.ends[0]) - m.rate, m.totalRoom(m.ends[1]) - m.rate}
	if min(spare[0], spare[1]) < 0 {
		return none, true
	}
	for moves := 1; moves <= min(deepest-1, m.maxMoves); moves++ {
		middle = m.planFewest(moves)
		if middle != none {
			return middle, false
		}
		for side := 0; moves == 1 && side < 2; side++ {
			isNearlyFull := spare[side] < m.capacity/2 // the bound is dear, and so comes early only at such a switch
			if isNearlyFull && !m.mightPack(m.ends[side]) {
				return none, true
			}
		}
	}
	most := min(m.maxMoves, mostEvacuated)
	middle = m.planChain()
	if middle != none {
		most = min(most, len(m.plan)-1)
	}
	if shorter := m.planEvacuation(most); shorter != none {
		middle = shorter
	}
	couldGain := middle == none || len(m.plan) > deepest
	if m.maxMoves >= deepest && couldGain { // the dearest search
		m.draft = append(m.draft[:0], m.plan...)
		if shortest := m.planFewest(deepest); shortest != none {
			return shortest, false
		}
		m.plan = append(m.plan, m.draft...)
	}
	if middle != none {
		return middle, false
	}
	return none, !m.mightPack(m.ends[0]) || !m.mightPack(m.ends[1])
}

// transfer shifts a call's rate between middle switches in the table of room alone, for a search that will undo it.
func (m *mover) transfer(s *slot, from, to int32) {
	for _, vertex := range s.ends {
		m.room[m.link(vertex, from)] += s.rate
		m.room[m.link(vertex, to)] -= s.rate
	}
}

// mightPack is false if a bin-packing bound shows that no plan can succeed.
func (m *mover) mightPack(vertex int32) bool {
	m.weights = append(m.weights[:0], m.rate)
	for middle := range m.middle {
		for leg := m.first[m.link(vertex, middle)]; leg != none; leg = m.next[leg] {
			m.weights = append(m.weights, m.slots[leg/2].rate)
		}
	}
	slices.Sort(m.weights)
	slices.Reverse(m.weights)
	return bound.Bins(m.weights, m.capacity) <= int(m.middle)
}

func (m *mover) attach(index int32) {
	if int(2*index) == len(m.next) {
		m.next, m.prev = append(m.next, none, none), append(m.prev, none, none)
	}
	for side, vertex := range m.slots[index].ends {
		leg, head := 2*index+int32(side), &m.first[m.link(vertex, m.slots[index].middle)]
		m.next[leg], m.prev[leg] = *head, none
		if *head != none {
			m.prev[*head] = leg
		}
		*head = leg
	}
}

func (m *mover) detach(index int32) {
	for side, vertex := range m.slots[index].ends {
		next, prev := m.next[2*index+int32(side)], m.prev[2*index+int32(side)]
		if next != none {
			m.prev[next] = prev
		}
		if prev != none {
			m.next[prev] = next
		} else {
			m.first[m.link(vertex, m.slots[index].middle)] = next
		}
	}
}
