package graph

import (
	"math"
	"math/bits"
	"slices"
)

// Loads records the weight that each color carries at each vertex, in memory
// that follows the number of edges, never vertices × colors.
//
// A vertex keeps its low colors in a row about twice as long as its degree; the
// few others go to a map. Above a long row stands a tournament tree of the
// lightest load in each block, so a search skips full colors in logarithmic time.
type Loads struct {
	rows     []row
	cells    []int64
	trees    []int64
	overflow map[uint64]int64
}

type row struct {
	cells, tree   int
	width, leaves int32 // leaves is a power of two, or 0 without a tree
}

const (
	block       = 8  // colors under one leaf: a cache line
	longestScan = 32 // a row up to this long needs no tree
)

// NewLoads returns empty loads for vertices of the given degrees. Any color may
// be used, but those from palette upward are slower.
func NewLoads(degree []int32, palette int) *Loads { return newLoads(degree, palette, longestScan) }

// NewFlatLoads leaves out the trees, which makes Add quicker and NextFit slower.
func NewFlatLoads(degree []int32, palette int) *Loads {
	return newLoads(degree, palette, math.MaxInt32)
}

func newLoads(degree []int32, palette int, longestScan int32) *Loads {
	l := &Loads{rows: make([]row, len(degree)), overflow: map[uint64]int64{}}
	cells, trees := 0, 0
	for v, d := range degree {
		r := row{cells: cells, tree: trees, width: int32(min(palette, 2*int(d)))}
		if r.width > longestScan {
			blocks := (r.width + block - 1) / block
			r.width, r.leaves = blocks*block, 1<<bits.Len32(uint32(blocks-1))
		}
		l.rows[v] = r
		cells += int(r.width)
		trees += 2 * int(r.leaves)
	}
	l.cells, l.trees = make([]int64, cells), make([]int64, trees)
	return l
}

func overflowKey(v, color int32) uint64 { return uint64(v)<<32 | uint64(color) }

// At returns the load of a color at v.
func (l *Loads) At(v, color int32) int64 {
	if r := &l.rows[v]; color < r.width {
		return l.cells[r.cells+int(color)]
	}
	return l.overflow[overflowKey(v, color)]
}

// Add puts an edge on a color. A negative weight takes it off.
func (l *Loads) Add(e Edge, color int32) {
	l.add(e.U, color, e.Weight)
	l.add(e.V, color, e.Weight)
}

func (l *Loads) add(v, color int32, weight int64) {
	r := &l.rows[v]
	if color >= r.width {
		key := overflowKey(v, color)
		l.overflow[key] += weight
		if weight < 0 && l.overflow[key] == 0 {
			delete(l.overflow, key)
		}
		return
	}
	cells := l.cells[r.cells:]
	tree := l.trees[r.tree:]
	cells[color] += weight
	if r.leaves == 0 || weight > 0 && tree[r.leaves+color/block] < cells[color]-weight {
		return // the block's lightest is another color
	}
	lightest := slices.Min(cells[color&^(block-1):][:block])
	for node := r.leaves + color/block; node >= 1 && tree[node] != lightest; node /= 2 {
		tree[node] = lightest
		lightest = min(lightest, tree[node^1])
	}
}

// NextFit returns the lowest color, not below from, on which the edge fits at
// both ends. There always is one, as colors have no end.
func (l *Loads) NextFit(e Edge, from int32, capacity int64) int32 {
	most := capacity - e.Weight
	for color := from; ; {
		color = l.nextAt(e.U, color, most)
		other := l.nextAt(e.V, color, most)
		if other == color {
			return color
		}
		color = other
	}
}

// nextAt returns the lowest color, not below from, whose load at v is at most most.
func (l *Loads) nextAt(v, from int32, most int64) int32 {
	r := &l.rows[v]
	cells := l.cells[r.cells : r.cells+int(r.width)]
	color := from
	for ; color < r.width; color++ {
		if r.leaves > 0 && color&(block-1) == 0 {
			color = block * firstLeaf(l.trees[r.tree:], r.leaves, color/block, most)
			if color >= r.width {
				break
			}
		}
		if cells[color] <= most {
			return color
		}
	}
	color = max(from, r.width)
	for l.overflow[overflowKey(v, color)] > most {
		color++
	}
	return color
}

// firstLeaf returns the first leaf, not before from, that holds at most most,
// or the number of leaves if none does.
func firstLeaf(tree []int64, leaves, from int32, most int64) int32 {
	node := leaves + from
	for tree[node] > most {
		node++
		if node&(node-1) == 0 {
			return leaves
		}
		node >>= bits.TrailingZeros32(uint32(node))
	}
	for node < leaves {
		node *= 2
		if tree[node] > most {
			node++
		}
	}
	return node - leaves
}
