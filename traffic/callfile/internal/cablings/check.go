package cablings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// check asks whether the devices, in their tiers, make a Clos fabric. Every reading passes through it, whatever
// found the tiers, so that no path goes through what is no switch, and none is lost for a cable that was misread.
func (g *graph) check(p placing) error {
	if !p.given {
		if err := g.checkSkips(p.tiers); err != nil {
			return err
		}
	}
	if high := slices.Index(p.tiers, fabric.TopTier+1); high >= 0 {
		return g.ask(int32(high), "is in a fourth tier of switches, and closfab routes on two or three", p.tiers)
	}
	if err := cmp.Or(g.checkInnerBoards(p.tiers), g.checkPanels(p.tiers)); err != nil || p.given {
		return err
	}
	return g.checkEvidence(p.tiers)
}

// isInnerBoard finds a switch above the edge that has no cable down, and only joins others of its tier, as a chassis's fabric card does.
func (g *graph) isInnerBoard(device int32, tiers []fabric.Tier) bool {
	tier := tiers[device]
	if tier <= fabric.EdgeTier || len(g.neighborsIn(tier-1, device, tiers)) > 0 {
		return false
	}
	leadsDown := func(peer int32) bool { return len(g.neighborsIn(tier-1, peer, tiers)) > 0 }
	peers := g.neighborsIn(tier, device, tiers)
	return len(peers) > 1 && slices.ContainsFunc(peers, leadsDown)
}

// liftInnerBoards returns the tiers with each such switch one higher.
func (g *graph) liftInnerBoards(tiers []fabric.Tier) []fabric.Tier {
	lifted := slices.Clone(tiers)
	for device := range int32(len(tiers)) {
		if g.isInnerBoard(device, tiers) {
			lifted[device]++
		}
	}
	return lifted
}

func (g *graph) checkInnerBoards(tiers []fabric.Tier) error {
	for device := range int32(len(tiers)) {
		if g.isInnerBoard(device, tiers) {
			return g.ask(device, "has no cable down, and joins other switches of its tier, so it seems to be above them", g.liftInnerBoards(tiers))
		}
	}
	return nil
}

// checkPanels refuses devices that are no switches, and through which a cable between two switches seems to run.
func (g *graph) checkPanels(tiers []fabric.Tier) error {
	seen := make([]bool, len(tiers))
	for start := range int32(len(tiers)) {
		if seen[start] || isSwitchTier(tiers[start]) || len(g.neighbors[start]) < 2 {
			continue
		}
		// The group is the devices that reach this one without a switch.
		group, switches := []int32{start}, [fabric.TopTier + 1][]int32{}
		seen[start] = true
		for i := 0; i < len(group); i++ {
			for _, next := range g.neighbors[group[i]] {
				if isSwitchTier(tiers[next]) {
					switches[tiers[next]] = append(switches[tiers[next]], next)
				} else if !seen[next] {
					seen[next], group = true, append(group, next)
				}
			}
		}
		for tier := fabric.EdgeTier; tier < fabric.TopTier; tier++ {
			if panel, found := g.panelAmong(group, switches[tier], switches[tier+1]); found {
				return g.refusePanel(panel)
			}
		}
	}
	return nil
}

// panelAmong finds a patch panel in a group of devices between some lower and some upper switches. It is one
// that is known as such, or one of which nothing is known and that stands where a cable is missing.
func (g *graph) panelAmong(group, lower, upper []int32) (panel int32, found bool) {
	if lower == nil || upper == nil {
		return 0, false
	}
	if i := slices.IndexFunc(group, func(device int32) bool { return g.roles[device] == wiring.Panel }); i >= 0 {
		return group[i], true
	}
	isKnown := func(device int32) bool { return g.roles[device] != wiring.NoRole }
	joinsUpper := func(device int32) bool {
		return slices.ContainsFunc(g.neighbors[device], func(n int32) bool { return slices.Contains(upper, n) })
	}
	return group[0], !slices.ContainsFunc(group, isKnown) && !slices.ContainsFunc(lower, joinsUpper)
}

func (g *graph) refusePanel(panel int32) error {
	return g.Errorf(g.Devices[panel].Line, "%s seems to be a patch panel, and closfab cannot tell which cable goes on as which; "+
		"list each connection from switch to switch", g.Quote(panel))
}

// checkSkips asks about an edge switch with a cable to a top switch.
func (g *graph) checkSkips(tiers []fabric.Tier) error {
	edges := g.inTier(fabric.EdgeTier, tiers)
	staysBelow := func(device int32) bool { return len(g.neighborsIn(fabric.TopTier, device, tiers)) == 0 }
	skipping := slices.DeleteFunc(slices.Clone(edges), staysBelow)
	if len(skipping) == 0 {
		return nil
	}
	withoutSkips, withoutMiddle := slices.Clone(tiers), slices.Clone(tiers)
	for _, device := range skipping {
		if len(g.neighborsIn(fabric.MiddleTier, device, tiers)) == 0 {
			withoutSkips[device] = aside
		}
	}
	for device, tier := range tiers {
		if tier == fabric.MiddleTier {
			withoutMiddle[device] = aside
		} else if tier > fabric.MiddleTier {
			withoutMiddle[device]--
		}
	}
	withoutSkips = g.withoutStranded(withoutSkips)
	if middles := g.inTier(fabric.MiddleTier, tiers); len(skipping) == len(edges) && middles != nil {
		return g.ask(middles[0], "would be in a tier that every edge switch has a cable past", withoutMiddle, withoutSkips)
	}
	top := g.Quote(g.neighborsIn(fabric.TopTier, skipping[0], tiers)[0])
	return g.ask(skipping[0], "is an edge switch that hangs from the top switch "+top+
		", if that is one, and closfab cannot route over a cable that skips a tier", withoutSkips)
}

// withoutStranded sets aside the top switches that no middle switch reaches, such as a site's routers above its border leaves.
func (g *graph) withoutStranded(tiers []fabric.Tier) []fabric.Tier {
	for _, top := range g.inTier(fabric.TopTier, tiers) {
		if len(g.neighborsIn(fabric.MiddleTier, top, tiers)) == 0 {
			tiers[top] = aside
		}
	}
	return tiers
}

// checkEvidence asks about the devices that would carry calls above the edge, and are unlike the rest of their tier.
func (g *graph) checkEvidence(tiers []fabric.Tier) error {
	without, first, cause := slices.Clone(tiers), int32(noDevice), ""
	for tier := fabric.TopTier; tier >= fabric.MiddleTier; tier-- {
		rest := g.survey(tier, tiers)
		for _, device := range slices.Backward(rest.devices) {
			if doubt := rest.doubtAbout(device); doubt != "" {
				without[device], first = aside, device
				cause = fmt.Sprintf("would carry calls as a %v, but %s", tier, doubt)
			}
		}
	}
	if first == noDevice {
		return nil
	}
	return g.ask(first, cause, g.withoutStranded(without), tiers)
}

// peers are the devices of one tier above the edge.
type peers struct {
	*graph
	tier     fabric.Tier
	devices  []int32
	below    map[int32]int   // how many switches each joins in the tier below
	blocks   []int32         // the pod or the plane of each
	widest   map[int32]int32 // by block, the device that joins the most
	model    int32           // the one that is most surely a switch of this tier
	anyRanks bool            // some switch of the file has one
}

func (g *graph) survey(tier fabric.Tier, tiers []fabric.Tier) peers {
	p := peers{graph: g, tier: tier, below: map[int32]int{}, widest: map[int32]int32{}, blocks: g.blocks(tier, tiers), anyRanks: g.ranks() != nil}
	for _, device := range g.inTier(tier, tiers) {
		if p.below[device] = len(g.neighborsIn(tier-1, device, tiers)); p.below[device] == 0 {
			continue // it can be on no path
		}
		p.devices = append(p.devices, device)
		if widest, seen := p.widest[p.blocks[device]]; !seen || p.below[device] > p.below[widest] {
			p.widest[p.blocks[device]] = device
		}
	}
	if p.devices != nil {
		p.model = slices.MinFunc(p.devices, p.compareSureness)
	}
	return p
}

// isNarrow finds a device that joins far fewer switches below than another of its pod or its plane does.
func (p peers) isNarrow(device int32) bool {
	below, most := p.below[device], p.below[p.widest[p.blocks[device]]]
	return below < most && (below <= dualHomed || 2*below <= most)
}

// dualHomed is how many switches a server may well hang from.
const dualHomed = 2

// An evidence is what speaks for a device's being a switch, the strongest first.
type evidence int

const (
	byRole     evidence = iota
	byName              // which ends in its rank, as in dc1-spine2
	byPartName          // as in spine-lb1
	byWiring
)

func (g *graph) evidenceFor(device int32) evidence {
	d := g.Devices[device]
	short, _, _ := strings.Cut(d.Name, ".") // without a domain
	words := nameWords(short)
	switch {
	case d.Role.IsRank() && g.Order != wiring.EdgeFirst: // there it is only the column's
		return byRole
	case !wiring.RoleIn(d.Name).IsRank():
		return byWiring
	case len(words) > 0 && wiring.RoleIn(words[len(words)-1]).IsRank():
		return byName
	}
	return byPartName
}

// compareSureness puts first a device that is not narrow, then one with more evidence, and then one of a lower rank.
func (p peers) compareSureness(a, b int32) int {
	if p.isNarrow(a) != p.isNarrow(b) {
		if p.isNarrow(a) {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(p.evidenceFor(a), p.evidenceFor(b)), cmp.Compare(p.roles[a], p.roles[b]), p.below[b]-p.below[a])
}

// doubtAbout says why a device may be no switch of its tier, or returns "".
func (p peers) doubtAbout(device int32) string {
	own, model := p.evidenceFor(device), p.Quote(p.model)
	isLesser := own > p.evidenceFor(p.model)
	isGuess := p.Order != wiring.LowerFirst && p.Order != wiring.EdgeFirst && p.Devices[device].Role != wiring.Switch
	isOtherRank := p.roles[device].IsRank() && p.roles[device] != p.roles[p.model]
	switch widest := p.widest[p.blocks[device]]; {
	case own == byRole:
		return ""
	case p.isNarrow(device) && (isLesser || isGuess && (own == byWiring || isOtherRank)):
		joins := suggest.Plural(p.below[device], "switch", "switches")
		return fmt.Sprintf("it joins %s below, where %s joins %d", joins, p.Quote(widest), p.below[widest])
	case isLesser && p.Order != wiring.EdgeFirst:
		return "neither its name nor a role says that it is a switch like " + model
	case !isGuess:
		return ""
	case isOtherRank:
		return "its name gives it another rank than " + model
	case own != byWiring:
		return ""
	case family(p.Devices[device].Name) != family(p.Devices[p.model].Name):
		return "nothing says that it is a switch, and it is named unlike " + model
	case p.anyRanks && p.tier == fabric.MiddleTier && p.below[device] <= dualHomed:
		return "nothing says that it is a switch, and a server may be wired as it is"
	}
	return ""
}

// nameWords returns a name's runs of two letters or more: dc and sw for dc1-sw2a.
func nameWords(name string) []string {
	words := strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) })
	return slices.DeleteFunc(words, func(word string) bool { return len(word) < 2 })
}

// family is what the names of a numbered series share. A name with no number has none.
func family(name string) string {
	if !strings.ContainsFunc(name, unicode.IsDigit) {
		return ""
	}
	return strings.Join(nameWords(name), " ")
}
