// Package online runs a live Clos fabric: it admits calls, releases them, and
// can move live calls to make room for a new one.
//
// It looks after the links between the stages. The ports are the caller's: the
// guarantees here hold while no edge switch is asked to carry more than n links.
package online

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// Errors that Admit and Release return.
var (
	ErrBlocked     = errors.New("no middle switch can carry the call")
	ErrUnknownCall = errors.New("no live call has this ID")
)

// Config describes a live fabric.
type Config struct {
	Switches int   // on each side
	Middle   int   // middle switches
	Capacity int64 // of a link, in the units of the calls' rates

	// Cabling, unless nil, is the real cables. Middle may then be 0 for the cabling's own.
	Cabling *fabric.Topology

	Strategy string // for [New], one of [Strategies]; [Rearrange] if empty
	MaxMoves int    // for one admission; 0 means no cap
	NoMoves  bool   // is a cap of none
	Seed     uint64 // for a strategy's random choices
}

// An ID names a live call.
type ID uint64

// A Move takes a live call from one middle switch to another, or to other cables.
type Move struct {
	Call     ID
	From, To int

	Uplink, Downlink int // that it goes to, among parallel cables
}

// A Fabric is a live fabric. It is not safe for concurrent use.
type Fabric struct {
	switches, middle int32
	capacity         int64

	// Vertex v is ingress v, or egress v − switches. Link v*middle+m joins it to middle switch m.
	room  []int64
	slots []slot
	free  []int32
	open  *openLinks // nil until first-fit needs it

	cabling *fabric.Topology // nil for the ideal fabric
	net     *network.Network
	whole   *fabric.Topology // before any part went down; nil until one does
	down    []Part
	bundles *bundles // nil without parallel cables

	strategy Strategy
	rule     Rule
	watcher  Watcher // the rule, if it is one
	offer    Offer
	maxMoves int
	mover    *mover // nil until a rule asks for room
	moves    []Move
	latest   change // that the moves are part of
}

// A slot holds a live call, and is reused after its release.
type slot struct {
	rate       int64
	ends       [2]int32 // vertices
	middle     int32
	generation uint32 // odd while live, so that a stale ID is never taken for a new call
}

const none = -1

// New returns an empty fabric under a built-in strategy.
func New(c Config) (*Fabric, error) {
	strategy, err := Lookup(c.Strategy)
	if err != nil {
		return nil, err
	}
	return NewWith(context.Background(), c, strategy)
}

// NewWith returns an empty fabric under any strategy, whose rule lasts until the
// context is done or [Fabric.Close].
func NewWith(ctx context.Context, c Config, strategy Strategy) (*Fabric, error) {
	if c.Cabling.OrIdeal(c.Capacity).IsIdeal() {
		c.Cabling = nil
	} else {
		c.Middle = cmp.Or(c.Middle, c.Cabling.Middle())
	}
	if err := (fabric.Fabric{Ports: 1, Switches: c.Switches, Middle: c.Middle}).Validate(); err != nil {
		return nil, err
	}
	if c.Middle < 1 || c.MaxMoves < 0 || c.Capacity < 1 || c.Capacity > min(fabric.MaxCapacity, fabric.MaxLoad/int64(c.Middle+1)) {
		return nil, fmt.Errorf("a live fabric needs a middle switch, a cap that is not negative, and a capacity from 1 to %d",
			min(fabric.MaxCapacity, fabric.MaxLoad/int64(c.Middle+1)))
	}
	f := &Fabric{
		switches: int32(c.Switches), middle: int32(c.Middle), capacity: c.Capacity,
		room: slices.Repeat([]int64{c.Capacity}, 2*c.Switches*c.Middle), strategy: strategy, maxMoves: cmp.Or(c.MaxMoves, math.MaxInt),
	}
	if c.NoMoves {
		f.maxMoves = 0
	}
	if c.Cabling != nil {
		if err := f.wire(c.Cabling); err != nil {
			return nil, err
		}
	}
	f.offer.fabric = f
	if strategy.Start == nil {
		return nil, f.blame(errors.New("it has no Start"))
	}
	rule, err := strategy.Start(ctx, c)
	if err != nil || rule == nil {
		return nil, f.blame(cmp.Or(err, errors.New("it started no rule")))
	}
	f.rule = rule
	f.watcher, _ = rule.(Watcher)
	return f, nil
}

// Close closes the rule, if that is an [io.Closer]. The built-in ones need no closing.
func (f *Fabric) Close() error {
	if closer, ok := f.rule.(io.Closer); ok {
		if err := closer.Close(); err != nil {
			return f.blame(err)
		}
	}
	return nil
}

func (f *Fabric) link(vertex, middle int32) int32 { return vertex*f.middle + middle }

func (f *Fabric) roomAt(vertex int32) []int64 { return f.room[vertex*f.middle:][:f.middle] }

// Admit routes a call, or returns [ErrBlocked] and changes nothing. Nor does
// anything change if the rule fails or breaks a limit, which gives a [*rearrange.StrategyError].
func (f *Fabric) Admit(call fabric.Call) (ID, error) {
	f.moves = f.moves[:0]
	if !f.takes(call) {
		return 0, f.invalid(call)
	}
	ends := [2]int32{call.Ingress, f.switches + call.Egress}
	in, out := f.roomAt(ends[0]), f.roomAt(ends[1])
	o := &f.offer
	o.Call, o.call, o.Up, o.Down = call, call, in, out
	if !f.strategy.builtIn {
		o.copyRoom()
	}
	choice, err := f.rule.Choose(o)
	if f.bundles != nil {
		return f.bundles.admit(choice, err)
	}
	if err != nil || len(o.plan) > 0 || uint(choice) >= uint(len(in)) || min(in[choice], out[choice]) < call.Rate {
		if err := f.carryOut(choice, err); err != nil {
			return 0, err
		}
	}
	middle := int32(choice)
	in[middle] -= call.Rate
	out[middle] -= call.Rate

	index := f.occupy(call.Rate, ends, middle)
	if f.mover != nil {
		f.mover.attach(index)
	}
	return f.id(index), nil
}

// occupy puts a call in a free slot.
func (f *Fabric) occupy(rate int64, ends [2]int32, middle int32) (index int32) {
	if last := len(f.free) - 1; last >= 0 {
		index, f.free = f.free[last], f.free[:last]
	} else {
		index, f.slots = int32(len(f.slots)), append(f.slots, slot{})
	}
	f.slots[index] = slot{rate, ends, middle, f.slots[index].generation + 1}
	return index
}

func (f *Fabric) nextSlot() int32 {
	if len(f.free) > 0 {
		return f.free[len(f.free)-1]
	}
	return int32(len(f.slots))
}

func (f *Fabric) takes(call fabric.Call) bool {
	return max(uint32(call.Ingress), uint32(call.Egress)) < uint32(f.switches) && uint64(call.Rate-1) < uint64(f.capacity)
}

func (f *Fabric) invalid(call fabric.Call) error {
	return fmt.Errorf("call %+v does not fit a fabric of %d switches a side and capacity %d", call, f.switches, f.capacity)
}

func (f *Fabric) id(index int32) ID { return ID(f.slots[index].generation)<<32 | ID(index) }

func (f *Fabric) find(id ID) *slot {
	if index := int(uint32(id)); index < len(f.slots) && f.slots[index].generation == uint32(id>>32) && id>>32&1 == 1 {
		return &f.slots[index]
	}
	return nil
}

// Release ends a live call.
func (f *Fabric) Release(id ID) error {
	s := f.find(id)
	if s == nil {
		return ErrUnknownCall
	}
	if f.mover != nil {
		f.mover.detach(int32(id))
	}
	if f.bundles != nil {
		f.bundles.charge(s.ends, f.bundles.routes[int32(id)], -s.rate)
	} else {
		f.room[f.link(s.ends[0], s.middle)] += s.rate
		f.room[f.link(s.ends[1], s.middle)] += s.rate
	}
	if f.open != nil {
		f.open.reopen(s.ends, s.middle)
	}
	s.generation++
	f.free = append(f.free, int32(id))
	if f.watcher != nil {
		f.watcher.Released(id)
	}
	return nil
}

// Middle returns the middle switch that a call is on now, and whether it is live.
func (f *Fabric) Middle(id ID) (middle int, live bool) {
	if s := f.find(id); s != nil {
		return int(s.middle), true
	}
	return 0, false
}

func (s *slot) live() bool { return s.generation&1 == 1 }
