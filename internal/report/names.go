package report

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/internal/units"
)

// A number has so many digits in a sentence or a table, and in a drawing.
const (
	wordedDigits = 4
	drawnDigits  = 3
)

// about marks a number that it has rounded, so that a link which is nearly full never reads as full.
func about(x float64, digits int) string {
	const exact = 13 // enough for the finest unit, and short of a float's own error
	text := units.Format(x, digits)
	if text != units.Format(x, exact) {
		return "≈" + text
	}
	return text
}

// inUnit converts an amount to Gb/s, or to links if there are no speeds.
func (r *Route) inUnit(load int64) float64 { return r.Calls.InLinks(load) * cmp.Or(r.Gbps, 1) }

// unitNote is a sentence that says what inUnit counts in.
func (r *Route) unitNote() string {
	if r.Gbps == 0 {
		return "A whole link is 1."
	}
	return "Amounts are in " + units.Gbps + "."
}

func (r *Route) number(load int64) string { return about(r.inUnit(load), wordedDigits) }

// quantity is an amount with its unit.
func (r *Route) quantity(load int64) string {
	switch {
	case r.Gbps != 0:
		return units.Speed(r.number(load))
	case load == r.Calls.Capacity:
		return "a whole link"
	}
	return r.number(load) + " of a link"
}

// withTier says what kind of device a bare number is.
func withTier(tier fabric.Tier, name string) string {
	if _, err := strconv.Atoi(name); err != nil {
		return clip(name)
	}
	return pathcells.TierWord(tier) + " " + clip(name)
}

func (r *Route) deviceName(d fabric.Device) string { return withTier(d.Tier, r.Cabling.Name(d)) }

// lowerName prefers the calls' names, which a uniform fabric does not know.
func (r *Route) lowerName(d fabric.Device, direction fabric.Direction) string {
	sw, isEnd := r.Cabling.SwitchAt(d, fabric.Side(direction))
	if isEnd && r.Calls.IngressNames != nil && !r.Cabling.HasLongPaths() {
		return r.Calls.Name(sw)
	}
	return r.Cabling.Name(d)
}

// hopName is such as "leaf1 → spine4".
func (r *Route) hopName(hop fabric.Hop) string {
	from := withTier(hop.Lower.Tier, r.lowerName(hop.Lower, hop.Direction))
	to := r.deviceName(hop.UpperEnd())
	if hop.Direction == fabric.Down {
		from, to = to, from
	}
	if r.Cabling.Parallel() > 1 {
		return fmt.Sprintf("%s → %s, cable %d", from, to, hop.Number)
	}
	return from + " → " + to
}

// hopLook is that of a box which stands for a hop with some load.
func (r *Route) hopLook(hop fabric.Hop, load int64) look {
	capacity := r.Cabling.CapacityOf(hop)
	if capacity == 0 {
		return look{Color: downColor, Text: r.hopName(hop) + ": down"}
	}
	tip := fmt.Sprintf("%s: %s of %s", r.hopName(hop), r.number(load), r.number(capacity))
	if r.Gbps != 0 {
		tip = units.Speed(tip)
	}
	return look{Color: r.shade(fabric.Share{Load: load, Capacity: capacity}), Text: tip}
}
