package cabled

import (
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

func TestSearchesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(testsize.Of(40, 400)) {
		c := tiny.New(seed)
		k := &Kernel{Graph: c.Graph, Net: c.Net, Proof: func() Proof { return Proof{c.Graph, c.Net.Capacity} }}
		all := c.All()
		fewest, lightest := k.Used(nil), all[0]
		for _, routes := range all {
			if c.Peak(routes) <= 1 {
				fewest = min(fewest, k.Used(routes))
			}
			if c.Peak(routes) < c.Peak(lightest) {
				lightest = routes
			}
		}
		newSearch := func() *search.Search { return &search.Search{Budget: search.NewBudget(t.Context(), 2_000_000)} }
		if found := search.Lighten(newSearch(), k, all[0], k.Peak(lightest)); c.Peak(found) != c.Peak(lightest) {
			t.Errorf("seed %d: a peak of %v, want %v", seed, c.Peak(found), c.Peak(lightest))
		}
		found := search.Fewer(newSearch(), k, network.Routes(nil), fewest)
		if k.Used(found) != fewest || found != nil && c.Peak(found) > 1 {
			t.Errorf("seed %d: %v, but the optimum is %d", seed, found, fewest)
		}
		if _, lower := search.Settle(newSearch(), k, found, 1, 0); lower != fewest {
			t.Errorf("seed %d: a bound of %d, want %d", seed, lower, fewest)
		}
	}
}

func TestUndoRestoresRoutesAndLoads(t *testing.T) {
	c := tiny.New(1)
	all := c.All()
	r := NewRepairer(c.Graph, c.Net, all[0], slices.Repeat([]int64{10}, len(c.Net.Capacity)), 1)
	r.Home = all[0]
	r.Record()
	for e, route := range all[len(all)-1] {
		r.Move(Placement{int32(e), route})
	}
	away := r.Away
	r.Undo()
	if away != len(all[0]) || r.Away != 0 || !slices.Equal(r.Routes, all[0]) {
		t.Errorf("%d were away, and %d still are: %v", away, r.Away, r.Routes)
	}
	for cable, load := range c.Net.Loads(c.Graph, all[0]) {
		if got := r.Load(int32(cable)); got != load {
			t.Errorf("cable %d carries %d, want %d", cable, got, load)
		}
	}
}

func TestRoundingIsNoProof(t *testing.T) {
	c := tiny.Thirds(34)
	k := &Kernel{Graph: c.Graph, Net: c.Net, Proof: func() Proof { return Proof{tiny.Thirds(33).Graph, c.Net.Capacity} }}
	s := &search.Search{Budget: search.NewBudget(t.Context(), 1_000_000)}
	if best, lower := search.Settle(s, k, network.Routes(nil), 1, 0); best != nil || lower != 1 {
		t.Errorf("%v, and a bound of %d", best, lower)
	}
}
