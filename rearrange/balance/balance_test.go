package balance_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/balance"
)

func proportions(weights ...int64) []*big.Rat {
	var shares []*big.Rat
	for _, w := range weights {
		shares = append(shares, big.NewRat(w, 1))
	}
	return shares
}

// randomGraph has so many vertices on each side, or in all if it is general.
func randomGraph(random *rand.Rand, vertices int32, edges int, general bool) *fabric.CallSet {
	g := &fabric.CallSet{Capacity: 1, General: general}
	for len(g.Calls) < edges {
		if u, v := random.Int32N(vertices), random.Int32N(vertices); u != v || !general {
			g.Calls = append(g.Calls, fabric.Call{Ingress: u, Egress: v, Rate: 1})
		}
	}
	return g
}

// deviation recounts with small integers and maps, apart from Measure.
func deviation(g *fabric.CallSet, weights []int64, parts []int32) (above, below int) {
	var total int64
	for _, w := range weights {
		total += w
	}
	at := map[fabric.Switch][]int32{}
	for e, c := range g.Calls {
		second := fabric.Switch{Side: fabric.Egress, Index: c.Egress}
		if g.General {
			second.Side = fabric.Ingress
		}
		for _, v := range []fabric.Switch{{Index: c.Ingress}, second} {
			at[v] = append(at[v], parts[e])
		}
	}
	for _, own := range at {
		counts := make([]int64, len(weights))
		for _, part := range own {
			counts[part]++
		}
		for i, w := range weights {
			wanted := w * int64(len(own))
			above = max(above, int(counts[i]-(wanted+total-1)/total))
			below = max(below, int(wanted/total-counts[i]))
		}
	}
	return above, below
}

func decompose(t *testing.T, g *fabric.CallSet, weights []int64, bound balance.Bound) *balance.Decomposition {
	t.Helper()
	d, err := balance.Decompose(t.Context(), g, balance.Options{Shares: proportions(weights...), Bound: bound})
	if err != nil {
		t.Fatalf("%d edges, shares %v, bound %d: %v", len(g.Calls), weights, bound, err)
	}
	if above, below := deviation(g, weights, d.Parts); above != d.Above || below != d.Below {
		t.Fatalf("reported %+v, recounted %d above and %d below", d.Deviation, above, below)
	}
	for _, got := range []balance.Deviation{d.BeforeSwaps, d.Deviation} {
		kept := [...]bool{got.Above <= 2 && got.Below <= 2, got.Above <= 1, got.Below <= 1}
		if !kept[bound] {
			t.Fatalf("%+v breaks bound %d", got, bound)
		}
	}
	return d
}

var bounds = []balance.Bound{balance.Both, balance.Upper, balance.Lower}

func TestTheorems4And5(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	for range 400 {
		// Few vertices make parallel edges and odd cycles; some shares are tiny; parts may outnumber edges.
		g := randomGraph(random, 2+random.Int32N(12), random.IntN(1<<random.IntN(10)), random.IntN(2) == 0)
		weights := make([]int64, 1+random.IntN(12))
		for i := range weights {
			weights[i] = 1 + random.Int64N([]int64{3, 20, 80_000_000_000}[random.IntN(2+len(weights)%2)])
		}
		for _, bound := range bounds {
			decompose(t, g, weights, bound)
		}
	}
}

func TestConjecture3WhereItIsKnown(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		g := randomGraph(random, 1+random.Int32N(15), random.IntN(300), false)
		twoParts := []int64{1 + random.Int64N(50), 1 + random.Int64N(50)}
		equalShares := slices.Repeat([]int64{1}, 1+random.IntN(9))
		for _, weights := range [][]int64{twoParts, equalShares} {
			for _, bound := range bounds {
				if d := decompose(t, g, weights, bound); !d.MeetsConjecture() {
					t.Fatalf("shares %v: %+v", weights, d.Deviation)
				}
			}
		}
	}
}

func TestOddCyclesCannotBeHalved(t *testing.T) {
	for _, length := range []int32{3, 5, 101} {
		g := &fabric.CallSet{General: true}
		for v := range length {
			g.Calls = append(g.Calls, fabric.Call{Ingress: v, Egress: (v + 1) % length})
		}
		for _, bound := range bounds {
			if got := decompose(t, g, []int64{1, 1}, bound).Deviation; got != (balance.Deviation{Above: 1, Below: 1, Outside: 2}) {
				t.Errorf("cycle of %d: %+v, want one vertex off", length, got)
			}
		}
	}
}

func TestTotalsFollowTheShares(t *testing.T) {
	disjoint, sizes := &fabric.CallSet{}, [3]int{}
	for v := range int32(700) {
		disjoint.Calls = append(disjoint.Calls, fabric.Call{Ingress: v, Egress: v})
	}
	for _, part := range decompose(t, disjoint, []int64{4, 2, 1}, balance.Both).Parts {
		sizes[part]++
	}
	if sizes != [3]int{400, 200, 100} {
		t.Error(sizes)
	}
}

func TestBadInput(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 1)), 5000, 20_000, false)
	for want, shares := range map[string][]*big.Rat{
		"share 2 is zero":     proportions(1, 0),
		"share 1 is negative": proportions(-1, 2),
		"sum to 0.9":          {big.NewRat(1, 2), big.NewRat(2, 5)},
		"from 1 to":           nil,
		"denominator":         proportions(1, 1e13),
		"vertices × parts":    slices.Repeat(proportions(1), 100),
	} {
		if _, err := balance.Decompose(t.Context(), g, balance.Options{Shares: shares}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	loop := &fabric.CallSet{General: true, Calls: []fabric.Call{{Ingress: 1, Egress: 1}}}
	if _, err := balance.Decompose(t.Context(), loop, balance.Options{Shares: proportions(1)}); err == nil {
		t.Error("a loop was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := balance.Decompose(ctx, g, balance.Options{Shares: proportions(1, 2)}); !errors.Is(err, context.Canceled) {
		t.Errorf("canceled: %v", err)
	}
}

func ExampleDecompose() {
	// Seven calls between one pair of switches, shared among three planes.
	edges := &fabric.CallSet{Calls: make([]fabric.Call, 7)}
	shares := []*big.Rat{big.NewRat(4, 7), big.NewRat(2, 7), big.NewRat(1, 7)}
	d, err := balance.Decompose(context.Background(), edges, balance.Options{Shares: shares})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(slices.Sorted(slices.Values(d.Parts)), d.MeetsConjecture())
	// Output: [0 0 0 0 1 1 2] true
}

func BenchmarkDecompose(b *testing.B) {
	shares := proportions(29, 23, 17, 13, 7, 5, 3, 2)
	for _, size := range []struct {
		vertices int32
		edges    int
		general  bool
	}{{200, 20_000, false}, {200, 200_000, false}, {200, 20_000, true}, {1000, 100_000, false}, {3000, 300_000, false}, {12_500, 1_250_000, false}} {
		perSide := size.vertices / 2
		if size.general {
			perSide = size.vertices
		}
		g := randomGraph(rand.New(rand.NewPCG(1, 1)), perSide, size.edges, size.general)
		for bound, name := range balance.BoundNames() {
			b.Run(fmt.Sprintf("%+v/%s", size, name), func(b *testing.B) {
				for b.Loop() {
					d, err := balance.Decompose(b.Context(), g, balance.Options{Shares: shares, Bound: balance.Bound(bound)})
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(d.BeforeSwaps.Outside), "outside-before")
					b.ReportMetric(float64(d.Outside), "outside-after")
				}
			})
		}
	}
}

func TestUnknownBound(t *testing.T) {
	edges, half := &fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Rate: 1}}}, big.NewRat(1, 2)
	if _, err := balance.Decompose(t.Context(), edges, balance.Options{Shares: []*big.Rat{half, half}, Bound: 7}); err == nil {
		t.Error("bound 7 was accepted")
	}
}
