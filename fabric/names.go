package fabric

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// String returns what one device of the tier is called, such as "middle switch".
func (t Tier) String() string {
	if t < HostTier || t > TopTier {
		return fmt.Sprintf("tier %d", int(t))
	}
	return [...]string{"host", "edge switch", "middle switch", "top switch"}[t]
}

// Named returns the topology with a name for each of its middle switches.
func (t *Topology) Named(names []string) (*Topology, error) {
	if len(names) != t.Middle() {
		return nil, fmt.Errorf("%d names for %d middle switches", len(names), t.Middle())
	}
	named := *t
	named.names[MiddleTier] = slices.Clone(names)
	return &named, nil
}

// Names returns nil if a tier's devices go by their numbers.
func (t *Topology) Names(tier Tier) []string { return slices.Clone(t.names[tier]) }

// Name returns the name of a device, or its number if it has none.
func (t *Topology) Name(d Device) string {
	if names := t.names[d.Tier]; uint(d.Index) < uint(len(names)) {
		return names[d.Index]
	}
	return strconv.Itoa(int(d.Index))
}

// Finder returns the inverse of [Topology.Name] within a tier. Without names, it takes any whole number.
func (t *Topology) Finder(tier Tier) func(name string) (index int32, ok bool) {
	indexes := make(map[string]int32, len(t.names[tier]))
	for index, name := range t.names[tier] {
		indexes[name] = int32(index)
	}
	return func(name string) (int32, bool) {
		if len(indexes) > 0 {
			index, ok := indexes[name]
			return index, ok
		}
		return wholeNumber(name)
	}
}

// MiddleNames is [Topology.Names] for the middle switches. The topology may be nil.
func (t *Topology) MiddleNames() []string { return t.OrIdeal(1).Names(MiddleTier) }

// MiddleName is [Topology.Name] for a middle switch. The topology may be nil.
func (t *Topology) MiddleName(middle int32) string {
	return t.OrIdeal(1).Name(Device{MiddleTier, middle})
}

// MiddleFinder is [Topology.Finder] for the middle switches. The topology may be nil.
func (t *Topology) MiddleFinder() func(name string) (middle int32, ok bool) {
	return t.OrIdeal(1).Finder(MiddleTier)
}

// CableName returns a cable's two ends as a line of CSV, such as "leaf1,spine4".
// Its number follows if the topology has parallel cables.
func (t *Topology) CableName(c CableID) string {
	name := asField(t.Name(c.Lower)) + "," + asField(t.Name(c.UpperEnd()))
	if t.parallel > 1 {
		name += fmt.Sprint(",", c.Number)
	}
	return name
}

func asField(name string) string {
	if strings.ContainsAny(name, ",\"\n") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// Describe names a cable for a message. The topology may be nil.
func (t *Topology) Describe(calls *CallSet, cable Cable) string {
	t = t.OrIdeal(1)
	upper := t.describeDevice(Device{MiddleTier, cable.Middle})
	return fmt.Sprintf("%s between %s and %s", t.whichCable(cable.Number), calls.Describe(cable.Switch), upper)
}

// DescribeHop names a hop for a message.
func (t *Topology) DescribeHop(calls *CallSet, hop Hop) string {
	if cable, inTable := t.cableOf(hop); inTable {
		return t.Describe(calls, cable)
	}
	from, to := hop.Lower, hop.UpperEnd()
	if hop.Direction == Down {
		from, to = to, from
	}
	return fmt.Sprintf("%s from %s to %s", t.whichCable(hop.Number), t.describeDevice(from), t.describeDevice(to))
}

func (t *Topology) whichCable(number int32) string {
	if number != 0 || t.parallel > 1 {
		return fmt.Sprintf("cable %d", number)
	}
	return "the link"
}

func (t *Topology) describeDevice(d Device) string {
	if t.names[d.Tier] == nil {
		return fmt.Sprintf("%v %d", d.Tier, d.Index)
	}
	return fmt.Sprintf("%v %q", d.Tier, t.Name(d))
}

// PathNames are the switches of a path, as a routes file has them. Those that it does not cross are "".
type PathNames struct{ Middle, Top, FarMiddle string }

// NamePath names the switches of a path. On [Pods] each goes by its place in its pod or its plane.
func (t *Topology) NamePath(path Path) (names PathNames) {
	name := func(d Device) string {
		if t.pods != (Pods{}) {
			return strconv.Itoa(int(t.pods.place(d)))
		}
		return t.Name(d)
	}
	if path.Middle >= 0 {
		names.Middle = name(Device{MiddleTier, path.Middle})
	}
	if path.Over.Taken {
		names.Top = name(Device{TopTier, path.Over.Top})
		names.FarMiddle = name(Device{MiddleTier, path.Over.FarMiddle})
	}
	return names
}

// An UnknownSwitchError says that a path names a switch that the topology lacks.
type UnknownSwitchError struct {
	Tier Tier
	Name string
}

func (e *UnknownSwitchError) Error() string {
	return fmt.Sprintf("the fabric has no %v %q", e.Tier, e.Name)
}

// PathFinder returns the inverse of [Topology.NamePath], for a call between two named ends. The path
// has the first cable of each pair. Its error is an [*UnknownSwitchError].
func (t *Topology) PathFinder() func(ingress, egress string, names PathNames) (Path, error) {
	byName := [tiers]func(string) (int32, bool){EdgeTier: t.Finder(EdgeTier), MiddleTier: t.Finder(MiddleTier), TopTier: t.Finder(TopTier)}
	return func(ingress, egress string, names PathNames) (path Path, err error) {
		find := func(tier Tier, name string, below int32) int32 {
			index, ok := byName[tier](name)
			if place, isNumber := wholeNumber(name); t.pods != (Pods{}) && isNumber {
				index, ok = t.pods.above(Device{tier - 1, below}, place)
			}
			if !ok && err == nil {
				err = &UnknownSwitchError{tier, name}
			}
			return index
		}
		if names == (PathNames{}) && t.counts[HostTier] > 0 {
			return Path{Middle: Local}, nil
		}
		var from, to int32
		if t.pods != (Pods{}) {
			from, _ = byName[EdgeTier](ingress)
			to, _ = byName[EdgeTier](egress)
		}
		path.Middle = find(MiddleTier, names.Middle, from)
		if names.Top != "" || names.FarMiddle != "" {
			path.Over = Crossing{Taken: true, Top: find(TopTier, names.Top, path.Middle), FarMiddle: find(MiddleTier, names.FarMiddle, to)}
		}
		return path, err
	}
}

func wholeNumber(text string) (int32, bool) {
	if value, err := strconv.Atoi(text); err == nil {
		return int32(value), value >= 0 && value <= math.MaxInt32
	}
	value, err := strconv.ParseFloat(text, 64) // a data frame may have written 3.0
	return int32(value), err == nil && value >= 0 && value <= math.MaxInt32 && value == math.Trunc(value)
}
