package balance

import "math"

const none = -1

// A forest holds the pieces that are still shared between two halves of the
// parts. They form trees, and in a general graph each tree may also have one
// piece that closes an odd cycle. Any further piece makes a closed walk along
// which mass can pass between the halves without changing a vertex's sum.
type forest struct {
	ends   [][2]int32
	nodes  []node
	pieces []piece
	low    []float64   // of each piece's mass, what the lower half has
	goOn   func() bool // asked before each piece

	pending []int32 // pieces to insert
	terms   []term  // of the walk in hand, outside the trees
	walked  []int32 // nodes whose piece it passes
}

type node struct {
	parent int32 // none at a root
	piece  int32 // to the parent; at a root, the one that closes an odd cycle, or none
	change int32 // of that piece, in the walk in hand
}

type term struct{ piece, change int32 }

// split gives the lower half the given share of the mass at every vertex, while
// cutting at most one piece for each vertex in two.
func (f *forest) split(pieces []piece, share float64) (low, high []piece) {
	for v := range f.nodes {
		f.nodes[v] = node{parent: none, piece: none}
	}
	f.pieces, f.low = pieces, make([]float64, len(pieces))
	for i, pc := range pieces {
		if !f.goOn() {
			return nil, nil
		}
		f.low[i] = float64(pc.mass * share)
		for f.pending = append(f.pending, int32(i)); len(f.pending) > 0; {
			next := f.pending[len(f.pending)-1]
			f.pending = f.pending[:len(f.pending)-1]
			if f.shared(next) {
				f.insert(next)
			}
		}
	}
	for i, pc := range pieces {
		switch {
		case f.shared(int32(i)):
			low, high = append(low, piece{pc.edge, f.low[i]}), append(high, piece{pc.edge, pc.mass - f.low[i]})
		case 2*f.low[i] > pc.mass:
			low = append(low, pc)
		default:
			high = append(high, pc)
		}
	}
	return low, high
}

func (f *forest) shared(i int32) bool {
	return f.low[i] > negligible && f.pieces[i].mass-f.low[i] > negligible
}

// insert adds a piece to the forest, or cancels the walk that it closes.
func (f *forest) insert(i int32) {
	f.terms, f.walked = f.terms[:0], f.walked[:0]
	roots, surplus := f.raise(i, 2)
	odd := [2]int32{f.nodes[roots[0]].piece, f.nodes[roots[1]].piece}
	switch oneTree := roots[0] == roots[1]; {
	case oneTree && surplus[0]+surplus[1] == 0:
		f.cancel(roots)
	case oneTree && odd[0] == none:
		f.forgetWalk()
		f.nodes[roots[0]].piece = i
	case oneTree:
		f.absorb(odd[0], surplus[0]+surplus[1])
		f.cancel(roots)
	case odd[0] != none && odd[1] != none:
		f.absorb(odd[0], surplus[0])
		f.absorb(odd[1], surplus[1])
		f.cancel(roots)
	default:
		f.forgetWalk()
		f.join(i, odd)
	}
}

// raise adds a piece to the walk, and evens out the change at each of its ends
// along the path to the root. It returns the roots, and the surplus left at each.
func (f *forest) raise(i, change int32) (roots, surplus [2]int32) {
	f.terms = append(f.terms, term{i, change})
	for side, v := range f.ends[f.pieces[i].edge] {
		carried := change
		for n := &f.nodes[v]; n.parent != none; n = &f.nodes[v] {
			carried = -carried
			if n.change == 0 {
				f.walked = append(f.walked, v)
			}
			n.change += carried
			v = n.parent
		}
		roots[side], surplus[side] = v, carried
	}
	return roots, surplus
}

// absorb takes up a root's surplus with its odd cycle, whose two ends lie at
// depths of one parity and so leave equal surpluses of their own.
func (f *forest) absorb(odd, surplus int32) {
	change := -surplus / 2
	if f.depth(f.ends[f.pieces[odd].edge][0])%2 == 1 {
		change = -change
	}
	f.raise(odd, change)
}

func (f *forest) depth(v int32) (depth int) {
	for ; f.nodes[v].parent != none; v = f.nodes[v].parent {
		depth++
	}
	return depth
}

func (f *forest) forgetWalk() {
	for _, v := range f.walked {
		f.nodes[v].change = 0
	}
}

// cancel follows the walk until some piece belongs wholly to one half. Trees may
// then fall apart, so the pieces outside them are inserted anew.
func (f *forest) cancel(roots [2]int32) {
	f.pending = append(f.pending, f.terms[0].piece)
	for _, v := range f.walked {
		if n := &f.nodes[v]; n.change != 0 {
			f.terms, n.change = append(f.terms, term{n.piece, n.change}), 0
		}
	}
	step := math.Inf(1)
	for _, t := range f.terms {
		room := f.low[t.piece]
		if t.change > 0 {
			room = f.pieces[t.piece].mass - room
		}
		room /= math.Abs(float64(t.change))
		if room < step {
			step = room
		}
	}
	for _, t := range f.terms {
		f.low[t.piece] += float64(step * float64(t.change))
	}
	for _, root := range roots {
		if n := &f.nodes[root]; n.piece != none {
			f.pending, n.piece = append(f.pending, n.piece), none
		}
	}
	for _, v := range f.walked {
		if n := &f.nodes[v]; n.parent != none && !f.shared(n.piece) {
			n.parent, n.piece = none, none
		}
	}
}

// join hangs a tree without an odd cycle under the other, the shallower if it
// can, turning it to have the piece's end on top.
func (f *forest) join(i int32, odd [2]int32) {
	ends := f.ends[f.pieces[i].edge]
	if odd[0] != none || odd[1] == none && f.depth(ends[1]) < f.depth(ends[0]) {
		ends[0], ends[1] = ends[1], ends[0]
	}
	for v, parent, via := ends[0], ends[1], i; v != none; {
		n := &f.nodes[v]
		v, parent, via, n.parent, n.piece = n.parent, v, n.piece, parent, via
	}
}
