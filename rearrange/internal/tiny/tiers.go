package tiny

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// Tiers returns a few calls on a random fabric of two pods, which need not be in planes. It may have slow, parallel and
// missing cables, and hosts. With hosts it may have no top switches, and is then one pod.
func Tiers(random *rand.Rand) (*fabric.CallSet, *fabric.Topology) {
	const edges, middles, link = 4, 4, 6
	names := func(prefix string, count int) (list []string) {
		for i := range count {
			list = append(list, fmt.Sprint(prefix, i))
		}
		return list
	}
	devices := fabric.Devices{Edge: names("e", edges), Middle: names("m", middles), Top: names("t", 1+random.IntN(3))}
	ends := devices.Edge
	if random.IntN(3) == 0 {
		devices.Hosts = names("h", 2*edges)
		devices.Top = devices.Top[:random.IntN(2)*len(devices.Top)]
		ends = slices.Concat(devices.Hosts, devices.Edge[:1])
	}
	inPlanes := len(devices.Top) > 1 && random.IntN(2) == 0
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		join := func(tier fabric.Tier, lower, upper int) {
			for range []int{1, 1, 1, 1, 1, 1, 1, 2, 0}[random.IntN(9)] {
				cable := fabric.CableID{Lower: fabric.Device{Tier: tier, Index: int32(lower)}, Upper: int32(upper)}
				yield(cable, []int64{link, link, link, link, 4}[random.IntN(5)])
			}
		}
		for host := range devices.Hosts {
			yield(fabric.CableID{Lower: fabric.Device{Index: int32(host)}, Upper: int32(host / 2)}, link)
		}
		for middle := range middles {
			for edge := range edges {
				if edge/2 == middle/2 || len(devices.Top) == 0 && middle < 2 {
					join(fabric.EdgeTier, edge, middle)
				}
			}
			for top := range devices.Top {
				if !inPlanes || top%2 == middle%2 {
					join(fabric.MiddleTier, middle, top)
				}
			}
		}
	})
	if err != nil {
		panic(err)
	}
	calls := &fabric.CallSet{Capacity: link, IngressNames: ends, EgressNames: slices.Clone(ends)}
	slices.Reverse(calls.EgressNames)
	for range 2 + random.IntN(4) {
		calls.Calls = append(calls.Calls, fabric.Call{Ingress: random.Int32N(int32(len(ends))), Egress: random.Int32N(int32(len(ends))), Rate: 2 + random.Int64N(4)})
	}
	return calls, topology.For(calls)
}

// PathsOf tries every number in every field, and returns the working paths of a call that pass no switch twice.
func PathsOf(t *fabric.Topology, call fabric.Call) []fabric.Path {
	if t.IsLocal(call) {
		return []fabric.Path{{Middle: fabric.Local}}
	}
	var paths []fabric.Path
	keep := func(path fabric.Path) {
		if !slices.ContainsFunc(t.Hops(nil, call, path), func(hop fabric.Hop) bool { return t.CapacityOf(hop) == 0 }) {
			paths = append(paths, path)
		}
	}
	middles, tops, cables := int32(t.Middle()), int32(t.Count(fabric.TopTier)), int32(t.Parallel())
	for i := range middles * cables * cables {
		path := fabric.Path{Middle: i % middles, Uplink: i / middles % cables, Downlink: i / middles / cables}
		keep(path)
		for j := range middles * tops * cables * cables {
			numbers := j / middles / tops
			path.Over = fabric.Crossing{Taken: true, FarMiddle: j % middles, Top: j / middles % tops, Uplink: numbers % cables, Downlink: numbers / cables}
			if path.Over.FarMiddle != path.Middle {
				keep(path)
			}
		}
	}
	return paths
}

// EveryRouting shows visit each routing and its fullest hop. It is false if there are none, or too many.
func EveryRouting(calls *fabric.CallSet, t *fabric.Topology, visit func(fabric.Paths, fabric.Share)) bool {
	const most = 600
	options, count := make([][]fabric.Path, len(calls.Calls)), 1
	for i, call := range calls.Calls {
		options[i] = PathsOf(t, call)
		count *= len(options[i])
	}
	if count == 0 || count > most {
		return false
	}
	paths := t.NewPaths(len(options))
	for choice := range count {
		for i, list := range options {
			paths.Set(i, list[choice%len(list)])
			choice /= len(list)
		}
		usage, err := t.Loads(calls, paths, nil)
		if err != nil {
			panic(err)
		}
		visit(paths, calls.Share(usage.Fullest))
	}
	return true
}
