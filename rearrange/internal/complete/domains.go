package complete

import "github.com/closfab/closfab/rearrange/internal/graph"

// domains is a partial coloring, with the colors that each other edge may still
// take and a trail by which to undo both.
type domains struct {
	g       *graph.Graph
	palette int
	colors  graph.Coloring
	room    []int64 // of each color at each vertex
	used    []int32 // edges of each color
	barred  []bool  // for each edge and color
	choices []int32 // colors not barred, for each edge
	trail   []event

	touched   []int32 // vertices to check again
	isTouched []bool
	offered   []offer
	steps     int
}

type event struct {
	edge, color int32
	assigned    bool // or else barred
}

// An offer is what could still go to one color at one vertex.
type offer struct{ weight, edges int64 }

func newDomains(g *graph.Graph, palette int) domains {
	d := domains{
		g: g, palette: palette, colors: graph.NewColoring(len(g.Edges)),
		room: make([]int64, g.Vertices*palette), used: make([]int32, palette),
		barred: make([]bool, len(g.Edges)*palette), choices: make([]int32, len(g.Edges)),
		isTouched: make([]bool, g.Vertices), offered: make([]offer, palette),
	}
	for i := range d.room {
		d.room[i] = g.Capacity
	}
	for e := range d.choices {
		d.choices[e] = int32(palette)
	}
	return d
}

func (d *domains) roomAt(v int32) []int64   { return d.room[int(v)*d.palette:][:d.palette] }
func (d *domains) barredFor(e int32) []bool { return d.barred[int(e)*d.palette:][:d.palette] }

func (d *domains) takeSteps() int {
	steps := d.steps
	d.steps = 0
	return steps
}

// assign colors an edge, and reports whether every other edge keeps a choice.
func (d *domains) assign(edge int32, color int) bool {
	e := d.g.Edges[edge]
	d.trail = append(d.trail, event{edge, int32(color), true})
	d.colors[edge] = int32(color)
	d.used[color]++
	d.roomAt(e.U)[color] -= e.Weight
	d.roomAt(e.V)[color] -= e.Weight
	for _, v := range [2]int32{e.U, e.V} {
		d.touch(v)
		for _, other := range d.g.Incident(v) {
			if d.g.Edges[other].Weight <= d.roomAt(v)[color] {
				break
			}
			if d.colors[other] == graph.Uncolored && !d.bar(other, color) {
				return false
			}
		}
	}
	return true
}

// bar takes a color from an edge, and reports whether the edge keeps a choice.
func (d *domains) bar(edge int32, color int) bool {
	if barred := d.barredFor(edge); !barred[color] {
		barred[color] = true
		d.choices[edge]--
		d.trail = append(d.trail, event{edge, int32(color), false})
		d.touch(d.g.Edges[edge].U)
		d.touch(d.g.Edges[edge].V)
	}
	return d.choices[edge] > 0
}

func (d *domains) touch(v int32) {
	if !d.isTouched[v] {
		d.isTouched[v] = true
		d.touched = append(d.touched, v)
	}
}

func (d *domains) undo(mark int) {
	for _, past := range d.trail[mark:] {
		if !past.assigned {
			d.barredFor(past.edge)[past.color] = false
			d.choices[past.edge]++
			continue
		}
		e := d.g.Edges[past.edge]
		d.colors[past.edge] = graph.Uncolored
		d.used[past.color]--
		d.roomAt(e.U)[past.color] += e.Weight
		d.roomAt(e.V)[past.color] += e.Weight
	}
	d.trail = d.trail[:mark]
}

// consistent reports whether every vertex touched since the last call might
// still pack its uncolored edges.
func (d *domains) consistent() bool {
	ok := true
	for _, v := range d.touched {
		d.isTouched[v] = false
		ok = ok && d.mightPack(v)
	}
	d.touched = d.touched[:0]
	return ok
}

// mightPack checks, for the k heaviest uncolored edges at v and every k, that
// the colors open to them have room for their weight and for their number.
func (d *domains) mightPack(v int32) bool {
	clear(d.offered)
	room := d.roomAt(v)
	var need offer
	for _, edge := range d.g.Incident(v) {
		if d.colors[edge] != graph.Uncolored {
			continue
		}
		weight := d.g.Edges[edge].Weight
		need.weight += weight
		need.edges++
		var have offer
		for color, barred := range d.barredFor(edge) {
			o := &d.offered[color]
			if !barred {
				o.weight += weight
				o.edges++
			}
			have.weight += min(o.weight, room[color])
			if o.edges*weight <= room[color] {
				have.edges += o.edges
			} else {
				have.edges += room[color] / weight
			}
		}
		d.steps += d.palette
		if have.weight < need.weight || have.edges < need.edges {
			return false
		}
	}
	return true
}
