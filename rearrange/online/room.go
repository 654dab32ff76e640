package online

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A roomTable is the live fabric's books: what each cable can still take.
//
// Vertex v is ingress v, or egress v − switches. Link v*middle + m is all the cables that join it to
// middle switch m, and the kth of link l is cable l*parallel + k. One that is down or missing has no room.
type roomTable struct {
	middle, parallel int32

	cableRoom []int64
	room      []int64 // of each link, which is the most on any of its cables; with one cable each, the same slice
}

func newRoomTable(vertices, middle, parallel int) roomTable {
	t := roomTable{middle: int32(middle), parallel: int32(parallel)}
	t.cableRoom = make([]int64, vertices*middle*parallel)
	t.room = t.cableRoom
	if parallel > 1 {
		t.room = make([]int64, vertices*middle)
	}
	return t
}

func (t *roomTable) link(vertex, middle int32) int32 { return vertex*t.middle + middle }

func (t *roomTable) cable(vertex, middle, number int32) int32 {
	return t.link(vertex, middle)*t.parallel + number
}

// roomAt returns the room on a vertex's link to each middle switch.
func (t *roomTable) roomAt(vertex int32) []int64 { return t.room[vertex*t.middle:][:t.middle] }

// roomOn returns the room on each cable of a link.
func (t *roomTable) roomOn(link int32) []int64 { return t.cableRoom[link*t.parallel:][:t.parallel] }

func (t *roomTable) totalRoom(vertex int32) (total int64) {
	for _, room := range t.cableRoom[t.cable(vertex, 0, 0):t.cable(vertex+1, 0, 0)] {
		total += room
	}
	return total
}

// charge takes room on a call's two cables, or gives it back for a negative rate.
// Every arrival takes it twice, so it is kept short enough to be inlined.
func (t *roomTable) charge(s *slot, rate int64) {
	for _, cable := range &s.cables {
		t.cableRoom[cable] -= rate
	}
	if t.parallel > 1 {
		t.refreshLinks(s)
	}
}

func (t *roomTable) refreshLinks(s *slot) {
	for _, vertex := range s.ends {
		link := t.link(vertex, s.middle)
		t.room[link] = slices.Max(t.roomOn(link))
	}
}

// fullestWithRoom returns the number of the link's cable that a rate fits most tightly, or none.
func (t *roomTable) fullestWithRoom(link int32, rate int64) int32 {
	best, rooms := int32(none), t.roomOn(link)
	for number, room := range rooms {
		isFullest := best == none || room < rooms[best]
		if room >= rate && isFullest {
			best = int32(number)
		}
	}
	return best
}

// put writes a path in a slot, and charges nothing.
func (t *roomTable) put(s *slot, path fabric.Path) {
	s.middle = path.Middle
	s.cables[0] = t.cable(s.ends[0], path.Middle, path.Uplink)
	s.cables[1] = t.cable(s.ends[1], path.Middle, path.Downlink)
}

// pathOf is the inverse of put.
func (t *roomTable) pathOf(s *slot) fabric.Path {
	if t.parallel == 1 {
		return fabric.Path{Middle: s.middle}
	}
	return fabric.Path{Middle: s.middle, Uplink: s.cables[0] % t.parallel, Downlink: s.cables[1] % t.parallel}
}
