package paths

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// twoHosts hang by some cables each from a fat tree of two pods, which has lost some cables.
func twoHosts(t *testing.T, random *rand.Rand) *Router {
	devices := fabric.Devices{Hosts: make([]string, 2), Edge: make([]string, 4), Middle: make([]string, 4), Top: make([]string, 2)}
	topology, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		add := func(tier fabric.Tier, lower, upper int32) {
			yield(fabric.CableID{Lower: fabric.Device{Tier: tier, Index: lower}, Upper: upper}, int64(min(1, random.IntN(6))))
		}
		for i := range int32(8) {
			add(fabric.EdgeTier, i/2, i/4*2+i%2)
			add(fabric.MiddleTier, i/2, i%2)
		}
		for i := range int32(2 + random.IntN(4)) {
			add(fabric.HostTier, i%2, random.Int32N(4))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return New(topology, 0, 1, 0).NewRouter()
}

func TestManyHashedFlowsSpreadAsOneSprayedFlowDoes(t *testing.T) {
	const flows = 4000
	random := rand.New(rand.NewPCG(1, 3))
	for trial := range 60 {
		r := twoHosts(t, random)
		uses, stranded := r.Spread([]Source{{r.Host(0), 1}}, r.Host(1))
		ways := r.Ways(nil, r.Host(0), r.Host(1))
		if (stranded != nil) != (ways == nil) {
			t.Fatalf("trial %d: stranded with the ways %v", trial, ways)
		} else if ways == nil {
			continue
		}
		differences := make([]float64, len(r.Units))
		for _, use := range uses {
			differences[use.Link] = use.Weight
		}
		for range flows {
			way, route := r.Hashed(0, 1, random.Uint64())
			for _, link := range append(route[:], way.Out, way.In) {
				if link != None {
					differences[link] -= 1.0 / flows
				}
			}
		}
		if slices.ContainsFunc(differences, func(d float64) bool { return math.Abs(d) > 0.04 }) {
			t.Fatalf("trial %d: they differ by %.2f", trial, differences)
		}
		if way, route := r.ByDestination(0, 1); !slices.Contains(ways, way) || (route == Local()) != (way.From == way.To) {
			t.Fatalf("trial %d: D-mod-k takes %v and %v", trial, way, route)
		}
	}
}
