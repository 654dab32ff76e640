package demands

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/paths"
)

// A Cut is the calls of some demands.
type Cut struct {
	Calls    []fabric.Call
	DemandOf []int32  // each call; nil if they correspond one to one
	CutOff   []string // the ends of the demands that have no path
}

// Cut cuts each demand into equal calls, one for each pair of working cables at its ends that some path joins. Rates are rounded up.
// A demand with no such pair stays one call, which has no path. What stays inside a rack, a host or an edge switch needs no call.
func (t *Traffic) Cut() (cut Cut) {
	router := t.net.NewRouter()
	cut.DemandOf = make([]int32, 0, len(t.List))
	var pairs []fabric.Call
	for i, d := range t.List {
		from, to := t.endsOf(d)
		isCut := from.IsCut || to.IsCut
		if isCut && t.isLoop(d) {
			continue
		}
		if pairs = t.joined(pairs[:0], router, from, to); len(pairs) == 0 {
			cut.CutOff = t.cutOff(cut.CutOff, t.net, d)
			pairs, isCut = append(pairs, fabric.Call{Ingress: from.Members[0], Egress: to.Members[0]}), false
		}
		for _, call := range pairs {
			call.Rate = (d.Rate-1)/int64(len(pairs)) + 1
			if !isCut || t.Topology.End(fabric.Switch{Index: call.Ingress}) != t.Topology.End(fabric.Switch{Side: fabric.Egress, Index: call.Egress}) {
				cut.Calls, cut.DemandOf = append(cut.Calls, call), append(cut.DemandOf, int32(i))
			}
		}
	}
	return cut
}

func (t *Traffic) joined(pairs []fabric.Call, router *paths.Router, from, to *fabric.End) []fabric.Call {
	var room [1]paths.Way
	for _, ingress := range from.Members {
		out := t.endAt(fabric.Ingress, ingress)
		for _, egress := range to.Members {
			if len(router.Ways(room[:0], out, t.endAt(fabric.Egress, egress))) > 0 {
				pairs = append(pairs, fabric.Call{Ingress: ingress, Egress: egress})
			}
		}
	}
	return pairs
}

// Demand returns the one that a call came from.
func (c Cut) Demand(call int) int32 {
	if c.DemandOf == nil {
		return int32(call)
	}
	return c.DemandOf[call]
}

// InPieces cuts each call into pieces of some size, and a rest.
func (c Cut) InPieces(piece int64) Cut {
	total := 0
	for _, call := range c.Calls {
		total += int((call.Rate-1)/piece + 1)
	}
	if total == len(c.Calls) {
		return c
	}
	pieces := Cut{make([]fabric.Call, 0, total), make([]int32, 0, total), c.CutOff}
	for i, call := range c.Calls {
		for left := call.Rate; left > 0; left -= call.Rate {
			call.Rate = min(left, piece)
			pieces.Calls, pieces.DemandOf = append(pieces.Calls, call), append(pieces.DemandOf, c.Demand(i))
		}
	}
	return pieces
}

// Recutter returns a way to cut the demands afresh on what a failure leaves, given today's calls and their paths. A call whose
// pair of cables is still in use was on its old path, and any other is new. The link grows to hold a call that has grown past it.
func (t *Traffic) Recutter(today *fabric.CallSet, from fabric.Paths) func(left *fabric.Topology) (*fabric.CallSet, *fabric.Previous) {
	piece := cmp.Or(t.Piece, fabric.MaxCapacity)
	before := t.Cut().InPieces(piece)
	return func(left *fabric.Topology) (*fabric.CallSet, *fabric.Previous) {
		now, calls := On(t.Demands, left).Cut().InPieces(piece), *today
		calls.Calls = now.Calls
		for _, call := range now.Calls {
			calls.Capacity = max(calls.Capacity, call.Rate)
		}
		return &calls, &fabric.Previous{Paths: fabric.Carry(before.Calls, from, now.Calls, match(before, now)).Paths}
	}
}

// match gives each call the old one of its demand and its ends, or -1.
func match(before, now Cut) []int32 {
	type pair struct{ demand, ingress, egress int32 }
	waiting := map[pair][]int32{}
	for i, call := range before.Calls {
		key := pair{before.Demand(i), call.Ingress, call.Egress}
		waiting[key] = append(waiting[key], int32(i))
	}
	matches := slices.Repeat([]int32{-1}, len(now.Calls))
	for i, call := range now.Calls {
		if key := (pair{now.Demand(i), call.Ingress, call.Egress}); len(waiting[key]) > 0 {
			matches[i], waiting[key] = waiting[key][0], waiting[key][1:]
		}
	}
	return matches
}
