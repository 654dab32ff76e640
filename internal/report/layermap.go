package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// A map has at most so many rows and columns. In a player it has fewer of both.
const (
	mostMapRows, mostMapColumns = 48, 96
	mostMapLines                = 32
)

type mapSize struct{ rows, columns int }

// A layerMap is a heat map of the hops above one tier, in one direction.
type layerMap struct {
	sheet
	route *Route
	cells []mapCell
	most  mapSize
	isCut bool
}

type mapCell struct {
	*shape
	hop  fabric.Hop
	load int64 // that it shows
}

// A mapColumn holds a cable of each row. On two tiers its slot is a middle switch. On three, the rows
// lead to different switches, so the slot counts among the row's own.
type mapColumn struct{ slot, number int32 }

// layerMaps returns a map for each layer of switches, in the order in which a call meets them. A host has no choice
// of cable, and so no map. Where there is too much to show, the hops of most interest decide, and isCut is true.
func (r *Route) layerMaps(interest map[fabric.Hop]float64, isBuilt func(fabric.Device) bool, most mapSize) (all []*layerMap, isCut bool) {
	tiers := []fabric.Tier{fabric.EdgeTier, fabric.MiddleTier}[:r.Cabling.Tiers()-1]
	for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
		for _, tier := range tiers {
			m := &layerMap{route: r, most: most}
			m.Caption = "From " + layerTitle(tier, direction)
			rows := m.chooseRows(tier, direction, interest, isBuilt)
			if len(rows) == 0 { // a general graph has only one side
				continue
			}
			m.layOut(rows, direction, interest, isBuilt)
			all, isCut = append(all, m), isCut || m.isCut
		}
		slices.Reverse(tiers)
	}
	return all, isCut
}

func (r *Route) layersNote() string {
	columns := "a column is a middle switch"
	if _, isPods := r.Cabling.Pods(); isPods {
		columns = "a column is a switch above it, by its number in the pod or the plane"
	} else if r.Cabling.Tiers() > 2 {
		columns = "its cells are its cables to the tier above, in order"
	}
	return "In a map, a row is a switch, and " + columns + ". A cable that is down is gray. Point at a cell, or tap it, for its load."
}

// keepMost keeps the lines of most interest, in their order.
func keepMost[Line comparable](lines []Line, interest map[Line]float64, most int) (kept []Line, isCut bool) {
	if len(lines) <= most {
		return lines, false
	}
	ranked := slices.Clone(lines)
	slices.SortStableFunc(ranked, func(a, b Line) int { return cmp.Compare(interest[b], interest[a]) })
	return slices.DeleteFunc(lines, func(l Line) bool { return !slices.Contains(ranked[:most], l) }), true
}

func (m *layerMap) chooseRows(tier fabric.Tier, direction fabric.Direction, interest map[fabric.Hop]float64, isBuilt func(fabric.Device) bool) []fabric.Device {
	r := m.route
	var rows []fabric.Device
	if r.Cabling.HasLongPaths() {
		for index := range int32(r.Cabling.Count(tier)) {
			rows = append(rows, fabric.Device{Tier: tier, Index: index})
		}
	} else {
		for _, sw := range r.endsOn(fabric.Side(direction)) {
			rows = append(rows, r.Cabling.End(sw))
		}
	}
	byRow := map[fabric.Device]float64{}
	for hop, weight := range interest {
		if hop.Direction == direction {
			byRow[hop.Lower] = max(byRow[hop.Lower], weight)
		}
	}
	rows = slices.DeleteFunc(rows, func(d fabric.Device) bool { return !isBuilt(d) })
	rows, m.isCut = keepMost(rows, byRow, m.most.rows)
	return rows
}

// endsOn returns the calls' switches on one side, in order of name.
func (r *Route) endsOn(side fabric.Side) []fabric.Switch {
	ingresses, egresses := r.Calls.Switches()
	return r.byName(side, [...]int{ingresses, egresses}[side])
}

func (m *layerMap) hopsByColumn(row fabric.Device, direction fabric.Direction, isBuilt func(fabric.Device) bool, middle int) map[mapColumn]fabric.Hop {
	hops, slot := map[mapColumn]fabric.Hop{}, int32(-1)
	for hop := range m.route.Cabling.HopsAbove(row, direction) {
		if hop.Lower.Tier == fabric.EdgeTier && int(hop.Upper) >= middle { // the ideal fabric has no end to them
			break
		}
		if m.route.Cabling.Tiers() == 2 {
			slot = hop.Upper
		} else if hop.Number == 0 {
			slot++
		}
		if isBuilt(hop.UpperEnd()) {
			hops[mapColumn{slot, hop.Number}] = hop
		}
	}
	return hops
}

func (m *layerMap) layOut(rows []fabric.Device, direction fabric.Direction, interest map[fabric.Hop]float64, isBuilt func(fabric.Device) bool) {
	const rowHeight, gap, leastWidth = 14, 2, 270
	hops, byColumn, left := make([]map[mapColumn]fabric.Hop, len(rows)), map[mapColumn]float64{}, 0
	names, middle := make([]string, len(rows)), m.route.middleCount()
	for i, row := range rows {
		names[i] = m.route.shorten(withTier(row.Tier, m.route.lowerName(row, direction)))
		left = max(left, textWidth(names[i])+4)
		hops[i] = m.hopsByColumn(row, direction, isBuilt, middle)
		for column, hop := range hops[i] {
			byColumn[column] = max(byColumn[column], interest[hop])
		}
	}
	inOrder := func(a, b mapColumn) int { return int(cmp.Or(a.slot-b.slot, a.number-b.number)) }
	columns, isCut := keepMost(slices.SortedFunc(maps.Keys(byColumn), inOrder), byColumn, m.most.columns)
	m.isCut = m.isCut || isCut

	width := min(max((leastWidth-left)/max(1, len(columns)), min(11, 800/max(1, len(columns)))), 44)
	top := m.headColumns(columns, left, width)
	m.Width, m.Height = max(leastWidth, left+len(columns)*width), top+len(rows)*rowHeight
	for i, name := range names {
		y := top + i*rowHeight
		m.text(left-5, y+rowHeight/2-1, atEnd, look{Class: small, Text: name})
		for j, column := range columns {
			if hop, exists := hops[i][column]; exists {
				box := m.box(left+j*width, y, width-gap, rowHeight-gap, m.route.hopLook(hop, 0))
				m.cells = append(m.cells, mapCell{shape: box, hop: hop})
			}
		}
	}
}

// headColumns names each slot above its first column, and returns the height that this takes.
func (m *layerMap) headColumns(columns []mapColumn, left, width int) (height int) {
	t := m.route.Cabling
	_, isPods := t.Pods()
	if t.Tiers() > 2 && !isPods {
		return 4
	}
	names, widest := make([]string, len(columns)), 0
	for j, column := range columns {
		switch {
		case j > 0 && columns[j-1].slot == column.slot:
		case isPods:
			names[j] = strconv.Itoa(int(column.slot))
		default:
			names[j] = m.route.shorten(t.MiddleName(column.slot))
		}
		widest = max(widest, textWidth(names[j]))
	}
	isTurned := widest > width
	height = 18
	if isTurned {
		height = widest + 6
	}
	for j, name := range names {
		head := shape{look: look{Class: small, Text: name}, X: left + j*width + width/2 - 1, Y: height - 4, Anchor: atCenter}
		if isTurned {
			head.X, head.Anchor, head.Turned = head.X+4, atStart, true
		}
		m.add(head)
	}
	return height
}

func (m *layerMap) paint(loads map[fabric.Hop]int64, marks map[fabric.Hop]class) {
	for i := range m.cells {
		c := &m.cells[i]
		if load := loads[c.hop]; load != c.load {
			c.load, c.look = load, m.route.hopLook(c.hop, load)
		}
		c.Class = marks[c.hop]
	}
}
