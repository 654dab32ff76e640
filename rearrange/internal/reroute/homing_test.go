package reroute

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

// newHomes leaves one edge of every other case without a home.
func newHomes(c tiny.Case, all []network.Routes, seed uint64) Homes {
	h := Homes{Graph: c.Graph, Net: c.Net, Limits: c.Net.Capacity, Routes: slices.Clone(all[int(7*seed)%len(all)])}
	if seed%2 == 0 {
		h.Routes[0] = network.Unrouted
	}
	return h
}

func TestFewestMovesAgainstBruteForce(t *testing.T) {
	reached := 0
	for seed := range uint64(150) {
		c := tiny.New(seed)
		all := c.All()
		h := newHomes(c, all, seed)
		fewest := math.MaxInt
		for _, routes := range all {
			if c.Peak(routes) <= 1 {
				fewest = min(fewest, h.Moves(routes))
			}
		}
		budget := search.NewBudget(t.Context(), 10_000_000)
		prover := NewProver(h)
		if least := prover.LowerBound(budget); least > fewest {
			t.Errorf("seed %d: a bound of %d, but the optimum is %d", seed, least, fewest)
		} else if least == fewest && least > 0 {
			reached++
		}
		for moves := range len(h.Routes) + 1 {
			found, verdict := prover.Within(moves, budget)
			isRight := verdict == search.Impossible
			if moves >= fewest {
				isRight = c.Peak(found) <= 1 && h.Moves(found) <= moves
			}
			if !isRight {
				t.Errorf("seed %d: verdict %d on %d moves, and the optimum is %d", seed, verdict, moves, fewest)
			}
		}
		if fewest == math.MaxInt {
			continue
		}
		h.Enough = fewest
		if found := Near(&search.Search{Budget: budget}, h); c.Peak(found) > 1 || h.Moves(found) != fewest {
			t.Errorf("seed %d: %v, but the optimum is %d", seed, found, fewest)
		}
	}
	if reached < 48 {
		t.Errorf("the bound reached only %d optima", reached)
	}
}

func TestWhatOneMoveBuysAgainstBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		c := tiny.New(seed)
		all := c.All()
		h := newHomes(c, all, seed)
		lightest := math.Inf(1)
		for _, routes := range all {
			if h.Moves(routes) <= 1 {
				lightest = min(lightest, c.Peak(routes))
			}
		}
		s, k := &search.Search{Budget: search.NewBudget(t.Context(), 1_000_000)}, &cabled.Kernel{Graph: c.Graph, Net: c.Net}
		found, proved := search.LightenBy(s, k, c.Net.SpreadRest(context.Background(), c.Graph, h.Routes), fabric.Share{Capacity: 1}, Within(h, 1))
		if c.Peak(found) != lightest || h.Moves(found) > 1 || !proved {
			t.Errorf("seed %d: %v, proved %v, but the optimum is %v", seed, c.Peak(found), proved, lightest)
		}
	}
}

func TestRoundingIsNoProof(t *testing.T) {
	c := tiny.Thirds(34)
	for rounded, want := range map[bool]search.Verdict{false: search.Impossible, true: search.Found} {
		prover := NewProver(Homes{Graph: c.Graph, Net: c.Net, Routes: c.All()[0], Limits: c.Net.Capacity, Rounded: rounded})
		if _, verdict := prover.Within(0, search.NewBudget(t.Context(), 1000)); verdict != want {
			t.Errorf("rounded %v: verdict %d", rounded, verdict)
		}
	}
}
