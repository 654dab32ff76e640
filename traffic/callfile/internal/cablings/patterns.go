package cablings

import (
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// byPatterns places the switches that the user names. Any other device is a host, unless it is known to be none.
func (g *graph) byPatterns(patterns []string) (placing, error) {
	p, given := placing{tiers: g.allAside()}, msg.Tiers.Set(strings.Join(patterns, ","))
	if len(patterns) < 2 || len(patterns) > int(fabric.TopTier) {
		return p, g.Errorf(0, "%s must name two or three tiers of switches, from the edge up", given)
	}
	for place, pattern := range patterns {
		for choice := range strings.SplitSeq(pattern, "|") {
			found := false
			for i, d := range g.Devices {
				if !matches(strings.TrimSpace(choice), d.Name) {
					continue
				}
				tier := fabric.EdgeTier + fabric.Tier(place)
				if p.tiers[i] != aside && p.tiers[i] != tier {
					return p, g.Errorf(d.Line, "%s puts %s in two tiers", given, g.Quote(int32(i)))
				}
				// "leaf*" is not meant for a server that is called leaf1-server2.
				if d.Role != wiring.Host || d.Name == choice {
					p.tiers[i], found = tier, true
				}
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

// proposePatterns returns a value for the option, if the names suggest one that takes in just the switches with ranks.
func (g *graph) proposePatterns() string {
	const mostChoices = 3
	var patterns []string
	for _, rank := range g.ranks() {
		var choices []string
		for i, d := range g.Devices {
			stem := strings.TrimRightFunc(d.Name, func(c rune) bool { return !unicode.IsLetter(c) }) + "*"
			if g.roles[i] == rank && len(choices) <= mostChoices && !slices.Contains(choices, stem) {
				choices = append(choices, stem)
			}
		}
		if len(choices) > mostChoices {
			return ""
		}
		patterns = append(patterns, strings.Join(choices, "|"))
	}
	p, err := g.byPatterns(patterns)
	if err != nil {
		return ""
	}
	for i, role := range g.roles {
		mayBeSwitch := (role == wiring.NoRole || role == wiring.Switch) && slices.ContainsFunc(g.neighbors[i], func(n int32) bool {
			return len(g.neighbors[i]) > 1 || p.tiers[n] > fabric.EdgeTier
		})
		if mayBeSwitch || role.IsRank() != (p.tiers[i] > fabric.HostTier) {
			return ""
		}
	}
	return strings.Join(patterns, ",")
}
