package wiring

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

var (
	portWords = []string{"port", "interface", "intf", "iface", "if", "ifname", "termination", "srcport", "dstport"}

	// partWords name the columns that together make up a port.
	partWords = append([]string{"slot", "module", "linecard", "card", "lane", "breakout", "subport"}, portWords...)

	// endWords tell a cable's two ends apart in a column's name.
	endWords = slices.Concat(ledger.LinkWords[ledger.Ingress], ledger.LinkWords[ledger.Egress], []string{
		"a", "b", "z", "local", "remote", "peer", "neighbor", "src", "dst", "side", "end", "lower", "upper",
	})
)

// eitherEnd is the end of a column that identifies a cable, but is not known to be a port of one switch.
const eitherEnd = ledger.EdgeRoles

// endOf returns the end that a column is about. "Termination A" goes with "Device A" by the word that "Device B"
// lacks. Beside "Node" and "Peer Node", a column that does not say peer is about the first.
func (r *cableRows) endOf(column string) int {
	words := wordsOf(column)
	own := [ledger.EdgeRoles][]string{wordsOf(r.ends[ledger.Ingress].Name), wordsOf(r.ends[ledger.Egress].Name)}
	isAt := func(end int) bool {
		return slices.ContainsFunc(words, func(word string) bool {
			return slices.Contains(own[end], word) && !slices.Contains(own[1-end], word)
		})
	}
	hasPeer := anyAmong(own[ledger.Egress], "peer", "remote", "neighbor")
	switch {
	case isAt(ledger.Egress) && (!isAt(ledger.Ingress) || hasPeer), hasPeer && anyAmong(words, "peer", "remote", "neighbor"):
		return ledger.Egress
	case isAt(ledger.Ingress) && !isAt(ledger.Egress), hasPeer:
		return ledger.Ingress
	}
	return eitherEnd
}

// portColumns returns the columns that make up the port at the first device, at the second, and at either end.
func (r *cableRows) portColumns() (columns [3][]int) {
	var ids []int
	own := wordsOf(r.ends[ledger.Ingress].Name + " " + r.ends[ledger.Egress].Name)
	known := slices.Concat(partWords, endWords, own, []string{"name", "id", "number", "no", "index"})
	for _, column := range r.unread() {
		words := wordsOf(r.header[column])
		if anyAmong(words, "id", "serial") && allAmong(words, "id", "serial", "cable", "number", "no") {
			ids = append(ids, column)
		}
		isNetBoxPort := len(words) == 3 && words[0] == "side" && words[2] == "name" // side_a_name
		if (anyAmong(words, partWords...) || isNetBoxPort) && allAmong(words, known...) {
			end := r.endOf(r.header[column])
			columns[end] = append(columns[end], column)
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

// takePorts gives each cable its ports, and a tag of those that could be at either end.
func (r *cableRows) takePorts() {
	for end, columns := range r.portColumns() {
		for _, column := range columns {
			for cable, cell := range r.cells[column] {
				c := &r.Cables[cable]
				c.Aside = c.Aside || managementPort.MatchString(cell)
				r.notePanel(cable, end, cell)
				if end == eitherEnd {
					c.Tag += portName(cell)
				} else {
					c.Ports[end] += portName(cell)
				}
			}
			if end != eitherEnd { // a tag may as well be something else, and is still told of
				r.take(column)
			}
		}
	}
}
