package tiers

import (
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/reroute"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

func TestBoundsAndSearchesAgreeWithBruteForce(t *testing.T) {
	random, tightAtAPod := rand.New(rand.NewPCG(1, 24)), 0
	for trial := range testsize.Of(150, 2000) {
		calls, topology := tiny.Tiers(random)
		lightest := fabric.Share{Load: fabric.MaxLoad, Capacity: 1}
		if !tiny.EveryRouting(calls, topology, func(_ fabric.Paths, peak fabric.Share) {
			if peak.Compare(lightest) < 0 {
				lightest = peak
			}
		}) {
			continue
		}
		n, budget := New(calls, topology), search.NewBudget(t.Context(), 1e7)
		bound := n.LeastPeak()
		if bound.Peak.Compare(lightest) > 0 {
			t.Fatalf("trial %d: the bound %+v is above %v", trial, bound, lightest)
		} else if bound.Above == fabric.MiddleTier && bound.Peak.Compare(lightest) == 0 {
			tightAtAPod++
		}
		limits := n.Limits(lightest)
		found, _ := n.Decide(limits, nil, 0, budget)
		if !n.Holds(found, limits) || !n.Holds(n.Repair(n.NewRoutes(), limits, 1, budget), limits) {
			t.Fatalf("trial %d: nothing was found at %v", trial, lightest)
		}
		below := n.Limits(fabric.Share{Load: 1000*lightest.Load - 1, Capacity: 1000 * lightest.Capacity})
		if _, verdict := n.Decide(below, nil, 0, budget); verdict != search.Impossible && n.HostPeak().Peak.Compare(lightest) < 0 {
			t.Fatalf("trial %d: %v was not refuted below %v", trial, verdict, lightest)
		}
		for i, route := range n.Hashed(1) {
			if n.RouteOf(&n.Calls[i], n.PathOf(route)) != route {
				t.Fatalf("trial %d: %v does not come back", trial, route)
			}
		}
	}
	if tightAtAPod == 0 {
		t.Error("no pod ever decided the bound")
	}
}

func TestTwoCallsThatSwapInterruptOneUnlessThereIsRoomAside(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Egress: 1, Rate: 6}, {Egress: 1, Rate: 6}}}
	for planes, wantDown := range map[int]int{2: 1, 3: 0} {
		topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: planes, Top: 1, Parallel: 1}.Topology(10)
		n := New(calls, topology)
		from := n.FirstFit(n.AsGiven())
		moves := reroute.Moves[Route]{Rates: []int64{6, 6}, From: from, To: Routes{from[1], from[0]}, Limits: n.Capacity, Roomiest: n.Roomiest()}
		if plan := moves.Plan(); len(plan.Steps) != 3 || len(plan.Interrupted) != wantDown {
			t.Errorf("on %d planes: %v", planes, plan)
		}
	}
}

func TestHashingGivesEveryPathOneChance(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 1}
	for range 6000 {
		calls.Calls = append(calls.Calls, fabric.Call{Egress: 1, Rate: 1})
	}
	topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: 2, Top: 3, Parallel: 1}.Topology(1)
	topology = topology.Fail(fabric.CableID{Lower: fabric.Device{Tier: fabric.MiddleTier, Index: 2}})
	counts := map[Route]int{}
	for _, route := range New(calls, topology).Hashed(1) {
		counts[route]++
	}
	for route, count := range counts {
		if len(counts) != 5 || count < 1080 || count > 1320 {
			t.Errorf("%v was taken %d times, among %d", route, count, len(counts))
		}
	}
}

func TestTheCompleteSearchKeepsToACapOnMoves(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 10, Calls: []fabric.Call{{Egress: 1, Rate: 6}, {Egress: 1, Rate: 6}, {Egress: 1, Rate: 6}}}
	topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: 3, Top: 1, Parallel: 1}.Topology(10)
	n := New(calls, topology)
	first := n.FirstFit(n.AsGiven())[0]
	for moves, want := range []search.Verdict{search.Impossible, search.Impossible, search.Found} {
		if _, got := n.Decide(n.Capacity, Routes{first, first, first}, moves, search.NewBudget(t.Context(), 1e6)); got != want {
			t.Errorf("with %d moves: %v", moves, got)
		}
	}
}

// Three thirds that were rounded up overload a link, though the true rates fit it.
func TestNoProofRestsOnRounding(t *testing.T) {
	third := fabric.Call{Egress: 1, Rate: 34}
	calls := &fabric.CallSet{Capacity: 100, Rounded: true, Calls: []fabric.Call{third, third, third}}
	topology, _ := fabric.Pods{Edges: 2, Pod: 1, Middle: 1, Top: 1, Parallel: 1}.Topology(100)
	n := New(calls, topology)
	_, verdict := n.Decide(n.Capacity, nil, 0, search.NewBudget(t.Context(), 1e6))
	if peak := n.LeastPeak().Peak; peak.Load > peak.Capacity || verdict != search.Undecided || n.LeastMoves(n.Hashed(1), n.Capacity) > 0 {
		t.Error(peak, verdict)
	}
}
