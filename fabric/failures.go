package fabric

import (
	"cmp"
	"maps"
	"slices"
)

// A Part can fail: a [Device], a whole cable by its [CableID], or one [Hop] of it.
type Part interface {
	failIn(*Topology)
}

func (d Device) failIn(t *Topology) { t.failedDevices[d] = true }
func (h Hop) failIn(t *Topology)    { t.failedHops[h] = true }

func (c CableID) failIn(t *Topology) {
	Hop{c, Up}.failIn(t)
	Hop{c, Down}.failIn(t)
}

// Fail returns the topology with some parts down. They keep their numbers.
func (t *Topology) Fail(parts ...Part) *Topology {
	rest := *t
	rest.isIdeal = t.isIdeal && len(parts) == 0
	rest.failedDevices, rest.failedHops = map[Device]bool{}, map[Hop]bool{}
	maps.Copy(rest.failedDevices, t.failedDevices)
	maps.Copy(rest.failedHops, t.failedHops)
	for _, part := range parts {
		part.failIn(&rest)
	}
	return &rest
}

// Failed returns what [Topology.Fail] has taken down, in order. A cable counts if either direction is down.
func (t *Topology) Failed() (devices []Device, cables []CableID) {
	for hop := range t.failedHops {
		cables = append(cables, hop.CableID)
	}
	slices.SortFunc(cables, CableID.Compare)
	return slices.SortedFunc(maps.Keys(t.failedDevices), compareDevices), slices.Compact(cables)
}

func compareDevices(a, b Device) int {
	return cmp.Or(cmp.Compare(a.Tier, b.Tier), cmp.Compare(a.Index, b.Index))
}

// Compare orders cables by their lower end, their upper end and their number.
func (c CableID) Compare(other CableID) int {
	return cmp.Or(compareDevices(c.Lower, other.Lower), cmp.Compare(c.Upper, other.Upper), cmp.Compare(c.Number, other.Number))
}

func (t *Topology) unlessDown(hop Hop, capacity int64) int64 {
	if len(t.failedDevices) > 0 && (t.failedDevices[hop.Lower] || t.failedDevices[hop.UpperEnd()]) {
		return 0
	}
	if len(t.failedHops) > 0 && t.failedHops[hop] {
		return 0
	}
	return capacity
}
