package cablings

import (
	"path"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// byPatterns places the switches that the user names. Any other device is a host, unless it is known to be none.
func (g *graph) byPatterns(patterns []string) (placing, error) {
	p, given := placing{tiers: g.allAside(), given: true}, msg.Set(msg.Tiers, strings.Join(patterns, ","))
	if len(patterns) < 2 || len(patterns) > int(fabric.TopTier) {
		return p, g.Errorf(0, "%s must name two or three tiers of switches, from the edge up", given)
	}
	for place, pattern := range patterns {
		for choice := range strings.SplitSeq(pattern, "|") {
			found := false
			for device := range int32(len(g.Devices)) {
				if !g.takes(strings.TrimSpace(choice), device) {
					continue
				}
				tier := fabric.EdgeTier + fabric.Tier(place)
				if p.tiers[device] != aside && p.tiers[device] != tier {
					return p, g.Errorf(g.Devices[device].Line, "%s puts %s in two tiers", given, g.Quote(device))
				}
				p.tiers[device], found = tier, true
			}
			if !found {
				return p, g.Errorf(0, "%q in %s matches no switch; the first device is %s", choice, msg.Tiers, g.Quote(0))
			}
		}
	}
	for i, role := range g.roles {
		if p.tiers[i] == aside && (role == wiring.NoRole || role == wiring.Host) {
			p.tiers[i] = fabric.HostTier
		}
	}
	return p, nil
}

// takes reports whether a pattern names a device as a switch. "leaf*" is not meant for a server that is called leaf1-server2.
func (g *graph) takes(pattern string, device int32) bool {
	d := g.Devices[device]
	if d.Role == wiring.Host || d.Name == "" || d.Role == wiring.Aside && strings.Contains(d.Name, ",") {
		return d.Name == pattern && pattern != ""
	}
	return matches(pattern, d.Name)
}

// matches takes a shell's pattern, in any case, or a range of numbers such as 320-339.
func matches(pattern, name string) bool {
	if from, to, isRange := strings.Cut(pattern, "-"); isRange {
		low, lowErr := strconv.Atoi(from)
		high, highErr := strconv.Atoi(to)
		if number, err := strconv.Atoi(name); err == nil && lowErr == nil && highErr == nil {
			return low <= number && number <= high
		}
	}
	plain := func(text string) string { return strings.ReplaceAll(strings.ToLower(text), "/", "\x00") } // so that * takes a slash
	matched, _ := path.Match(plain(pattern), plain(name))                                               // a bad pattern matches nothing
	return matched || pattern == name
}
