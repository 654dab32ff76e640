package callfile

import (
	"regexp"
	"slices"
	"strings"
)

var (
	portWords = []string{"port", "interface", "intf", "iface", "if", "ifname", "termination", "srcport", "dstport"}

	// endWords tell a cable's two ends apart in a column's name.
	endWords = slices.Concat(linkNames[ingressRole], linkNames[egressRole], []string{"a", "b", "z", "local", "remote", "peer", "neighbor", "src", "dst", "side", "end"})
)

// eitherEnd is the end of a column that identifies a cable, but is not known to be a port of one switch.
const eitherEnd = edgeRoles

// portColumns returns the columns that make up the port at the edge switch, at the middle switch, and at either end.
func (r *cableRows) portColumns(ends []Column) (columns [3][]int) {
	var ids []int
	for _, column := range r.unread() {
		words := wordsOf(r.header[column])
		own := [edgeRoles][]string{wordsOf(ends[ingressRole].Name), wordsOf(ends[egressRole].Name)}
		if anyAmong(words, "id", "serial") && allAmong(words, "id", "serial", "cable", "number", "no") {
			ids = append(ids, column)
		}
		parts := append([]string{"slot", "module", "linecard", "card", "lane", "breakout", "subport"}, portWords...)
		if !anyAmong(words, parts...) || !allAmong(words, slices.Concat(parts, endWords, own[0], own[1], []string{"name", "id", "number", "no", "index"})...) {
			continue
		}
		// "Termination A" goes with "Device A" by the word that "Device B" lacks.
		isAt := func(end int) bool {
			return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(own[end], word) && !slices.Contains(own[1-end], word) })
		}
		switch {
		case isAt(ingressRole) && !isAt(egressRole):
			columns[ingressRole] = append(columns[ingressRole], column)
		case isAt(egressRole) && !isAt(ingressRole):
			columns[egressRole] = append(columns[egressRole], column)
		default:
			columns[eitherEnd] = append(columns[eitherEnd], column)
		}
	}
	if slices.Concat(columns[:]...) == nil {
		columns[eitherEnd] = ids
	}
	return columns
}

var (
	// notAPort is what stands in a column of ports for a kind of plug, or a bundle of several cables.
	notAPort = regexp.MustCompile(`sfp|cfp|base|^(port-?channel|po|ae|bond|lag|bundle|eth-trunk)[-a-z ]*\d+$|^\d+g(be|e)?$`)
	ethernet = regexp.MustCompile(`^(ethernet|eth|et) ?`)
)

// portName returns a part of a port's name, with Eth1 and Ethernet1 alike, or "" for a cell that names no one port.
func portName(cell string) string {
	name := strings.ToLower(cell)
	if !strings.ContainsAny(name, "0123456789") && (len(name) != 1 || name[0]-'a' >= 26) || notAPort.MatchString(name) {
		return ""
	}
	return "/" + ethernet.ReplaceAllString(name, "eth")
}

// A plug is where a cable ends. With eitherEnd, it is the whole cable.
type plug struct {
	end          int
	edge, middle int32 // -1 for that of the other end
	port         string
	side         int
}

// plugsOf returns what no other working cable may share with one.
func (r *cableRows) plugsOf(cable int, ports [3]string, atEither bool) (plugs []plug) {
	c := r.cables[cable]
	for side, serves := range c.serves {
		if whole := strings.Join(ports[:], "\x00"); serves && whole != "\x00\x00" {
			plugs = append(plugs, plug{eitherEnd, c.edge, c.middle, whole, side})
		}
		if !serves || atEither || r.speeds[c.speed].Sign() == 0 { // a planned cable may take a port over
			continue
		}
		if ports[ingressRole] != "" {
			plugs = append(plugs, plug{ingressRole, c.edge, -1, ports[ingressRole], side})
		}
		if ports[egressRole] != "" {
			plugs = append(plugs, plug{egressRole, -1, c.middle, ports[egressRole], side})
		}
	}
	return plugs
}

// dropRepeats takes a row that repeats another, ports and all, for the same cable. It refuses two cables in one port.
func (r *cableRows) dropRepeats() error {
	columns := r.portColumns(r.ends)
	ports := make([][3]string, len(r.cables))
	for end := range columns {
		for _, column := range columns[end] {
			for cable, cell := range r.cells[column] {
				ports[cable][end] += portName(cell)
			}
		}
	}
	holder := map[plug]int{}
	var kept []listedCable
	for cable, c := range r.cables {
		repeats := false
		for _, p := range r.plugsOf(cable, ports[cable], columns[eitherEnd] != nil) {
			earlier, taken := holder[p]
			if !taken {
				holder[p] = cable
			} else if repeats = r.sameCable(c, r.cables[earlier]) && p.end == eitherEnd; repeats {
				break
			} else {
				return r.clash(p, cable, earlier)
			}
		}
		if !repeats {
			kept = append(kept, c)
		}
	}
	if dropped := len(r.cables) - len(kept); dropped > 0 {
		r.cables, r.Notes = kept, append(r.Notes, r.note("skipped %s of a cable that is listed already, ports and all", count(dropped, "row")))
	}
	return nil
}

func (r *cableRows) sameCable(a, b listedCable) bool {
	return a.serves == b.serves && r.speeds[a.speed].Cmp(r.speeds[b.speed]) == 0
}

func (r *cableRows) clash(p plug, cable, earlier int) error {
	if p.end == eitherEnd {
		return r.errorf(r.lineOf(cable), "this is the cable of line %d again, but with another speed, state or side; keep the row that is true", r.lineOf(earlier))
	}
	name := r.switches[r.cables[cable].edge]
	if p.end == egressRole {
		name = r.middle[p.middle]
	}
	return r.errorf(r.lineOf(cable), "port %q of %q has another cable on line %d; keep the row that is true, or give each lane of a breakout its own name, as in 1/2",
		excerpt(p.port[1:]), excerpt(name), r.lineOf(earlier))
}
