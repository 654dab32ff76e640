package rearrange

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// withCables picks the cables for an answer that names only middle switches.
func withCables(calls *fabric.CallSet, cabling *fabric.Topology, paths fabric.Paths) fabric.Paths {
	namesCables := paths.Uplink != nil || paths.Downlink != nil
	if cabling.Parallel() == 1 || namesCables || len(paths.Middle) != len(calls.Calls) {
		return paths
	}
	if paths.Over != nil && (len(paths.Over) != len(paths.Middle) || cabling.Tiers() == 2) {
		return paths
	}
	picked := cabling.NewPaths(len(calls.Calls))
	bundles := map[fabric.Hop][]int{} // the calls between two switches, by the first cable there
	var hops []fabric.Hop
	for call, c := range calls.Calls {
		picked.Set(call, paths.At(call))
		hops = cabling.Hops(hops[:0], c, paths.At(call))
		for _, hop := range hops {
			bundles[hop] = append(bundles[hop], call)
		}
	}
	numbers := make([]int32, len(calls.Calls))
	for hop, members := range bundles {
		b := bundle{calls: calls.Calls, picked: numbers}
		for hop.Number = 0; hop.Lower.Tier != fabric.HostTier && int(hop.Number) < cabling.Parallel(); hop.Number++ {
			if capacity := cabling.CapacityOf(hop); capacity > 0 {
				b.numbers = append(b.numbers, hop.Number)
				b.fill = append(b.fill, fabric.Share{Capacity: capacity})
			}
		}
		if b.numbers == nil { // it is a host's, or the verifier will say so
			continue
		}
		slices.SortStableFunc(members, func(x, y int) int { return cmp.Compare(calls.Calls[y].Rate, calls.Calls[x].Rate) })
		b.pack(members)
		for _, call := range members {
			*cableOn(picked, call, hop) = numbers[call]
		}
	}
	return picked
}

// cableOn returns where some paths keep the number of a call's cable on one of its hops.
func cableOn(paths fabric.Paths, call int, hop fabric.Hop) *int32 {
	if hop.Lower.Tier == fabric.EdgeTier {
		return [...]*int32{&paths.Uplink[call], &paths.Downlink[call]}[hop.Direction]
	}
	return [...]*int32{&paths.Over[call].Uplink, &paths.Over[call].Downlink}[hop.Direction]
}

// A bundle is the working cables between two switches.
type bundle struct {
	calls   []fabric.Call
	picked  []int32 // for each call
	numbers []int32
	fill    []fabric.Share
	tries   int
}

// pack spreads calls, which come largest first. Where that overloads, it searches a while for a way that does not.
func (b *bundle) pack(calls []int) {
	const mostTries = 100_000
	empty, overloaded := slices.Clone(b.fill), false
	spread := make([]int32, len(calls))
	for i, call := range calls {
		with := func(cable int) fabric.Share {
			return fabric.Share{Load: b.fill[cable].Load + b.calls[call].Rate, Capacity: b.fill[cable].Capacity}
		}
		best := 0
		for cable := range b.fill {
			if with(cable).Compare(with(best)) < 0 {
				best = cable
			}
		}
		b.fill[best], spread[i] = with(best), b.numbers[best]
		overloaded = overloaded || b.fill[best].Load > b.fill[best].Capacity
	}
	var slack int64
	for _, share := range b.fill {
		slack += share.Capacity - share.Load
	}
	b.fill, b.tries = empty, len(calls)+mostTries
	if overloaded && slack >= 0 && b.fit(calls) {
		return
	}
	for i, call := range calls {
		b.picked[call] = spread[i]
	}
}

func (b *bundle) fit(calls []int) bool {
	if len(calls) == 0 {
		return true
	}
	rate := b.calls[calls[0]].Rate
	for cable, share := range b.fill {
		if share.Load+rate > share.Capacity || slices.Contains(b.fill[:cable], share) || b.tries == 0 {
			continue
		}
		b.tries--
		b.fill[cable].Load, b.picked[calls[0]] = share.Load+rate, b.numbers[cable]
		if b.fit(calls[1:]) {
			return true
		}
		b.fill[cable] = share
	}
	return false
}
