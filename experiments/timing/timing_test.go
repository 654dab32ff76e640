package timing_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic"
)

// second is the bytes that a cable carries in one.
const second = bytesASecond

func uplink(edge, middle int32) fabric.CableID {
	return fabric.CableID{Lower: fabric.Device{Tier: fabric.EdgeTier, Index: edge}, Upper: middle}
}

func TestFlowsShareACableUntilOneEnds(t *testing.T) {
	r := runFlows(t, leafSpine(t, 2, 1), timing.Options{},
		traffic.Flow{Src: 0, Dst: 2, Bytes: second},
		traffic.Flow{Src: 1, Dst: 3, Bytes: 3 * second},
		traffic.Flow{Src: 2, Dst: 0, Bytes: second}) // the other direction has a capacity of its own
	for flow, want := range []float64{2, 4, 1} {
		near(t, "a finish", r.Span(flow).Finish, want)
	}
	near(t, "the ideal", r.Ideal, 3)
	if got := r.Phases[0].Holdups; len(got) != 1 || !strings.Contains(got[0].Cable, "middle 0") || got[0].Seconds != 4 {
		t.Errorf("the holdups are %+v", got)
	}
}

func TestTheIdealKeepsBothCablesOfTheHosts(t *testing.T) {
	incast := []traffic.Flow{{Src: 1, Bytes: second}, {Src: 2, Bytes: second}, {Src: 3, Bytes: second}}
	near(t, "an incast's ideal", runFlows(t, leafSpine(t, 1, 1), timing.Options{}, incast...).Ideal, 3)
	outcast := []traffic.Flow{{Dst: 1, Bytes: second}, {Dst: 2, Bytes: second}}
	near(t, "an outcast's ideal", runFlows(t, leafSpine(t, 1, 1), timing.Options{}, outcast...).Ideal, 2)
}

func TestStartsDelaysAndQuorums(t *testing.T) {
	both := []int32{0, 1}
	r := runFlows(t, leafSpine(t, 8, 1), timing.Options{},
		traffic.Flow{Src: 0, Dst: 1, Bytes: second},
		traffic.Flow{Src: 1, Dst: 2, Bytes: second, Start: 2},
		traffic.Flow{Src: 2, Dst: 3, Bytes: second, After: both},
		traffic.Flow{Src: 3, Dst: 4, Bytes: second, After: both, Quorum: 1},
		traffic.Flow{Src: 4, Dst: 5, Bytes: second, After: both, Start: 7},
		traffic.Flow{Src: 5, Dst: 5, Bytes: second, After: both, Delay: 0.5})
	for flow, want := range []timing.Span{{0, 1}, {2, 3}, {3, 4}, {1, 2}, {7, 8}, {3, 3.5}} {
		if got := r.Span(flow); got != want {
			t.Errorf("flow %d ran %v, want %v", flow, got, want)
		}
	}
}

func TestLatencyIsThatOfEachCableOnThePath(t *testing.T) {
	f := fatTree(t, 2, 4)
	f.Latency = func(fabric.CableID) float64 { return 0.125 }
	for _, strategy := range timing.Strategies() {
		for dst, cables := range map[int32]float64{1: 2, 2: 4, 7: 6} {
			r := runFlows(t, f, timing.Options{Strategy: strategy, QueuePairs: 2}, traffic.Flow{Dst: dst, Bytes: second})
			near(t, strategy, r.Finish, 1+cables/8)
			near(t, "the ideal", r.Ideal, 1.25)
		}
	}
}

func shift(hosts, by int32) (flows []traffic.Flow) {
	for src := range hosts {
		flows = append(flows, traffic.Flow{Src: src, Dst: (src + by) % hosts, Bytes: second})
	}
	return flows
}

func TestDModKPassesEveryShiftAtFullSpeed(t *testing.T) {
	doubled, err := fabric.Pods{Edges: 8, Pod: 2, Middle: 2, Top: 2, Parallel: 2}.Topology(timing.Units)
	must(t, err)
	for _, f := range []timing.Fabric{fatTree(t, 4, 8), leafSpine(t, 4, 4), {Topology: doubled, Speed: speed, Ports: 4}} {
		for by := int32(1); by < 32; by++ {
			near(t, "a shift", runFlows(t, f, timing.Options{Strategy: timing.DModK}, shift(32, by)...).Finish, 1)
		}
	}
}

func TestSprayingSplitsEquallyAtEachSwitch(t *testing.T) {
	spray := timing.Options{Strategy: timing.Spray}
	near(t, "a taper of 4 to 3", runFlows(t, leafSpine(t, 4, 3), spray, shift(8, 4)...).Finish, 4.0/3)

	f := leafSpine(t, 4, 4)
	f.Topology = f.Topology.Fail(uplink(0, 0), uplink(1, 1))
	near(t, "two shared middle switches", runFlows(t, f, spray, shift(8, 4)...).Finish, 2)

	// Half of a pod's four flows still go to the middle switch that has one cable left.
	f = fatTree(t, 2, 4)
	f.Topology = f.Topology.Fail(fabric.CableID{Lower: fabric.Device{Tier: fabric.MiddleTier}})
	near(t, "a failed top cable", runFlows(t, f, spray, shift(8, 4)...).Finish, 2)
}

// Progressive filling on random paths, written apart from this package, gives a mean of 0.48 of a link at the start.
func TestECMPLosesHalfOfAPermutation(t *testing.T) {
	const trials = 20
	f, rates := fatTree(t, 4, 32), 0.0
	for seed := range uint64(trials) {
		job := placed(t, traffic.Cluster{Hosts: 128}, 128, false, traffic.Phase{Collective: traffic.RandomPeers, Bytes: second})
		job.Seed = seed
		r := runFlows(t, f, timing.Options{Strategy: timing.ECMP, Seed: seed}, listed(t, job)...)
		for flow := range r.Flows {
			rates += 1 / r.Span(flow).Finish
		}
	}
	if mean := rates / 128 / trials; mean < 0.46 || mean > 0.51 {
		t.Errorf("the mean rate is %.3f of a link", mean)
	}
}

func TestPathsAvoidWhatIsDownAndECMPKeepsThem(t *testing.T) {
	f := fatTree(t, 3, 9)
	f.Topology = f.Topology.Fail(uplink(0, 0), uplink(4, 4), fabric.Device{Tier: fabric.TopTier, Index: 7})
	flows := slices.Concat(shift(27, 4), shift(27, 13), shift(27, 4))
	for _, strategy := range []string{timing.ECMP, timing.DModK, timing.Best} {
		r := runFlows(t, f, timing.Options{Strategy: strategy, QueuePairs: 3}, flows...)
		for i, flow := range flows {
			for _, path := range r.Paths(i) {
				for _, hop := range f.Topology.Hops(nil, fabric.Call{Ingress: flow.Src / 3, Egress: flow.Dst / 3}, path) {
					if f.Topology.CapacityOf(hop) == 0 {
						t.Fatalf("%s sends flow %d over %+v", strategy, i, hop)
					}
				}
			}
			if i >= 54 && strategy != timing.Best && !slices.Equal(r.Paths(i), r.Paths(i-54)) {
				t.Errorf("%s gives one connection two paths", strategy)
			}
		}
	}
}

func TestBestFitsAFlowAmongThoseInFlight(t *testing.T) {
	r := runFlows(t, leafSpine(t, 2, 2), timing.Options{},
		traffic.Flow{Src: 0, Dst: 2, Bytes: 4 * second},
		traffic.Flow{Src: 1, Dst: 3, Bytes: second},
		traffic.Flow{Src: 1, Dst: 3, Bytes: second, Start: 1},
		traffic.Flow{Src: 1, Dst: 4, Bytes: second, Start: 2},
		traffic.Flow{Src: 5, Dst: 3, Bytes: second, Start: 3})
	near(t, "the slowdown", r.Slowdown(), 1)
}

func TestAUsersStrategyPlansThePaths(t *testing.T) {
	allOnOne := &rearrange.Strategy{Name: "first", Assign: func(_ context.Context, task *rearrange.Task) ([]int32, error) {
		return make([]int32, len(task.Calls.Calls)), nil
	}}
	near(t, "the finish", runFlows(t, leafSpine(t, 4, 4), timing.Options{Planner: allOnOne}, shift(8, 4)...).Finish, 4)
}

func TestFaultsNameTheirFlow(t *testing.T) {
	f := fatTree(t, 1, 3)
	f.Topology = f.Topology.Fail(uplink(2, 2))
	for want, flow := range map[string]traffic.Flow{
		"no working path":      {Dst: 2},
		"no host 3":            {Dst: 3},
		"no host -1":           {Src: -1},
		"there is none":        {After: []int32{5}},
		"cycle of length 1":    {After: []int32{1}},
		"0 or more":            {Bytes: -1},
		"for 2 of only 1 flow": {After: []int32{0}, Quorum: 2},
	} {
		_, err := timing.OfFlows(t.Context(), f, []traffic.Flow{{Dst: 1}, flow})
		if fault, ok := errors.AsType[*timing.FlowError](err); !ok || fault.Flow != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q of flow 1", err, want)
		}
	}
}

func TestACanceledRunGivesNoTime(t *testing.T) {
	s, err := timing.OfFlows(t.Context(), leafSpine(t, 4, 4), shift(8, 4))
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, strategy := range timing.Strategies() {
		if _, err := s.Run(ctx, timing.Options{Strategy: strategy}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", strategy, err)
		}
	}
}
