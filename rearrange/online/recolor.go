package online

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// planRecoloring is the last resort: Feige–Singh on all live calls and the new
// one, which cannot fail when there are ⌈2.25n⌉ middle switches.
func (m *mover) planRecoloring() int32 {
	// A recoloring moves a good part of the calls, so under a low cap it is not worth its cost.
	live := len(m.slots) - len(m.free)
	if m.maxMoves < live/8 || live > mostRerouted && !m.mightBeGuaranteed() {
		return none
	}
	edges, slots := make([]graph.Edge, 0, live+1), make([]int32, 0, live+1)
	for index, s := range m.slots {
		if s.live() {
			edges, slots = append(edges, graph.Edge{U: s.ends[0], V: s.ends[1], Weight: s.rate}), append(slots, int32(index))
		}
	}
	edges, slots = append(edges, graph.Edge{U: m.ends[0], V: m.ends[1], Weight: m.rate}), append(slots, none)
	g := m.graphOf(edges)
	colors, ok := coloring.FeigeSinghOn(g, int(m.middle))
	if !ok {
		return none
	}
	old := graph.NewColoring(len(colors))
	for e, origin := range g.Origin {
		if slots[origin] != none {
			old[e] = m.slots[slots[origin]].middle
		}
	}
	relabel(colors, old)
	sendHome(g, colors, old)

	middle := int32(none)
	m.plan = m.plan[:0]
	for e, color := range colors {
		if old[e] == graph.Uncolored {
			middle = color
		} else if color != old[e] {
			m.plan = append(m.plan, step{slots[g.Origin[e]], color})
		}
	}
	if len(m.plan) > m.maxMoves {
		return none
	}
	return middle
}

// mightBeGuaranteed is false if the load at the new call's own switches is past what ⌈2.25n⌉ covers.
// One call is then not worth moving most others for.
func (m *mover) mightBeGuaranteed() bool {
	for _, vertex := range m.ends {
		load := m.rate
		for _, room := range m.roomAt(vertex) {
			load += m.capacity - room
		}
		if fabric.FeigeSingh(load, m.capacity) > int(m.middle) {
			return false
		}
	}
	return true
}

// relabel renames the colors so that the most edges keep their old one.
func relabel(colors, old graph.Coloring) {
	size := max(colors.Span(), old.Span())
	kept := make([][]int32, size)
	for color := range kept {
		kept[color] = make([]int32, size)
	}
	for e, color := range colors {
		if old[e] != graph.Uncolored {
			kept[color][old[e]]++
		}
	}
	names := bestAssignment(kept)
	for e, color := range colors {
		colors[e] = int32(names[color])
	}
}

// sendHome returns edges to their old colors for as long as any fits there.
func sendHome(g *graph.Graph, colors, old graph.Coloring) {
	loads := graph.NewLoads(g.Degree, max(colors.Span(), old.Span()))
	for i, e := range g.Edges {
		loads.Add(e, colors[i])
	}
	for changed := true; changed; {
		changed = false
		for i, e := range g.Edges {
			if home := old[i]; home != graph.Uncolored && home != colors[i] && max(loads.At(e.U, home), loads.At(e.V, home))+e.Weight <= g.Capacity {
				loads.Add(graph.Edge{U: e.U, V: e.V, Weight: -e.Weight}, colors[i])
				loads.Add(e, home)
				colors[i], changed = home, true
			}
		}
	}
}

// bestAssignment gives each row a column of its own so that the gains sum to the
// most, by the Hungarian method: one shortest augmenting path for each row.
func bestAssignment(gain [][]int32) []int {
	n := len(gain)
	rowPrice, columnPrice := make([]int32, n), make([]int32, n+1)
	owner := slices.Repeat([]int{none}, n+1) // column n stands for the row being added
	for row := range n {
		owner[n] = row
		slack, via, reached := slices.Repeat([]int32{math.MaxInt32}, n+1), make([]int, n), make([]bool, n+1)
		column := n
		for owner[column] != none {
			reached[column] = true
			r, nearest := owner[column], n
			for c := range n {
				if cost := -gain[r][c] - rowPrice[r] - columnPrice[c]; !reached[c] && cost < slack[c] {
					slack[c], via[c] = cost, column
				}
				if !reached[c] && slack[c] < slack[nearest] {
					nearest = c
				}
			}
			step := slack[nearest]
			for c := range n + 1 {
				if reached[c] {
					rowPrice[owner[c]] += step
					columnPrice[c] -= step
				} else {
					slack[c] -= step
				}
			}
			column = nearest
		}
		for ; column != n; column = via[column] {
			owner[column] = owner[via[column]]
		}
	}
	columns := make([]int, n)
	for column, row := range owner[:n] {
		columns[row] = column
	}
	return columns
}
