package online

import (
	"context"
	"fmt"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// A Strategy picks the middle switch for each new call. Write one of your own,
// and give it to [NewWith].
type Strategy struct {
	Name    string
	Summary string

	// Start returns the rule for one empty fabric. It may be called from several
	// goroutines at once, and each rule is then used by only one.
	Start func(context.Context, Config) (Rule, error)

	builtIn bool // so it is known to leave an offer's slices alone
}

// BuiltIn reports whether the strategy is one that [Lookup] returns.
func (s Strategy) BuiltIn() bool { return s.builtIn }

// Refuse is the choice that turns a call away.
const Refuse = -1

// A Rule decides for one fabric. It may also be a [Watcher] and an [io.Closer].
type Rule interface {
	// Choose returns a middle switch, counted from 0, or [Refuse].
	Choose(*Offer) (middle int, err error)
}

// A Watcher is a rule that wants to know when calls end.
type Watcher interface{ Released(ID) }

// Stateless returns the strategy of a rule that needs nothing but each offer.
func Stateless(name string, choose func(*Offer) int) Strategy {
	start := func(context.Context, Config) (Rule, error) { return ruleFunc(choose), nil }
	return Strategy{Name: name, Start: start}
}

type ruleFunc func(*Offer) int

func (choose ruleFunc) Choose(o *Offer) (int, error) { return choose(o), nil }

// An Offer is a new call, as a rule sees it. It is valid only during Choose.
type Offer struct {
	fabric.Call

	// Up and Down are the room on the links between each middle switch and the call's ingress and egress.
	// Among parallel cables it is the most that any one has.
	Up, Down []int64

	fabric   *Fabric
	call     fabric.Call // whatever the rule does to the other
	room     []int64
	plan     []Move
	recolors bool // the plan is of a coloring made afresh
}

// copyRoom keeps a rule from writing to the fabric's own table.
func (o *Offer) copyRoom() {
	middle := len(o.Up)
	o.room = append(append(o.room[:0], o.Up...), o.Down...)
	o.Up, o.Down = o.room[:middle:middle], o.room[middle:]
}

// Fits reports whether a middle switch has room for the call, before any moves.
func (o *Offer) Fits(middle int) bool { return min(o.Up[middle], o.Down[middle]) >= o.Rate }

// ID returns the ID that the call will have if it is admitted.
func (o *Offer) ID() ID {
	index := o.fabric.nextSlot()
	if int(index) == len(o.fabric.slots) {
		return 1<<32 | ID(index)
	}
	return o.fabric.id(index) + 1<<32
}

// Move plans to move a live call. The moves take effect together, and only if the new call is admitted.
func (o *Offer) Move(call ID, to int) {
	from, _ := o.fabric.Middle(call) // Check finds a call that is not live
	move := Move{Call: call, From: from, To: to}
	if o.fabric.parallel > 1 {
		move.Uplink, move.Downlink = anyCable, anyCable
	}
	o.plan = append(o.plan, move)
}

// Moves returns the moves that are planned so far.
func (o *Offer) Moves() []Move { return o.plan }

// MakeRoom replaces the planned moves with those that [Rearrange] would make, and
// returns the middle switch that they free, or [Refuse].
func (o *Offer) MakeRoom() int {
	f := o.fabric
	o.plan, o.recolors = o.plan[:0], false
	if f.maxMoves == 0 {
		return Refuse
	}
	if f.parallel == 1 {
		f.trackLinks()
		middle, hopeless := f.mover.makeRoom(o.incoming().ends, o.call.Rate)
		if middle != none || hopeless {
			return o.adopt(middle)
		}
	}
	if middle := o.planRerouting(); middle != Refuse || !f.cabling.IsIdeal() {
		return middle
	}
	return o.planLastResort()
}

// adopt takes over the mover's plan, if it has freed a middle switch.
func (o *Offer) adopt(middle int32) int {
	f := o.fabric
	for i := 0; middle != none && i < len(f.mover.plan); i++ {
		o.Move(f.id(f.mover.plan[i].slot), int(f.mover.plan[i].to))
	}
	return int(middle)
}

func (o *Offer) incoming() slot {
	return slot{rate: o.call.Rate, ends: [2]int32{o.call.Ingress, o.fabric.switches + o.call.Egress}}
}

// Check reports why the fabric would not accept a choice, with the planned moves.
func (o *Offer) Check(middle int) error {
	f := o.fabric
	switch {
	case middle == Refuse:
		return nil
	case middle < 0 || middle >= int(f.middle):
		return fmt.Errorf("there is no middle switch %d among %d, counted from 0", middle, f.middle)
	case len(o.plan) > f.maxMoves:
		return fmt.Errorf("the cap on moves is %d, and it makes %d", f.maxMoves, len(o.plan))
	}
	return f.try(o.plan, o.incoming(), middle)
}

func (f *Fabric) blame(err error) error {
	return &rearrange.StrategyError{Strategy: f.strategy.Name, Err: err}
}
