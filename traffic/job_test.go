package traffic_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic"
)

func flowsOf(t *testing.T, ranks int, phases ...traffic.Phase) []traffic.Flow {
	t.Helper()
	hosts, err := traffic.Cluster{Hosts: ranks}.Place([]int{ranks}, false, 0)
	if err != nil {
		t.Fatal(err)
	}
	flows, err := traffic.Flows([]traffic.Job{{Hosts: hosts[0], Phases: phases}})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(flows)
}

func TestEachRankSendsAndReceivesItsShareWithinItsGroup(t *testing.T) {
	for collective, want := range map[traffic.Collective]float64{
		traffic.RingAllReduce: 14, traffic.HalvingDoubling: 14, traffic.AllGather: 7, traffic.ReduceScatter: 7,
		traffic.AllToAllAtOnce: 7, traffic.AllToAllShifts: 7, traffic.RandomPeers: 8,
	} {
		var sent, received [48]float64
		for _, f := range flowsOf(t, 48, traffic.Phase{Collective: collective, Bytes: 8, Group: 8, Stride: 3}) {
			sent[f.Src] += f.Bytes
			received[f.Dst] += f.Bytes
			if f.Src == f.Dst || f.Src%3 != f.Dst%3 || f.Src/24 != f.Dst/24 {
				t.Fatalf("%s sends from %d to %d", collective, f.Src, f.Dst)
			}
		}
		if all := slices.Concat(sent[:], received[:]); slices.Min(all) != want || slices.Max(all) != want {
			t.Errorf("%s: ranks sent %v and received %v, want %v", collective, sent, received, want)
		}
	}
}

func TestARingPassesOnWhatItHasReceived(t *testing.T) {
	flows := flowsOf(t, 3, traffic.Phase{Collective: traffic.AllGather, Bytes: 3}, traffic.Phase{Collective: traffic.Pipeline, Bytes: 1})
	want := [][]int32{nil, nil, nil, {0, 2}, {0, 1}, {1, 2}, {3, 4, 5}, {6}, {6}}
	if !slices.EqualFunc(flows, want, func(f traffic.Flow, after []int32) bool { return slices.Equal(f.After, after) }) {
		t.Errorf("the flows are %+v", flows)
	}
}

func TestRailsPutOneHostOfEachServerOnAnEdgeSwitch(t *testing.T) {
	hosts, err := traffic.Cluster{Hosts: 12, Ports: 3, Server: 2, Rails: true}.Place([]int{3, 6}, false, 0)
	if err != nil || !slices.Equal(hosts[0], []int32{0, 3, 1}) || !slices.Equal(hosts[1], []int32{2, 5, 6, 9, 7, 10}) {
		t.Errorf("got %v, %v", hosts, err)
	}
}

func TestPhasesThatCannotRunSayWhy(t *testing.T) {
	for want, phase := range map[string]traffic.Phase{
		"do not divide": {Collective: traffic.AllGather, Bytes: 1, Group: 4, Stride: 2},
		"power of two":  {Collective: traffic.HalvingDoubling, Bytes: 1},
		"at least 2":    {Collective: traffic.Pipeline, Bytes: 1, Stride: 12},
		"above 0":       {Collective: traffic.Pipeline},
		"not both":      {Collective: traffic.Pipeline, Bytes: 1, Compute: 1},
		"did you mean":  {Collective: "all-gater", Bytes: 1},
		"only a time":   {Bytes: 1},
	} {
		if _, err := phase.Among(12); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
