package coloring

import "github.com/closfab/closfab/rearrange/internal/graph"

// greedyChoice returns empty loads, and how step 4 of Figure 1 picks a color
// given them. A color past the palette means that none fits.
//
// A tight palette needs the lowest color that fits, which packs well. On the full
// palette Theorem 1 makes any choice succeed and most colors have room, so it is
// several times quicker to take them in turn at an end of high degree.
func greedyChoice(g *graph.Graph, palette int) (*graph.Loads, func(graph.Edge) int32) {
	if palette < paletteSize(g) {
		loads := graph.NewLoads(g.Degree, palette)
		return loads, func(e graph.Edge) int32 { return loads.NextFit(e, 0, g.Capacity) }
	}
	loads, latest := graph.NewFlatLoads(g.Degree, palette), make([]int32, g.Vertices)
	return loads, func(e graph.Edge) int32 {
		color := &latest[e.U]
		if int(g.Degree[e.U]) < min(palette, int(g.Degree[e.V])) {
			color = &latest[e.V]
		}
		for range palette {
			*color++
			if int(*color) == palette {
				*color = 0
			}
			if max(loads.At(e.U, *color), loads.At(e.V, *color))+e.Weight <= g.Capacity {
				return *color
			}
		}
		return int32(palette)
	}
}
