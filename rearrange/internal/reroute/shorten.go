package reroute

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// Tuning, from runs on fabrics that are nine tenths full. Costs are in typical edge weights.
const (
	moveCost       = 0.5
	chainSurcharge = 1
	openingNoise   = 2
	longestChain   = 12
	chainsPerRound = 10 // and then one knot is untied
	largestKnot    = 10
	knotSteps      = 200_000
	polishPerEdge  = 10 // chains
	mostToPolish   = 4  // moves, above what the knot had
)

// A shortener brings edges back home. Between one chain or knot and the next, no cable is overloaded,
// and no more edges are away than before: a change that breaks either is undone.
// An edge is loose while it is away, or if it has no home.
type shortener struct {
	*cabled.Repairer
	loose  []int32   // and perhaps some that no longer are
	exiles [][]int32 // of each cable: those of them whose home it is
	listed []bool
}

func (r *shortener) isLoose(edge int32) bool { return r.Routes[edge] != r.Home[edge] }

func (r *shortener) list(edge int32) {
	if r.listed[edge] || !r.isLoose(edge) {
		return
	}
	r.listed[edge] = true
	r.loose = append(r.loose, edge)
	for _, cable := range r.Home[edge] {
		if cable >= 0 {
			r.exiles[cable] = append(r.exiles[cable], edge)
		}
	}
}

func (r *shortener) listAll(steps []cabled.Placement) {
	for _, s := range steps {
		r.list(s.Edge)
	}
}

// pick returns a loose edge at random. There is one.
func (r *shortener) pick() int32 {
	for {
		i := r.Below(len(r.loose))
		e := r.loose[i]
		if r.isLoose(e) {
			return e
		}
		r.listed[e] = false
		r.loose[i] = r.loose[len(r.loose)-1]
		r.loose = r.loose[:len(r.loose)-1]
		for _, cable := range r.Home[e] {
			r.exiles[cable] = slices.DeleteFunc(r.exiles[cable], func(exile int32) bool { return exile == e })
		}
	}
}

func (r *shortener) shorten(s *search.Search, h Homes) network.Routes {
	r.exiles, r.listed = make([][]int32, len(r.Links)), make([]bool, len(r.Routes))
	for e := range r.Routes {
		r.list(int32(e))
	}
	for before := math.MaxInt; r.Away < before; {
		before = r.Away
		for _, e := range r.loose {
			r.sendHome(e)
		}
	}
	r.calm()
	enough := max(h.Enough, 0)
	fewest := math.MaxInt
	for round := 0; r.Away > enough && s.Budget.Spend(1); round++ {
		if h.Quick && round > len(r.loose)/8 {
			break
		}
		if r.Away < fewest {
			fewest = r.Away
			s.Report(float64(fewest))
		}
		for i := 0; i < chainsPerRound && r.Away > enough; i++ {
			s.Budget.Spend(r.tryChain(r.pick()))
		}
		if r.Away > enough && !h.Quick {
			r.untie(r.knotAround(r.pick()), s.Budget)
		}
	}
	return r.Routes
}

// calm sets the prices for chains, in which every overloaded cable counts alike.
func (r *shortener) calm() {
	for i := range r.Links {
		r.Links[i].Urgency = 1
	}
	r.Surcharge, r.MoveCost = int64(chainSurcharge*r.Typical), moveCost*r.Typical
}

// sendHome does so if there is room.
func (r *shortener) sendHome(edge int32) {
	home, now := r.Home[edge], r.Routes[edge]
	if home == network.Unrouted || home == now || r.Held[edge] {
		return
	}
	for end, cable := range home {
		if cable != now[end] && r.Links[cable].Excess+r.Edges[edge].Weight > 0 {
			return
		}
	}
	r.Move(cabled.Placement{Edge: edge, Route: home})
}

// tryChain sends an edge home or elsewhere, and pushes the overload on until it finds room, moving
// no edge twice. It leaves what it kept in the journal, and returns the steps that it took.
func (r *shortener) tryChain(first int32) (steps int) {
	before, left := r.Away, r.Routes[first]
	r.Record()
	s, steps := r.opening(first)
	r.Move(s)
	if r.Below(4) == 0 { // those that it displaced may fit only together
		for _, exile := range slices.Concat(r.exiles[left[0]], r.exiles[left[1]]) {
			if exile != first && r.isLoose(exile) {
				r.Move(cabled.Placement{Edge: exile, Route: r.Home[exile]})
			}
		}
	}
	for done, length := 0, 0; ; length++ {
		done = r.holdFrom(done)
		movesToCome := (len(r.Overloaded) + 1) / 2 // a move relieves at most two cables
		if movesToCome == 0 || length == longestChain || r.Away+movesToCome > before+1 {
			break
		}
		t, spent := r.BestTrade(int32(r.RandomOverloaded()), math.MaxFloat64)
		steps += spent
		r.Make(t)
	}
	for _, s := range r.Journal {
		r.Held[s.Edge] = false
	}
	if len(r.Overloaded) > 0 || r.Away > before {
		r.Undo()
	}
	r.listAll(r.Journal)
	return steps
}

// holdFrom holds the edges of the journal from some step on, and lets exiles into the room that they left.
func (r *shortener) holdFrom(done int) int {
	for ; done < len(r.Journal); done++ { // which grows
		r.Held[r.Journal[done].Edge] = true
		for _, cable := range r.Journal[done].Route {
			for _, exile := range r.exiles[cable] {
				r.sendHome(exile)
			}
		}
	}
	return done
}

// opening returns a step for a loose edge: home, or to a route that would be little overloaded.
func (r *shortener) opening(edge int32) (best cabled.Placement, steps int) {
	e, now := r.Edges[edge], r.Routes[edge]
	if r.Home[edge] != network.Unrouted && r.Below(2) == 0 {
		return cabled.Placement{Edge: edge, Route: r.Home[edge]}, search.SampleSize
	}
	end, near, far := r.Net.SparserEnd(e)
	first, last := r.Net.At(near)
	best, least := cabled.Placement{Edge: edge, Route: now}, math.Inf(1)
	for to := first; to < last; to++ {
		s, rise := r.Send(search.Member{Weight: e.Weight, Edge: edge, Far: far}, end, to)
		rise += r.Rise(to, e.Weight) + float64(openingNoise*r.Typical*float64(r.Below(1024))/1024)
		if rise < least && to != now[end] {
			best, least = s, rise
		}
	}
	return best, search.SampleSize + int(last-first)
}

// knotAround gathers loose edges that have taken each other's places.
func (r *shortener) knotAround(edge int32) []int32 {
	knot := []int32{edge}
	add := func(other int32) {
		if r.isLoose(other) && !slices.Contains(knot, other) {
			knot = append(knot, other)
		}
	}
	for i := 0; i < len(knot) && len(knot) < largestKnot; i++ {
		for _, cable := range r.Routes[knot[i]] {
			for _, exile := range r.exiles[cable] {
				add(exile)
			}
		}
		for _, cable := range r.Home[knot[i]] {
			for j := 0; cable >= 0 && j < len(r.Members[cable]); j++ {
				add(r.Members[cable][j].Edge)
			}
		}
	}
	return knot
}

// untie takes a knot's moves back, removes the overload afresh, and shortens that by chains.
func (r *shortener) untie(knot []int32, budget *search.Budget) {
	before := r.Away
	r.Record()
	for _, e := range knot {
		if r.Home[e] != network.Unrouted {
			r.Move(cabled.Placement{Edge: e, Route: r.Home[e]})
		}
	}
	for _, e := range knot {
		if r.Home[e] == network.Unrouted {
			s, _ := r.opening(e)
			r.Move(s)
		}
	}
	r.SetPhase(0)
	solved := r.Run(budget.Part(knotSteps))
	r.calm()
	budget.Spend(len(r.Links) / 4)
	kept := slices.Clone(r.Journal)
	if solved {
		kept = r.polish(kept, before, budget)
	}
	if !solved || r.Away > before {
		r.Journal = kept
		r.Undo()
		r.listAll(kept)
	}
}

// polish tries chains from the edges that a journal left loose, until no more are away than before.
// It returns the journal with their steps added.
func (r *shortener) polish(journal []cabled.Placement, before int, budget *search.Budget) []cabled.Placement {
	r.listAll(journal)
	var touched []int32
	for _, s := range journal {
		if r.isLoose(s.Edge) {
			touched = append(touched, s.Edge)
		}
	}
	slices.Sort(touched)
	touched = slices.Compact(touched)
	for range polishPerEdge * len(touched) {
		if extra := r.Away - before; extra <= 0 || extra > mostToPolish {
			break
		}
		if e := touched[r.Below(len(touched))]; r.isLoose(e) {
			budget.Spend(r.tryChain(e))
			journal = append(journal, r.Journal...)
		}
	}
	return journal
}
