package online

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A LiveCall is a call and where it is.
type LiveCall struct {
	ID ID
	fabric.Call
	fabric.Path
}

// A State is all that a fabric of the same [Config] needs to carry on after a restart. It can be stored as JSON.
type State struct {
	Calls []LiveCall
	Spent []ID // the latest ID of each place that is free, so that no ID comes twice
	Down  []Part
}

// Calls returns the live calls.
func (f *Fabric) Calls() (calls []LiveCall) {
	for index := range int32(len(f.slots)) {
		if s := &f.slots[index]; s.live() {
			calls = append(calls, LiveCall{f.id(index), fabric.Call{Ingress: s.ends[0], Egress: s.ends[1] - f.switches, Rate: s.rate}, f.path(index)})
		}
	}
	return calls
}

// Links returns every working link with its load and its capacity, the ingresses' first.
func (f *Fabric) Links() (links []fabric.Link) {
	net := f.network()
	for v := range 2 * f.switches {
		sw := fabric.Switch{Side: fabric.Side(v / f.switches), Index: v % f.switches}
		for c, last := net.At(v); c < last; c++ {
			room := f.room[f.link(v, net.MiddleOf[c])]
			if f.bundles != nil {
				room = f.bundles.cableRoom[c]
			}
			links = append(links, fabric.Link{Switch: sw, Middle: net.MiddleOf[c], Cable: net.Number[c], Capacity: net.Capacity[c], Load: net.Capacity[c] - room})
		}
	}
	return links
}

// State returns the fabric's state. That of its rule is no part of it.
func (f *Fabric) State() State {
	s := State{Calls: f.Calls(), Down: slices.Clone(f.down)}
	for _, index := range f.free {
		s.Spent = append(s.Spent, f.id(index))
	}
	return s
}

// Resume replaces the fabric's state, with every call under its old ID. After an error nothing has changed.
func (f *Fabric) Resume(s State) error {
	slots, taken := make([]slot, len(s.Calls)+len(s.Spent)), make([]bool, len(s.Calls)+len(s.Spent))
	paths, free := make([]fabric.Path, len(slots)), []int32{}
	for i, c := range slices.Concat(s.Calls, make([]LiveCall, len(s.Spent))) {
		live := i < len(s.Calls)
		if !live {
			c.ID = s.Spent[i-len(s.Calls)]
			free = append(free, int32(c.ID))
		}
		index, generation := int(uint32(c.ID)), uint32(c.ID>>32)
		if index >= len(slots) || taken[index] || live != (generation&1 == 1) {
			return fmt.Errorf("the ID %d is not one that this state could have", c.ID)
		} else if live && !f.takes(c.Call) {
			return f.invalid(c.Call)
		}
		slots[index], paths[index], taken[index] = slot{c.Rate, [2]int32{c.Ingress, f.switches + c.Egress}, c.Middle, generation}, c.Path, true
	}
	for _, part := range s.Down {
		if err := f.checkPart(part); err != nil {
			return err
		}
	}
	if err := f.verify(s.Calls, f.without(s.Down)); err != nil {
		return err
	}
	f.slots, f.free, f.moves = slots, free, nil
	return f.rewire(slices.Clone(s.Down), paths)
}

// Load puts calls on given paths, beside the live ones, and returns their IDs. After an error nothing has changed.
func (f *Fabric) Load(calls *fabric.CallSet, paths fabric.Paths) ([]ID, error) {
	if calls == nil {
		return nil, errors.New("there are no calls to load")
	} else if calls.Capacity < 1 || f.capacity%calls.Capacity != 0 {
		return nil, fmt.Errorf("the calls' link of %d units does not divide the fabric's %d", calls.Capacity, f.capacity)
	} else if err := cmp.Or(calls.Validate(), (&fabric.Previous{Paths: paths}).Check(len(calls.Calls))); err != nil {
		return nil, err
	}
	s, ids := f.State(), make([]ID, len(calls.Calls))
	for i, call := range calls.Calls {
		call.Rate *= f.capacity / calls.Capacity
		ids[i] = 1<<32 | ID(len(f.slots)+i)
		s.Calls = append(s.Calls, LiveCall{ids[i], call, paths.At(i)})
	}
	if err := f.Resume(s); err != nil {
		return nil, err
	}
	return ids, nil
}

// Verify puts the live calls before [fabric.Verify].
func (f *Fabric) Verify() error { return f.verify(f.Calls(), f.cabled()) }

func (f *Fabric) verify(live []LiveCall, cabling *fabric.Topology) error {
	calls := &fabric.CallSet{Capacity: f.capacity}
	var paths fabric.Paths
	for _, c := range live {
		calls.Calls, paths.Middle = append(calls.Calls, c.Call), append(paths.Middle, c.Middle)
		if cabling.Parallel() > 1 {
			paths.Uplink, paths.Downlink = append(paths.Uplink, c.Uplink), append(paths.Downlink, c.Downlink)
		}
		if c.Middle >= f.middle || cabling.Parallel() == 1 && c.Uplink|c.Downlink != 0 {
			return errors.New("a call is on a middle switch or a cable that the fabric lacks")
		}
	}
	_, err := cabling.Verify(calls, paths)
	return err
}

// rewire takes some parts down, and puts the call in each slot on a path that is known to have room.
func (f *Fabric) rewire(down []Part, paths []fabric.Path) error {
	if err := f.wire(f.without(down)); err != nil {
		return err
	}
	f.down, f.mover = down, nil
	if f.bundles != nil {
		f.bundles.routes = make(network.Routes, len(f.slots))
	}
	for index := range f.slots {
		s := &f.slots[index]
		s.middle = paths[index].Middle
		switch {
		case !s.live():
		case f.bundles != nil:
			f.bundles.routes[index] = f.net.RouteOf(s.edge(), paths[index])
			f.bundles.charge(s.ends, f.bundles.routes[index], s.rate)
		default:
			f.room[f.link(s.ends[0], s.middle)] -= s.rate
			f.room[f.link(s.ends[1], s.middle)] -= s.rate
		}
	}
	return nil
}

// A Preview is what admitting a call would do.
type Preview struct {
	Middle int
	Moves  []Move // in no order; among parallel cables, a rule's own may leave Uplink and Downlink open as -1
}

// Preview returns what [Fabric.Admit] would do now, or its error, and changes nothing. A rule that is
// not built in is asked as for an admission, and so should keep no state that rests on its answers.
func (f *Fabric) Preview(call fabric.Call) (Preview, error) {
	if !f.takes(call) {
		return Preview{}, f.invalid(call)
	}
	if random, ok := f.rule.(*anyFit); ok {
		defer func(before anyFit) { *random = before }(*random)
	}
	o := &f.offer
	defer func() { o.plan = o.plan[:0] }()
	o.Call, o.call, o.Up, o.Down = call, call, f.roomAt(call.Ingress), f.roomAt(f.switches+call.Egress)
	o.copyRoom()
	middle, err := f.rule.Choose(o)
	if err := cmp.Or(err, o.Check(middle)); err != nil {
		return Preview{}, f.blame(err)
	} else if middle == Refuse {
		return Preview{}, ErrBlocked
	}
	return Preview{middle, slices.Clone(o.plan)}, nil
}
