// Package tiers routes calls over whole paths: on three tiers, or between hosts.
//
// A pod is the edge and middle switches that cables join, and a plane is the middle and top switches that
// cables join. A call turns at a middle switch if its ends share one that works, and otherwise at a top switch.
//
// Where a plane has several middle switches of one pod, a call whose ends share one may also take a detour
// by a top switch. The searches try that last, and no proof leaves it out.
package tiers

import (
	"cmp"
	"slices"
	"sort"

	"github.com/closfab/closfab/fabric"
)

// A Call runs between two edge switches.
type Call struct {
	Ends    [2]int32 // by direction
	Rate    int64
	Crosses bool // it must cross a top switch
}

// A Route is a call's hops, in order. The second and third are none unless it crosses a top switch.
type Route [4]int32

const none = -1

// Unrouted is the route of a call that has none.
var Unrouted = Route{none, none, none, none}

// Routes give each call of a network a route.
type Routes []Route

// The cables below the middle switches are the low level, and those above them the high one.
const (
	low = iota
	high
)

// A span is the hops from one to just before another.
type span struct{ first, end int32 }

func (s span) size() int32 { return s.end - s.first }

// A Network is some calls, and the working hops between switches. It does not change once built.
type Network struct {
	Calls  []Call  // heaviest first. Those that turn at their edge switch are left out
	Origin []int32 // of each in the call set
	set    *fabric.CallSet

	// Of each hop. A switch's hops are consecutive. Their keys rise: the plane on the low level, and the top switch on the high one.
	Capacity                  []int64
	lower, upper, number, key []int32
	rows                      [2][2][]int32 // by level and direction, the first hop of each switch, and then the end

	podOf, planeOf     []int32 // of each middle switch
	pods, planes, tops int
	hasDetours         bool
	topology           *fabric.Topology
}

// New returns the network of a listed topology.
func New(calls *fabric.CallSet, t *fabric.Topology) *Network {
	n := &Network{set: calls, topology: t, tops: t.Count(fabric.TopTier)}
	n.podOf, n.pods = joinedBy(t, fabric.EdgeTier)
	n.planeOf, n.planes = joinedBy(t, fabric.MiddleTier)
	for level, tier := range []fabric.Tier{low: fabric.EdgeTier, high: fabric.MiddleTier} {
		for direction := range n.rows[level] {
			n.addRows(level, tier, fabric.Direction(direction))
		}
	}
	n.hasDetours = !n.InPlanes()
	n.addCalls()
	return n
}

// joinedBy numbers the groups of middle switches that the working cables above a tier join.
func joinedBy(t *fabric.Topology, tier fabric.Tier) (groupOf []int32, groups int) {
	lowers := int32(t.Count(tier))
	parent := make([]int32, int(lowers)+t.Count(tier+1))
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for index := range lowers {
		for cable := range t.CablesAbove(fabric.Device{Tier: tier, Index: index}) {
			parent[root(lowers+cable.Upper)] = root(index)
		}
	}
	firstMiddle, numbers := int32(0), map[int32]int32{}
	if tier == fabric.EdgeTier {
		firstMiddle = lowers
	}
	for middle := range int32(t.Middle()) {
		group := root(firstMiddle + middle)
		if _, seen := numbers[group]; !seen {
			numbers[group] = int32(len(numbers))
		}
		groupOf = append(groupOf, numbers[group])
	}
	return groupOf, len(numbers)
}

func (n *Network) addRows(level int, tier fabric.Tier, direction fabric.Direction) {
	type working struct {
		upper, number, key int32
		capacity           int64
	}
	var row []working
	starts := []int32{int32(len(n.Capacity))}
	for index := range int32(n.topology.Count(tier)) {
		row = row[:0]
		for hop, capacity := range n.topology.HopsAbove(fabric.Device{Tier: tier, Index: index}, direction) {
			key := hop.Upper
			if level == low {
				key = n.planeOf[hop.Upper]
			}
			if capacity > 0 {
				row = append(row, working{hop.Upper, hop.Number, key, capacity})
			}
		}
		slices.SortStableFunc(row, func(a, b working) int { return cmp.Compare(a.key, b.key) })
		for _, w := range row {
			n.addHop(index, w.upper, w.number, w.key, w.capacity)
		}
		starts = append(starts, int32(len(n.Capacity)))
	}
	n.rows[level][direction] = starts
}

func (n *Network) addHop(lower, upper, number, key int32, capacity int64) {
	n.lower, n.upper = append(n.lower, lower), append(n.upper, upper)
	n.number, n.key = append(n.number, number), append(n.key, key)
	n.Capacity = append(n.Capacity, capacity)
}

func (n *Network) addCalls() {
	for i, call := range n.set.Calls {
		if !n.topology.IsLocal(call) {
			n.Origin = append(n.Origin, int32(i))
		}
	}
	slices.SortStableFunc(n.Origin, func(a, b int32) int { return cmp.Compare(n.set.Calls[b].Rate, n.set.Calls[a].Rate) })
	n.Calls = make([]Call, len(n.Origin))
	for i, origin := range n.Origin {
		c := &n.Calls[i]
		c.Rate = n.set.Calls[origin].Rate
		for direction := range c.Ends {
			c.Ends[direction] = n.topology.EdgeOf(n.topology.End(n.endOf(origin, direction))).Index
		}
		c.Crosses = !n.shareMiddle(c)
	}
}

// endOf returns where a call of the set goes up from, or comes down to.
func (n *Network) endOf(origin int32, direction int) fabric.Switch {
	call := n.set.Calls[origin]
	return fabric.Switch{Side: fabric.Side(direction), Index: [...]int32{call.Ingress, call.Egress}[direction]}
}

func (n *Network) shareMiddle(c *Call) bool {
	ups, downs := n.lowRows(c)
	if ups.size() == 0 || downs.size() == 0 || n.podOf[n.upper[ups.first]] != n.podOf[n.upper[downs.first]] {
		return false
	}
	for up := ups.first; up < ups.end; up++ {
		if n.toMiddle(downs, n.upper[up]).size() > 0 {
			return true
		}
	}
	return false
}

// row is empty for a switch that the fabric lacks.
func (n *Network) row(level, direction int, lower int32) span {
	starts := n.rows[level][direction]
	if uint(lower) >= uint(len(starts)-1) {
		return span{}
	}
	return span{starts[lower], starts[lower+1]}
}

const up, down = int(fabric.Up), int(fabric.Down)

func (n *Network) lowRows(c *Call) (ups, downs span) {
	return n.row(low, up, c.Ends[up]), n.row(low, down, c.Ends[down])
}

// equalIn returns the part of a span at which some rising values are the one wanted.
func equalIn(values []int32, s span, wanted int32) span {
	first := s.first + int32(sort.Search(int(s.size()), func(i int) bool { return values[s.first+int32(i)] >= wanted }))
	end := first
	for end < s.end && values[end] == wanted {
		end++
	}
	return span{first, end}
}

// toMiddle returns those of an edge switch's hops that lead to one middle switch.
func (n *Network) toMiddle(row span, middle int32) span {
	return equalIn(n.upper, equalIn(n.key, row, n.planeOf[middle]), middle)
}

func (n *Network) isHigh(hop int32) bool { return hop >= n.rows[high][up][0] }

// Uppers returns the middle switches and then the top switches that have a working cable downward.
func (n *Network) Uppers() (devices []fabric.Device) {
	highs := n.rows[high][up][0]
	for level, uppers := range [][]int32{low: n.upper[:highs], high: n.upper[highs:]} {
		for _, index := range slices.Compact(slices.Sorted(slices.Values(uppers))) {
			devices = append(devices, fabric.Device{Tier: fabric.MiddleTier + fabric.Tier(level), Index: index})
		}
	}
	return devices
}

// LowCapacities returns those of the hops below the middle switches.
func (n *Network) LowCapacities() []int64 { return n.Capacity[:n.rows[high][up][0]] }
