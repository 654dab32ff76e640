package paths

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

// An End is where traffic enters or leaves the switches: some edge switches, and the cable to each.
// That is [None] where the end is the switch itself, or a rack that holds it.
type End []port

// Host returns a host as an end.
func (n *Network) Host(host int32) End {
	if n.EdgeOf[host] == None {
		return n.several[host]
	}
	return n.single[host : host+1]
}

// HasSeveral reports whether some host has not exactly one cable.
func (n *Network) HasSeveral() bool { return len(n.several) > 0 }

// EndAt returns the end that some hosts and edge switches make together. It leaves out the switches that are down.
func (n *Network) EndAt(devices ...fabric.Device) (end End) {
	for _, d := range devices {
		if d.Tier == fabric.HostTier {
			end = append(end, n.Host(d.Index)...)
		} else if uint(d.Index) < uint(len(n.isDown)) && !n.isDown[d.Index] {
			end = append(end, port{d.Index, None})
		}
	}
	return end
}

// Links returns an end's own links in one direction, working or not.
func (e End) Links(direction fabric.Direction) (links []int32) {
	for _, p := range e {
		if p.cable != None {
			links = append(links, 2*p.cable+int32(direction))
		}
	}
	return links
}

// serves reports whether one of an end's ports works in a direction.
func (n *Network) serves(p port, direction int32) bool {
	return p.cable == None || n.Units[2*p.cable+direction] > 0
}

// EdgesOf appends, once each, the edge switches that an end has a working cable to in one direction.
func (n *Network) EdgesOf(edges []int32, e End, direction fabric.Direction) []int32 {
	for _, p := range e {
		if n.serves(p, int32(direction)) && !slices.Contains(edges, p.far) {
			edges = append(edges, p.far)
		}
	}
	return edges
}

// Uplinks returns the units of an edge switch's cables upward in one direction, together.
func (n *Network) Uplinks(edge int32, direction fabric.Direction) (units float64) {
	for _, p := range n.above[low][edge] {
		units += float64(n.Units[2*p.cable+int32(direction)])
	}
	return units
}

// A Way is how a flow enters and leaves the switches: by which two links, and at which two edge switches.
type Way struct{ Out, In, From, To int32 }

// Ways appends those that work from one end to another. Only between hosts do their links mean anything.
func (r *Router) Ways(ways []Way, from, to End) []Way {
	for _, out := range from {
		for _, in := range to {
			if r.serves(out, upward) && r.serves(in, downward) && (out.far == in.far || r.Joins(out.far, in.far)) {
				ways = append(ways, Way{out.up(), in.down(), out.far, in.far})
			}
		}
	}
	return ways
}

// WayOf returns the way that takes two hosts' links.
func (n *Network) WayOf(out, in int32) Way {
	return Way{out, in, n.Cables[out/2].Upper, n.Cables[in/2].Upper}
}
