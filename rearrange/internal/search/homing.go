package search

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/network"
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

// A homing brings edges back home, and never keeps a change that overloads or adds moves.
// An edge is loose while it is away, or if it has no home.
type homing struct {
	*rerouter
	loose  []int32   // and perhaps some that no longer are
	exiles [][]int32 // of each cable: those of them whose home it is
	listed []bool
}

func (r *homing) isLoose(edge int32) bool { return r.routes[edge] != r.home[edge] }

func (r *homing) list(edge int32) {
	if r.listed[edge] || !r.isLoose(edge) {
		return
	}
	r.listed[edge], r.loose = true, append(r.loose, edge)
	for _, cable := range r.home[edge] {
		if cable >= 0 {
			r.exiles[cable] = append(r.exiles[cable], edge)
		}
	}
}

func (r *homing) listAll(steps []step) {
	for _, s := range steps {
		r.list(s.edge)
	}
}

// pick returns a loose edge at random. There is one.
func (r *homing) pick() int32 {
	for {
		i := r.below(len(r.loose))
		e := r.loose[i]
		if r.isLoose(e) {
			return e
		}
		r.listed[e], r.loose[i], r.loose = false, r.loose[len(r.loose)-1], r.loose[:len(r.loose)-1]
		for _, cable := range r.home[e] {
			r.exiles[cable] = slices.DeleteFunc(r.exiles[cable], func(exile int32) bool { return exile == e })
		}
	}
}

func (r *homing) shorten(c *Cabled, h Homes) network.Routes {
	r.exiles, r.listed = make([][]int32, len(r.links)), make([]bool, len(r.routes))
	for e := range r.routes {
		r.list(int32(e))
	}
	for before := math.MaxInt; r.away < before; {
		before = r.away
		for _, e := range r.loose {
			r.sendHome(e)
		}
	}
	r.calm()
	enough := max(h.Enough, 0)
	for round, fewest := 0, math.MaxInt; r.away > enough && c.Budget.spend(1) && (!h.Quick || round <= len(r.loose)/8); round++ {
		if r.away < fewest {
			fewest = r.away
			c.report(int64(fewest))
		}
		for i := 0; i < chainsPerRound && r.away > enough; i++ {
			c.Budget.spend(r.tryChain(r.pick()))
		}
		if r.away > enough && !h.Quick {
			r.untie(r.knotAround(r.pick()), c.Budget)
		}
	}
	return r.routes
}

// calm sets the prices for chains, in which every overloaded cable counts alike.
func (r *homing) calm() {
	for i := range r.links {
		r.links[i].urgency = 1
	}
	r.surcharge, r.moveCost = int64(chainSurcharge*r.typical), moveCost*r.typical
}

// sendHome does so if there is room.
func (r *homing) sendHome(edge int32) {
	home, now := r.home[edge], r.routes[edge]
	if home == network.Unrouted || home == now || r.held[edge] {
		return
	}
	for end, cable := range home {
		if cable != now[end] && r.links[cable].excess+r.edges[edge].Weight > 0 {
			return
		}
	}
	r.move(step{edge, home})
}

// tryChain sends an edge home or elsewhere, and pushes the overload on until it finds room, moving
// no edge twice. It leaves what it kept in the journal, and returns the steps that it took.
func (r *homing) tryChain(first int32) (steps int) {
	before, left := r.away, r.routes[first]
	r.record()
	s, steps := r.opening(first)
	r.move(s)
	if r.below(4) == 0 { // those that it displaced may fit only together
		for _, exile := range slices.Concat(r.exiles[left[0]], r.exiles[left[1]]) {
			if exile != first && r.isLoose(exile) {
				r.move(step{exile, r.home[exile]})
			}
		}
	}
	for done, length := 0, 0; ; length++ {
		done = r.holdFrom(done)
		// A move relieves at most two cables.
		if len(r.overloaded) == 0 || length == longestChain || r.away+(len(r.overloaded)+1)/2 > before+1 {
			break
		}
		t, spent := r.bestTrade(int32(r.randomOverloaded()), math.MaxFloat64)
		steps += spent
		r.trade(t)
	}
	for _, s := range r.journal {
		r.held[s.edge] = false
	}
	if len(r.overloaded) > 0 || r.away > before {
		r.undo()
	}
	r.listAll(r.journal)
	return steps
}

// holdFrom holds the edges of the journal from some step on, and lets exiles into the room that they left.
func (r *homing) holdFrom(done int) int {
	for ; done < len(r.journal); done++ { // which grows
		r.held[r.journal[done].edge] = true
		for _, cable := range r.journal[done].route {
			for _, exile := range r.exiles[cable] {
				r.sendHome(exile)
			}
		}
	}
	return done
}

// opening returns a step for a loose edge: home, or to a route that would be little overloaded.
func (r *homing) opening(edge int32) (best step, steps int) {
	e, now := r.edges[edge], r.routes[edge]
	if r.home[edge] != network.Unrouted && r.below(2) == 0 {
		return step{edge, r.home[edge]}, sampleSize
	}
	end, near, far := r.net.Narrower(e)
	first, last := r.net.At(near)
	best, least := step{edge, now}, math.Inf(1)
	for to := first; to < last; to++ {
		s, rise := r.send(member{e.Weight, edge, far}, end, to)
		rise += r.rise(to, e.Weight) + float64(openingNoise*r.typical*float64(r.below(1024))/1024)
		if rise < least && to != now[end] {
			best, least = s, rise
		}
	}
	return best, sampleSize + int(last-first)
}

// knotAround gathers loose edges that have taken each other's places.
func (r *homing) knotAround(edge int32) []int32 {
	knot := []int32{edge}
	add := func(other int32) {
		if r.isLoose(other) && !slices.Contains(knot, other) {
			knot = append(knot, other)
		}
	}
	for i := 0; i < len(knot) && len(knot) < largestKnot; i++ {
		for _, cable := range r.routes[knot[i]] {
			for _, exile := range r.exiles[cable] {
				add(exile)
			}
		}
		for _, cable := range r.home[knot[i]] {
			for j := 0; cable >= 0 && j < len(r.members[cable]); j++ {
				add(r.members[cable][j].edge)
			}
		}
	}
	return knot
}

// untie takes a knot's moves back, removes the overload afresh, and shortens that by chains.
func (r *homing) untie(knot []int32, budget *Budget) {
	before := r.away
	r.record()
	for _, e := range knot {
		if r.home[e] != network.Unrouted {
			r.move(step{e, r.home[e]})
		}
	}
	for _, e := range knot {
		if r.home[e] == network.Unrouted {
			s, _ := r.opening(e)
			r.move(s)
		}
	}
	r.setPhase(0)
	solved := r.run(budget.part(knotSteps))
	r.calm()
	budget.spend(len(r.links) / 4)
	kept := slices.Clone(r.journal)
	if solved {
		r.listAll(kept)
		var touched []int32
		for _, s := range kept {
			if r.isLoose(s.edge) {
				touched = append(touched, s.edge)
			}
		}
		slices.Sort(touched)
		touched = slices.Compact(touched)
		for try := 0; try < polishPerEdge*len(touched) && r.away > before && r.away <= before+mostToPolish; try++ {
			if e := touched[r.below(len(touched))]; r.isLoose(e) {
				budget.spend(r.tryChain(e))
				kept = append(kept, r.journal...)
			}
		}
	}
	if !solved || r.away > before {
		r.journal = kept
		r.undo()
		r.listAll(kept)
	}
}
