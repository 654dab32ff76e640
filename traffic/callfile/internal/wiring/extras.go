package wiring

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// This file reads a table's columns of roles, of kinds of cable and of latencies.

// namesARole finds "Role A" or "Peer Type", and not "Port Type".
func namesARole(column string) bool {
	words := wordsOf(column)
	return len(words) > 1 && anyAmong(words, "role", "type", "tier", "function", "layer") &&
		anyAmong(words, append([]string{"node", "device"}, endWords...)...) && !anyAmong(words, portWords...)
}

// notForTraffic is how NetBox marks the cables of consoles and of power.
var notForTraffic = regexp.MustCompile(`(?i)^(dcim\W+(console|power).*|power|console|management|mgmt|oob)$`)

// panelPort is the kind of a patch panel's port in NetBox, or such a port's name.
var panelPort = regexp.MustCompile(`(?i)^(dcim\W+)?(front|rear)[ _-]?(port)?[ _-]?\d*$`)

// notePanel takes the device at one end of a cable for a patch panel, if a cell about its port says so.
func (r *cableRows) notePanel(cable, end int, cell string) {
	if end == eitherEnd || !panelPort.MatchString(cell) {
		return
	}
	if d := &r.Devices[r.Cables[cable].Ends[end]]; !RoleIn(d.Name).IsRank() || strings.HasPrefix(cell, "dcim") {
		d.Role = Panel
	}
}

func (r *cableRows) takeRoles() error {
	var layerTwo []int32
	hasLayerThree := false
	for _, column := range r.unread() {
		name := r.header[column]
		end := r.endOf(name)
		isRole := namesARole(name) && end != eitherEnd && r.Order != EdgeFirst
		if !isRole && !anyAmong(wordsOf(name), "type", "role", "purpose") {
			continue
		}
		for cable, cell := range r.cells[column] {
			c := &r.Cables[cable]
			if !isRole || strings.HasPrefix(cell, "dcim") { // the kind of the cable, or of a port
				c.Aside = c.Aside || notForTraffic.MatchString(cell)
				r.notePanel(cable, end, cell)
				continue
			}
			if err := r.setRole(c.Ends[end], cell, c.Line); err != nil {
				return err
			}
			hasLayerThree = hasLayerThree || cell == "l3leaf"
			if cell == "l2leaf" {
				layerTwo = append(layerTwo, c.Ends[end])
			}
		}
		if isRole {
			r.take(column)
		}
	}
	// In Arista AVD, an l2leaf hangs below any l3leaf, and is then no part of the Clos fabric.
	for i := 0; hasLayerThree && i < len(layerTwo); i++ {
		r.Devices[layerTwo[i]].Role = Aside
	}
	return nil
}

// takeLatencies leaves a column unread unless all of it can be read, since only times need it.
func (r *cableRows) takeLatencies() {
	for _, column := range r.unread() {
		name, unit := ledger.SplitName(r.header[column])
		if units.Picoseconds(strings.ToLower(unit)) == 0 {
			name = r.header[column]
		}
		words := wordsOf(name)
		if !anyAmong(words, "latency", "delay") || !allAmong(words, "latency", "delay", "link", "cable", "propagation") {
			continue
		}
		unreadable := func(cell string) bool { return cell != "" && !latencyOf(cell, unit).Known }
		if cable := slices.IndexFunc(r.cells[column], unreadable); cable >= 0 {
			r.Notef("no latency is read, since %q on line %d is not a time such as 500ns",
				msg.Excerpt(r.take(column)[cable]), r.lineOf(cable))
			continue
		}
		for cable, cell := range r.take(column) {
			r.Cables[cable].Latency = latencyOf(cell, unit)
		}
	}
}

var (
	speedInWords = regexp.MustCompile(`(?i)(\b|x)\d+(\.\d+)? ?[mgt](b|bps|b/s|bit/s|be|e|base.*)?\b`)

	// countWords name columns of numbers that are no speeds.
	countWords = slices.Concat(partWords, []string{
		"id", "no", "number", "index", "serial", "label", "length", "vlan", "mtu", "rack", "row", "pod", "asn", "name", "date",
		"color", "colour", "position", "site", "location", "tenant", //nolint:misspell // as some exports spell it
	})
)

// checkNoSpeeds asks before a table is read as having no speeds, if some column may hold them.
func (r *cableRows) checkNoSpeeds() error {
	for _, column := range r.unread() {
		name := ledger.Column{Number: column + 1, Name: r.header[column]}
		if anyAmong(wordsOf(name.Name), countWords...) && !anyAmong(wordsOf(name.Name), "speed", "bandwidth", "capacity") {
			continue
		}
		mayBeSpeed := func(cell string) bool { return numeric.IsNumber([]byte(cell)) || speedInWords.MatchString(cell) }
		cable := slices.IndexFunc(r.cells[column], mayBeSpeed)
		if cable < 0 || name.Name == "" {
			continue
		}
		ends, cell := r.ends[0].String()+","+r.ends[1].String(), r.cells[column][cable]
		var remedies []msg.Remedy
		if numeric.IsNumber([]byte(cell)) {
			remedies = append(remedies, msg.Suggest("those speeds", msg.Set(msg.Columns, ends+","+name.String())))
		}
		doubt := r.Errorf(r.lineOf(cable), "no column has a usual name for the capacity (%s), but %s says %q, which may be one",
			strings.Join(ledger.LinkWords[ledger.Rate], ", "), ledger.DescribeColumn(name), msg.Excerpt(cell))
		return r.Advise(doubt, append(remedies, msg.Suggest("cables that are all alike", msg.Set(msg.Columns, ends)))...)
	}
	return nil
}
