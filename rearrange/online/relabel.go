package online

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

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

// sendHome returns edges to their old colors, the heaviest first, for as long as any fits there. The colorings are in the caller's order.
func sendHome(g *graph.Graph, colors, old graph.Coloring) {
	loads := graph.NewLoads(g.Degree, max(colors.Span(), old.Span()))
	for place, e := range g.Edges {
		loads.Add(e, colors[g.Origin[place]])
	}
	for changed := true; changed; {
		changed = false
		for place, e := range g.Edges {
			i := g.Origin[place]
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
