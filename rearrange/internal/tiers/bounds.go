package tiers

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
)

// A cut is some calls that must each take one of some hops: those of an edge switch, or of a pod, in one direction.
// They must pack into those as items do into bins.
type cut struct {
	rates []int64 // heaviest first
	total int64
	hops  []int32
	at    fabric.Switch // an end of one of the calls, inside the cut
}

// cuts returns those around the edge switches for the low level, and around the pods for the high one.
func (n *Network) cuts(level int) []*cut {
	groups := [...]int{low: len(n.rows[low][up]), high: n.pods}[level]
	var all []*cut
	for direction := range n.rows[level] {
		cuts := make([]*cut, groups)
		for i, c := range n.Calls {
			row, group := n.row(low, direction, c.Ends[direction]), c.Ends[direction]
			if c.Rate == 0 || row.size() == 0 || level == high && !c.Crosses {
				continue
			} else if level == high {
				group = n.podOf[n.upper[row.first]]
			}
			if cuts[group] == nil {
				cuts[group] = &cut{at: n.endOf(n.Origin[i], direction)}
			}
			cuts[group].rates = append(cuts[group].rates, c.Rate)
			cuts[group].total = min(cuts[group].total+c.Rate, fabric.MaxLoad)
		}
		starts := n.rows[level][direction]
		for hop := starts[0]; hop < starts[len(starts)-1]; hop++ {
			group := n.lower[hop]
			if level == high {
				group = n.podOf[group]
			}
			if cuts[group] != nil {
				cuts[group].hops = append(cuts[group].hops, hop)
			}
		}
		all = append(all, slices.DeleteFunc(cuts, func(c *cut) bool { return c == nil || c.hops == nil })...)
	}
	return all
}

// A Bound is how full some hop must be, and what forces that: the cables above a tier, at or around one end of the calls.
type Bound struct {
	Peak  fabric.Share
	At    fabric.Switch
	Above fabric.Tier
}

// LeastPeak returns a bound on every routing, hosts' cables included. Every call has a route.
func (n *Network) LeastPeak() Bound {
	proof := n.Relaxed()
	least := n.hostPeak(proof != n)
	for level, tier := range []fabric.Tier{low: fabric.EdgeTier, high: fabric.MiddleTier} {
		for _, c := range proof.cuts(level) {
			sizes := make([]int64, len(c.hops))
			for i, hop := range c.hops {
				sizes[i] = proof.Capacity[hop]
			}
			if peak := bound.Sizes(sizes).LeastShare(c.rates, c.total, least.Peak); peak.Compare(least.Peak) > 0 {
				least = Bound{peak, c.at, tier}
			}
		}
	}
	return least
}

// HostPeak returns how full the fullest cable of a host is. No routing changes that.
func (n *Network) HostPeak() Bound { return n.hostPeak(false) }

func (n *Network) hostPeak(relaxed bool) Bound {
	least := Bound{Peak: fabric.Share{Capacity: n.set.Capacity}}
	for direction := range 2 {
		loads := make([]int64, n.topology.Count(fabric.HostTier))
		for origin := 0; len(loads) > 0 && origin < len(n.set.Calls); origin++ {
			end := n.endOf(int32(origin), direction)
			host, rate := n.topology.End(end), n.set.Calls[origin].Rate
			if host.Tier != fabric.HostTier {
				continue
			}
			capacity := n.hostCapacity(host, direction)
			if relaxed {
				rate, capacity = n.relax(rate, capacity)
			}
			loads[host.Index] += rate
			if share := (fabric.Share{Load: loads[host.Index], Capacity: max(1, capacity)}); share.Compare(least.Peak) > 0 {
				least = Bound{share, end, fabric.HostTier}
			}
		}
	}
	return least
}

func (n *Network) hostCapacity(host fabric.Device, direction int) int64 {
	cable := fabric.CableID{Lower: host, Upper: n.topology.EdgeOf(host).Index}
	return n.topology.CapacityOf(fabric.Hop{CableID: cable, Direction: fabric.Direction(direction)})
}

// relax undoes the most that rounding can have done: rates were rounded up, and capacities down.
func (n *Network) relax(rate, capacity int64) (int64, int64) {
	return rate - 1, min(capacity+1, n.set.Capacity)
}

// Relaxed returns the network that proofs speak of. That is n itself, unless rates were rounded.
func (n *Network) Relaxed() *Network {
	if !n.set.Rounded {
		return n
	}
	relaxed := *n
	relaxed.Calls, relaxed.Capacity = slices.Clone(n.Calls), slices.Clone(n.Capacity)
	for i := range relaxed.Calls {
		relaxed.Calls[i].Rate, _ = n.relax(n.Calls[i].Rate, 0)
	}
	for hop := range relaxed.Capacity {
		_, relaxed.Capacity[hop] = n.relax(0, n.Capacity[hop])
	}
	return &relaxed
}

// LinksOutOfAPod returns the whole links that the busiest pod's calls to or from other pods need, and an end in that pod.
func (n *Network) LinksOutOfAPod() (links int, end fabric.Switch) {
	for _, c := range n.Relaxed().cuts(high) {
		if needed := bound.Bins(c.rates, n.set.Capacity); needed > links {
			links, end = needed, c.at
		}
	}
	return links, end
}

// FirstTooLarge returns the first call of the set that no path could carry alone, or with anyRate that has no path at all.
// It also returns what that call's widest path carries. The call is -1 if there is none.
func (n *Network) FirstTooLarge(anyRate bool) (origin int, widest int64) {
	widths := slices.Compact(slices.Sorted(slices.Values(n.Capacity)))
	f, next, order := newFinder(n), 0, n.AsGiven()
	for origin, call := range n.set.Calls {
		needed := call.Rate
		if anyRate {
			needed = 1
		} else if n.set.Rounded {
			needed = max(1, needed-2) // no more than the rounding of the rate and of a cable can explain
		}
		widest = n.set.Capacity
		for direction := range 2 {
			if end := n.topology.End(n.endOf(int32(origin), direction)); end.Tier == fabric.HostTier {
				widest = min(widest, n.hostCapacity(end, direction))
			}
		}
		if next < len(order) && int(n.Origin[order[next]]) == origin {
			widest = min(widest, f.widest(&n.Calls[order[next]], widths, needed))
			next++
		}
		if widest < needed {
			return origin, widest
		}
	}
	return -1, 0
}

// widest returns what a call's widest route carries, or just what is needed if it carries that. The widths rise.
func (f *finder) widest(c *Call, widths []int64, needed int64) int64 {
	carries := func(rate int64) bool {
		ifWide := func(hop int32) float64 {
			if f.Capacity[hop] < rate {
				return closed
			}
			return 0
		}
		if f.glance(c, ifWide) != Unrouted { // which nearly always spares a look at every plane
			return true
		}
		route, _ := f.cheapest(c, ifWide, closed)
		return route != Unrouted
	}
	if carries(needed) {
		return needed
	}
	for _, width := range slices.Backward(widths) {
		if width < needed && carries(width) {
			return width
		}
	}
	return 0
}
