// Package cabled is the search on two tiers of real cables, each with a capacity of its own. Its [Kernel] lowers the
// fullest link or the switches in use, and [Level] then evens out the other links.
package cabled

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/complete"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Kernel is a [search.Settler] and a [search.Lightener] of routes.
type Kernel struct {
	Graph   *graph.Graph
	Net     *network.Network
	Regular bool         // all working middle switches are alike
	Proof   func() Proof // only [search.Settle] needs it
}

// A Proof is the graph and the limits that refutations speak of. They differ from
// the search's own only where rates were rounded.
type Proof struct {
	Graph  *graph.Graph
	Limits []int64
}

// Patience implements [search.Lightener].
func (k *Kernel) Patience() int64 { return search.Patience(len(k.Graph.Edges), k.Net.Middle) }

// Capacities has an entry for each cable.
func (k *Kernel) Capacities() []int64 { return k.Net.Capacity }

// Peak implements [search.Lightener].
func (k *Kernel) Peak(routes network.Routes) fabric.Share { return k.Net.Peak(k.Graph, routes) }

// Repair implements [search.Lightener].
func (k *Kernel) Repair(start network.Routes, limits []int64, seed uint64, budget *search.Budget) network.Routes {
	if !budget.Spend(4*len(k.Graph.Edges) + len(limits)) {
		return nil
	}
	r := NewRepairer(k.Graph, k.Net, start, limits, seed)
	if r.PlaceRest(budget) && r.Run(budget) {
		return r.Routes
	}
	return nil
}

// Used implements [search.Sizer].
func (k *Kernel) Used(routes network.Routes) int {
	if routes == nil {
		return k.Net.Middle + 1
	}
	_, used := k.Net.Carried(k.Graph, routes)
	return used
}

// Alike implements [search.Sizer].
func (k *Kernel) Alike() bool { return k.Regular }

// Shrink first does without the middle switch that carries least. Unless all are alike, that
// may be the wrong one, so after failures it keeps the widest, or a set near one of those two.
func (k *Kernel) Shrink(best network.Routes, failures int, seed uint64, budget *search.Budget) network.Routes {
	if !budget.Spend(len(k.Net.Capacity)) {
		return nil
	}
	if best == nil {
		return k.Repair(k.Net.Spread(budget.Context(), k.Graph, nil), k.Net.Capacity, seed, budget)
	}
	merit, used := k.Net.Carried(k.Graph, best)
	if failures%2 == 1 {
		merit = k.widths()
	}
	order, random := bestFirst(merit), rand.New(rand.NewPCG(seed, 0xfe3e4))
	for range min(failures/2, 1+random.IntN(2)) {
		a, b := random.IntN(len(order)), random.IntN(len(order))
		order[a], order[b] = order[b], order[a]
	}
	limits := k.only(order[:used-1])
	if !k.Regular {
		if _, _, fits := k.Net.LeastMiddle(k.Graph, limits); !fits {
			budget.Spend(8 * len(best))
			return nil
		}
	}
	return k.Repair(best, limits, seed, budget)
}

// widths returns the capacity of all cables at each middle switch.
func (k *Kernel) widths() []float64 {
	widths := make([]float64, k.Net.Middle)
	for cable, middle := range k.Net.MiddleOf {
		widths[middle] += float64(k.Net.Capacity[cable])
	}
	return widths
}

func bestFirst(merit []float64) []int32 {
	order := make([]int32, len(merit))
	for m := range order {
		order[m] = int32(m)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(merit[b], merit[a]) })
	return order
}

// only returns limits that close all but some middle switches.
func (k *Kernel) only(kept []int32) []int64 {
	open := make([]bool, k.Net.Middle)
	for _, m := range kept {
		open[m] = true
	}
	limits := slices.Clone(k.Net.Capacity)
	for cable, middle := range k.Net.MiddleOf {
		if !open[middle] {
			limits[cable] = 0
		}
	}
	return limits
}

// Rounded implements [search.Settler].
func (k *Kernel) Rounded() bool { return k.Proof().Graph != k.Graph }

// Complete returns a search that starts afresh at each call.
func (k *Kernel) Complete(most int, relaxed bool) search.Decider[network.Routes] {
	on := Proof{k.Graph, k.Net.Capacity}
	if relaxed {
		on = k.Proof()
	}
	if !complete.CanRoute(on.Graph, k.Net) {
		return nil
	}
	return func(budget *search.Budget) (network.Routes, search.Verdict) {
		return complete.Routes(on.Graph, k.Net, on.Limits, most, budget)
	}
}
