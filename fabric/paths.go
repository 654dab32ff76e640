package fabric

import "fmt"

// A Path is the way of one call, up from its ingress and down to its egress. [Topology.Hops] gives its cables.
type Path struct {
	Middle           int32 // that it goes up to, or [Local]
	Uplink, Downlink int32 // among the parallel cables at its two edge switches

	Over Crossing `json:",omitzero"`
}

// Local is the middle switch of a call between hosts that turns at their edge switch.
const Local = -4

// A Crossing is the part of a path above the middle switches. The zero value is that of a path which has none.
type Crossing struct {
	Taken            bool
	Top, FarMiddle   int32 // it goes up to one, and comes down by the other
	Uplink, Downlink int32 // among the parallel cables at its two middle switches
}

// Paths give each call a [Path], a column for each field.
type Paths struct {
	Middle           []int32
	Uplink, Downlink []int32    // nil for the first cable of every pair
	Over             []Crossing // nil if no call goes above the middle switches
}

// NewPaths returns paths for so many calls, with the columns that the topology needs.
func (t *Topology) NewPaths(calls int) Paths {
	return newPaths(calls, t.parallel > 1, t.Tiers() > 2)
}

func newPaths(calls int, hasParallel, hasTop bool) Paths {
	p := Paths{Middle: make([]int32, calls)}
	if hasParallel {
		p.Uplink, p.Downlink = make([]int32, calls), make([]int32, calls)
	}
	if hasTop {
		p.Over = make([]Crossing, calls)
	}
	return p
}

// At returns the path of a call.
func (p Paths) At(call int) Path {
	path := Path{Middle: p.Middle[call]}
	if p.Uplink != nil {
		path.Uplink, path.Downlink = p.Uplink[call], p.Downlink[call]
	}
	if p.Over != nil {
		path.Over = p.Over[call]
	}
	return path
}

// Set puts a call on a path, in the columns that there are.
func (p Paths) Set(call int, path Path) {
	p.Middle[call] = path.Middle
	if p.Uplink != nil {
		p.Uplink[call], p.Downlink[call] = path.Uplink, path.Downlink
	}
	if p.Over != nil {
		p.Over[call] = path.Over
	}
}

func (p Paths) check(calls int) error {
	hasCables := p.Uplink != nil || p.Downlink != nil
	if len(p.Middle) != calls && !hasCables {
		return fmt.Errorf("%d calls but %d routes", calls, len(p.Middle))
	}
	if hasCables && (len(p.Middle) != calls || len(p.Uplink) != calls || len(p.Downlink) != calls) {
		return fmt.Errorf("%d calls but %d routes, %d uplinks and %d downlinks", calls, len(p.Middle), len(p.Uplink), len(p.Downlink))
	}
	if p.Over != nil && len(p.Over) != calls {
		return fmt.Errorf("%d calls but %d crossings", calls, len(p.Over))
	}
	if p.highestNumber() < MaxParallel {
		return nil
	}
	call := 0
	for p.At(call).highestNumber() < MaxParallel {
		call++
	}
	return fmt.Errorf("call %d has a cable that is not between 0 and %d", call, MaxParallel-1)
}

// highestNumber is that of any cable. A negative one counts as very high.
func (p Paths) highestNumber() (highest uint32) {
	for call, number := range p.Uplink {
		highest = max(highest, uint32(number), uint32(p.Downlink[call]))
	}
	for _, over := range p.Over {
		highest = max(highest, uint32(over.Uplink), uint32(over.Downlink))
	}
	return highest
}

func (p Path) highestNumber() uint32 {
	return max(uint32(p.Uplink), uint32(p.Downlink), uint32(p.Over.Uplink), uint32(p.Over.Downlink))
}

// A leg is the place of a hop in a path: the tier of its lower end, and its direction.
type leg struct {
	tier      Tier
	direction Direction
}

// legs returns those that a path can have, in order.
func legs() [6]leg {
	return [...]leg{{HostTier, Up}, {EdgeTier, Up}, {MiddleTier, Up}, {MiddleTier, Down}, {EdgeTier, Down}, {HostTier, Down}}
}

// Hops appends the hops that a call takes on a path, in order. It does not check that they work.
func (t *Topology) Hops(hops []Hop, call Call, path Path) []Hop {
	for _, l := range legs() {
		if cable, isTaken := t.cableOn(l, &call, &path); isTaken {
			hops = append(hops, Hop{cable, l.direction})
		}
	}
	return hops
}

// cableOn is false if the path has no such leg.
func (t *Topology) cableOn(l leg, call *Call, path *Path) (cable CableID, isTaken bool) {
	end, middle, number, topNumber := call.Ingress, path.Middle, path.Uplink, path.Over.Uplink
	if l.direction == Down {
		end, number, topNumber = call.Egress, path.Downlink, path.Over.Downlink
		if path.Over.Taken {
			middle = path.Over.FarMiddle
		}
	}
	device := t.End(Switch{Side(l.direction), end})
	switch l.tier {
	case HostTier:
		return CableID{Lower: device, Upper: t.EdgeOf(device).Index}, device.Tier == HostTier
	case EdgeTier:
		return CableID{t.EdgeOf(device), middle, number}, path.Middle != Local
	default:
		return CableID{Device{MiddleTier, middle}, path.Over.Top, topNumber}, path.Over.Taken
	}
}

// EdgeOf returns the edge switch that a host hangs from, whose index is -1 if there is none. Any other device is its own.
func (t *Topology) EdgeOf(d Device) Device {
	if d.Tier != HostTier {
		return d
	}
	for hop := range t.HopsAbove(d, Up) {
		return hop.UpperEnd()
	}
	return Device{EdgeTier, -1}
}
