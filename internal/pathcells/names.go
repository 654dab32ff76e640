package pathcells

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// PartName names a switch or a cable that fails, as in "middle spine1" or "link leaf1,spine4". For nil it is "none".
func PartName(t *fabric.Topology, part fabric.Part) string {
	switch part := part.(type) {
	case fabric.Device:
		return TierWord(part.Tier) + " " + t.Name(part)
	case fabric.CableID:
		return "link " + t.CableName(part)
	}
	return "none"
}

// TierWord is "host", "edge", "middle" or "top".
func TierWord(tier fabric.Tier) string { return strings.TrimSuffix(tier.String(), " switch") }

// HopName is such as "leaf1 → spine4", or "edge 1 → middle 4".
func HopName(t *fabric.Topology, hop fabric.Hop) string {
	name := func(d fabric.Device) string {
		if _, err := strconv.Atoi(t.Name(d)); err != nil {
			return t.Name(d)
		}
		return PartName(t, d)
	}
	from, to := name(hop.Lower), name(hop.UpperEnd())
	from = strings.TrimSuffix(from, "@"+to) // a host with several cables has such a name for each
	if hop.Direction == fabric.Down {
		from, to = to, from
	}
	if t.Parallel() > 1 {
		return fmt.Sprintf("%s → %s (cable %d)", from, to, hop.Number)
	}
	return from + " → " + to
}
