package online

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// anyCable in a planned move leaves the choice of cables to the fabric.
const anyCable = -1

// bundles keep the room on each cable of a fabric that has parallel ones. The table
// of room then holds the most that any one cable of a pair has.
type bundles struct {
	*Fabric
	cableRoom []int64
	routes    network.Routes // of each slot
	tried     network.Routes // of the planned moves, and then of the new call
}

// wire sets the room on each link from a cabling.
func (f *Fabric) wire(cabling *fabric.Topology) error {
	if err := cabling.Takes(&fabric.CallSet{Capacity: f.capacity}); err != nil {
		return err
	}
	if cabling.Middle() != 0 && cabling.Middle() != int(f.middle) || len(f.room)/2 > fabric.MaxLinks/cabling.Parallel() {
		return errors.New("a live fabric has as many middle switches as its cabling, and no more cables than the limit on links")
	}
	f.cabling, f.net = cabling, nil
	if cabling.Parallel() > 1 {
		f.bundles = &bundles{Fabric: f, cableRoom: slices.Clone(f.network().Capacity)}
	}
	clear(f.room)
	f.open = nil
	for v := range 2 * f.switches {
		for c, last := f.network().At(v); c < last; c++ {
			link := f.link(v, f.net.MiddleOf[c])
			f.room[link] = max(f.room[link], f.net.Capacity[c])
		}
	}
	return nil
}

// network returns the working cables.
func (f *Fabric) network() *network.Network {
	if f.net == nil {
		f.net = f.networkOf(f.cabled())
	}
	return f.net
}

// cabled returns the cabling, even of the ideal fabric.
func (f *Fabric) cabled() *fabric.Topology {
	if f.cabling != nil {
		return f.cabling
	}
	ideal, _ := fabric.Uniform(int(f.middle), 1, f.capacity) // New has checked these
	return ideal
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

func (s *slot) edge() graph.Edge { return graph.Edge{U: s.ends[0], V: s.ends[1], Weight: s.rate} }

// path returns the path of the live call in a slot.
func (f *Fabric) path(index int32) fabric.Path {
	if f.bundles == nil {
		return fabric.Path{Middle: f.slots[index].middle}
	}
	return f.net.PathOf(f.bundles.routes[index])
}

// Path returns the middle switch and the cables that a call is on now, and whether it is live.
func (f *Fabric) Path(id ID) (path fabric.Path, live bool) {
	if f.find(id) == nil {
		return path, false
	}
	return f.path(int32(id)), true
}

// charge takes room on a route, or gives it back for a negative rate.
func (b *bundles) charge(ends [2]int32, route network.Route, rate int64) {
	for end, cable := range route {
		b.cableRoom[cable] -= rate
		middle := b.net.MiddleOf[cable]
		first, last := b.net.Between(ends[end], middle)
		b.room[b.link(ends[end], middle)] = slices.Max(b.cableRoom[first:last])
	}
}

func (b *bundles) hasTotalRoom(s *slot) bool {
	for _, vertex := range s.ends {
		var total int64
		for c, last := b.net.At(vertex); c < last; c++ {
			total += b.cableRoom[c]
		}
		if total < s.rate {
			return false
		}
	}
	return true
}

// pick returns a call's route on a move's cables or, where those are open, on the fullest that have room.
func (b *bundles) pick(s *slot, to Move) (route network.Route, err error) {
	for end, number := range [2]int{to.Uplink, to.Downlink} {
		route[end] = none
		for c, last := b.net.Between(s.ends[end], int32(to.To)); c < last; c++ {
			if b.cableRoom[c] >= s.rate && (number == anyCable || number == int(b.net.Number[c])) && (route[end] == none || b.cableRoom[c] < b.cableRoom[route[end]]) {
				route[end] = c
			}
		}
		if route[end] == none {
			return route, fmt.Errorf("no cable between %s %d and middle switch %d has room for %d units", sides[end], s.ends[end]%b.switches, to.To, s.rate)
		}
	}
	return route, nil
}

var sides = [...]string{"ingress", "egress"}

// try finds cables for the planned moves and then the new call, and changes nothing.
func (b *bundles) try(plan []Move, incoming *slot, middle int) error {
	b.tried = b.tried[:0]
	moved := map[ID]bool{}
	for _, move := range plan {
		s := b.find(move.Call)
		switch {
		case s == nil:
			return fmt.Errorf("moving call %d: %w", move.Call, ErrUnknownCall)
		case moved[move.Call]:
			return fmt.Errorf("call %d is moved twice", move.Call)
		case move.To < 0 || move.To >= int(b.middle):
			return fmt.Errorf("call %d cannot move from middle switch %d to %d", move.Call, move.From, move.To)
		}
		moved[move.Call] = true
		b.charge(s.ends, b.routes[int32(move.Call)], -s.rate)
		defer b.charge(s.ends, b.routes[int32(move.Call)], s.rate)
	}
	for _, move := range plan {
		s := b.find(move.Call)
		route, err := b.pick(s, move)
		if err != nil {
			return err
		}
		b.tried = append(b.tried, route)
		b.charge(s.ends, route, s.rate)
		defer b.charge(s.ends, route, -s.rate)
	}
	route, err := b.pick(incoming, Move{To: middle, Uplink: anyCable, Downlink: anyCable})
	b.tried = append(b.tried, route)
	return err
}

// admit is the part of Admit that follows the rule's choice.
func (b *bundles) admit(middle int, err error) (ID, error) {
	o := &b.offer
	err = cmp.Or(err, o.Check(middle))
	plan := o.plan
	o.plan = plan[:0]
	if err != nil {
		return 0, b.blame(err)
	} else if middle == Refuse {
		return 0, ErrBlocked
	}
	b.latest = change{newcomer: o.ID(), from: b.latest.from[:0]}
	for i, move := range plan {
		s, route, path := b.find(move.Call), &b.routes[int32(move.Call)], b.net.PathOf(b.tried[i])
		if *route != b.tried[i] {
			b.charge(s.ends, *route, -s.rate)
			b.charge(s.ends, b.tried[i], s.rate)
			b.latest.from = append(b.latest.from, b.net.PathOf(*route))
			s.middle, *route = path.Middle, b.tried[i]
			b.moves = append(b.moves, Move{move.Call, move.From, move.To, int(path.Uplink), int(path.Downlink)})
		}
	}
	incoming, route := o.incoming(), b.tried[len(plan)]
	index := b.occupy(incoming.rate, incoming.ends, int32(middle))
	if int(index) == len(b.routes) {
		b.routes = append(b.routes, route)
	}
	b.routes[index] = route
	b.charge(incoming.ends, route, incoming.rate)
	return b.id(index), nil
}
