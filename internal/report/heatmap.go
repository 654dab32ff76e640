package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/closfab/closfab/internal/units"

	"github.com/closfab/closfab/fabric"
)

// A heat map shows at most so many of the busiest switches, and gathers middle
// switches into at most so many columns.
const (
	mostRows    = 48
	mostColumns = 96
)

// A grid lays a row's links out in columns: several for a middle switch, or several of those in one.
type grid struct{ columns, gather, cables int }

func (p *routePage) newGrid() grid {
	middle := p.middleCount()
	g := grid{gather: (middle + mostColumns - 1) / mostColumns, cables: 1}
	if middle*p.Cabling.Parallel() <= mostColumns {
		g.cables = p.Cabling.Parallel()
	}
	g.columns = (middle + g.gather - 1) / g.gather * g.cables
	return g
}

func (g grid) columnOf(l fabric.Link) int {
	return int(l.Middle)/g.gather*g.cables + int(l.Cable)%g.cables
}

func (g grid) middleAt(column int) int32 { return int32(column / g.cables * g.gather) }

// works reports whether a column has a working cable at a switch.
func (p *routePage) works(sw fabric.Switch, g grid, column int) bool {
	for link := 0; link < g.gather*p.Cabling.Parallel(); link++ {
		middle, cable := g.middleAt(column)+int32(link/p.Cabling.Parallel()), link%p.Cabling.Parallel()
		if cable%g.cables == column%g.cables && p.Cabling.Capacity(sw, middle, int32(cable)) > 0 {
			return true
		}
	}
	return false
}

func (p *routePage) addHeatMaps() error {
	grid := p.newGrid()
	ingresses, egresses := p.Calls.Switches()
	totals := [2][]int64{make([]int64, ingresses), make([]int64, egresses)}
	if _, err := p.Cabling.Measure(p.Calls, p.Paths, func(l fabric.Link) { totals[l.Switch.Side][l.Switch.Index] += l.Load }); err != nil {
		return err
	}
	var shown [2][]fabric.Switch
	loads := map[fabric.Switch][]fabric.Link{}
	for side := range shown {
		shown[side] = p.busiest(fabric.Side(side), totals[side])
		for _, sw := range shown[side] {
			loads[sw] = make([]fabric.Link, grid.columns)
		}
	}
	_, err := p.Cabling.Measure(p.Calls, p.Paths, func(l fabric.Link) {
		if row := loads[l.Switch]; row != nil && p.Calls.Share(l).Compare(p.Calls.Share(row[grid.columnOf(l)])) > 0 {
			row[grid.columnOf(l)] = l
		}
	})
	for _, switches := range shown {
		if len(switches) > 0 {
			p.Maps = append(p.Maps, p.heatMap(switches, loads, grid))
		}
	}
	p.Scale, p.MapNote = p.scale(), "▸ marks the switch that forces the lower bound."
	if max(ingresses, egresses) > mostRows {
		p.MapNote += fmt.Sprintf(" Only the %d busiest switches of a side are shown.", mostRows)
	}
	switch {
	case grid.gather > 1:
		p.MapNote += fmt.Sprintf(" A column shows the fullest link to %d middle switches.", grid.gather)
	case grid.cables > 1:
		p.MapNote += " Each of a pair's parallel cables has a cell of its own."
	case p.Cabling.Parallel() > 1:
		p.MapNote += " A cell shows the fullest of a pair's parallel cables."
	}
	if !p.Cabling.IsIdeal() {
		p.MapNote += " A cable is shaded against its own capacity, and is gray if it is down or missing."
	}
	return err
}

func (p *routePage) busiest(side fabric.Side, totals []int64) []fabric.Switch {
	switches := p.byName(side, len(totals))
	if len(switches) <= mostRows {
		return switches
	}
	if p.ForcedBy.Side == side {
		totals[p.ForcedBy.Index] = fabric.MaxLoad + 1 // it is always shown
	}
	slices.SortStableFunc(switches, func(a, b fabric.Switch) int { return cmp.Compare(totals[b.Index], totals[a.Index]) })
	return switches[:mostRows]
}

func (p *routePage) heatMap(switches []fabric.Switch, loads map[fabric.Switch][]fabric.Link, g grid) *picture {
	const left, top, rowHeight = 130, 40, 15
	const letterWidth = 7
	columns, nameWidth := g.columns, 30
	for column := range columns {
		nameWidth = max(nameWidth, letterWidth*len([]rune(p.shorten(p.Cabling.MiddleName(g.middleAt(column))))))
	}
	width := min(max(44, nameWidth+1)/g.cables+min(1, g.cables-1), 768/columns)
	side := [...]string{"ingress", "egress"}[switches[0].Side]
	if p.Calls.General {
		side = "vertex"
	}
	m := &picture{Side: side, Width: left + max(columns*width, 110) + 12, Height: top + len(switches)*rowHeight + 2}
	m.Labels = []label{{left - 8, top - 6, 12, "end", "bold", side}, {left, 14, 12, "start", "bold", "middle switch"}}
	for column, span := 0, width*g.cables; column < columns; column += g.cables * (1 + nameWidth/span) {
		m.Labels = append(m.Labels, label{left + column*width + span/2, top - 6, 11, "middle", "normal", p.shorten(p.Cabling.MiddleName(g.middleAt(column)))})
	}
	for row, sw := range switches {
		y := top + row*rowHeight
		m.Labels = append(m.Labels, p.switchLabel(sw, left-8, y+rowHeight-4, "end"))
		for column, link := range loads[sw] {
			share := p.Calls.Share(link)
			fill, state := p.shade(share), units.Format(share.Float(), 10)+p.inGbps(link.Load)
			if !p.works(sw, g, column) {
				fill, state = "#8c8c8c", "down or missing"
			}
			tip := fmt.Sprintf("%s, middle %s", p.Calls.Describe(sw), p.Cabling.MiddleName(g.middleAt(column)))
			if g.cables > 1 {
				tip += fmt.Sprint(", cable ", column%g.cables)
			}
			m.Cells = append(m.Cells, cell{left + column*width, y, width, rowHeight, fill, tip + ": " + state})
		}
	}
	return m
}

// shade runs from white to dark blue at a full link, and past that from pale orange to dark red at twice as much.
func shade(fill fabric.Share) string {
	from, to, part := [3]float64{255, 255, 255}, [3]float64{8, 69, 140}, fill.Float()
	if fill.Load > fill.Capacity {
		from, to, part = [3]float64{253, 184, 99}, [3]float64{127, 0, 0}, min(1, part-1)
	}
	mix := func(i int) int { return int(from[i] + (to[i]-from[i])*part) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}

// shade has a link that is past the fill look overloaded.
func (r *Route) shade(load fabric.Share) string {
	if fill, _ := r.Cabling.Fill(); load.Compare(fill) > 0 && load.Load <= load.Capacity {
		load = fabric.Share{Load: 101, Capacity: 100}
	}
	return shade(load)
}

func (r *Route) scale() *picture {
	const left, width = 130, 44
	s := &picture{Height: 34, Labels: []label{{left - 8, 13, 11, "end", "normal", "load ÷ capacity"}}}
	for i, percent := range []int64{0, 25, 50, 75, 100, 101, 125, 150, 200} {
		text := units.Format(float64(percent)/100, 3)
		if percent == 200 {
			text += "+"
		}
		s.Cells = append(s.Cells, cell{left + i*width, 1, width, 15, r.shade(fabric.Share{Load: percent, Capacity: 100}), text})
		s.Labels, s.Width = append(s.Labels, label{left + i*width + width/2, 30, 11, "middle", "normal", text}), left+(i+1)*width+2
	}
	if fill, isSet := r.Cabling.Fill(); isSet {
		s.Labels = append(s.Labels, label{left, 46, 11, "start", "normal", "Orange starts above the fill of " + fill.Percent() + "."})
		s.Height += 16
	}
	return s
}
