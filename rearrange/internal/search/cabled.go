package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Cabled is a local search on real cables. Improved hears counts of middle
// switches, or peaks as the load that would fill a whole link as far.
type Cabled struct {
	Local
	Net *network.Network
}

// reroute returns routes within the limits that start from the given ones, or nil if the budget ends first.
func (c *Cabled) reroute(start network.Routes, limits []int64, budget *Budget) network.Routes {
	c.Seed++
	return race(&c.Local, budget, func(seed uint64, own *Budget) network.Routes {
		if !own.spend(4*len(c.Graph.Edges) + len(limits)) {
			return nil
		}
		r := newRerouter(c.Graph, c.Net, start, limits, seed)
		if r.placeRest(own) && r.run(own) {
			return r.routes
		}
		return nil
	})
}

// patience is the steps that a first attempt is worth.
func (c *Cabled) patience() int64 { return int64(400 * (len(c.Graph.Edges) + c.Net.Middle)) }

// Repair removes all overload from routes, or returns nil.
func (c *Cabled) Repair(start network.Routes) network.Routes {
	// A small search can be caught in a corner, which a fresh start escapes.
	for patience := 64 * c.patience(); c.Budget.spend(1); patience += patience / 4 {
		if found := c.reroute(start, c.Net.Capacity, c.Budget.part(patience)); found != nil {
			return found
		}
	}
	return nil
}

// FewerMiddle takes one middle switch at a time out of use, until proper routes are
// down to goal or the budget ends. The lightest goes first. Unless all are alike, that
// may be the wrong one, so later attempts keep the widest, or a set near one of those.
func (c *Cabled) FewerMiddle(best network.Routes, goal int, allAlike bool) network.Routes {
	widths := make([]float64, c.Net.Middle)
	for cable, middle := range c.Net.MiddleOf {
		widths[middle] += float64(c.Net.Capacity[cable])
	}
	random := rand.New(rand.NewPCG(c.Seed, 0xfe3e4))
	carried, used := c.Net.Carried(c.Graph, best)
	for attempt, patience := 0, c.patience(); used > max(goal, 1) && c.Budget.spend(len(c.Net.Capacity)); attempt++ {
		merit := slices.Clone([2][]float64{carried, widths}[attempt%2])
		for range min(attempt/2, 1+random.IntN(2)) {
			a, b := random.IntN(len(merit)), random.IntN(len(merit))
			merit[a], merit[b] = merit[b], merit[a]
		}
		if allAlike {
			patience = c.Budget.left
		}
		limits := c.onlyBest(merit, used-1)
		if _, _, fits := c.Net.LeastMiddle(c.Graph, limits); !allAlike && !fits && c.Budget.spend(8*len(best)) {
			continue
		}
		found := c.reroute(best, limits, c.Budget.part(patience))
		if found == nil {
			patience = min(patience+patience/8, math.MaxInt64/4)
			continue
		}
		best, attempt = found, -1
		carried, used = c.Net.Carried(c.Graph, best)
		c.report(int64(used))
	}
	return best
}

// onlyBest returns limits that close all but so many middle switches.
func (c *Cabled) onlyBest(merit []float64, count int) []int64 {
	order := make([]int32, len(merit))
	for m := range order {
		order[m] = int32(m)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(merit[b], merit[a]) })
	open := make([]bool, len(merit))
	for _, m := range order[:count] {
		open[m] = true
	}
	limits := slices.Clone(c.Net.Capacity)
	for cable, middle := range c.Net.MiddleOf {
		if !open[middle] {
			limits[cable] = 0
		}
	}
	return limits
}

// Lighter is [Local.LowerPeak] for the highest load ÷ capacity.
func (c *Cabled) Lighter(best network.Routes, goal fabric.Share) network.Routes {
	best, _ = c.lighten(best, goal, func(start network.Routes, limits []int64, budget *Budget) (network.Routes, Verdict) {
		return c.reroute(start, limits, budget), Undecided
	})
	return best
}

// LighterWithin is [Cabled.Lighter] for routes that take at most so many edges from their homes.
// It reports whether it proved that none are lighter.
func (c *Cabled) LighterWithin(best network.Routes, goal fabric.Share, homes network.Routes, moves int, rounded bool) (network.Routes, bool) {
	return c.lighten(best, goal, func(start network.Routes, limits []int64, budget *Budget) (network.Routes, Verdict) {
		h := Homes{Routes: homes, Limits: limits, Start: start, Enough: moves}
		prover := NewProver(c.Graph, c.Net, h, rounded)
		if prover.LowerBound(budget.part(budget.left/8)) > moves {
			return nil, Impossible
		}
		found, verdict := prover.Within(moves, budget.part(budget.left/4))
		if verdict == Impossible || found != nil && !rounded {
			return found, verdict
		}
		local := *c
		local.Budget = budget
		found, c.Seed = local.Near(h), c.Seed+1
		if found == nil || h.Moves(found) > moves {
			return nil, Undecided
		}
		return found, Colorable
	})
}

// lighten bisects on the peak. It reports whether an attempt at anything lighter was refuted.
func (c *Cabled) lighten(best network.Routes, goal fabric.Share, try func(start network.Routes, limits []int64, budget *Budget) (network.Routes, Verdict)) (network.Routes, bool) {
	peak, patience, limits := c.Net.Peak(c.Graph, best), c.patience(), make([]int64, len(c.Net.Capacity))
	refuted := goal.Float()
	for hoped := refuted; peak.Compare(goal) > 0 && c.Budget.spend(len(best)+len(limits)); {
		target, justBelow := (hoped+peak.Float())/2, true
		// A gap under a 64th of the way is not worth bisecting, so the last attempt of a round is at any gain.
		gap := peak.Float() - hoped
		last := gap <= (peak.Float()-goal.Float())/64 || gap*float64(c.Graph.Capacity) < 1
		for cable, capacity := range c.Net.Capacity {
			below := peak.Of(capacity)
			if (fabric.Share{Load: below, Capacity: capacity}).Compare(peak) == 0 {
				below--
			}
			limits[cable] = below
			if aim := max(goal.Of(capacity), int64(min(target*float64(capacity), fabric.MaxLoad))); aim < below && !last {
				limits[cable], justBelow = aim, false
			}
		}
		switch found, verdict := try(best, limits, c.Budget.part(patience)); {
		case found != nil:
			best, peak = found, c.Net.Peak(c.Graph, found)
			c.report(peak.Of(c.Graph.Capacity))
		case justBelow && verdict == Impossible:
			return best, true
		case justBelow:
			hoped, patience = refuted, min(4*patience, math.MaxInt64/8)
		case verdict == Impossible:
			hoped, refuted = target, target
		default:
			hoped = target
		}
	}
	return best, false
}

// A Proof is the graph and the limits that refutations speak of. They differ from
// the search's own only where rates were rounded.
type Proof struct {
	Graph  *graph.Graph
	Limits []int64
}

// Decide is [Local.Settle] on real cables. Best is nil if no routes are known, and then start, which
// overloads, is repaired. It stops once routes use at most enough middle switches or that is
// refuted, and with enough 0 when they meet the bound. A bound above Net.Middle says that nothing fits.
func (c *Cabled) Decide(best, start network.Routes, lower, enough int, proof Proof, allAlike bool) (network.Routes, int) {
	used := func() int {
		if best == nil {
			return c.Net.Middle + 1
		}
		_, used := c.Net.Carried(c.Graph, best)
		return used
	}
	for turn := int64(firstTurn); used() > max(lower, enough) && c.Budget.spend(pollEvery+1); turn = min(2*turn, math.MaxInt64/4) {
		most, local := max(lower, enough), *c
		local.Budget, local.Seed = c.Budget.part(min(turn, c.Budget.left/2)), c.Seed+uint64(turn)
		if best == nil {
			best = local.Repair(start)
		}
		if best != nil {
			best = local.FewerMiddle(best, most, allAlike)
		}
		if used() <= most {
			break
		}
		if best == nil && enough == 0 { // whether anything fits comes first
			most = c.Net.Middle
		}
		found, verdict := enumerate(c.Graph, c.Net, c.Net.Capacity, most, c.Budget.part(turn))
		if verdict == Impossible && proof.Graph != c.Graph {
			_, verdict = enumerate(proof.Graph, c.Net, proof.Limits, most, c.Budget.part(turn))
		}
		switch {
		case found != nil:
			best = found
			c.report(int64(used()))
		case verdict == Impossible && (enough > 0 || most == c.Net.Middle):
			return best, most + 1
		case verdict == Impossible:
			lower, turn = most+1, turn/2
		}
	}
	return best, lower
}
