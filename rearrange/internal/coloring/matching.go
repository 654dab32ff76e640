package coloring

import "math/rand/v2"

const unmatched = -1

// A matcher finds perfect matchings in regular bipartite graphs.
type matcher struct {
	slot  []int32 // which of its arcs each left vertex is matched by
	owner []int32 // the left vertex matched to each right vertex
	exit  []int32 // the arc by which a walk last left each left vertex
	free  []int32
}

// match returns, for each left vertex, which of its arcs is in the matching.
func (m *matcher) match(arcs []arc, side, degree int, random *rand.PCG) []int32 {
	if m.slot == nil {
		m.slot, m.owner, m.exit = make([]int32, side), make([]int32, side), make([]int32, side)
	}
	m.matchGreedily(arcs, degree)
	for len(m.free) > 0 {
		i := below(random, len(m.free))
		m.augment(arcs, degree, m.free[i], random)
		m.free[i] = m.free[len(m.free)-1]
		m.free = m.free[:len(m.free)-1]
	}
	return m.slot
}

func (m *matcher) matchGreedily(arcs []arc, degree int) {
	for v := range m.owner {
		m.owner[v] = unmatched
	}
	for u := range m.slot {
		m.slot[u] = unmatched
		for slot, a := range arcs[u*degree : (u+1)*degree] {
			if m.owner[a.right] == unmatched {
				m.slot[u], m.owner[a.right] = int32(slot), int32(u)
				break
			}
		}
		if m.slot[u] == unmatched {
			m.free = append(m.free, int32(u))
		}
	}
}

// augment walks at random from a free left vertex until it meets a free right
// one. Following each vertex's last exit erases the loops from the walk.
func (m *matcher) augment(arcs []arc, degree int, start int32, random *rand.PCG) {
	slot := below(random, degree)
	for u := start; ; {
		m.exit[u] = slot
		u = m.owner[arcs[int(u)*degree+int(slot)].right]
		if u == unmatched {
			break
		}
		slot = below(random, degree-1)
		if slot == m.slot[u] {
			slot = int32(degree - 1)
		}
	}
	for u := start; u != unmatched; {
		m.slot[u] = m.exit[u]
		v := arcs[int(u)*degree+int(m.slot[u])].right
		u, m.owner[v] = m.owner[v], u
	}
}

func below(random *rand.PCG, n int) int32 {
	return int32(random.Uint64() >> 32 * uint64(n) >> 32)
}
