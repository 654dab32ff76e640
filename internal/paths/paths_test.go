package paths

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

const edges, ports = 4, 4

// fatTree has two pods of two edge and two middle switches, and four top switches. A share of its cables is down.
func fatTree(t *testing.T, parallel int, down float64, random *rand.Rand) *Router {
	t.Helper()
	topology, err := fabric.Pods{Edges: edges, Pod: 2, Middle: 2, Top: 2, Parallel: parallel}.Topology(1)
	if err != nil {
		t.Fatal(err)
	}
	var failed []fabric.Part
	for _, cable := range New(topology, edges*ports, ports, 1).Cables[edges*ports:] {
		if down > 0 && random.Float64() < down {
			failed = append(failed, cable)
		}
	}
	return New(topology.Fail(failed...), edges*ports, ports, 1).NewRouter()
}

// everyRoute tries every sequence of working links: two if that will do, and otherwise four.
func everyRoute(n *Network, from, to int32) []Route {
	above := func(lower fabric.Device, direction fabric.Direction) (links []int32) {
		for link := range int32(len(n.Units)) {
			if hop := n.Hop(link); hop.Lower == lower && hop.Direction == direction && n.Units[link] > 0 {
				links = append(links, link)
			}
		}
		return links
	}
	upper := func(link int32) fabric.Device { return n.Hop(link).UpperEnd() }
	var short, long []Route
	for _, up := range above(fabric.Device{Tier: fabric.EdgeTier, Index: from}, fabric.Up) {
		for _, down := range above(fabric.Device{Tier: fabric.EdgeTier, Index: to}, fabric.Down) {
			if upper(up) == upper(down) {
				short = append(short, Route{up, None, None, down})
			}
			for _, over := range above(upper(up), fabric.Up) {
				for _, back := range above(upper(down), fabric.Down) {
					if upper(over) == upper(back) {
						long = append(long, Route{up, over, back, down})
					}
				}
			}
		}
	}
	if short != nil {
		return short
	}
	return long
}

func TestRoutesAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		r := fatTree(t, 1+trial%2, 0.3, random)
		to := 1 + random.Int32N(edges-1)
		all := everyRoute(r.Network, 0, to)
		if r.Joins(0, to) != (all != nil) {
			t.Fatalf("trial %d: Joins is wrong about %d routes", trial, len(all))
		}
		if all == nil {
			continue
		}
		costs := random.Perm(len(r.Units))
		cost := func(link int32) float64 {
			if link == None {
				return 0
			}
			return float64(costs[link])
		}
		total := func(route Route) float64 { return cost(route[0]) + cost(route[1]) + cost(route[2]) + cost(route[3]) }
		cheapest := r.Cheapest(0, to, cost)
		if slices.ContainsFunc(all, func(other Route) bool { return total(other) < total(cheapest) }) {
			t.Fatalf("trial %d: %v is not the cheapest", trial, cheapest)
		}
		_, hashed := r.Hashed(0, to*ports, random.Uint64())
		_, byDestination := r.ByDestination(0, to*ports+1)
		for _, route := range []Route{cheapest, hashed, byDestination} {
			if !slices.Contains(all, route) || r.Route(0, to, r.Path(route)) != route {
				t.Fatalf("trial %d: %v is not among %v, or changes as a path", trial, route, all)
			}
		}
	}
}

func TestDModKGivesFourHostsFourTopSwitches(t *testing.T) {
	r := fatTree(t, 1, 0, nil)
	tops := map[int32]bool{}
	for host := range int32(ports) {
		_, route := r.ByDestination(0, 3*ports+host)
		tops[r.Path(route).Over.Top] = true
	}
	if len(tops) != 4 {
		t.Errorf("they cross %v", tops)
	}
}
