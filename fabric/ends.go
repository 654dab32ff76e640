package fabric

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric/suggest"
)

// ends say which device each ingress and each egress of some calls is. A call set numbers
// the two sides apart, so its ingress 0 and its egress 0 need not be one device.
type ends struct {
	devices  [2][]Device         // by side and index
	switches [2]map[Device]int32 // the inverse
}

func (e *ends) add(side Side, d Device) {
	if e.switches[side] == nil {
		e.switches[side] = map[Device]int32{}
	}
	e.switches[side][d] = int32(len(e.devices[side]))
	e.devices[side] = append(e.devices[side], d)
}

// End returns the device that an ingress or an egress is.
func (t *Topology) End(sw Switch) Device {
	if t.ends == nil || sw.Index < 0 {
		return Device{EdgeTier, sw.Index}
	}
	if known := t.ends.devices[sw.Side]; int(sw.Index) < len(known) {
		return known[sw.Index]
	}
	return Device{EdgeTier, int32(t.counts[EdgeTier]) + sw.Index} // past all that have names
}

// SwitchAt is the inverse of [Topology.End]. It is false if the device is no such end.
func (t *Topology) SwitchAt(d Device, side Side) (Switch, bool) {
	if t.ends == nil {
		return Switch{side, d.Index}, d.Tier == EdgeTier
	}
	if index, isNamed := t.ends.switches[side][d]; isNamed {
		return Switch{side, index}, true
	}
	past := d.Index - int32(t.counts[EdgeTier])
	return Switch{side, past}, d.Tier == EdgeTier && int(past) >= len(t.ends.devices[side])
}

// For returns the topology as some calls number it. Each of their ends is the device of its name, or gives an edge switch
// its name. An ingress and an egress of one name are then one device, whose cables fail in both directions together.
// A topology that is for some calls already stays as it is.
func (t *Topology) For(calls *CallSet) *Topology {
	if t.ends != nil || calls.General || calls.IngressNames == nil && calls.EgressNames == nil {
		return t
	}
	bound := *t
	bound.ends = &ends{}
	if t.names[EdgeTier] == nil && t.Tiers() == 2 {
		bound.nameEdgesAfter(calls)
		bound.regroup()
		return &bound
	}
	find := t.EndFinder()
	for _, side := range []Side{Ingress, Egress} {
		for index := range endsOn(side, calls) {
			device, _ := find(calls.Name(Switch{side, index}))
			bound.ends.add(side, device)
		}
	}
	return &bound
}

// EndFinder returns a way to find the edge switch or the host that a call names. With an error,
// which says why no call can end there, it gives a device that has no cables.
func (t *Topology) EndFinder() func(name string) (Device, error) {
	findEdge, findHost, nowhere := t.Finder(EdgeTier), t.Finder(HostTier), Device{EdgeTier, -1}
	return func(name string) (Device, error) {
		if index, ok := findEdge(name); ok && t.has(Device{EdgeTier, index}) {
			return Device{EdgeTier, index}, nil
		}
		index, ok := findHost(name)
		host := Device{HostTier, index}
		if !ok || !t.has(host) {
			return nowhere, &UnknownEndError{name, t}
		}
		if cables := len(t.listed.of(host, Up)); cables != 1 {
			return nowhere, fmt.Errorf("host %q has %d cables, and a call's host needs exactly one; name an edge switch in its place", name, cables)
		}
		return host, nil
	}
}

// An UnknownEndError says that a name is that of no edge switch and no host.
type UnknownEndError struct {
	Name string
	in   *Topology
}

func (e *UnknownEndError) Error() string {
	for _, tier := range []Tier{MiddleTier, TopTier} {
		if slices.Contains(e.in.names[tier], e.Name) {
			return fmt.Sprintf("%q is a %v, and calls run between edge switches or hosts", e.Name, tier)
		}
	}
	switch {
	case e.in.names[EdgeTier] == nil:
		return fmt.Sprintf("edge switch %q is not a number from 0 to %d", e.Name, e.in.counts[EdgeTier]-1)
	case e.in.names[HostTier] == nil:
		return suggest.Unknown("switch", e.Name, e.in.names[EdgeTier]).Error()
	}
	return suggest.Unknown("switch or host", e.Name, slices.Concat(e.in.names[EdgeTier], e.in.names[HostTier])).Error()
}

func (t *Topology) endsAtHosts() bool {
	isHost := func(d Device) bool { return d.Tier == HostTier }
	return t.ends != nil && (slices.ContainsFunc(t.ends.devices[Ingress], isHost) || slices.ContainsFunc(t.ends.devices[Egress], isHost))
}

// nameEdgesAfter makes ingress i edge switch i. An egress that is no ingress comes after those.
func (t *Topology) nameEdgesAfter(calls *CallSet) {
	var names []string
	unpaired := map[string]int32{}
	for index := range max(endsOn(Ingress, calls), t.listedOn(Ingress)) {
		name := calls.Name(Switch{Ingress, index})
		names = append(names, name)
		unpaired[name] = index
		t.ends.add(Ingress, Device{EdgeTier, index})
	}
	for index := range max(endsOn(Egress, calls), t.listedOn(Egress)) {
		name := calls.Name(Switch{Egress, index})
		edge, isIngress := unpaired[name]
		if !isIngress {
			edge = int32(len(names))
			names = append(names, name)
		}
		delete(unpaired, name)
		t.ends.add(Egress, Device{EdgeTier, edge})
	}
	t.names[EdgeTier], t.counts[EdgeTier] = names, len(names)
}

// endsOn returns how many switches of a side have a name or a call.
func endsOn(side Side, calls *CallSet) int32 {
	ingresses, egresses := calls.Switches()
	if side == Egress {
		return int32(max(egresses, len(calls.EgressNames)))
	}
	return int32(max(ingresses, len(calls.IngressNames)))
}

func (t *Topology) listedOn(side Side) int32 {
	if t.listed == nil {
		return 0
	}
	return int32(len(t.listed[EdgeTier][side]))
}

// regroup moves what was known of egress i to the device that it has turned out to be.
func (t *Topology) regroup() {
	failed := make(map[Hop]bool, len(t.failedHops))
	for hop := range t.failedHops {
		hop.Lower = t.End(Switch{Side(hop.Direction), hop.Lower.Index})
		failed[hop] = true
	}
	t.failedHops = failed
	if t.listed == nil {
		return
	}
	byEgress := t.listed[EdgeTier][Down]
	byDevice := slices.Repeat([][]strand{nil}, t.counts[EdgeTier])
	for egress, row := range byEgress {
		byDevice[t.ends.devices[Egress][egress].Index] = row
	}
	t.listed = new(*t.listed)
	t.listed[EdgeTier][Down] = byDevice
}

// HasLongPaths reports whether a path can have more than two hops: there are three tiers, or some calls end at hosts.
func (t *Topology) HasLongPaths() bool { return t.Tiers() > 2 || t.endsAtHosts() }
