package fabric

import "slices"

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

// For returns the topology as some calls number it. An ingress and an egress of one name are then one
// device, whose cables fail in both directions together. A topology that is for some calls already stays as it is.
func (t *Topology) For(calls *CallSet) *Topology {
	if t.ends != nil || calls.General || calls.IngressNames == nil && calls.EgressNames == nil {
		return t
	}
	bound := *t
	bound.ends = &ends{}
	bound.nameEdgesAfter(calls)
	bound.regroup()
	return &bound
}

// nameEdgesAfter makes ingress i edge switch i. An egress that is no ingress comes after those.
func (t *Topology) nameEdgesAfter(calls *CallSet) {
	var names []string
	unpaired := map[string]int32{}
	for index := range t.endsOn(Ingress, calls) {
		name := calls.Name(Switch{Ingress, index})
		names = append(names, name)
		unpaired[name] = index
		t.ends.add(Ingress, Device{EdgeTier, index})
	}
	for index := range t.endsOn(Egress, calls) {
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

// endsOn returns how many switches of a side have a name, a call or a listed cable.
func (t *Topology) endsOn(side Side, calls *CallSet) int32 {
	ingresses, egresses := calls.Switches()
	count := max(ingresses, len(calls.IngressNames))
	if side == Egress {
		count = max(egresses, len(calls.EgressNames))
	}
	if t.listed != nil {
		count = max(count, len(t.listed[EdgeTier][side]))
	}
	return int32(count)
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
