package fabric

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
)

// MaxParallel limits the cables between two switches.
const MaxParallel = 1024

// Ideal returns the fabric of the theory: as many switches as are wanted, and one
// cable of that capacity between every edge switch and every middle switch.
func Ideal(capacity int64) *Topology {
	return &Topology{parallel: 1, fastest: capacity, isIdeal: true}
}

// OrIdeal returns the topology, or the ideal one if it is nil. Fields and arguments
// that may be left nil go through it once, where they come in.
func (t *Topology) OrIdeal(capacity int64) *Topology {
	if t == nil {
		return Ideal(capacity)
	}
	return t
}

// Uniform returns the topology in which so many equal cables join every edge switch
// to every middle switch. With middle 0, there are as many middle switches as are wanted.
func Uniform(middle, parallel int, capacity int64) (*Topology, error) {
	switch {
	case middle < 0 || middle > MaxLinks:
		return nil, fmt.Errorf("%d middle switches are not between 0 and %d", middle, MaxLinks)
	case parallel < 1 || parallel > MaxParallel:
		return nil, fmt.Errorf("%d parallel cables are not between 1 and %d", parallel, MaxParallel)
	case capacity < 1 || capacity > MaxCapacity:
		return nil, fmt.Errorf("capacity %d is not between 1 and %d", capacity, int64(MaxCapacity))
	}
	return &Topology{counts: [tiers]int{MiddleTier: middle}, parallel: parallel, fastest: capacity}, nil
}

// NewCabling returns two tiers, from a list of the directions of their cables and the names of
// the middle switches. It numbers the cables of each pair in the order given.
func NewCabling(middleNames []string, cables iter.Seq[Cable]) (*Topology, error) {
	t, err := newListed([tiers][]string{MiddleTier: middleNames})
	if err != nil {
		return nil, err
	}
	for cable := range cables {
		side, index := cable.Switch.Side, cable.Switch.Index
		hasSwitch := (side == Ingress || side == Egress) && index >= 0 && index < 2*MaxCalls
		hop := Hop{CableID{Lower: Device{EdgeTier, index}, Upper: cable.Middle}, Direction(side)}
		if !hasSwitch || !t.add(hop, cable.Capacity) {
			return nil, fmt.Errorf("cable %+v has a switch or a capacity out of range", cable)
		}
		t.counts[EdgeTier] = max(t.counts[EdgeTier], int(index)+1)
	}
	return t.numbered()
}

// Devices are the names in each tier. There may be no hosts, and no top switches.
type Devices struct{ Hosts, Edge, Middle, Top []string }

// NewTopology returns the topology of a list of cables, each with its capacity in both directions, or 0
// if it is down. It numbers the cables of each pair in the order given, whatever their Number.
func NewTopology(devices Devices, cables iter.Seq2[CableID, int64]) (*Topology, error) {
	t, err := newListed([tiers][]string{devices.Hosts, devices.Edge, devices.Middle, devices.Top})
	if err != nil {
		return nil, err
	}
	return t.wired(cables)
}

func (t *Topology) wired(cables iter.Seq2[CableID, int64]) (*Topology, error) {
	for cable, capacity := range cables {
		if !t.has(cable.Lower) || !t.add(Hop{cable, Up}, capacity) {
			return nil, fmt.Errorf("cable %+v of capacity %d has a device or a capacity out of range", cable, capacity)
		}
	}
	for tier := range t.listed { // the two directions are alike, and never change
		t.listed[tier][Down] = t.listed[tier][Up]
	}
	return t.numbered()
}

func newListed(names [tiers][]string) (*Topology, error) {
	if middle := len(names[MiddleTier]); middle == 0 || middle > MaxLinks {
		return nil, fmt.Errorf("a cabling needs from 1 to %d middle switches", MaxLinks)
	}
	t := &Topology{parallel: 1, listed: &rows{}}
	for tier, list := range names {
		t.counts[tier], t.names[tier] = len(list), slices.Clone(list)
	}
	return t, nil
}

// add is false if the hop's upper end or its capacity is out of range.
func (t *Topology) add(hop Hop, capacity int64) bool {
	if !t.has(hop.UpperEnd()) || capacity < 0 || capacity > MaxCapacity {
		return false
	}
	all, index := &t.listed[hop.Lower.Tier][hop.Direction], int(hop.Lower.Index)
	for len(*all) <= index {
		*all = append(*all, nil)
	}
	(*all)[index] = append((*all)[index], strand{upper: hop.Upper, capacity: capacity})
	t.fastest = max(t.fastest, capacity)
	return true
}

func (t *Topology) has(d Device) bool {
	return d.Tier >= HostTier && d.Tier <= TopTier && d.Index >= 0 && int(d.Index) < t.counts[d.Tier]
}

// numbered puts every row in order, and numbers its parallel cables.
func (t *Topology) numbered() (*Topology, error) {
	for tier, directions := range t.listed {
		for _, row := range slices.Concat(directions[:]...) {
			if most := number(row); Tier(tier) != HostTier {
				t.parallel = max(t.parallel, most)
			}
		}
	}
	if t.parallel > MaxParallel {
		return nil, fmt.Errorf("%d cables between one pair of switches are past the limit of %d", t.parallel, MaxParallel)
	}
	return t, nil
}

func number(row []strand) (mostParallel int) {
	slices.SortStableFunc(row, func(a, b strand) int { return cmp.Compare(a.upper, b.upper) })
	for i := 1; i < len(row); i++ {
		if row[i].upper == row[i-1].upper {
			row[i].number = row[i-1].number + 1
			mostParallel = max(mostParallel, int(row[i].number)+1)
		}
	}
	return mostParallel
}
