package fabric

import (
	"cmp"
	"fmt"
	"slices"
)

// What [Previous] has for the middle switch of a call that has no old one to keep.
const (
	NewCall   = -1 // it was not there
	Gone      = -2 // the fabric no longer has its middle switch
	Relocated = -3 // it had other ends, so it must be torn down
)

// Previous says where each call of a set was in an older routing.
type Previous struct {
	Paths
	Rates []int64 // that the calls had, in their present units; nil if none was lower
}

// Moved counts the calls that were there before, and that a routing puts on another path.
func (p *Previous) Moved(now Paths) (moved int) {
	for call, middle := range p.Middle {
		if middle != NewCall && p.At(call) != now.At(call) {
			moved++
		}
	}
	return moved
}

// Kept counts the calls that were there before.
func (p *Previous) Kept() (kept int) {
	for _, middle := range p.Middle {
		if middle != NewCall {
			kept++
		}
	}
	return kept
}

// Held returns the rate that a call carries while calls move: the lower of its two.
func (p *Previous) Held(calls *CallSet, call int) int64 {
	if p.Rates == nil {
		return calls.Calls[call].Rate
	}
	return max(1, min(p.Rates[call], calls.Calls[call].Rate))
}

// Check reports why p does not describe so many calls.
func (p *Previous) Check(calls int) error {
	if p.Rates != nil && len(p.Rates) != calls {
		return fmt.Errorf("%d calls but %d old rates", calls, len(p.Rates))
	}
	return p.check(calls)
}

// Match pairs calls with old ones that have the same ends and the same units: equal rates
// first, and then the largest with the largest. It returns each call's old one, or -1.
func Match(old, calls []Call) []int32 {
	matches := slices.Repeat([]int32{-1}, len(calls))
	same := 0 // files often differ only at their ends
	for ; same < min(len(old), len(calls)) && old[same] == calls[same]; same++ {
		matches[same] = int32(same)
	}
	type entry struct {
		Call
		index int32
	}
	byEnds := func(a, b entry) int {
		return cmp.Compare(int64(a.Ingress)<<32|int64(a.Egress), int64(b.Ingress)<<32|int64(b.Egress))
	}
	byRate := func(a, b entry) int { return cmp.Or(byEnds(a, b), cmp.Compare(b.Rate, a.Rate)) }
	sorted := func(list []Call) []entry {
		entries := make([]entry, len(list)-same)
		for i := range entries {
			entries[i] = entry{list[same+i], int32(same + i)}
		}
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(byRate(a, b), int(a.index-b.index)) })
		return entries
	}
	before, now := sorted(old), sorted(calls)
	for _, compare := range []func(a, b entry) int{byRate, byEnds} {
		restBefore, restNow := before[:0], now[:0]
		for len(before) > 0 && len(now) > 0 {
			switch order := compare(before[0], now[0]); {
			case order < 0:
				restBefore, before = append(restBefore, before[0]), before[1:]
			case order > 0:
				restNow, now = append(restNow, now[0]), now[1:]
			default:
				matches[now[0].index], before, now = before[0].index, before[1:], now[1:]
			}
		}
		before, now = append(restBefore, before...), append(restNow, now...)
	}
	return matches
}

// Carry returns where some calls were, given each one's match among old calls that had some paths.
func Carry(old []Call, paths Paths, calls []Call, matches []int32) *Previous {
	p := &Previous{Paths: newPaths(len(calls), paths.Uplink != nil, paths.Over != nil), Rates: make([]int64, len(calls))}
	for call, match := range matches {
		switch {
		case match < 0:
			p.Middle[call] = NewCall
		case old[match].Ingress != calls[call].Ingress || old[match].Egress != calls[call].Egress:
			p.Middle[call], p.Rates[call] = Relocated, old[match].Rate
		default:
			p.Set(call, paths.At(int(match)))
			p.Rates[call] = old[match].Rate
		}
	}
	return p
}
