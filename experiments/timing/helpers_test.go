package timing_test

import (
	"math"
	"testing"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// Every cable carries 50 GB/s.
const (
	speed        = 400e9
	bytesASecond = speed / 8
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*want) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func leafSpine(t testing.TB, ports, middle int) timing.Fabric {
	topology, err := fabric.Uniform(middle, 1, timing.Units)
	must(t, err)
	return timing.Fabric{Topology: topology, Speed: speed, Ports: ports}
}

func fatTree(t testing.TB, ports, edges int) timing.Fabric {
	topology, err := fabric.Pods{Edges: edges, Pod: ports, Middle: ports, Top: ports, Parallel: 1}.Topology(timing.Units)
	must(t, err)
	return timing.Fabric{Topology: topology, Speed: speed, Ports: ports}
}

func placed(t testing.TB, c traffic.Cluster, ranks int, atRandom bool, phases ...traffic.Phase) traffic.Job {
	hosts, err := c.Place([]int{ranks}, atRandom, 1)
	must(t, err)
	return traffic.Job{Name: "job", Hosts: hosts[0], Server: c.Server, Phases: phases}
}

func runJobs(t testing.TB, f timing.Fabric, opts timing.Options, jobs ...traffic.Job) *timing.Result {
	t.Helper()
	s, err := timing.OfJobs(t.Context(), f, jobs)
	must(t, err)
	result, err := s.Run(t.Context(), opts)
	must(t, err)
	return result
}

func runFlows(t testing.TB, f timing.Fabric, opts timing.Options, flows ...traffic.Flow) *timing.Result {
	t.Helper()
	s, err := timing.OfFlows(t.Context(), f, flows)
	must(t, err)
	result, err := s.Run(t.Context(), opts)
	must(t, err)
	return result
}
