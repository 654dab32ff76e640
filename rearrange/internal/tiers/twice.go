package tiers

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A Colorer routes calls on two tiers. With no paths and no error, it leaves them unrouted.
type Colorer func(*fabric.CallSet, *fabric.Topology) (fabric.Paths, error)

// Twice applies a two-tier algorithm twice, to a fabric that is [Network.InPlanes].
//
// First it colors the calls between edge switches into planes. Then it colors each plane's calls between
// pods into top switches. Those reach a pod's middle switch on one link from each of its K edge
// switches, so their load is at most K, and Feige and Singh's Theorem 1 applies again.
func (n *Network) Twice(color Colorer) (Routes, error) {
	routes := n.NewRoutes()
	if err := n.ColorPlanes(routes, color); err != nil {
		return nil, err
	}
	return routes, n.ColorTops(routes, color)
}

// PlaneStage returns the first of the two problems: the calls between edge switches, with the planes for middle switches.
func (n *Network) PlaneStage() (*fabric.CallSet, *fabric.Topology, error) {
	s := n.planeStage()
	t, err := s.topology()
	return s.calls, t, err
}

// ColorPlanes gives every call its low hops.
func (n *Network) ColorPlanes(routes Routes, color Colorer) error {
	return n.planeStage().solve(routes, color)
}

// ColorTops gives the calls that have low hops their high ones. One that gets none is left unrouted.
func (n *Network) ColorTops(routes Routes, color Colorer) error {
	for _, s := range n.topStages(routes) {
		if err := s.solve(routes, color); err != nil {
			return err
		}
	}
	for i, route := range routes {
		if n.Calls[i].Crosses && route[1] == none {
			routes[i] = Unrouted
		}
	}
	return nil
}

// A stage is one two-tier problem. Its edge switches are switches of one level, and its middle switches their hops' keys.
type stage struct {
	*Network
	level   int
	lowers  []int32 // the switch that each of the stage's edge switches is
	keys    []int32 // rising: that of each of the stage's middle switches
	calls   *fabric.CallSet
	members []int32 // the call that each of the stage's is
}

func (n *Network) newStage(level int) *stage {
	return &stage{Network: n, level: level, calls: &fabric.CallSet{Capacity: n.set.Capacity, Rounded: n.set.Rounded}}
}

func (s *stage) add(call int, from, to int32) {
	s.calls.Calls = append(s.calls.Calls, fabric.Call{Ingress: from, Egress: to, Rate: s.Calls[call].Rate})
	s.members = append(s.members, int32(call))
}

func (n *Network) planeStage() *stage {
	s := n.newStage(low)
	for edge := range int32(len(n.rows[low][up]) - 1) {
		s.lowers = append(s.lowers, edge)
	}
	for plane := range int32(n.planes) {
		s.keys = append(s.keys, plane)
	}
	for _, i := range n.AsGiven() {
		s.add(int(i), n.Calls[i].Ends[up], n.Calls[i].Ends[down])
	}
	return s
}

func (n *Network) topStages(routes Routes) []*stage {
	stages, place := make([]*stage, n.planes), make([]int32, len(n.planeOf))
	for middle, plane := range n.planeOf {
		if stages[plane] == nil {
			stages[plane] = n.newStage(high)
		}
		s := stages[plane]
		place[middle], s.lowers = int32(len(s.lowers)), append(s.lowers, int32(middle))
		for direction := range n.rows[high] {
			row := n.row(high, direction, int32(middle))
			s.keys = append(s.keys, n.key[row.first:row.end]...)
		}
	}
	for i, route := range routes {
		if n.Calls[i].Crosses && route[0] != none {
			stages[n.key[route[0]]].add(i, place[n.upper[route[0]]], place[n.upper[route[3]]])
		}
	}
	for _, s := range stages {
		slices.Sort(s.keys)
		s.keys = slices.Compact(s.keys)
	}
	return slices.DeleteFunc(stages, func(s *stage) bool { return s.members == nil || s.keys == nil })
}

func (s *stage) topology() (*fabric.Topology, error) {
	return fabric.NewCabling(make([]string, len(s.keys)), func(yield func(fabric.Cable) bool) {
		for direction := range s.rows[s.level] {
			for index, lower := range s.lowers {
				sw, row := fabric.Switch{Side: fabric.Side(direction), Index: int32(index)}, s.row(s.level, direction, lower)
				for hop := row.first; hop < row.end; hop++ {
					middle, _ := slices.BinarySearch(s.keys, s.key[hop])
					if !yield(fabric.Cable{Switch: sw, Middle: int32(middle), Capacity: s.Capacity[hop]}) {
						return
					}
				}
			}
		}
	})
}

func (s *stage) solve(routes Routes, color Colorer) error {
	t, err := s.topology()
	if err != nil {
		return err
	}
	paths, err := color(s.calls, t)
	if err != nil {
		return err
	}
	for i := range paths.Middle {
		call, path, route := s.calls.Calls[i], paths.At(i), &routes[s.members[i]]
		hop := func(direction int, end, number int32) int32 {
			return equalIn(s.key, s.row(s.level, direction, s.lowers[end]), s.keys[path.Middle]).first + number
		}
		route[s.level], route[3-s.level] = hop(up, call.Ingress, path.Uplink), hop(down, call.Egress, path.Downlink)
	}
	return nil
}

// InPlanes reports whether no plane has two middle switches of one pod.
func (n *Network) InPlanes() bool {
	seen := map[[2]int32]bool{}
	for middle, plane := range n.planeOf {
		seen[[2]int32{n.podOf[middle], plane}] = true
	}
	return len(seen) == len(n.planeOf)
}

// Regular reports whether the fabric is in planes, and equally many whole links join each edge switch that has
// calls to every plane that works, and each middle switch there to every top switch of its plane.
func (n *Network) Regular() bool {
	parallel := int32(n.topology.Parallel())
	works, topsIn, planes := make([]bool, n.planes), make([]int32, n.planes), int32(0)
	seenTop := make([]bool, n.tops)
	for hop, capacity := range n.Capacity {
		switch isHigh := n.isHigh(int32(hop)); {
		case capacity != n.set.Capacity:
			return false
		case isHigh && !seenTop[n.upper[hop]]:
			seenTop[n.upper[hop]] = true
			topsIn[n.planeOf[n.lower[hop]]]++
		case !isHigh && !works[n.key[hop]]:
			works[n.key[hop]] = true
			planes++
		}
	}
	checked := map[[2]int32]bool{}
	for _, c := range n.Calls {
		for direction, edge := range c.Ends {
			row, key := n.row(low, direction, edge), [2]int32{int32(direction), edge}
			if row.size() != planes*parallel {
				return false
			}
			for hop := row.first; hop < row.end && c.Crosses && !checked[key]; hop++ {
				if tops := topsIn[n.key[hop]]; tops == 0 || n.row(high, direction, n.upper[hop]).size() != tops*parallel {
					return false
				}
			}
			checked[key] = checked[key] || c.Crosses
		}
	}
	return n.InPlanes()
}

// EndAt returns an end of some call that is at an edge switch, or at one of its hosts.
func (n *Network) EndAt(edge fabric.Switch) fabric.Switch {
	for i, c := range n.Calls {
		if c.Ends[edge.Side] == edge.Index {
			return n.endOf(n.Origin[i], int(edge.Side))
		}
	}
	return fabric.Switch{}
}

// HasDetours reports whether a call may have paths that turn at a middle switch, and others that cross a top switch.
func (n *Network) HasDetours() bool { return n.hasDetours }

// CutIntoPlanes returns the network with only some of its routes: those that come down by the same place in a
// pod as they go up by. Each such plane may use every top switch, on cables of its own. The hops keep their numbers.
func (n *Network) CutIntoPlanes() *Network {
	if !n.hasDetours {
		return n
	}
	places, taken, most := make([]int32, len(n.planeOf)), map[[2]int32]int32{}, int32(0)
	for middle, plane := range n.planeOf {
		block := [2]int32{n.podOf[middle], plane}
		places[middle] = taken[block]
		taken[block]++
		most = max(most, taken[block])
	}
	for middle, plane := range n.planeOf {
		places[middle] += plane * most // so that the keys of a row still rise
	}
	inUse := slices.Compact(slices.Sorted(slices.Values(places)))
	cut := *n
	cut.planeOf, cut.planes, cut.key, cut.hasDetours = places, len(inUse), slices.Clone(n.key), false
	for middle, place := range places {
		plane, _ := slices.BinarySearch(inUse, place)
		cut.planeOf[middle] = int32(plane)
	}
	for hop := range n.LowCapacities() {
		cut.key[hop] = cut.planeOf[n.upper[hop]]
	}
	return &cut
}
