package workload

import (
	"slices"
	"testing"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/fabric"
)

func TestOneMoreFailureAddsOneToThoseBefore(t *testing.T) {
	const edges, middle = 3, 5
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Egress: edges - 1, Rate: 1}}}
	for trial := range 20 {
		p := &config.Point{Settings: config.Settings{Fabric: fabric.Fabric{Switches: edges, Middle: middle}, Parallel: 1}}
		for count, cablesEach := range map[*int]int{&p.FailedLinks: 1, &p.FailedMiddle: edges} {
			var before []int32
			for *count = 1; *count*cablesEach < edges*middle; *count++ {
				topology, err := new(Workload).Topology(p, trial, calls, nil)
				if err != nil {
					t.Fatal(err)
				}
				var dead []int32
				for i := range int32(edges * middle) {
					if topology.Capacity(fabric.Switch{Index: i / middle}, i%middle, 0) == 0 {
						dead = append(dead, i)
					}
				}
				if len(dead) != *count*cablesEach || slices.ContainsFunc(before, func(i int32) bool { return !slices.Contains(dead, i) }) {
					t.Fatalf("trial %d: %d failures take down %v, and one fewer %v", trial, *count, dead, before)
				}
				before = dead
			}
			*count = 0
		}
	}
}
