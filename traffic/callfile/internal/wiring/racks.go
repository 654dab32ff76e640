package wiring

import (
	"cmp"
	"slices"
	"strings"
)

// columnsOf returns, for each end of a cable, the unread columns that say one of some things about its device, as "Rack A" does.
func (r *cableRows) columnsOf(things ...string) (columns [2][]int) {
	own := wordsOf(r.ends[0].Name + " " + r.ends[1].Name)
	known := slices.Concat(things, endWords, own, []string{"name"})
	for _, column := range r.unread() {
		words, end := wordsOf(r.header[column]), r.endOf(r.header[column])
		if end != eitherEnd && anyAmong(words, things...) && allAmong(words, known...) {
			columns[end] = append(columns[end], column)
		}
	}
	return columns
}

// takeRacks notes where each device stands. What is wrong with that matters only if traffic names the rack.
func (r *cableRows) takeRacks() {
	rooms := r.columnsOf("site", "location", "room")
	for end, columns := range r.columnsOf("rack", "cabinet") {
		if len(columns) != 1 {
			continue
		}
		for cable, rack := range r.take(columns[0]) {
			d := &r.Devices[r.Cables[cable].Ends[end]]
			if d.Rack == "" {
				d.Rack, d.Room = rack, r.roomOf(cable, rooms[end])
			} else if rack != "" && rack != d.Rack {
				d.OtherRack = cmp.Or(d.OtherRack, r.lineOf(cable))
			}
		}
	}
}

func (r *cableRows) roomOf(cable int, columns []int) string {
	var words []string
	for _, column := range columns {
		words = append(words, r.cells[column][cable])
	}
	slices.Sort(words) // the two ends' columns may stand in different orders
	return strings.TrimSpace(strings.Join(words, " "))
}
