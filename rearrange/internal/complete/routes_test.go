package complete

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// The local search finds most small optima first, so only this test sees a symmetry that is not one.
func TestEnumerationAgainstBruteForce(t *testing.T) {
	const middle, edges = 4, 5
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		calls, room := &fabric.CallSet{Capacity: 10}, [2][2][middle]int64{}
		for range edges {
			calls.Calls = append(calls.Calls, fabric.Call{Ingress: r.Int32N(2), Egress: r.Int32N(2), Rate: 3 + r.Int64N(3)})
		}
		cabling, _ := fabric.NewCabling(make([]string, middle), func(yield func(fabric.Cable) bool) {
			for i := range int32(4 * middle) {
				c := fabric.Cable{Switch: fabric.Switch{Side: fabric.Side(i % 2), Index: i / 2 % 2}, Middle: i / 4, Capacity: []int64{10, 10, 10, 10, 5, 0}[r.IntN(6)]}
				room[c.Switch.Side][c.Switch.Index][c.Middle] = c.Capacity
				yield(c)
			}
		})
		fewest := middle + 1
		for choice := range 1 << (2 * edges) {
			left, used, fits := room, uint(0), true
			for i, c := range calls.Calls {
				m := choice >> (2 * i) & 3
				left[0][c.Ingress][m], left[1][c.Egress][m], used = left[0][c.Ingress][m]-c.Rate, left[1][c.Egress][m]-c.Rate, used|1<<m
				fits = fits && min(left[0][c.Ingress][m], left[1][c.Egress][m]) >= 0
			}
			if fits {
				fewest = min(fewest, bits.OnesCount(used))
			}
		}
		g := graph.FromCalls(calls)
		net := network.New(g, cabling, middle)
		for most := 1; most <= middle; most++ {
			if _, verdict := Routes(g, net, net.Capacity, most, search.NewBudget(t.Context(), 1e9)); (verdict == search.Found) != (most >= fewest) {
				t.Fatalf("seed %d: verdict %d on %d, and the optimum is %d", seed, verdict, most, fewest)
			}
		}
	}
}
