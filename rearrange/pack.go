package rearrange

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// withCables picks the cables for an answer that names only middle switches.
func withCables(calls *fabric.CallSet, cabling *fabric.Topology, paths fabric.Paths) fabric.Paths {
	namesCables := paths.Uplink != nil || paths.Downlink != nil
	if cabling.Parallel() == 1 || namesCables || len(paths.Middle) != len(calls.Calls) {
		return paths
	}
	if cabling.HasLongPaths() {
		if paths.Over != nil && len(paths.Over) != len(paths.Middle) {
			return paths
		}
		return tiers.New(calls, cabling).PickCables(paths)
	}
	pick := func(side fabric.Side) []int32 {
		end := func(call int) int32 { return [...]int32{calls.Calls[call].Ingress, calls.Calls[call].Egress}[side] }
		byBundle := func(a, b int) int {
			return cmp.Or(cmp.Compare(end(a), end(b)), cmp.Compare(paths.Middle[a], paths.Middle[b]))
		}
		order, picked := make([]int, len(calls.Calls)), make([]int32, len(calls.Calls))
		for call := range order {
			order[call] = call
		}
		slices.SortFunc(order, func(a, b int) int {
			return cmp.Or(byBundle(a, b), cmp.Compare(calls.Calls[b].Rate, calls.Calls[a].Rate), a-b)
		})
		for len(order) > 0 {
			b := bundle{calls: calls.Calls, picked: picked}
			sw, middle := fabric.Switch{Side: side, Index: end(order[0])}, paths.Middle[order[0]]
			for cable := range int32(cabling.Parallel()) {
				if capacity := cabling.Capacity(sw, middle, cable); capacity > 0 {
					b.numbers = append(b.numbers, cable)
					b.fill = append(b.fill, fabric.Share{Capacity: capacity})
				}
			}
			size := 1
			for size < len(order) && byBundle(order[0], order[size]) == 0 {
				size++
			}
			b.pack(order[:size])
			order = order[size:]
		}
		return picked
	}
	return fabric.Paths{Middle: paths.Middle, Uplink: pick(fabric.Ingress), Downlink: pick(fabric.Egress)}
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
	if b.numbers == nil {
		return // the verifier will say so
	}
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
