package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A sample is a few calls, and their cables both as a network and as the plain list that judges it.
type sample struct {
	g       *graph.Graph
	net     *Network
	cables  map[place]int64
	options [][]fabric.Path // of each edge
}

type place struct{ vertex, middle, number int32 }

// newSample has slow, parallel, missing and failed cables, but a path for every call.
// With an odd seed most middle switches have no cables, so that the network keeps sparse rows.
func newSample(t *testing.T, seed uint64) sample {
	t.Helper()
	random, stride := rand.New(rand.NewPCG(seed, 1)), 1+7*int32(seed%2)
	for {
		edges := make([]graph.Edge, 1+random.IntN(5))
		for i := range edges {
			edges[i] = graph.Edge{U: random.Int32N(2), V: 2 + random.Int32N(2), Weight: 2 + random.Int64N(6)}
		}
		s := sample{g: graph.New(edges, 4, 2, 10), cables: map[place]int64{}}
		var list []fabric.Cable
		for pair := range int32(4 * 3) {
			v, middle := pair/3, pair%3*stride
			for number := range []int32{0, 1, 1, 1, 2}[random.IntN(5)] {
				capacity := []int64{10, 10, 10, 7, 4, 0}[random.IntN(6)]
				s.cables[place{v, middle, number}] = capacity
				list = append(list, fabric.Cable{Switch: s.g.Switch(v), Middle: middle, Capacity: capacity})
			}
		}
		cabling, err := fabric.NewCabling(make([]string, 3*stride), slices.Values(list))
		if err != nil {
			t.Fatal(err)
		}
		s.net = New(s.g, cabling, int(3*stride))
		for _, e := range s.g.Edges {
			s.options = append(s.options, s.pathsOf(e))
		}
		if !slices.ContainsFunc(s.options, func(paths []fabric.Path) bool { return paths == nil }) {
			return s
		}
	}
}

func placesOf(e graph.Edge, path fabric.Path) [2]place {
	return [2]place{{e.U, path.Middle, path.Uplink}, {e.V, path.Middle, path.Downlink}}
}

func (s sample) width(e graph.Edge, path fabric.Path) int64 {
	places := placesOf(e, path)
	return min(s.cables[places[0]], s.cables[places[1]])
}

func (s sample) pathsOf(e graph.Edge) (paths []fabric.Path) {
	for i := range int32(4 * s.net.Middle) {
		if path := (fabric.Path{Middle: i / 4, Uplink: i / 2 % 2, Downlink: i % 2}); s.width(e, path) > 0 {
			paths = append(paths, path)
		}
	}
	return paths
}

// judge returns how full the fullest cable is, and how many middle switches are used.
func (s sample) judge(paths []fabric.Path) (peak float64, middle int) {
	loads, used := map[place]int64{}, map[int32]bool{}
	for i, e := range s.g.Edges {
		used[paths[i].Middle] = true
		for _, at := range placesOf(e, paths[i]) {
			loads[at] += e.Weight
			peak = max(peak, float64(loads[at])/float64(s.cables[at]))
		}
	}
	return peak, len(used)
}

// everyRouting shows visit each way to finish some paths.
func (s sample) everyRouting(paths []fabric.Path, visit func(peak float64, middle int)) {
	if len(paths) == len(s.options) {
		visit(s.judge(paths))
		return
	}
	for _, path := range s.options[len(paths)] {
		s.everyRouting(append(paths, path), visit)
	}
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	const never = 99
	var peakReached, middleReached, refuted int
	for seed := range uint64(600) {
		s := newSample(t, seed)
		lightest, fewest := float64(never), never
		s.everyRouting(nil, func(peak float64, middle int) {
			lightest = min(lightest, peak)
			if peak <= 1 {
				fewest = min(fewest, middle)
			}
		})
		useful := s.net.Useful(s.g)
		peak, _ := s.net.LeastPeak(s.g, useful)
		middle, _, fits := s.net.LeastMiddle(s.g, useful)
		if peak.Float() > lightest || middle > fewest || !fits && fewest != never {
			t.Fatalf("seed %d: bounds %v and %d (fits: %v), optima %v and %d", seed, peak, middle, fits, lightest, fewest)
		}
		if peak.Float() == lightest {
			peakReached++
		}
		if middle == fewest && middle > 1 {
			middleReached++
		}
		if !fits {
			refuted++
		}
	}
	if peakReached < 525 || middleReached < 60 || refuted < 205 {
		t.Errorf("only %d peaks and %d counts were reached, and %d cases refuted", peakReached, middleReached, refuted)
	}
}

func TestRoutesAreTheWorkingPaths(t *testing.T) {
	for seed := range uint64(200) {
		s := newSample(t, seed)
		for i, e := range s.g.Edges {
			var widest int64
			for j := range int32(4 * s.net.Middle) {
				path := fabric.Path{Middle: j / 4, Uplink: j / 2 % 2, Downlink: j % 2}
				route, works := s.net.RouteOf(e, path), slices.Contains(s.options[i], path)
				if works != (route != Unrouted) || works && s.net.PathOf(route) != path {
					t.Fatalf("seed %d: %v has route %v; it works: %v", seed, path, route, works)
				}
				widest = max(widest, s.width(e, path))
			}
			if got := s.net.Widest(e, s.net.Capacity, fabric.MaxCapacity); got != widest {
				t.Fatalf("seed %d: the widest route carries %d, want %d", seed, got, widest)
			}
		}
	}
}

func TestGreedyRoutersTakeWorkingPathsAndFitsOverloadNothing(t *testing.T) {
	fitted := 0
	for seed := range uint64(300) {
		s := newSample(t, seed)
		check := func(name string, routes Routes) float64 {
			paths := make([]fabric.Path, len(routes))
			for i, route := range routes {
				paths[i] = s.net.PathOf(route)
				if s.net.RouteOf(s.g.Edges[i], paths[i]) != route {
					t.Fatalf("seed %d: %s gave edge %d the route %v", seed, name, i, route)
				}
			}
			peak, _ := s.judge(paths)
			if got := s.net.Peak(s.g, routes); got.Float() != peak {
				t.Fatalf("seed %d: %s has a peak of %v, not %v", seed, name, peak, got)
			}
			return peak
		}
		check("Hashed", s.net.Hashed(s.g, seed))
		check("Spread", s.net.Spread(t.Context(), s.g, nil))
		for _, tightest := range []bool{false, true} {
			routes := s.net.Fit(s.g, s.g.Arrival(), tightest)
			if routes == nil {
				continue
			}
			fitted++
			if peak := check("Fit", routes); peak > 1 {
				t.Fatalf("seed %d: Fit fills a cable %v times", seed, peak)
			}
		}
	}
	if fitted < 300 {
		t.Errorf("only %d of 600 fits succeeded", fitted)
	}
}
