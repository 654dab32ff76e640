package online

import (
	"errors"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// checkCabling reports why a live fabric of some sizes cannot run on a topology.
func checkCabling(c Config, cabling *fabric.Topology) error {
	if err := cabling.Takes(&fabric.CallSet{Capacity: c.Capacity}); err != nil {
		return err
	}
	middleDiffers := cabling.Middle() != 0 && cabling.Middle() != c.Middle
	tooManyCables := c.Switches*c.Middle > fabric.MaxLinks/cabling.Parallel()
	if middleDiffers || tooManyCables {
		return errors.New("a live fabric has as many middle switches as its cabling, and no more cables than the limit on links")
	}
	return nil
}

// wire draws up the books afresh, for the live calls on a topology that is known to have room for them.
func (f *Fabric) wire(cabling *fabric.Topology) {
	f.cabling = cabling
	f.net, f.open, f.mover = nil, nil, nil
	f.emptyCables()
	for index := range f.slots {
		if s := &f.slots[index]; s.live() {
			f.charge(s, s.rate)
		}
	}
}

// emptyCables gives each cable its whole capacity as room.
func (f *Fabric) emptyCables() {
	if f.cabling.IsIdeal() { // which needs no network until a search does
		for cable := range f.cableRoom {
			f.cableRoom[cable] = f.capacity
		}
		return
	}
	clear(f.cableRoom)
	clear(f.room)
	net := f.network()
	for v := range 2 * f.switches {
		for c, last := net.At(v); c < last; c++ {
			f.cableRoom[f.cable(v, net.MiddleOf[c], net.Number[c])] = net.Capacity[c]
			link := f.link(v, net.MiddleOf[c])
			f.room[link] = max(f.room[link], net.Capacity[c])
		}
	}
}

// network returns the working cables.
func (f *Fabric) network() *network.Network {
	if f.net == nil {
		f.net = f.networkOf(f.cabling)
	}
	return f.net
}

func (f *Fabric) networkOf(cabling *fabric.Topology) *network.Network {
	everySwitch := make([]graph.Edge, f.switches)
	for i := range f.switches {
		everySwitch[i] = graph.Edge{U: i, V: f.switches + i, Weight: 1}
	}
	return network.New(f.graphOf(everySwitch), cabling, int(f.middle))
}

func (f *Fabric) graphOf(edges []graph.Edge) *graph.Graph {
	return graph.New(edges, 2*int(f.switches), int(f.switches), f.capacity)
}

func (f *Fabric) switchAt(vertex int32) fabric.Switch {
	return fabric.Switch{Side: fabric.Side(vertex / f.switches), Index: vertex % f.switches}
}

func (s *slot) edge() graph.Edge { return graph.Edge{U: s.ends[0], V: s.ends[1], Weight: s.rate} }

// Path returns the middle switch and the cables that a call is on now, and whether it is live.
func (f *Fabric) Path(id ID) (path fabric.Path, live bool) {
	if s := f.find(id); s != nil {
		return f.pathOf(s), true
	}
	return path, false
}
