package online

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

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

	Strategy string // for [New], a name that [Lookup] knows; [Rearrange] if empty
	Seed     uint64 // for a strategy's random choices
	Steps    int64  // for a search in each [Recoloring]; 0 means [DefaultSteps]

	// MoveCap, unless nil, caps the calls that one admission moves.
	MoveCap *int

	// MaxMoves caps them if it is not 0, and MoveCap is nil.
	//
	// Deprecated: Use MoveCap.
	MaxMoves int

	// NoMoves is a cap of none, if MoveCap is nil.
	//
	// Deprecated: Use a MoveCap of 0.
	NoMoves bool
}

// MostMoves returns the cap on the moves of one admission, whichever field sets it, and whether there is one.
func (c Config) MostMoves() (most int, isCapped bool) {
	switch {
	case c.MoveCap != nil:
		return *c.MoveCap, true
	case c.NoMoves:
		return min(0, c.MaxMoves), true // a negative one stays an error
	case c.MaxMoves != 0:
		return c.MaxMoves, true
	}
	return math.MaxInt, false
}

// forRule returns the config as a strategy's Start gets it: with the cap in both
// its forms, and with no cabling for the ideal fabric.
func (c Config) forRule(cabling *fabric.Topology) Config {
	if most, isCapped := c.MostMoves(); isCapped {
		c.MoveCap, c.MaxMoves, c.NoMoves = &most, most, most == 0
	}
	if cabling.IsIdeal() {
		c.Cabling = nil
	}
	return c
}

func (c Config) checkSizes() error {
	if err := (fabric.Fabric{Ports: 1, Switches: c.Switches, Middle: c.Middle}).Validate(); err != nil {
		return err
	}
	mostMoves, _ := c.MostMoves()
	mostCapacity := min(fabric.MaxCapacity, fabric.MaxLoad/int64(c.Middle+1))
	if c.Middle < 1 || mostMoves < 0 || c.Capacity < 1 || c.Capacity > mostCapacity {
		return fmt.Errorf("a live fabric needs a middle switch, a cap that is not negative, and a capacity from 1 to %d", mostCapacity)
	}
	return nil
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
	switches int32
	capacity int64

	roomTable
	slots []slot
	free  []int32
	open  *openLinks // nil until first-fit needs it

	whole   *fabric.Topology // with no part down, and with an end to its middle switches
	down    []Part
	cabling *fabric.Topology // that works now
	net     *network.Network // of that; nil until it is needed

	strategy Strategy
	rule     Rule
	watcher  Watcher // the rule, if it is one
	offer    Offer
	maxMoves int
	mover    *mover // nil until a rule asks for room
	tried    []slot // where the planned moves, and then the new call, would go
	moves    []Move
	latest   change // that the moves are part of
}

// A slot holds a live call, and is reused after its release.
type slot struct {
	rate       int64
	ends       [2]int32 // vertices
	cables     [2]int32 // at those, in the table of room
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
	if _, hasFill := c.Cabling.OrIdeal(c.Capacity).Fill(); hasFill {
		return nil, errors.New("a live fabric takes no fill; give it smaller cables")
	}
	if c.Cabling.OrIdeal(c.Capacity).HasLongPaths() {
		return nil, errors.New("calls that come and go need two tiers, and must run between edge switches")
	}
	cabling := c.Cabling.OrIdeal(c.Capacity)
	c.Middle = cmp.Or(c.Middle, cabling.Middle())
	if err := c.checkSizes(); err != nil {
		return nil, err
	}
	whole := cabling
	if cabling.IsIdeal() {
		cabling = fabric.Ideal(c.Capacity)                 // whatever capacity it came with
		whole, _ = fabric.Uniform(c.Middle, 1, c.Capacity) // the sizes are checked
	}
	if err := checkCabling(c, cabling); err != nil {
		return nil, err
	}
	f := &Fabric{switches: int32(c.Switches), capacity: c.Capacity, whole: whole, strategy: strategy}
	f.roomTable = newRoomTable(2*c.Switches, c.Middle, cabling.Parallel())
	f.maxMoves, _ = c.MostMoves()
	f.offer.fabric = f
	f.wire(cabling)

	if strategy.Start == nil {
		return nil, f.blame(errors.New("it has no Start"))
	}
	rule, err := strategy.Start(ctx, c.forRule(cabling))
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

	// Most answers leave nothing to settle: no move, and one cable at each end, which has room.
	middle := int32(choice)
	cables := [2]int32{f.link(ends[0], middle), f.link(ends[1], middle)}
	isPlain := err == nil && len(o.plan) == 0 && f.parallel == 1
	if !isPlain || uint(choice) >= uint(len(in)) || min(in[choice], out[choice]) < call.Rate {
		if cables, err = f.carryOut(choice, err); err != nil {
			return 0, err
		}
	}

	index := f.takeSlot()
	s := &f.slots[index]
	s.rate, s.ends, s.cables, s.middle = call.Rate, ends, cables, middle
	s.generation++
	f.charge(s, call.Rate)
	if f.mover != nil {
		f.mover.attach(index)
	}
	return s.id(index), nil
}

// takeSlot returns the slot that was freed last, or a new one.
func (f *Fabric) takeSlot() (index int32) {
	if last := len(f.free) - 1; last >= 0 {
		index, f.free = f.free[last], f.free[:last]
		return index
	}
	f.slots = append(f.slots, slot{})
	return int32(len(f.slots) - 1)
}

func (f *Fabric) nextSlot() int32 {
	if len(f.free) > 0 {
		return f.free[len(f.free)-1]
	}
	return int32(len(f.slots))
}

func (f *Fabric) takes(call fabric.Call) bool {
	hasSwitches := max(uint32(call.Ingress), uint32(call.Egress)) < uint32(f.switches)
	return hasSwitches && uint64(call.Rate-1) < uint64(f.capacity)
}

func (f *Fabric) invalid(call fabric.Call) error {
	return fmt.Errorf("call %+v does not fit a fabric of %d switches a side and capacity %d", call, f.switches, f.capacity)
}

func (f *Fabric) id(index int32) ID { return f.slots[index].id(index) }

func (s *slot) id(index int32) ID { return ID(s.generation)<<32 | ID(index) }

func (f *Fabric) find(id ID) *slot {
	index, generation := int(uint32(id)), uint32(id>>32)
	if index < len(f.slots) && f.slots[index].generation == generation && generation&1 == 1 {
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
	f.charge(s, -s.rate)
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
