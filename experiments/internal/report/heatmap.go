package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// A heat map shows at most so many of the busiest switches, and gathers middle
// switches into at most so many columns.
const (
	mostRows    = 48
	mostColumns = 96
)

func (p *routePage) addHeatMaps() error {
	middle := int(slices.Max(p.Middle)) + 1
	gather := (middle + mostColumns - 1) / mostColumns
	ingresses, egresses := p.Calls.Switches()
	totals := [2][]int64{make([]int64, ingresses), make([]int64, egresses)}
	if _, err := fabric.Measure(p.Calls, p.Middle, func(l fabric.Link) { totals[l.Switch.Side][l.Switch.Index] += l.Load }); err != nil {
		return err
	}
	var shown [2][]fabric.Switch
	loads := map[fabric.Switch][]int64{}
	for side := range shown {
		shown[side] = p.busiest(fabric.Side(side), totals[side])
		for _, sw := range shown[side] {
			loads[sw] = make([]int64, (middle+gather-1)/gather)
		}
	}
	_, err := fabric.Measure(p.Calls, p.Middle, func(l fabric.Link) {
		if row := loads[l.Switch]; row != nil {
			row[int(l.Middle)/gather] = max(row[int(l.Middle)/gather], l.Load)
		}
	})
	for _, switches := range shown {
		if len(switches) > 0 {
			p.Maps = append(p.Maps, p.heatMap(switches, loads, gather))
		}
	}
	p.MapNote = "▸ marks the switch that forces the lower bound."
	if max(ingresses, egresses) > mostRows {
		p.MapNote += fmt.Sprintf(" Only the %d busiest switches of a side are shown.", mostRows)
	}
	if gather > 1 {
		p.MapNote += fmt.Sprintf(" A column shows the fullest link to %d middle switches.", gather)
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

func (p *routePage) heatMap(switches []fabric.Switch, loads map[fabric.Switch][]int64, gather int) *picture {
	const left, top, rowHeight = 130, 40, 15
	columns := len(loads[switches[0]])
	width := min(44, 768/columns)
	side := [...]string{"ingress", "egress"}[switches[0].Side]
	if p.Calls.General {
		side = "vertex"
	}
	m := &picture{Side: side, Width: left + max(columns*width, 110) + 12, Height: top + len(switches)*rowHeight + 2}
	m.Labels = []label{{left - 8, top - 6, 12, "end", "bold", side}, {left, 14, 12, "start", "bold", "middle switch"}}
	for column := 0; column < columns; column += 1 + 30/width {
		m.Labels = append(m.Labels, label{left + column*width + width/2, top - 6, 11, "middle", "normal", strconv.Itoa(column * gather)})
	}
	for row, sw := range switches {
		y := top + row*rowHeight
		m.Labels = append(m.Labels, p.switchLabel(sw, left-8, y+rowHeight-4, "end"))
		for column, load := range loads[sw] {
			tip := fmt.Sprintf("%s, middle %d: %s", p.Calls.Describe(sw), column*gather, p.links(load))
			m.Cells = append(m.Cells, cell{left + column*width, y, width, rowHeight, p.shade(load), tip})
		}
	}
	return m
}

func (p *routePage) shade(load int64) string {
	if load > p.Calls.Capacity {
		return "#d55e00"
	}
	share := p.Calls.InLinks(load)
	toward := func(full float64) int { return int(255 + (full-255)*share) }
	return fmt.Sprintf("#%02x%02x%02x", toward(8), toward(69), toward(140))
}
