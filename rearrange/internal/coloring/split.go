package coloring

import "math/rand/v2"

// A splitter colors regular graphs on a fixed set of vertices.
type splitter struct {
	side   int // vertices on each side
	colors []int32
	random *rand.PCG

	mate    []int32 // the arc paired with each arc at its right vertex
	flip    []uint8 // for each pair of arcs at a left vertex, 1 + the one that goes first
	waiting []int32 // each right vertex's arc that has no mate yet
	matcher matcher
}

// color gives a regular graph the colors from first on. It overwrites both
// arcs and spare, which are equally long.
func (s *splitter) color(arcs, spare []arc, degree int, first int32) {
	switch {
	case degree == 1:
		for _, a := range arcs {
			s.colors[a.edge] = first
		}
	case degree%2 == 1:
		rest := s.removeMatching(arcs, degree, first)
		s.color(rest, spare[:len(rest)], degree-1, first+1)
	default:
		s.halve(arcs, spare)
		half := len(arcs) / 2
		s.color(spare[:half], arcs[:half], degree/2, first)
		s.color(spare[half:], arcs[half:], degree/2, first+int32(degree/2))
	}
}

// halve splits a graph of even degree into two regular halves. Pairing the arcs
// at every vertex strings them into even cycles, which are dealt out in turn.
func (s *splitter) halve(arcs, halves []arc) {
	mate, waiting := s.mate, s.waiting
	none := int32(len(mate) - 1)
	for v := range waiting {
		waiting[v] = none
	}
	for i, a := range arcs {
		// Writing to mate[none] is harmless, and spares a branch that cannot be predicted.
		other := waiting[a.right]
		mate[i], mate[other] = other, int32(i)
		next := none
		if other == none {
			next = int32(i)
		}
		waiting[a.right] = next
	}

	flip := s.flip[:len(arcs)/2]
	clear(flip)
	front, back := halves[:len(flip)], halves[len(flip):]
	for pair := range flip {
		if flip[pair] == 0 {
			// Walking the cycle both ways at once overlaps the waits for memory.
			flip[pair] = 1
			ahead, behind := mate[2*pair+1], mate[2*pair]
			for flip[ahead>>1] == 0 {
				flip[ahead>>1] = 1 + uint8(ahead&1)
				flip[behind>>1] = 2 - uint8(behind&1)
				ahead, behind = mate[ahead^1], mate[behind^1]
			}
		}
		chosen := 2*pair + int(flip[pair]) - 1
		front[pair], back[pair] = arcs[chosen], arcs[chosen^1]
	}
}

// removeMatching gives a perfect matching one color, and returns the other arcs.
func (s *splitter) removeMatching(arcs []arc, degree int, color int32) []arc {
	kept := 0
	for u, slot := range s.matcher.match(arcs, s.side, degree, s.random) {
		own := arcs[u*degree : (u+1)*degree]
		s.colors[own[slot].edge] = color
		own[slot] = own[degree-1]
		kept += copy(arcs[kept:], own[:degree-1])
	}
	return arcs[:kept]
}
