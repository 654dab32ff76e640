package fabric

import (
	"cmp"
	"iter"
	"slices"
)

// This file is a topology as the two-tier algorithms see it: a table with a row for each
// ingress and each egress of some calls, and a column for each middle switch.

// A Cable is a [Hop] between an edge switch and a middle switch, named by the calls' ingress or egress.
type Cable struct {
	Switch   Switch
	Middle   int32
	Number   int32 // among the cables of that pair, from 0
	Capacity int64 // in the calls' units; 0 for a cable that is down
}

func (t *Topology) hopOf(c Cable) Hop {
	return Hop{CableID{t.End(c.Switch), c.Middle, c.Number}, Direction(c.Switch.Side)}
}

// cableOf is false for a hop that is not in the table.
func (t *Topology) cableOf(hop Hop) (Cable, bool) {
	sw, isEnd := t.SwitchAt(hop.Lower, Side(hop.Direction))
	if !isEnd || hop.Lower.Tier != EdgeTier {
		return Cable{}, false
	}
	return Cable{Switch: sw, Middle: hop.Upper, Number: hop.Number}, true
}

// Capacity returns the capacity of a cable, or 0 if it is down or there is none.
func (t *Topology) Capacity(sw Switch, middle, number int32) int64 {
	return t.CapacityOf(t.hopOf(Cable{Switch: sw, Middle: middle, Number: number}))
}

// Cables yields the cables of one switch, working or not, in order of middle switch
// and number. It does not end if there is no end to the middle switches.
func (t *Topology) Cables(sw Switch) iter.Seq[Cable] {
	return func(yield func(Cable) bool) {
		for hop, capacity := range t.HopsAbove(t.End(sw), Direction(sw.Side)) {
			if !yield(Cable{sw, hop.Upper, hop.Number, capacity}) {
				return
			}
		}
	}
}

// Without returns the topology with some middle switches and single directions of cables down.
//
// Deprecated: Use [Topology.Fail], which can take a whole cable.
func (t *Topology) Without(middle []int32, cables []Cable) *Topology {
	var parts []Part
	for _, index := range middle {
		parts = append(parts, Device{MiddleTier, index})
	}
	for _, cable := range cables {
		parts = append(parts, t.hopOf(cable))
	}
	return t.Fail(parts...)
}

// Failures is [Topology.Failed] within the table, in order, with each direction on its own.
func (t *Topology) Failures() (middle []int32, cables []Cable) {
	for device := range t.failedDevices {
		if device.Tier == MiddleTier {
			middle = append(middle, device.Index)
		}
	}
	for hop := range t.failedHops {
		if cable, inTable := t.cableOf(hop); inTable {
			cables = append(cables, cable)
		}
	}
	slices.Sort(middle)
	slices.SortFunc(cables, func(a, b Cable) int {
		bySwitch := cmp.Or(cmp.Compare(a.Switch.Side, b.Switch.Side), cmp.Compare(a.Switch.Index, b.Switch.Index))
		return cmp.Or(bySwitch, cmp.Compare(a.Middle, b.Middle), cmp.Compare(a.Number, b.Number))
	})
	return middle, cables
}
