package tiers

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// Patience implements [search.Lightener].
func (n *Network) Patience() int64 { return 4 * search.Patience(len(n.Calls), n.planes) }

// Capacities implements [search.Lightener].
func (n *Network) Capacities() []int64 { return n.Capacity }

// Repair implements [search.Lightener].
func (n *Network) Repair(start Routes, limits []int64, seed uint64, budget *search.Budget) Routes {
	if !budget.Spend(4*len(start) + len(limits) + 1) {
		return nil
	}
	r := newRepairer(n, start, limits, seed)
	if r.placeRest(budget) && r.run(budget) {
		return r.routes
	}
	return nil
}

// A PlaceSizer is a [search.Sizer] on [fabric.Pods]. It takes planes out of use, or else the top switches of one place in every plane.
type PlaceSizer struct {
	*Network
	Tier   fabric.Tier // of the middle switches for planes, or of the top switches
	Limits []int64     // that hold throughout
}

func (k PlaceSizer) placeOf(hop int32) (place int, counts bool) {
	pods, _ := k.topology.Pods()
	if k.Tier == fabric.TopTier {
		return int(k.upper[hop]) % pods.Top, k.isHigh(hop)
	}
	return int(k.upper[hop]) % pods.Middle, !k.isHigh(hop)
}

// Used returns one more than the highest place in use.
func (k PlaceSizer) Used(routes Routes) (used int) {
	for _, route := range routes {
		for hop := range route.hops() {
			if place, counts := k.placeOf(hop); counts {
				used = max(used, place+1)
			}
		}
	}
	return used
}

// Alike implements [search.Sizer].
func (PlaceSizer) Alike() bool { return true }

// Within returns limits that close every place from some one on.
func (k PlaceSizer) Within(places int) []int64 {
	limits := slices.Clone(k.Limits)
	for hop := range limits {
		if place, counts := k.placeOf(int32(hop)); counts && place >= places {
			limits[hop] = 0
		}
	}
	return limits
}

// Shrink implements [search.Sizer], for routes that are not nil.
func (k PlaceSizer) Shrink(best Routes, _ int, seed uint64, budget *search.Budget) Routes {
	return k.Repair(best, k.Within(k.Used(best)-1), seed, budget)
}
