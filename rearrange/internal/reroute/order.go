package reroute

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Route is a call's cables, on two tiers or on three. One that it lacks is -1, and a call that is down lacks the first.
type Route interface{ ~[2]int32 | ~[4]int32 }

func isDown[R Route](r R) bool { return r[0] < 0 }

func down[R Route]() (r R) {
	for leg := range len(r) {
		r[leg] = -1
	}
	return r
}

func cablesOf[R Route](r R) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for leg := range len(r) {
			if r[leg] >= 0 && !yield(r[leg]) {
				return
			}
		}
	}
}

func has[R Route](r R, cable int32) bool {
	for leg := range len(r) {
		if r[leg] == cable {
			return true
		}
	}
	return false
}

// A Step puts an edge on a route, or takes it down.
type Step[R Route] struct {
	Edge  int32
	Route R
}

// Moves are edges that go from some routes to others, which are within the limits. An edge is
// down at the start if it comes from no route, and takes no part if it goes to none.
type Moves[R Route] struct {
	Rates    []int64
	From, To []R
	Limits   []int64
	Choices  int // about how many routes an edge has

	// Roomiest returns the route of an edge whose cables are all open and have the most to spare, if there is one.
	Roomiest func(edge int32, spare func(cable int32) (room int64, isOpen bool)) R
}

// A Plan is steps, and what they cost beyond one for each move.
type Plan[R Route] struct {
	Steps       []Step[R]
	Interrupted []int32
	Bystanders  int // edges that step aside and come back
}

// AppendSteps appends them as the verifier takes them, given the call that each edge is.
func (p *Plan[R]) AppendSteps(steps []fabric.Step, calls []int32, pathOf func(R) fabric.Path) []fabric.Step {
	for _, s := range p.Steps {
		step := fabric.Step{Call: int(calls[s.Edge]), Path: fabric.Path{Middle: fabric.Interrupted}}
		if !isDown(s.Route) {
			step.Path = pathOf(s.Route)
		}
		steps = append(steps, step)
	}
	return steps
}

func (p *Plan[R]) compare(other *Plan[R]) int {
	return cmp.Or(len(p.Interrupted)-len(other.Interrupted), p.Bystanders-other.Bystanders, len(p.Steps)-len(other.Steps))
}

// Plan returns the best of some orders that differ in their ties.
func (c *Moves[R]) Plan() *Plan[R] {
	const mostTries, mostWork = 64, 4_000_000
	start := &state[R]{Moves: c, room: slices.Clone(c.Limits), incoming: make([]int64, len(c.Limits)), on: map[int32][]int32{}}
	for e, to := range c.To {
		if !isDown(to) && to != c.From[e] {
			start.pending = append(start.pending, int32(e))
			start.expect(int32(e), c.From[e], 1)
		}
	}
	for e, from := range c.From {
		for cable := range cablesOf(from) {
			start.room[cable] -= c.Rates[e]
			if start.incoming[cable] > 0 {
				start.on[cable] = append(start.on[cable], int32(e))
			}
		}
	}
	var best *Plan[R]
	for try := 0; try == 0 || try < min(mostTries, mostWork/max(1, len(c.Limits)+len(start.pending)*c.Choices)) && len(best.Steps) > len(start.pending); try++ {
		s := &state[R]{
			Moves: c, room: slices.Clone(start.room), incoming: slices.Clone(start.incoming), on: start.on,
			pending: slices.Clone(start.pending), at: map[int32]R{}, detours: map[int32]int{},
		}
		if try > 0 {
			rand.New(rand.NewPCG(uint64(try), 0x91a)).Shuffle(len(s.pending), func(i, j int) { s.pending[i], s.pending[j] = s.pending[j], s.pending[i] })
		}
		s.run()
		if best == nil || s.plan.compare(best) < 0 {
			best = &s.plan
		}
	}
	return best
}

type state[R Route] struct {
	*Moves[R]
	room     []int64
	incoming []int64           // weight that is still to come onto each cable
	on       map[int32][]int32 // the edges that start on each cable that some move leads to
	pending  []int32           // edges that are not on their last route
	at       map[int32]R
	detours  map[int32]int
	plan     Plan[R]
}

func (s *state[R]) route(edge int32) R {
	if route, moved := s.at[edge]; moved {
		return route
	}
	return s.From[edge]
}

// expect adds to the incoming weight that of an edge which is on some route, so many times.
func (s *state[R]) expect(edge int32, on R, times int64) {
	for cable := range cablesOf(s.To[edge]) {
		if !has(on, cable) {
			s.incoming[cable] += times * s.Rates[edge]
		}
	}
}

func (s *state[R]) shift(edge int32, to R) {
	from := s.route(edge)
	for cable := range cablesOf(from) {
		s.room[cable] += s.Rates[edge]
	}
	for cable := range cablesOf(to) {
		s.room[cable] -= s.Rates[edge]
	}
	s.expect(edge, from, -1)
	s.expect(edge, to, 1)
	s.at[edge] = to
}

func (s *state[R]) step(edge int32, to R) {
	s.shift(edge, to)
	s.plan.Steps = append(s.plan.Steps, Step[R]{edge, to})
}

// lacking returns a cable of an edge's last route that has no room for it yet, or -1.
func (s *state[R]) lacking(edge int32) int32 {
	for cable := range cablesOf(s.To[edge]) {
		if !has(s.route(edge), cable) && s.room[cable] < s.Rates[edge] {
			return cable
		}
	}
	return -1
}

// harmless holds for a move that leaves room for all the others that are to come to its cables.
func (s *state[R]) harmless(edge int32) bool {
	for cable := range cablesOf(s.To[edge]) {
		if s.room[cable] < s.incoming[cable] && !has(s.route(edge), cable) {
			return false
		}
	}
	return true
}

// moveAll makes the pending moves that pass a test, and reports whether there were any.
func (s *state[R]) moveAll(may func(edge int32) bool) bool {
	steps := len(s.plan.Steps)
	s.pending = slices.DeleteFunc(s.pending, func(edge int32) bool {
		if s.route(edge) != s.To[edge] && may(edge) {
			s.step(edge, s.To[edge])
		}
		return s.route(edge) == s.To[edge]
	})
	return len(s.plan.Steps) > steps
}

// run leaves the edges that are down until they are in nobody's way. Once all others have arrived, they are not.
func (s *state[R]) run() {
	for len(s.pending) > 0 {
		if !s.moveAll(s.harmless) && !s.moveAll(func(e int32) bool { return !isDown(s.route(e)) && s.lacking(e) < 0 }) && len(s.pending) > 0 && !s.makeWay() {
			s.interrupt()
		}
	}
}

// OnTwoTiers returns the moves of some edges in a network, at their weights.
func OnTwoTiers(net *network.Network, edges []graph.Edge, from, to network.Routes, limits []int64) *Moves[network.Route] {
	m := &Moves[network.Route]{Rates: make([]int64, len(edges)), From: from, To: to, Limits: limits, Choices: net.Middle}
	for e, edge := range edges {
		m.Rates[e] = edge.Weight
	}
	m.Roomiest = func(e int32, spare func(int32) (int64, bool)) network.Route { return net.Roomiest(edges[e], spare) }
	return m
}
