package cablings

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// byHeights places the devices of a file that says which end of each cable is above. That leaves
// open only whether the lowest are hosts or edge switches.
func (g *graph) byHeights() ([]placing, error) {
	heights, err := g.heights()
	if err != nil {
		// The ranks may still settle it, as with a cable between two leaves.
		if hosts, doubt := g.findHosts(); doubt == nil {
			if p, ok := g.byRanks(hosts); ok {
				return []placing{p}, nil
			}
		}
		return nil, err
	}
	var someHost, someSwitch, severalCables, underLeaves bool
	for i, height := range heights {
		switch role := g.roles[i]; {
		case height == 0:
			someHost = someHost || role == wiring.Host
			someSwitch = someSwitch || role.IsRank()
			severalCables = severalCables || g.cables[i] > 1
		case height > 0 && role == wiring.Host && (g.Devices[i].Role == wiring.Host || len(g.neighbors[i]) > 1):
			return nil, g.ask(int32(i), "looks like a host, but is above another device, and would carry calls")
		case height == 1:
			underLeaves = underLeaves || role == wiring.Rack || role == wiring.Leaf
		}
	}
	asHosts, asSwitches := placing{tiers: heights}, placing{tiers: slices.Clone(heights)}
	for i, height := range heights {
		if height != aside {
			asSwitches.tiers[i]++
		}
	}
	switch levels := slices.Max(heights) + 1; {
	case levels < 3 || someSwitch && !someHost:
		return []placing{asSwitches}, nil
	case someSwitch:
		return nil, g.ask(noDevice, "the lowest devices seem to be both hosts and switches")
	case someHost || underLeaves || levels > 3 && !severalCables:
		return []placing{asHosts}, nil
	case !severalCables: // either way the paths are the same
		asHosts.ground = "since each of the lowest devices has one cable"
		return []placing{asHosts}, nil
	case levels > 3:
		return []placing{asSwitches}, nil // and so refused
	}
	return []placing{asSwitches, asHosts}, nil
}

// heights counts each device's height from 0, so that every cable rises by one.
func (g *graph) heights() ([]fabric.Tier, error) {
	type step struct {
		to   int32
		rise fabric.Tier
	}
	steps := make([][]step, len(g.Devices))
	for _, c := range g.Cables {
		lower, upper := c.Ends[0], c.Ends[1]
		if _, joined := slices.BinarySearch(g.neighbors[lower], upper); joined && !c.Aside {
			steps[lower] = append(steps[lower], step{upper, 1})
			steps[upper] = append(steps[upper], step{lower, -1})
		}
	}
	heights, seen, tallest := g.allAside(), make([]bool, len(g.Devices)), aside
	for start := range int32(len(g.Devices)) {
		if seen[start] || steps[start] == nil {
			continue
		}
		part := []int32{start} // the devices that it reaches
		heights[start], seen[start] = 0, true
		var low, high fabric.Tier
		for i := 0; i < len(part); i++ {
			for _, s := range steps[part[i]] {
				height := heights[part[i]] + s.rise
				if !seen[s.to] {
					heights[s.to], seen[s.to], part = height, true, append(part, s.to)
					low, high = min(low, height), max(high, height)
				} else if heights[s.to] != height {
					return nil, g.ask(s.to, "is in no one tier, since some cable runs within a tier, skips one, or is upside down")
				}
			}
		}
		if tallest != aside && tallest != high-low {
			return nil, g.ask(start, "is in a part that is joined to no other, and has more or fewer tiers")
		}
		tallest = high - low
		for _, device := range part {
			heights[device] -= low
		}
	}
	return heights, nil
}
