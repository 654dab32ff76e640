package fabric

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
)

// A Tier is a level of devices. Cables join only neighboring tiers.
type Tier int32

// A fabric has edge and middle switches. It may have hosts below them, and top switches above.
const (
	HostTier Tier = iota
	EdgeTier
	MiddleTier
	TopTier

	tiers = int(TopTier) + 1
)

// A Device is a host or a switch, counted from 0 within its tier.
type Device struct {
	Tier  Tier
	Index int32
}

// A CableID is one physical cable.
type CableID struct {
	Lower  Device
	Upper  int32 // in the next tier up
	Number int32 // among the cables between those two, from 0
}

// UpperEnd returns the device that the cable leads up to.
func (c CableID) UpperEnd() Device { return Device{c.Lower.Tier + 1, c.Upper} }

// A Direction is a way along a cable.
type Direction int32

// A call leaves its ingress going up, and reaches its egress going down.
const (
	Up   = Direction(Ingress)
	Down = Direction(Egress)
)

// A Hop is one direction of a cable. Each direction has a capacity of its own.
type Hop struct {
	CableID
	Direction Direction
}

// A Topology is the devices and cables of a fabric, and which of them are down.
// It never changes, and is safe for concurrent use.
type Topology = Cabling

// Cabling is the name under which [Topology] was released. It stays the defined one, so that no signature changes.
//
// Deprecated: Use [Topology].
type Cabling struct {
	counts [tiers]int      // 0 for edge or middle switches that have no end
	names  [tiers][]string // nil where devices go by their numbers

	// listed is nil if equal cables join every edge switch to every middle switch. Those take no memory.
	listed   *rows
	parallel int   // the most cables between two switches
	fastest  int64 // of any cable
	fill     Share // of its capacity that a hop may carry; the zero value for all
	isIdeal  bool
	pods     Pods // that it was made from, or the zero value

	ends *ends // nil if ingress i and egress i are both edge switch i

	failedDevices map[Device]bool
	failedHops    map[Hop]bool
}

// rows hold each device's cables upward, by its tier, by direction and by its index.
type rows [TopTier][2][][]strand

// A strand is one direction of a listed cable. A row has them in order of upper end and number.
type strand struct {
	upper, number int32
	capacity      int64
}

func (r *rows) of(lower Device, direction Direction) []strand {
	if all := r[lower.Tier][direction]; uint(lower.Index) < uint(len(all)) {
		return all[lower.Index]
	}
	return nil
}

// IsIdeal reports whether the topology came from [Ideal], and nothing in it has failed.
func (t *Topology) IsIdeal() bool { return t.isIdeal }

// Tiers returns the tiers of switches: 2, or 3 with top switches.
func (t *Topology) Tiers() int { return 2 + min(1, t.counts[TopTier]) }

// Count returns a tier's devices, working or not. For edge and middle switches, 0 means that there is no end to them.
func (t *Topology) Count(tier Tier) int { return t.counts[tier] }

// Middle returns the number of middle switches, working or not, or 0 if there is no end to them.
func (t *Topology) Middle() int { return t.counts[MiddleTier] }

// Parallel returns the most cables between any pair of switches.
func (t *Topology) Parallel() int { return t.parallel }

// Listed reports whether the cables were listed one by one, and not made by [Uniform] or [Ideal].
func (t *Topology) Listed() bool { return t.listed != nil }

// CapacityOf returns what a hop can carry, or 0 if it is down or there is none.
func (t *Topology) CapacityOf(hop Hop) int64 { return t.unlessDown(hop, t.built(hop)) }

// built returns a hop's capacity before any failure.
func (t *Topology) built(hop Hop) int64 {
	tier := hop.Lower.Tier
	if min(hop.Lower.Index, hop.Upper, hop.Number) < 0 || tier < HostTier || tier >= TopTier {
		return 0
	}
	if t.listed == nil {
		isBeyond := t.Middle() > 0 && int(hop.Upper) >= t.Middle()
		if tier != EdgeTier || isBeyond || int(hop.Number) >= t.parallel {
			return 0
		}
		return t.fastest
	}
	row := t.listed.of(hop.Lower, hop.Direction)
	place, found := slices.BinarySearchFunc(row, hop.CableID, func(s strand, wanted CableID) int {
		return cmp.Or(int(s.upper-wanted.Upper), int(s.number-wanted.Number))
	})
	if !found {
		return 0
	}
	return row[place].capacity
}

// HopsAbove yields one direction of a device's cables upward, in order, each with its capacity or 0 if it is down.
// It does not end if there is no end to the middle switches.
func (t *Topology) HopsAbove(lower Device, direction Direction) iter.Seq2[Hop, int64] {
	return func(yield func(Hop, int64) bool) {
		next := func(s strand) bool {
			hop := Hop{CableID{lower, s.upper, s.number}, direction}
			return yield(hop, t.unlessDown(hop, s.capacity))
		}
		switch {
		case lower.Tier == TopTier:
		case t.listed != nil:
			for _, s := range t.listed.of(lower, direction) {
				if !next(s) {
					return
				}
			}
		case lower.Tier == EdgeTier:
			for i := 0; t.Middle() == 0 || i < t.Middle()*t.parallel; i++ {
				if !next(strand{int32(i / t.parallel), int32(i % t.parallel), t.fastest}) {
					return
				}
			}
		}
	}
}

// CablesAbove yields a device's cables upward that work in either direction.
func (t *Topology) CablesAbove(lower Device) iter.Seq[CableID] {
	return func(yield func(CableID) bool) {
		for hop, capacity := range t.HopsAbove(lower, Up) {
			if capacity > 0 && !yield(hop.CableID) {
				return
			}
		}
		for hop, capacity := range t.HopsAbove(lower, Down) {
			onlyDown := capacity > 0 && t.CapacityOf(Hop{hop.CableID, Up}) == 0
			if onlyDown && !yield(hop.CableID) {
				return
			}
		}
	}
}

// Takes reports why the topology cannot be asked to carry some calls: they are not
// valid, they form a general graph, or their link is not the fastest cable.
func (t *Topology) Takes(calls *CallSet) error {
	switch err := calls.Validate(); {
	case err != nil:
		return err
	case calls.General && !t.isIdeal:
		return errors.New("a general graph has no cabling")
	case t.parallel == 0:
		return errors.New("the cabling is empty; make one with Uniform or NewCabling")
	case t.fastest > calls.Capacity || t.listed == nil && t.fastest < calls.Capacity:
		return fmt.Errorf("the fastest cable has %d units, but the calls' link has %d", t.fastest, calls.Capacity)
	}
	return nil
}
