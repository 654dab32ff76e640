package cablings

import (
	"cmp"
	"maps"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// A placing is each device's tier, or aside.
type placing struct {
	tiers  []fabric.Tier
	ground string // what settled them, as in "by their names"; "" if the file states them
	given  bool   // by the user
}

// aside is the tier of a device that is no part of the fabric.
const aside fabric.Tier = -1

// A graph is a list's devices with their neighbors, without those that are for management.
type graph struct {
	*wiring.List
	roles     []wiring.Role // as stated, or else as the name suggests
	neighbors [][]int32     // each once
	cables    []int         // how many each has
}

func newGraph(list *wiring.List) *graph {
	n := len(list.Devices)
	g := &graph{List: list, roles: make([]wiring.Role, n), neighbors: make([][]int32, n), cables: make([]int, n)}
	for i, d := range list.Devices {
		g.roles[i] = d.Role
		if d.Role != wiring.NoRole && d.Role != wiring.Switch {
			continue
		}
		if named := wiring.RoleIn(d.Name); d.Role == wiring.NoRole || named.IsRank() {
			g.roles[i] = named
		}
	}
	for _, c := range list.Cables {
		a, b := c.Ends[0], c.Ends[1]
		if !c.Aside && a != b && g.roles[a] != wiring.Aside && g.roles[b] != wiring.Aside {
			g.neighbors[a], g.neighbors[b] = append(g.neighbors[a], b), append(g.neighbors[b], a)
		}
	}
	for i, all := range g.neighbors {
		slices.Sort(all)
		g.cables[i], g.neighbors[i] = len(all), slices.Compact(all)
	}
	return g
}

func (g *graph) allAside() []fabric.Tier { return slices.Repeat([]fabric.Tier{aside}, len(g.Devices)) }

// place finds the tiers. The second placing, if there is one, is for calls that would make no sense in the first.
func (g *graph) place(patterns []string) ([]placing, error) {
	if len(patterns) > 0 {
		p, err := g.byPatterns(patterns)
		return []placing{p}, err
	}
	if panel := slices.Index(g.roles, wiring.Panel); panel >= 0 {
		ranked := g.rankedTiers()
		if !slices.Contains(ranked, fabric.MiddleTier) {
			return nil, g.refusePanel(int32(panel))
		}
		return nil, cmp.Or(g.checkPanels(ranked), g.ask(int32(panel), "seems to be a patch panel, which hides what lies beyond it"))
	}
	if g.Order == wiring.LowerFirst {
		return g.byHeights()
	}
	hosts, err := g.findHosts()
	if err != nil {
		return nil, err
	}
	if p, ok := g.byRanks(hosts); ok {
		return []placing{p}, nil
	}
	p, err := g.byHosts(hosts)
	return []placing{p}, err
}

// findHosts takes the file's word, or else a device that has one neighbor and so could carry nothing in any case.
// For one that could be a path, a name is too little, unless it hangs from a pair of leaves as no spine there does.
func (g *graph) findHosts() ([]bool, error) {
	hosts, ranked := make([]bool, len(g.Devices)), g.rankedTiers()
	isUnderWiderSpine := func(leaf int32) bool {
		return ranked[leaf] == fabric.EdgeTier && slices.ContainsFunc(g.neighbors[leaf], func(spine int32) bool {
			return ranked[spine] == fabric.MiddleTier && len(g.neighborsIn(fabric.EdgeTier, spine, ranked)) > dualHomed
		})
	}
	for i, d := range g.Devices {
		isEnd := len(g.neighbors[i]) == 1
		isInDoubt := g.roles[i] == wiring.Host && d.Role != wiring.Host && len(g.neighbors[i]) > 1
		if isInDoubt && (len(g.neighbors[i]) > dualHomed || !isUnderWiderSpine(g.neighbors[i][0]) || !isUnderWiderSpine(g.neighbors[i][1])) {
			return nil, g.ask(int32(i), "looks like a host, but joins several devices as a switch does")
		}
		hosts[i] = g.roles[i] == wiring.Host || g.roles[i] == wiring.NoRole && isEnd
	}
	return hosts, nil
}

// ranks returns those that the switches have, from low to high.
func (g *graph) ranks() []wiring.Role {
	present := map[wiring.Role]bool{}
	for i, role := range g.roles {
		if role.IsRank() && len(g.neighbors[i]) > 0 {
			present[role] = true
		}
	}
	return slices.Sorted(maps.Keys(present))
}

// rankedTiers makes a tier of each rank, such as leaf and spine. Any other device is aside.
func (g *graph) rankedTiers() []fabric.Tier {
	ranks, tiers := g.ranks(), g.allAside()
	for i, role := range g.roles {
		if rank := slices.Index(ranks, role); rank >= 0 {
			tiers[i] = fabric.EdgeTier + fabric.Tier(rank)
		}
	}
	return g.liftInnerBoards(tiers)
}

// byRanks is false unless every switch has a rank, and the cables agree.
func (g *graph) byRanks(hosts []bool) (placing, bool) {
	p := placing{tiers: g.rankedTiers()}
	if int(slices.Max(p.tiers)) > len(g.ranks()) {
		p.ground = "by their roles and their cables"
	}
	for i, role := range g.roles {
		switch {
		case hosts[i]:
			p.tiers[i] = fabric.HostTier
		case p.tiers[i] == aside && len(g.neighbors[i]) > 0:
			return p, false
		case p.tiers[i] != aside && g.Devices[i].Role != role:
			p.ground = "by their names"
		}
	}
	for i, tier := range p.tiers {
		// Above the edge, a device that is only known to have one neighbor may as well be an edge switch.
		isUnknown := tier == fabric.HostTier && g.roles[i] == wiring.NoRole
		if isUnknown && p.tiers[g.neighbors[i][0]] > fabric.EdgeTier {
			return p, false
		}
	}
	return p, slices.Contains(p.tiers, fabric.MiddleTier)
}

// neighborsIn returns those of a device that are in one tier.
func (g *graph) neighborsIn(tier fabric.Tier, device int32, tiers []fabric.Tier) []int32 {
	return slices.DeleteFunc(slices.Clone(g.neighbors[device]), func(n int32) bool { return tiers[n] != tier })
}

// byHosts puts each switch as high as it is far from the nearest host, and asks wherever that may mislead.
func (g *graph) byHosts(hosts []bool) (placing, error) {
	p := placing{tiers: g.allAside(), ground: "by where the hosts are"}
	var queue []int32
	for i, isHost := range hosts {
		if isHost {
			p.tiers[i], queue = fabric.HostTier, append(queue, int32(i))
		}
	}
	if queue == nil {
		return p, g.askWithoutHosts()
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range g.neighbors[queue[0]] {
			if p.tiers[next] == aside {
				p.tiers[next], queue = p.tiers[queue[0]]+1, append(queue, next)
			}
		}
	}
	if !slices.Contains(p.tiers, fabric.MiddleTier) {
		return p, g.ask(noDevice, "every switch has hosts, so none is seen to be a middle switch")
	}
	for device := range int32(len(g.Devices)) {
		if doubt := g.doubtAbout(device, p.tiers); doubt != "" {
			return p, g.ask(device, doubt)
		}
	}
	return p, cmp.Or(g.checkOnePodTops(p.tiers), g.checkRanks(p.tiers))
}

func (g *graph) askWithoutHosts() error {
	for device := range int32(len(g.Devices)) {
		if !g.roles[device].IsRank() && len(g.neighbors[device]) > 0 && g.ranks() != nil {
			return g.ask(device, "joins other devices, and neither its name nor a role says whether it is a switch")
		}
	}
	return g.ask(noDevice, "no name, role or host shows which switches are at the edge")
}

// doubtAbout says why a switch's distance from the hosts may not be its tier, or returns "".
func (g *graph) doubtAbout(device int32, tiers []fabric.Tier) string {
	tier := tiers[device]
	if len(g.neighbors[device]) == 0 || tier == fabric.HostTier {
		return ""
	}
	below, peers := g.neighborsIn(tier-1, device, tiers), g.neighborsIn(tier, device, tiers)
	switch {
	case tier == aside:
		return "is joined to no host, however far"
	case tier > fabric.TopTier:
		return "is four switches from the nearest host, so it is in a fourth tier, which closfab cannot route, or in a pod with no hosts"
	case len(peers) > 1 || len(peers) == 1 && !g.shareASwitch(device, peers[0], tiers):
		return "is as far from the hosts as its neighbor " + g.Quote(peers[0]) + ", but may be above or below it"
	case tier == fabric.EdgeTier && len(below) == 1 && g.roles[below[0]] != wiring.Host:
		return "has one neighbor with no other cable, which may be a host or an edge switch"
	}
	return ""
}

// checkOnePodTops asks about a top switch that is wired just as an edge switch with no hosts is.
func (g *graph) checkOnePodTops(tiers []fabric.Tier) error {
	pods, lowered := g.blocks(fabric.MiddleTier, tiers), slices.Clone(tiers)
	first := int32(noDevice)
	for _, device := range slices.Backward(g.inTier(fabric.TopTier, tiers)) {
		below := g.neighborsIn(fabric.MiddleTier, device, tiers)
		if !slices.ContainsFunc(below, func(n int32) bool { return pods[n] != pods[below[0]] }) {
			first, lowered[device] = device, fabric.EdgeTier
		}
	}
	if first == noDevice {
		return nil
	}
	return g.ask(first, "joins the middle switches of only one pod, so it may be a top switch, or an edge switch with no hosts",
		lowered, tiers)
}

func (g *graph) inTier(tier fabric.Tier, tiers []fabric.Tier) (devices []int32) {
	for device := range int32(len(tiers)) {
		if tiers[device] == tier {
			devices = append(devices, device)
		}
	}
	return devices
}

// shareASwitch reports whether two switches of a tier are a pair, as MLAG peers are.
func (g *graph) shareASwitch(a, b int32, tiers []fabric.Tier) bool {
	return slices.ContainsFunc(g.neighbors[a], func(n int32) bool {
		_, shared := slices.BinarySearch(g.neighbors[b], n)
		return shared && tiers[n] != fabric.HostTier
	})
}

// blocks gives one number to all the switches of a tier, and of the tier below, that reach each other: a pod, or a plane.
func (g *graph) blocks(tier fabric.Tier, tiers []fabric.Tier) []int32 {
	blocks := newGroups(len(tiers))
	for _, device := range g.inTier(tier, tiers) {
		for _, below := range g.neighborsIn(tier-1, device, tiers) {
			blocks.join(device, below)
		}
	}
	return blocks.numbers()
}

// checkRanks asks if switches of one rank, such as the spines, have come out in different tiers or under a lower rank.
func (g *graph) checkRanks(tiers []fabric.Tier) error {
	example := map[wiring.Role]int32{}
	for device := range int32(len(tiers)) {
		role := g.roles[device]
		if !role.IsRank() || tiers[device] == aside {
			continue
		}
		for rank := wiring.Rack; rank <= role; rank++ {
			other, seen := example[rank]
			if !seen {
				continue
			}
			// The boards of one chassis may make both tiers above the edge.
			splitsRank := rank == role && (tiers[other] == fabric.EdgeTier) != (tiers[device] == fabric.EdgeTier)
			if splitsRank || rank < role && tiers[other] > tiers[device] {
				return g.ask(device, "is not where its name or its role puts it beside "+g.Quote(other), g.rankedTiers(), tiers)
			}
		}
		example[role] = device
	}
	return nil
}
