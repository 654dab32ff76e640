package timing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// An all-reduce of 1 GB among 64 hosts, placed at random on 8 leaves and 8 spines.
func Example() {
	ctx := context.Background()
	topology, err := fabric.Uniform(8, 1, timing.Units)
	if err != nil {
		log.Fatal(err)
	}
	hosts, err := traffic.Cluster{Hosts: 64, Ports: 8}.Place([]int{64}, true, 1)
	if err != nil {
		log.Fatal(err)
	}
	job := traffic.Job{Hosts: hosts[0], Phases: []traffic.Phase{{Collective: traffic.RingAllReduce, Bytes: 1e9}}}
	simulation, err := timing.OfJobs(ctx, timing.Fabric{Topology: topology, Speed: 400e9, Ports: 8}, []traffic.Job{job})
	if err != nil {
		log.Fatal(err)
	}
	for _, strategy := range []string{timing.ECMP, timing.Best} {
		result, err := simulation.Run(ctx, timing.Options{Strategy: strategy})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.1f ms, a slowdown of %.2f\n", strategy, 1000*result.Finish, result.Slowdown())
	}
	// Output:
	// ecmp: 157.5 ms, a slowdown of 4.00
	// best: 39.4 ms, a slowdown of 1.00
}
