package cablings

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/input"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/vocab"
)

var (
	portWords = []string{"port", "interface", "intf", "iface", "if", "ifname", "termination", "srcport", "dstport"}

	// partWords name the columns that together make up a port.
	partWords = append([]string{"slot", "module", "linecard", "card", "lane", "breakout", "subport"}, portWords...)

	// endWords tell a cable's two ends apart in a column's name.
	endWords = slices.Concat(vocab.Links[vocab.Ingress], vocab.Links[vocab.Egress], []string{
		"a", "b", "z", "local", "remote", "peer", "neighbor", "src", "dst", "side", "end",
	})
)

// eitherEnd is the end of a column that identifies a cable, but is not known to be a port of one switch.
const eitherEnd = vocab.EdgeRoles

// portColumns returns the columns that make up the port at the edge switch, at the middle switch, and at either end.
func (r *cableRows) portColumns(ends []input.Column) (columns [3][]int) {
	var ids []int
	own := [vocab.EdgeRoles][]string{wordsOf(ends[vocab.Ingress].Name), wordsOf(ends[vocab.Egress].Name)}
	known := slices.Concat(partWords, endWords, own[0], own[1], []string{"name", "id", "number", "no", "index"})
	for _, column := range r.unread() {
		words := wordsOf(r.header[column])
		if anyAmong(words, "id", "serial") && allAmong(words, "id", "serial", "cable", "number", "no") {
			ids = append(ids, column)
		}
		if !anyAmong(words, partWords...) || !allAmong(words, known...) {
			continue
		}
		// "Termination A" goes with "Device A" by the word that "Device B" lacks.
		isAt := func(end int) bool {
			return slices.ContainsFunc(words, func(word string) bool {
				return slices.Contains(own[end], word) && !slices.Contains(own[1-end], word)
			})
		}
		switch {
		case isAt(vocab.Ingress) && !isAt(vocab.Egress):
			columns[vocab.Ingress] = append(columns[vocab.Ingress], column)
		case isAt(vocab.Egress) && !isAt(vocab.Ingress):
			columns[vocab.Egress] = append(columns[vocab.Egress], column)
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
		if ports[vocab.Ingress] != "" {
			plugs = append(plugs, plug{vocab.Ingress, c.edge, -1, ports[vocab.Ingress], side})
		}
		if ports[vocab.Egress] != "" {
			plugs = append(plugs, plug{vocab.Egress, -1, c.middle, ports[vocab.Egress], side})
		}
	}
	return plugs
}

// dropRepeats takes a row that repeats another, ports and all, for the same cable. It refuses two cables in one port.
func (r *cableRows) dropRepeats(ends []input.Column) error {
	columns := r.portColumns(ends)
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
		r.cables = kept
		r.Notes = append(r.Notes, r.Note("skipped %s of a cable that is listed already, ports and all",
			msg.Count(dropped, "row")))
	}
	return nil
}

func (r *cableRows) sameCable(a, b listedCable) bool {
	return a.serves == b.serves && r.speeds[a.speed].Cmp(r.speeds[b.speed]) == 0
}

func (r *cableRows) clash(p plug, cable, earlier int) error {
	if p.end == eitherEnd {
		return r.Errorf(r.lineOf(cable), "this is the cable of line %d again, but with another speed, state or side; "+
			"keep the row that is true", r.lineOf(earlier))
	}
	name := r.switches[r.cables[cable].edge]
	if p.end == vocab.Egress {
		name = r.middle[p.middle]
	}
	return r.Errorf(r.lineOf(cable), "port %q of %q has another cable on line %d; "+
		"keep the row that is true, or give each lane of a breakout its own name, as in 1/2",
		msg.Excerpt(p.port[1:]), msg.Excerpt(name), r.lineOf(earlier))
}
