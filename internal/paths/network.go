// Package paths numbers the links of a fabric, finds the ways between its ends, and divides traffic among them as ECMP does.
//
// A link is one direction of a cable: cable c has the links 2c upward and 2c+1 downward. Host h has cable h, and may have more.
// A path turns at a middle switch if its ends share one that works, and otherwise at a top switch.
package paths

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// None stands for a link or a cable that there is not, and for the edge switch of a host that has no single cable.
const None = -1

// The cables below the middle switches are the low level, and those above them the high one.
const (
	low = iota
	high
)

// A port is a cable as one of its ends sees it.
type port struct{ far, cable int32 }

func (p port) up() int32   { return 2 * p.cable }
func (p port) down() int32 { return 2*p.cable + 1 }

// A Network is a fabric's links. It does not change once built.
type Network struct {
	Cables []fabric.CableID
	Units  []int64 // that each link can carry; 0 if it is down
	EdgeOf []int32 // each host

	hostCables int           // which come first
	several    map[int32]End // the hosts that have no single cable
	single     []port        // of each other host
	isDown     []bool        // each edge switch
	twin       []int32       // of each cable: the next between the same two switches, round and round

	number  []int32     // of each host, counting along the edge switches
	above   [2][][]port // by level and lower switch: every first cable of a pair, then every second one
	width   [2][]int32  // likewise: the switches that those lead to
	beneath [][]port    // each top switch
}

// New returns the network of a topology. If that has no hosts, so many hang from its edge switches
// in order, each by a cable of some units.
func New(t *fabric.Topology, hosts, ports int, units int64) *Network {
	n := &Network{beneath: make([][]port, t.Count(fabric.TopTier)), several: map[int32]End{}}
	edges := t.Count(fabric.EdgeTier)
	if t.Count(fabric.HostTier) > 0 {
		n.addListedHosts(t)
	} else {
		for host := range int32(hosts) {
			n.addHost(fabric.CableID{Lower: fabric.Device{Index: host}, Upper: host / int32(ports)}, units, units)
		}
		edges = max(edges, (hosts+ports-1)/ports)
	}
	n.hostCables = len(n.Cables)
	n.failEdges(t, edges)
	n.numberHosts()
	n.addLevel(t, low, edges)
	n.addLevel(t, high, t.Middle())
	return n
}

func (n *Network) addCable(id fabric.CableID, up, down int64) (cable int32) {
	cable = int32(len(n.Cables))
	n.Cables = append(n.Cables, id)
	n.Units = append(n.Units, up, down)
	n.twin = append(n.twin, cable)
	return cable
}

func (n *Network) addHost(first fabric.CableID, up, down int64) {
	n.single = append(n.single, port{first.Upper, n.addCable(first, up, down)})
	n.EdgeOf = append(n.EdgeOf, first.Upper)
}

func (n *Network) addListedHosts(t *fabric.Topology) {
	var further []fabric.CableID
	for index := range int32(t.Count(fabric.HostTier)) {
		host := fabric.Device{Tier: fabric.HostTier, Index: index}
		cables := cablesAbove(t, host)
		if cables == nil {
			n.addHost(fabric.CableID{Lower: host, Upper: None}, 0, 0)
			n.several[index] = nil
			continue
		}
		up, down := capacities(t, cables[0])
		n.addHost(cables[0], up, down)
		further = append(further, cables[1:]...)
	}
	for _, id := range further {
		host := id.Lower.Index
		up, down := capacities(t, id)
		n.several[host] = append(slices.Clip(n.Host(host)), port{id.Upper, n.addCable(id, up, down)})
		n.EdgeOf[host] = None
	}
}

// cablesAbove returns them in order, working or not. A cable of two tiers may serve one direction alone.
func cablesAbove(t *fabric.Topology, lower fabric.Device) (cables []fabric.CableID) {
	for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
		for hop := range t.HopsAbove(lower, direction) {
			if _, isKnown := slices.BinarySearchFunc(cables, hop.CableID, fabric.CableID.Compare); !isKnown {
				cables = append(cables, hop.CableID)
				if direction == fabric.Down {
					slices.SortFunc(cables, fabric.CableID.Compare)
				}
			}
		}
	}
	return cables
}

// failEdges takes down the cables of hosts that the topology does not know, if their edge switch is down.
func (n *Network) failEdges(t *fabric.Topology, edges int) {
	n.isDown = make([]bool, edges)
	devices, _ := t.Failed()
	for _, d := range devices {
		if d.Tier == fabric.EdgeTier && int(d.Index) < edges {
			n.isDown[d.Index] = true
		}
	}
	for cable, id := range n.Cables {
		if id.Upper != None && n.isDown[id.Upper] {
			n.Units[2*cable], n.Units[2*cable+1] = 0, 0
		}
	}
}

func capacities(t *fabric.Topology, c fabric.CableID) (up, down int64) {
	return t.CapacityOf(fabric.Hop{CableID: c, Direction: fabric.Up}), t.CapacityOf(fabric.Hop{CableID: c, Direction: fabric.Down})
}

func (n *Network) numberHosts() {
	order := make([]int32, len(n.EdgeOf))
	for host := range order {
		order[host] = int32(host)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(n.single[a].far, n.single[b].far) })
	n.number = make([]int32, len(order))
	for number, host := range order {
		n.number[host] = int32(number)
	}
}

func (n *Network) addLevel(t *fabric.Topology, level, switches int) {
	for index := range int32(switches) {
		var row []port
		width := int32(0)
		for _, id := range cablesAbove(t, fabric.Device{Tier: fabric.EdgeTier + fabric.Tier(level), Index: index}) {
			up, down := capacities(t, id)
			cable := n.addCable(id, up, down)
			row = append(row, port{id.Upper, cable})
			if id.Number == 0 {
				width++
			} else {
				n.twin[cable-1], n.twin[cable] = cable, n.twin[cable-1]
			}
			if level == high {
				n.beneath[id.Upper] = append(n.beneath[id.Upper], port{index, cable})
			}
		}
		slices.SortStableFunc(row, func(a, b port) int { return cmp.Compare(n.Cables[a.cable].Number, n.Cables[b.cable].Number) })
		n.above[level] = append(n.above[level], row)
		n.width[level] = append(n.width[level], width)
	}
}

// HostLinks returns the links by which a flow leaves one host and reaches another, if each has one cable.
func HostLinks(src, dst int32) (out, in int32) { return 2 * src, 2*dst + 1 }

// IsHostLink reports whether a link has a host at one end.
func (n *Network) IsHostLink(link int32) bool { return int(link/2) < n.hostCables }

// Hop returns a link as the fabric knows it.
func (n *Network) Hop(link int32) fabric.Hop {
	return fabric.Hop{CableID: n.Cables[link/2], Direction: fabric.Direction(link % 2)}
}

// Clone returns a network whose Units may be changed.
func (n *Network) Clone() *Network {
	own := *n
	own.Units = slices.Clone(n.Units)
	return &own
}

// A Route is the links between two edge switches, in order. The second and third are [None] unless it crosses a top switch.
type Route [4]int32

// Local is the route of a flow that turns at its edge switch.
func Local() Route { return Route{None, None, None, None} }

// Path returns a route as the fabric knows it.
func (n *Network) Path(r Route) fabric.Path {
	if r[0] == None {
		return fabric.Path{Middle: fabric.Local}
	}
	up, down := n.Cables[r[0]/2], n.Cables[r[3]/2]
	path := fabric.Path{Middle: up.Upper, Uplink: up.Number, Downlink: down.Number}
	if r[1] != None {
		over, back := n.Cables[r[1]/2], n.Cables[r[2]/2]
		path.Over = fabric.Crossing{Taken: true, Top: over.Upper, FarMiddle: down.Upper, Uplink: over.Number, Downlink: back.Number}
	}
	return path
}

// Route is the inverse of [Network.Path], for a verified path between two edge switches.
func (n *Network) Route(from, to int32, path fabric.Path) Route {
	r, farMiddle := Local(), path.Middle
	if over := path.Over; over.Taken {
		farMiddle = over.FarMiddle
		r[1] = n.portTo(high, path.Middle, over.Top, over.Uplink).up()
		r[2] = n.portTo(high, farMiddle, over.Top, over.Downlink).down()
	}
	r[0] = n.portTo(low, from, path.Middle, path.Uplink).up()
	r[3] = n.portTo(low, to, farMiddle, path.Downlink).down()
	return r
}

func (n *Network) portTo(level int, lower, upper, number int32) port {
	row := n.above[level][lower]
	return row[slices.IndexFunc(row, func(p port) bool { return p.far == upper && n.Cables[p.cable].Number == number })]
}
