package rearrange_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

func problemOnPods(t *testing.T, calls *fabric.CallSet, pods fabric.Pods) *rearrange.Problem {
	t.Helper()
	topology, err := pods.Topology(calls.Capacity)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := rearrange.NewProblemOn(calls, topology)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// permutations gives every port one call of each rate.
func permutations(random *rand.Rand, edges, ports int, capacity int64, rates ...int64) *fabric.CallSet {
	calls := &fabric.CallSet{Capacity: capacity}
	for _, rate := range rates {
		for from, to := range random.Perm(edges * ports) {
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: int32(from / ports), Egress: int32(to / ports), Rate: rate})
		}
	}
	return calls
}

// truth is what trying every routing shows.
type truth struct {
	lightest     fabric.Share
	fewestMiddle int // math.MaxInt if none fits, as is the next
	fewestMoves  int
}

func TestEveryVerdictOnTiersAgreesWithBruteForce(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(2, 24)), map[string]int{}
	for trial := range testsize.Of(120, 3000) {
		calls, topology := tiny.Tiers(random)
		from := &fabric.Previous{Paths: topology.NewPaths(len(calls.Calls))}
		for i, call := range calls.Calls {
			if paths := tiny.PathsOf(topology, call); paths != nil {
				from.Set(i, paths[random.IntN(len(paths))])
			}
		}
		from.Set(0, fabric.Path{Middle: []int32{fabric.NewCall, fabric.Gone}[trial%2]})
		want := truth{fabric.Share{Load: fabric.MaxLoad, Capacity: 1}, math.MaxInt, math.MaxInt}
		if !tiny.EveryRouting(calls, topology, func(paths fabric.Paths, peak fabric.Share) {
			if peak.Compare(want.lightest) < 0 {
				want.lightest = peak
			}
			if peak.Load <= peak.Capacity {
				usage, _ := topology.Verify(calls, paths)
				want.fewestMiddle, want.fewestMoves = min(want.fewestMiddle, usage.MiddleUsed), min(want.fewestMoves, from.Moved(paths))
			}
		}) {
			continue
		}
		problem, err := rearrange.NewProblemOn(calls, topology)
		if err != nil {
			t.Fatal(err)
		}
		for _, judge := range []func(context.Context, *rearrange.Problem, *fabric.Previous, truth) (string, bool){judgeFit, judgePeak, judgeMoves} {
			verdict, isRight := judge(t.Context(), problem, from, want)
			if seen[verdict]++; !isRight {
				t.Fatalf("trial %d: %s, but the truth is %+v", trial, verdict, want)
			}
		}
	}
	for _, verdict := range []string{"fits", "impossible", "lightest", "fewest moves"} {
		if seen[verdict] == 0 {
			t.Errorf("no trial was %q: %v", verdict, seen)
		}
	}
}

func isProvedImpossible(err error) bool {
	no, notRouted := errors.AsType[*rearrange.NotRoutedError](err)
	_, noPath := errors.AsType[*rearrange.PathError](err)
	return noPath || notRouted && no.Proved
}

func judgeFit(ctx context.Context, p *rearrange.Problem, _ *fabric.Previous, want truth) (string, bool) {
	r, err := p.Route(ctx, rearrange.Options{Strategy: rearrange.Exact, Steps: 2e6})
	if isProvedImpossible(err) {
		return "impossible", want.fewestMiddle == math.MaxInt
	} else if err != nil {
		return err.Error(), false
	}
	return "fits", r.LowerBound <= want.fewestMiddle && (!r.Optimal || r.MiddleUsed == want.fewestMiddle)
}

func judgePeak(ctx context.Context, p *rearrange.Problem, _ *fabric.Previous, want truth) (string, bool) {
	for _, s := range p.Strategies(rearrange.Congestion) {
		r, err := p.OverloadWith(ctx, s, rearrange.Options{Steps: 3e5})
		if err != nil {
			return err.Error(), false
		}
		isLightest := fabric.Share{Load: r.Fullest.Load, Capacity: r.Fullest.Capacity}.Compare(want.lightest) == 0
		if r.PeakShare.Compare(want.lightest) > 0 || (r.Optimal || s.Name == rearrange.Best) && !isLightest {
			return s.Name + " was wrong on the peak", false
		}
	}
	return "lightest", true
}

func judgeMoves(ctx context.Context, p *rearrange.Problem, from *fabric.Previous, want truth) (string, bool) {
	change := rearrange.Change{Options: rearrange.Options{Strategy: rearrange.Exact, Steps: 5e5}, From: from, Plan: true}
	r, err := p.Reroute(ctx, change)
	if isProvedImpossible(err) {
		change.Overload, change.MaxMoves = true, new(2)
		if _, err := p.Reroute(ctx, change); err != nil {
			return err.Error(), false
		}
		return "impossible", want.fewestMoves == math.MaxInt
	} else if err != nil {
		return err.Error(), false
	}
	return "fewest moves", r.Optimal && r.Moved == want.fewestMoves
}

func TestFeigeSinghTwiceMeetsTheGuarantee(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 24))
	for range testsize.Of(20, 300) {
		ports, pod := 1+random.IntN(5), 1+random.IntN(5)
		pods := fabric.Pods{Edges: 3*pod + random.IntN(2), Pod: pod, Parallel: 1}
		pods.Middle, pods.Top = fabric.FeigeSingh(int64(ports), 1), fabric.FeigeSingh(int64(pod), 1)
		large := 1 + random.Int64N(58)
		calls := permutations(random, pods.Edges, ports, 60, large, (60-large)/2, (61-large)/2)
		r, err := problemOnPods(t, calls, pods).Route(t.Context(), rearrange.Options{Strategy: rearrange.FeigeSingh})
		if err != nil || r.Guarantee != pods.Middle || r.TopGuarantee != pods.Top {
			t.Fatalf("%+v: %v", pods, err)
		}
	}
}

func TestWholeLinksFillAFatTreeExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 24))
	for size := 2; size <= testsize.Of(6, 16); size++ {
		calls := permutations(random, 2*size*size, size, 1, 1)
		problem := problemOnPods(t, calls, fabric.Pods{Edges: 2 * size * size, Pod: size, Middle: size, Top: size, Parallel: 1})
		opts := rearrange.Options{Middle: size, Top: size, Steps: 1} // it takes no search
		if r, err := problem.Overload(t.Context(), opts); err != nil || r.Fullest.Load != 1 || !r.Optimal {
			t.Fatalf("size %d: %v", size, err)
		}
		if _, err := problem.Route(t.Context(), opts); err != nil {
			t.Fatalf("size %d: %v", size, err)
		}
	}
}

// Each edge switch has one call out of its pod, and lists it first. Coloring the edge switches alone puts all those on one plane.
func TestATaperedCoreIsBalanced(t *testing.T) {
	const size = 8
	calls := &fabric.CallSet{Capacity: 1}
	for shift := range int32(size) {
		for edge := range int32(2 * size) {
			to := edge/size*size + (edge+shift)%size
			if shift == 0 {
				to = (edge + size) % (2 * size)
			}
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: edge, Egress: to, Rate: 1})
		}
	}
	tapered := problemOnPods(t, calls, fabric.Pods{Edges: 2 * size, Pod: size, Middle: size, Top: 1, Parallel: 1})
	if r, err := tapered.Overload(t.Context(), rearrange.Options{}); err != nil || r.Fullest.Load != 1 {
		t.Fatal(r, err)
	}
	ample := problemOnPods(t, calls, fabric.Pods{Edges: 2 * size, Pod: size, Middle: 18, Top: 18, Parallel: 1})
	if r, err := ample.Route(t.Context(), rearrange.Options{}); err != nil || r.MiddleUsed != size || r.TopUsed != 1 || !r.Optimal {
		t.Fatal(r, err)
	}
}

func TestParallelCablesArePickedForAStrategyOnTiers(t *testing.T) {
	calls := &fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Egress: 1, Rate: 1}, {Egress: 1, Rate: 1}}}
	problem := problemOnPods(t, calls, fabric.Pods{Edges: 2, Pod: 1, Middle: 1, Top: 1, Parallel: 2})
	over := fabric.Crossing{Taken: true, FarMiddle: 1}
	for want, crossings := range map[bool][]fabric.Crossing{true: {over, over}, false: nil} {
		own := rearrange.Strategy{Name: "own", AssignPaths: func(context.Context, *rearrange.Task) (fabric.Paths, error) {
			return fabric.Paths{Middle: []int32{0, 0}, Over: crossings}, nil
		}}
		if _, err := problem.RouteWith(t.Context(), own, rearrange.Options{}); (err == nil) != want {
			t.Errorf("with %v: %v", crossings, err)
		}
	}
}

// With every middle switch joined to every top switch, the planes of a fat tree still fit, and need no search.
func TestAMeshedTopIsCutIntoPlanes(t *testing.T) {
	const size = 6
	calls := permutations(rand.New(rand.NewPCG(5, 24)), size*size, size, 1, 1)
	devices := fabric.Devices{Edge: make([]string, size*size), Middle: make([]string, size*size), Top: make([]string, size)}
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		for i := range int32(size * size * size) {
			lower := i / size
			yield(fabric.CableID{Lower: fabric.Device{Tier: fabric.EdgeTier, Index: lower}, Upper: lower/size*size + i%size}, 1)
			yield(fabric.CableID{Lower: fabric.Device{Tier: fabric.MiddleTier, Index: lower}, Upper: i % size}, 1)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := rearrange.NewProblemOn(calls, topology)
	if err == nil {
		_, err = problem.Route(t.Context(), rearrange.Options{Steps: 1})
	}
	if err != nil {
		t.Error(err)
	}
}
