package timing_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

func isLong() bool { return os.Getenv("CLOSFAB_TEST_LONG") == "1" }

func listed(t testing.TB, jobs ...traffic.Job) []traffic.Flow {
	flows, err := traffic.Flows(jobs)
	must(t, err)
	return slices.Collect(flows)
}

func TestCollectivesTakeTheirClosedForms(t *testing.T) {
	const others = 7.0 / 8
	for collective, want := range map[traffic.Collective]float64{
		traffic.RingAllReduce: 2 * others, traffic.HalvingDoubling: 2 * others,
		traffic.AllGather: others, traffic.ReduceScatter: others, traffic.AllToAllAtOnce: others, traffic.AllToAllShifts: others,
		traffic.Pipeline: 1, traffic.RandomPeers: 1,
	} {
		phase := traffic.Phase{Collective: collective, Bytes: second, Group: 8, Stride: 2}
		job := placed(t, traffic.Cluster{Hosts: 32}, 32, true, phase, traffic.Phase{Compute: 3}, phase)
		r := runJobs(t, leafSpine(t, 4, 4), timing.Options{Strategy: timing.Spray}, job)
		near(t, string(collective), r.Ideal, 2*want+3)
		near(t, string(collective), r.Finish, 2*want+3)
		near(t, "its bus bandwidth", phase.BusBytes()/r.Phases[2].Span.Seconds(), bytesASecond)
	}
}

func TestSendsWithinAServerTakeNoTime(t *testing.T) {
	job := placed(t, traffic.Cluster{Hosts: 16, Ports: 4, Server: 4, Rails: true}, 16, false,
		traffic.Phase{Collective: traffic.RingAllReduce, Group: 4, Bytes: second},
		traffic.Phase{Collective: traffic.AllToAllAtOnce, Bytes: second})
	near(t, "the finish", runJobs(t, leafSpine(t, 4, 4), timing.Options{}, job).Finish, 12.0/16)
}

func TestJobsTakeAsLongAsTheirListedFlows(t *testing.T) {
	hosts, err := traffic.Cluster{Hosts: 32, Ports: 4, Server: 2, Rails: true}.Place([]int{16, 16}, true, 1)
	must(t, err)
	jobs := []traffic.Job{{Name: "a", Hosts: hosts[0], Server: 2}, {Name: "b", Hosts: hosts[1], Server: 2}}
	for i, collective := range traffic.Collectives() {
		jobs[0].Phases = append(jobs[0].Phases, traffic.Phase{Collective: collective, Bytes: second})
		jobs[1].Phases = slices.Insert(jobs[1].Phases, 0,
			traffic.Phase{Compute: float64(i) / 7}, traffic.Phase{Collective: collective, Bytes: second, Group: 4, Stride: 2})
	}
	f := fatTree(t, 4, 8)
	for _, latency := range []float64{0, 0.01} {
		f.Latency = func(fabric.CableID) float64 { return latency }
		for _, strategy := range []string{timing.ECMP, timing.DModK, timing.Spray} {
			opts := timing.Options{Strategy: strategy, QueuePairs: 2}
			lazy, whole := runJobs(t, f, opts, jobs...), runFlows(t, f, opts, listed(t, jobs...)...)
			for i, phase := range lazy.Phases {
				near(t, strategy+" "+phase.Name, whole.Phases[i].Span.Finish, phase.Span.Finish)
				near(t, "ideal "+phase.Name, whole.Phases[i].Ideal.Finish, phase.Ideal.Finish)
			}
			if again := runJobs(t, f, opts, jobs...); fmt.Sprint(again.Phases) != fmt.Sprint(lazy.Phases) {
				t.Errorf("%s does not repeat", strategy)
			}
		}
	}
}

func TestBestIsIdealOnAWholeFatTree(t *testing.T) {
	ports, edges := 4, 16
	if isLong() {
		ports, edges = 8, 128
	}
	hosts := ports * edges
	for _, cluster := range []traffic.Cluster{{}, {Server: 4}, {Server: 4, Rails: true}} {
		cluster.Hosts, cluster.Ports = hosts, ports
		for _, collective := range traffic.Collectives() {
			for _, atRandom := range []bool{false, true} {
				job := placed(t, cluster, hosts, atRandom, traffic.Phase{Collective: collective, Group: 32, Bytes: second})
				if r := runJobs(t, fatTree(t, ports, edges), timing.Options{}, job); r.Slowdown() > 1.02 {
					t.Errorf("%s on %+v, at random %v: a slowdown of %.3f", collective, cluster, atRandom, r.Slowdown())
				}
			}
		}
	}
}

// withCablesDown fails one in a hundred of those between switches.
func withCablesDown(f timing.Fabric, edges int, seed uint64) timing.Fabric {
	var cables []fabric.Part
	for tier, count := range []int{edges, f.Topology.Middle()} {
		for index := range int32(count) {
			for cable := range f.Topology.CablesAbove(fabric.Device{Tier: fabric.EdgeTier + fabric.Tier(tier), Index: index}) {
				cables = append(cables, cable)
			}
		}
	}
	rand.New(rand.NewPCG(seed, 1)).Shuffle(len(cables), func(i, j int) { cables[i], cables[j] = cables[j], cables[i] })
	f.Topology = f.Topology.Fail(cables[:(len(cables)+50)/100]...)
	return f
}

func TestQueuePairsBringBestNearSprayWithCablesDown(t *testing.T) {
	fabrics := []timing.Fabric{fatTree(t, 4, 32)}
	hosts := 128
	if isLong() {
		fabrics, hosts = []timing.Fabric{fatTree(t, 8, 128), leafSpine(t, 32, 32)}, 1024
	}
	for _, whole := range fabrics {
		for _, collective := range []traffic.Collective{traffic.RandomPeers, traffic.RingAllReduce, traffic.AllToAllAtOnce} {
			f := withCablesDown(whole, hosts/whole.Ports, 1)
			job := placed(t, traffic.Cluster{Hosts: hosts}, hosts, true, traffic.Phase{Collective: collective, Group: 8, Bytes: second})
			best, spray := runJobs(t, f, timing.Options{QueuePairs: 8}, job), runJobs(t, f, timing.Options{Strategy: timing.Spray}, job)
			t.Logf("%s on %d tiers: best %.3f, spray %.3f", collective, f.Topology.Tiers(), best.Slowdown(), spray.Slowdown())
			if best.Finish > 1.15*spray.Finish {
				t.Errorf("%s: best is %.3f times spray", collective, best.Finish/spray.Finish)
			}
		}
	}
}
