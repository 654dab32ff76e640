package online

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
)

// This file checks a rule's choice with its planned moves, and carries them out.

// anyCable in a planned move leaves the choice of cables to the fabric.
const anyCable = -1

var sides = [...]string{"ingress", "egress"}

func moveTo(call ID, from int32, to fabric.Path) Move {
	return Move{call, int(from), int(to.Middle), int(to.Uplink), int(to.Downlink)}
}

func (m Move) path() fabric.Path {
	return fabric.Path{Middle: int32(m.To), Uplink: int32(m.Uplink), Downlink: int32(m.Downlink)}
}

// try finds cables for the planned moves and then for the new call, and leaves those slots in f.tried.
// The moves take effect together, so every call is lifted before any is put down. Nothing else changes.
func (f *Fabric) try(plan []Move, incoming slot, middle int) error {
	f.tried = f.tried[:0]
	lifted, err := f.lift(plan)
	for i := 0; err == nil && i < len(plan); i++ {
		err = f.putDown(*f.find(plan[i].Call), plan[i])
	}
	if err == nil {
		err = f.putDown(incoming, Move{To: middle, Uplink: anyCable, Downlink: anyCable})
	}
	if err == nil {
		err = f.checkLoads(&f.tried[len(plan)])
	}
	for i := 0; err == nil && i < len(plan); i++ {
		err = f.checkLoads(&f.tried[i])
	}

	for i := range f.tried {
		f.charge(&f.tried[i], -f.tried[i].rate)
	}
	for _, move := range lifted {
		s := f.find(move.Call)
		s.middle = int32(move.From)
		f.charge(s, s.rate)
	}
	return err
}

// lift takes the calls of a plan off their cables and their middle switches, up to the first move that makes no sense.
func (f *Fabric) lift(plan []Move) (lifted []Move, err error) {
	for i, move := range plan {
		s := f.find(move.Call)
		isOutside := move.To < 0 || move.To >= int(f.middle)
		goesNowhere := move.To == move.From && f.parallel == 1
		switch {
		case s == nil:
			return plan[:i], fmt.Errorf("moving call %d: %w", move.Call, ErrUnknownCall)
		case s.middle == none || int(s.middle) != move.From:
			return plan[:i], fmt.Errorf("call %d is moved twice", move.Call)
		case isOutside || goesNowhere:
			return plan[:i], fmt.Errorf("call %d cannot move from middle switch %d to %d", move.Call, move.From, move.To)
		}
		f.charge(s, -s.rate)
		s.middle = none
	}
	return plan, nil
}

// putDown charges a call to the cables of a move, and adds it to f.tried.
func (f *Fabric) putDown(s slot, to Move) error {
	s.middle = int32(to.To)
	for side, wanted := range [2]int{to.Uplink, to.Downlink} {
		vertex := s.ends[side]
		number := f.pick(f.link(vertex, s.middle), wanted, s.rate)
		if number == none {
			return fmt.Errorf("no cable between %s %d and middle switch %d has room for %d units",
				sides[side], vertex%f.switches, s.middle, s.rate)
		}
		s.cables[side] = f.cable(vertex, s.middle, number)
	}
	f.charge(&s, s.rate)
	f.tried = append(f.tried, s)
	return nil
}

// pick returns the number of a link's cable for a call, or none. A link's only cable is
// taken even without room, so that checkLoads can say how much the whole plan puts on it.
func (f *Fabric) pick(link int32, wanted int, rate int64) int32 {
	switch {
	case f.parallel == 1:
		return 0
	case wanted == anyCable:
		return f.fullestWithRoom(link, rate)
	case uint(wanted) < uint(f.parallel) && f.roomOn(link)[wanted] >= rate:
		return int32(wanted)
	}
	return none
}

// checkLoads reports a cable of a call's that is overloaded.
func (f *Fabric) checkLoads(s *slot) error {
	for side, cable := range s.cables {
		if room := f.cableRoom[cable]; room < 0 {
			sw := f.switchAt(s.ends[side])
			capacity := f.cabling.Capacity(sw, s.middle, cable%f.parallel)
			return fmt.Errorf("the link between %s %d and middle switch %d would carry %d of its %d units",
				sides[side], sw.Index, s.middle, capacity-room, capacity)
		}
	}
	return nil
}

// carryOut settles a rule's answer and makes its moves. It returns the new call's cables.
func (f *Fabric) carryOut(middle int, err error) (cables [2]int32, _ error) {
	o := &f.offer
	if err == nil {
		err = o.Check(middle)
	}
	plan, recolors := o.plan, o.recolors
	o.plan, o.recolors = plan[:0], false
	if err != nil {
		return cables, f.blame(err)
	}
	if middle == Refuse {
		return cables, ErrBlocked
	}
	f.latest = change{newcomer: o.ID(), from: f.latest.from[:0], recolored: recolors}
	for i, move := range plan {
		f.move(move.Call, &f.tried[i])
	}
	return f.tried[len(plan)].cables, nil
}

// move takes a live call to the cables that were tried for it, and records that if they are not its own.
func (f *Fabric) move(id ID, to *slot) {
	index := int32(id)
	s := &f.slots[index]
	if s.cables == to.cables {
		return
	}
	f.moves = append(f.moves, moveTo(id, s.middle, f.pathOf(to)))
	f.latest.from = append(f.latest.from, f.pathOf(s))
	if f.mover != nil {
		f.mover.detach(index)
	}
	if f.open != nil {
		f.open.reopen(s.ends, s.middle)
	}
	f.charge(s, -s.rate)
	*s = *to
	f.charge(s, s.rate)
	if f.mover != nil {
		f.mover.attach(index)
	}
}
