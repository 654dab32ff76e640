package fabric_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// The test names each hop by its two switches, from the rule in the documentation of Pods.
func TestLoadsOnPodsAgreeWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 24))
	for range 100 {
		pods := fabric.Pods{Edges: 2 + random.IntN(9), Pod: 1 + random.IntN(3), Middle: 1 + random.IntN(3), Top: 1 + random.IntN(3), Parallel: 1}
		topology, _ := pods.Topology(10)
		calls, find := &fabric.CallSet{Capacity: 10}, topology.PathFinder()
		paths, want := topology.NewPaths(random.IntN(60)), map[string]int64{}
		for i := range paths.Middle {
			from, to, plane, top := random.IntN(pods.Edges), random.IntN(pods.Edges), random.IntN(pods.Middle), random.IntN(pods.Top)
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: int32(from), Egress: int32(to), Rate: 1 + random.Int64N(10)})
			names := fabric.PathNames{Middle: fmt.Sprint(plane)}
			walk := []string{fmt.Sprint(from), fmt.Sprintf("pod%d-middle%d", from/pods.Pod, plane)}
			if from/pods.Pod != to/pods.Pod {
				names.Top, names.FarMiddle = fmt.Sprint(top), names.Middle
				walk = append(walk, fmt.Sprintf("plane%d-top%d", plane, top), fmt.Sprintf("pod%d-middle%d", to/pods.Pod, plane))
			}
			walk = append(walk, fmt.Sprint(to))
			for step := range walk[1:] {
				want[walk[step]+">"+walk[step+1]] += calls.Calls[i].Rate
			}
			path, err := find(walk[0], walk[len(walk)-1], names)
			if err != nil || topology.NamePath(path) != names {
				t.Fatal(names, path, err)
			}
			paths.Set(i, path)
		}
		usage, err := topology.Loads(calls, paths, func(hop fabric.Hop, load fabric.Share) {
			ends := []string{topology.Name(hop.Lower), topology.Name(hop.UpperEnd())}
			if hop.Direction == fabric.Down {
				slices.Reverse(ends)
			}
			if key := strings.Join(ends, ">"); want[key] == load.Load {
				delete(want, key)
			}
		})
		if err != nil || len(want) > 0 || usage.MiddleUsed > pods.Middle || usage.TopUsed > pods.Top {
			t.Fatalf("%+v: %v, %+v; missed %v", pods, err, usage, want)
		}
	}
}

func TestAPathMustJoinItsEnds(t *testing.T) {
	topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: 2, Top: 1, Parallel: 1}.Topology(10)
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Egress: 1, Rate: 6}}}
	for over, works := range map[fabric.Crossing]bool{
		{Taken: true, FarMiddle: 2}: true, {}: false, {Taken: true, FarMiddle: 3}: false, {Taken: true, Top: 1, FarMiddle: 3}: false,
		{Taken: true, FarMiddle: 1 << 30}: false, {Taken: true, Top: -1, FarMiddle: -7}: false, {Taken: true, FarMiddle: 2, Downlink: 1}: false,
	} {
		_, err := topology.Verify(calls, fabric.Paths{Middle: []int32{0}, Over: []fabric.Crossing{over}})
		if _, isDown := errors.AsType[*fabric.CableError](err); isDown == works {
			t.Errorf("%+v: %v", over, err)
		}
	}
}

func TestHostsCablesCount(t *testing.T) {
	devices := fabric.Devices{Hosts: []string{"h0", "h1", "twice"}, Edge: []string{"leaf"}, Middle: []string{"spine"}}
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		for _, lower := range []fabric.Device{{}, {Index: 1}, {Index: 2}, {Index: 2}, edge(0)} {
			yield(fabric.CableID{Lower: lower}, 10)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	calls := &fabric.CallSet{Capacity: 10, IngressNames: []string{"h1"}, EgressNames: []string{"h0", "leaf"}, Calls: []fabric.Call{{Rate: 6}, {Egress: 1, Rate: 6}}}
	_, err = topology.For(calls).Verify(calls, fabric.Paths{Middle: []int32{fabric.Local, fabric.Local}})
	if want := `the link from host "h1" to edge switch "leaf" carries 1.2 of its capacity`; err == nil || err.Error() != want {
		t.Error(err)
	}
	for name, want := range map[string]string{"twice": "has 2 cables", "spine": "is a middle switch", "h7": "switch or host"} {
		if _, err := topology.EndFinder()(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
