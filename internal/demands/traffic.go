package demands

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/paths"
)

// Traffic is demands on a topology, as its failures leave it.
type Traffic struct {
	*fabric.Demands
	Topology *fabric.Topology

	net        *paths.Network
	ends       [2][]paths.End
	isUnfolded bool
}

// On takes a topology that is for the demands' calls, and has a number of middle switches.
func On(d *fabric.Demands, t *fabric.Topology) *Traffic {
	on := &Traffic{Demands: d, Topology: t, net: paths.New(t, 0, 1, 0), isUnfolded: !t.Listed()}
	for side, ends := range d.Ends {
		for _, end := range ends {
			on.ends[side] = append(on.ends[side], on.endAt(fabric.Side(side), end.Members...))
			if _, err := strconv.Atoi(end.Name); err != nil { // by numbers, and with no list of cables, ingress 3 is not egress 3
				on.isUnfolded = false
			}
		}
	}
	return on
}

// Within is [On], but refuses a fabric that has too many cables to try each.
func Within(d *fabric.Demands, t *fabric.Topology) (*Traffic, error) {
	const mostCables = 1 << 22
	if cables := float64(t.Count(fabric.EdgeTier)) * float64(t.Middle()) * float64(t.Parallel()); !t.Listed() && cables > mostCables {
		return nil, fmt.Errorf("the fabric's %.0f cables are past the limit of %d that can fail in turn", cables, mostCables)
	}
	return On(d, t), nil
}

func (t *Traffic) endAt(side fabric.Side, members ...int32) paths.End {
	devices := make([]fabric.Device, len(members))
	for i, member := range members {
		devices[i] = t.Topology.End(fabric.Switch{Side: side, Index: member})
	}
	return t.net.EndAt(devices...)
}

func (t *Traffic) endsOf(d fabric.Call) (from, to *fabric.End) {
	return &t.Ends[fabric.Ingress][d.Ingress], &t.Ends[fabric.Egress][d.Egress]
}

func (t *Traffic) isLoop(d fabric.Call) bool {
	from, to := t.endsOf(d)
	return from.Name == to.Name && !t.isUnfolded
}

// Loops returns the demands from an end to itself, which use no cable under ECMP.
func (t *Traffic) Loops() (loops int) {
	for _, d := range t.List {
		if t.isLoop(d) {
			loops++
		}
	}
	return loops
}

// Cables counts those between switches.
func (t *Traffic) Cables() (working, down int) {
	for cable, id := range t.net.Cables {
		switch {
		case id.Lower.Tier == fabric.HostTier:
		case t.net.Units[2*cable]+t.net.Units[2*cable+1] > 0:
			working++
		default:
			down++
		}
	}
	return working, down
}

// SpareEdges returns the edge switches that serve an end with several cables, and that no end with traffic depends on alone.
func (t *Traffic) SpareEdges() (spare []fabric.Device) {
	edges := t.Topology.Count(fabric.EdgeTier)
	serves, isNeeded := make([]bool, edges), make([]bool, edges)
	for _, d := range t.List {
		if from, _ := t.endsOf(d); t.isLoop(d) && from.IsCut {
			continue
		}
		for side, end := range [...]int32{d.Ingress, d.Egress} {
			var room [2]int32
			own := t.net.EdgesOf(room[:0], t.ends[side][end], fabric.Direction(side))
			for _, edge := range own {
				serves[edge], isNeeded[edge] = true, isNeeded[edge] || len(own) == 1
			}
		}
	}
	for edge := range int32(edges) {
		if serves[edge] && !isNeeded[edge] && t.net.Uplinks(edge, fabric.Up) > 0 {
			spare = append(spare, fabric.Device{Tier: fabric.EdgeTier, Index: edge})
		}
	}
	return spare
}

// cutOff appends, once each, the ends to blame that a demand has no path: those with no way up at all, or else both.
func (t *Traffic) cutOff(names []string, net *paths.Network, d fabric.Call) []string {
	var both, alone []string
	for side, end := range [...]int32{d.Ingress, d.Egress} {
		direction, name := fabric.Direction(side), t.Ends[side][end].Name
		leadsUp := func(edge int32) bool { return net.Uplinks(edge, direction) > 0 }
		if both = append(both, name); !slices.ContainsFunc(net.EdgesOf(nil, t.ends[side][end], direction), leadsUp) {
			alone = append(alone, name)
		}
	}
	if alone == nil {
		alone = both
	}
	for _, name := range alone {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
