package blocking

import (
	"maps"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// NoLoss reports, for each class of the mix, whether a theorem rules its loss inside the fabric out.
// Those that it knows are about the built-in strategies on the ideal fabric.
func (m *Model) NoLoss() []bool {
	if m.Mix == nil {
		return nil
	}
	bands, f := m.Mix.Bands(), m.Fabric
	none := make([]bool, len(bands))
	if !m.topology().IsIdeal() || !m.Strategy.BuiltIn() {
		return none
	}
	smallest, largest := bands[0].Min, bands[0].Max
	for _, b := range bands {
		smallest, largest = min(smallest, b.Min), max(largest, b.Max)
	}
	rearranges := m.Strategy.Name == online.Rearrange && m.moveCap() == nil
	sizing, _ := rearrange.Lookup(rearrange.Sizing, m.Strategy.Name) // one that is not such has no guarantee
	recolors := sizing.Guaranteed() && m.moveCap() == nil
	always := (rearranges || recolors) && f.Middle >= fabric.FeigeSingh(int64(f.Ports), 1) ||
		rearranges && smallest == largest && f.Middle >= f.Ports || // Slepian and Duguid
		m.Strategy.Name == online.Pools && f.Middle >= online.PoolsNeed(f.Ports)
	ends := int64(2)
	if f.Switches == 1 || m.Pattern.Shape == traffic.Permutation { // the two ends carry the same calls
		ends = 1
	}
	for i, b := range bands {
		none[i] = always || ends*mostClosed(bands, b, int64(f.Ports), m.Mix.Capacity()) < int64(f.Middle)
	}
	return none
}

// mostClosed is Clos's argument. It bounds the links of one switch that lack room for a call which its
// ports accept, by what the other calls can weigh and what closing a link takes.
func mostClosed(bands []traffic.Band, b traffic.Band, ports, link int64) int64 {
	smallest, largest, closing := link, int64(0), link-b.Max+1
	for _, other := range bands {
		smallest, largest = min(smallest, other.Min), max(largest, other.Max)
	}
	if smallest == largest { // a link holds as many calls as a port
		return ports - 1
	}
	loads := portScores(bands, link, func(rate int64) int64 { return rate })
	if loads == nil {
		return (ports*link - b.Min) / max(closing, smallest)
	}
	// With a few rates it is sharper. Give each call a score, so that those on a closed link have at
	// least some total. The ports hold only so much of that score.
	bound := func(total int64, score func(rate int64) int64) int64 {
		var whole, beside int64
		for load, best := range portScores(bands, link, score) {
			whole = max(whole, best)
			if load <= link-b.Min {
				beside = max(beside, best)
			}
		}
		return ((ports-1)*whole + beside) / total
	}
	least, largestSmall := link, int64(1) // the least load that closes a link, and the largest call that does not alone
	for load := range loads {
		if load >= closing {
			least = min(least, load)
		}
	}
	for _, other := range bands {
		if other.Max < closing {
			largestSmall = max(largestSmall, other.Max)
		}
	}
	const one = 720720 // which small counts divide
	byWeight := bound(least, func(rate int64) int64 { return min(rate, least) })
	byCount := bound(one, func(rate int64) int64 { // a call that needs k−1 others to close a link scores 1/k
		calls := 1 + (max(0, closing-rate)+largestSmall-1)/largestSmall
		return (one + calls - 1) / calls
	})
	return min(byWeight, byCount)
}

// portScores returns each load that calls of a few rates can put on one port, with the highest total score
// of calls that do. It is nil if there may be many loads.
func portScores(bands []traffic.Band, link int64, score func(rate int64) int64) map[int64]int64 {
	const mostSteps = 20_000
	best := map[int64]int64{0: 0}
	for _, b := range bands {
		if b.Min != b.Max || link/b.Min > mostSteps/int64(len(best)) {
			return nil
		}
		for load, total := range maps.Clone(best) { // those without this rate
			for load += b.Min; load <= link; load += b.Min {
				total += score(b.Min)
				best[load] = max(best[load], total)
			}
		}
	}
	return best
}
