package online

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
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
			call := fabric.Call{Ingress: s.ends[0], Egress: s.ends[1] - f.switches, Rate: s.rate}
			calls = append(calls, LiveCall{f.id(index), call, f.pathOf(s)})
		}
	}
	return calls
}

// Links returns every working link with its load and its capacity, the ingresses' first.
func (f *Fabric) Links() (links []fabric.Link) {
	net := f.network()
	for v := range 2 * f.switches {
		for c, last := net.At(v); c < last; c++ {
			link := fabric.Link{Switch: f.switchAt(v), Middle: net.MiddleOf[c], Cable: net.Number[c], Capacity: net.Capacity[c]}
			link.Load = link.Capacity - f.cableRoom[f.cable(v, link.Middle, link.Cable)]
			links = append(links, link)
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
	slots := make([]slot, len(s.Calls)+len(s.Spent))
	taken := make([]bool, len(slots))
	var free []int32
	for i, c := range slices.Concat(s.Calls, make([]LiveCall, len(s.Spent))) {
		live := i < len(s.Calls)
		if !live {
			c.ID = s.Spent[i-len(s.Calls)]
			free = append(free, int32(c.ID))
		}
		index, generation := int(uint32(c.ID)), uint32(c.ID>>32)
		hasPlace := index < len(slots) && !taken[index]
		if !hasPlace || live != (generation&1 == 1) {
			return fmt.Errorf("the ID %d is not one that this state could have", c.ID)
		} else if live && !f.takes(c.Call) {
			return f.invalid(c.Call)
		}
		taken[index] = true
		slots[index] = slot{rate: c.Rate, ends: [2]int32{c.Ingress, f.switches + c.Egress}, generation: generation}
		f.put(&slots[index], c.Path)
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
	f.rewire(slices.Clone(s.Down))
	return nil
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
func (f *Fabric) Verify() error { return f.verify(f.Calls(), f.cabling) }

func (f *Fabric) verify(live []LiveCall, cabling *fabric.Topology) error {
	calls := &fabric.CallSet{Capacity: f.capacity}
	var paths fabric.Paths
	for _, c := range live {
		calls.Calls = append(calls.Calls, c.Call)
		paths.Middle = append(paths.Middle, c.Middle)
		if f.parallel > 1 {
			paths.Uplink = append(paths.Uplink, c.Uplink)
			paths.Downlink = append(paths.Downlink, c.Downlink)
		}
		lacksCable := f.parallel == 1 && c.Uplink|c.Downlink != 0
		if c.Middle >= f.middle || lacksCable {
			return errors.New("a call is on a middle switch or a cable that the fabric lacks")
		}
	}
	_, err := cabling.Verify(calls, paths)
	return err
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
	defer func() { o.plan, o.recolors = o.plan[:0], false }()
	o.Call, o.call = call, call
	o.Up, o.Down = f.roomAt(call.Ingress), f.roomAt(f.switches+call.Egress)
	o.copyRoom()
	middle, err := f.rule.Choose(o)
	if err := cmp.Or(err, o.Check(middle)); err != nil {
		return Preview{}, f.blame(err)
	} else if middle == Refuse {
		return Preview{}, ErrBlocked
	}
	return Preview{middle, slices.Clone(o.plan)}, nil
}
