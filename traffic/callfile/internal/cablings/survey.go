package cablings

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// A Survey is how a cabling file was understood.
type Survey struct {
	Format string // in words
	Hosts  int
	Pods   int          // the groups of edge and middle switches that reach each other without a top switch
	Tiers  []TierSurvey // from the edge up
	Notes  []string
}

// A TierSurvey is one tier of switches, and the cables that lead down from it.
type TierSurvey struct {
	Switches int
	Speeds   map[string]int // how many working cables there are of each, such as "400 Gb/s"

	// Down has the lower and the upper end of each cable that is down. Missing has
	// each pair with fewer cables than most pairs of its pod or its plane.
	Down, Missing [][2]string

	// These are the range of a switch's working capacity downward ÷ upward. They are nil if none has both.
	LeastOversub, MostOversub *big.Rat

	Stranded []string // the switches below the highest tier that have no working cable upward
}

// Survey counts what is there, what is down, and what a regular pattern would have as well.
func (l *Links) Survey() Survey {
	s := Survey{Format: l.format, Hosts: len(l.names[fabric.HostTier]), Notes: slices.Clone(l.Notes)}
	if l.doubt != nil {
		s.Notes = append(s.Notes, l.doubt.Error())
	}
	if l.hostFaults != nil {
		s.Notes = append(s.Notes, "for traffic that names hosts, "+l.hostFaults[0].err.Error())
	}
	for tier := fabric.EdgeTier; tier <= fabric.TopTier && l.names[tier] != nil; tier++ {
		t := TierSurvey{Switches: len(l.names[tier]), Speeds: map[string]int{}}
		below := slices.DeleteFunc(slices.Clone(l.cables), func(c cable) bool { return c.UpperEnd().Tier != tier })
		l.countCables(&t, below)
		l.weigh(&t, tier)
		blocks := l.blocks(tier, below)
		if tier == fabric.MiddleTier {
			s.Pods = len(blocks)
		}
		for _, b := range blocks {
			t.Missing = append(t.Missing, l.missing(tier, b)...)
		}
		s.Tiers = append(s.Tiers, t)
	}
	return s
}

func (l *Links) countCables(t *TierSurvey, cables []cable) {
	bySpeed := map[int32]int{}
	for _, c := range cables {
		switch {
		case c.speed == wiring.NoSpeed && !c.down:
			t.Speeds["unknown speed"]++
		case l.shareOf(c).Sign() == 0:
			t.Down = append(t.Down, [2]string{l.name(c.Lower), l.name(c.UpperEnd())})
		default:
			bySpeed[c.speed]++
		}
	}
	for speed, count := range bySpeed {
		t.Speeds[l.describeSpeed(l.speeds[speed])] += count
	}
}

func (l *Links) describeSpeed(share *big.Rat) string {
	size := new(big.Rat).Mul(share, l.Fastest.Rat())
	if l.Fastest.Unit == nil || l.Unsized {
		return fabric.FormatRate(size)
	}
	size = units.InGbps(size)
	if _, isDecimal := size.FloatPrec(); !isDecimal {
		return units.Speed(size.FloatString(2))
	}
	return units.Speed(fabric.FormatRate(size))
}

// weigh compares each switch's working capacity downward with that upward.
func (l *Links) weigh(t *TierSurvey, tier fabric.Tier) {
	if tier == fabric.TopTier || l.names[tier+1] == nil {
		return
	}
	isKnown := tier > fabric.EdgeTier || l.hostFaults == nil
	down, up := make([]big.Rat, t.Switches), make([]big.Rat, t.Switches)
	for _, c := range l.cables {
		switch c.Lower.Tier {
		case tier:
			up[c.Lower.Index].Add(&up[c.Lower.Index], l.shareOf(c))
		case tier - 1:
			down[c.Upper].Add(&down[c.Upper], l.shareOf(c))
		}
	}
	var ratios []*big.Rat
	for i, name := range l.names[tier] {
		if up[i].Sign() == 0 {
			t.Stranded = append(t.Stranded, name)
		} else if down[i].Sign() > 0 && isKnown {
			ratios = append(ratios, new(big.Rat).Quo(&down[i], &up[i]))
		}
	}
	if ratios != nil {
		t.LeastOversub, t.MostOversub = slices.MinFunc(ratios, (*big.Rat).Cmp), slices.MaxFunc(ratios, (*big.Rat).Cmp)
	}
}

// A block is the cables of a pod or of a plane: how many join each lower switch to each upper one.
type block map[[2]int32]int

// blocks parts the cables between switches below a tier into those that reach each other.
func (l *Links) blocks(tier fabric.Tier, cables []cable) (blocks []block) {
	if tier == fabric.EdgeTier {
		return nil
	}
	lower := int32(len(l.names[tier-1]))
	joined := newGroups(int(lower) + len(l.names[tier]))
	for _, c := range cables {
		joined.join(c.Lower.Index, lower+c.Upper)
	}
	byGroup := map[int32]block{}
	for _, c := range cables {
		group := joined.find(c.Lower.Index)
		if byGroup[group] == nil {
			byGroup[group] = block{}
			blocks = append(blocks, byGroup[group])
		}
		byGroup[group][[2]int32{c.Lower.Index, c.Upper}]++
	}
	return blocks
}

// missing returns the pairs of a block that have fewer cables than most of its pairs do.
func (l *Links) missing(tier fabric.Tier, b block) (pairs [][2]string) {
	lowers, uppers, pairsWith := map[int32]bool{}, map[int32]bool{}, map[int]int{}
	for pair, cables := range b {
		lowers[pair[0]], uppers[pair[1]] = true, true
		pairsWith[cables]++
	}
	usual := slices.MaxFunc(slices.Collect(maps.Keys(pairsWith)), func(a, b int) int { return cmp.Compare(pairsWith[a], pairsWith[b]) })
	if 2*pairsWith[usual] <= len(lowers)*len(uppers) { // there is no pattern to miss anything from
		return nil
	}
	above := slices.Sorted(maps.Keys(uppers))
	for _, lower := range slices.Sorted(maps.Keys(lowers)) {
		for _, upper := range above {
			if b[[2]int32{lower, upper}] < usual {
				pairs = append(pairs, [2]string{l.names[tier-1][lower], l.names[tier][upper]})
			}
		}
	}
	return pairs
}
