package reroute

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Step puts an edge on a route, or interrupts it with Unrouted.
type Step struct {
	Edge  int32
	Route network.Route
}

// A Moves is edges that go from some routes to others, which are within the limits. An edge is
// down at the start if it comes from Unrouted, and takes no part if it goes to that.
type Moves struct {
	Net      *network.Network
	Edges    []graph.Edge
	From, To network.Routes
	Limits   []int64
}

// A Plan is steps, and what they cost beyond one for each move.
type Plan struct {
	Steps       []Step
	Interrupted []int32
	Bystanders  int // edges that step aside and come back
}

func (p *Plan) compare(other *Plan) int {
	return cmp.Or(len(p.Interrupted)-len(other.Interrupted), p.Bystanders-other.Bystanders, len(p.Steps)-len(other.Steps))
}

// Plan returns the best of some orders that differ in their ties.
func (c *Moves) Plan() *Plan {
	const mostTries, mostWork = 64, 4_000_000
	start := &state{Moves: c, room: slices.Clone(c.Limits), incoming: make([]int64, len(c.Limits)), on: map[int32][]int32{}}
	for e, to := range c.To {
		if to != network.Unrouted && to != c.From[e] {
			start.pending = append(start.pending, int32(e))
			start.expect(int32(e), c.From[e], 1)
		}
	}
	for e, from := range c.From {
		for end := 0; end < 2 && from != network.Unrouted; end++ {
			start.room[from[end]] -= c.Edges[e].Weight
			if start.incoming[from[end]] > 0 {
				start.on[from[end]] = append(start.on[from[end]], int32(e))
			}
		}
	}
	var best *Plan
	for try := 0; try == 0 || try < min(mostTries, mostWork/(len(c.Limits)+len(start.pending)*c.Net.Middle)) && len(best.Steps) > len(start.pending); try++ {
		s := &state{
			Moves: c, room: slices.Clone(start.room), incoming: slices.Clone(start.incoming), on: start.on,
			pending: slices.Clone(start.pending), at: map[int32]network.Route{}, detours: map[int32]int{},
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

type state struct {
	*Moves
	room     []int64
	incoming []int64           // weight that is still to come onto each cable
	on       map[int32][]int32 // the edges that start on each cable that some move leads to
	pending  []int32           // edges that are not on their last route
	at       map[int32]network.Route
	detours  map[int32]int
	plan     Plan
}

func (s *state) route(edge int32) network.Route {
	if route, moved := s.at[edge]; moved {
		return route
	}
	return s.From[edge]
}

// expect adds to the incoming weight that of an edge which is on some route, so many times.
func (s *state) expect(edge int32, on network.Route, times int64) {
	for end, cable := range s.To[edge] {
		if cable != on[end] {
			s.incoming[cable] += times * s.Edges[edge].Weight
		}
	}
}

func (s *state) shift(edge int32, to network.Route) {
	from := s.route(edge)
	for end := range to {
		if from != network.Unrouted {
			s.room[from[end]] += s.Edges[edge].Weight
		}
		if to != network.Unrouted {
			s.room[to[end]] -= s.Edges[edge].Weight
		}
	}
	s.expect(edge, from, -1)
	s.expect(edge, to, 1)
	s.at[edge] = to
}

func (s *state) step(edge int32, to network.Route) {
	s.shift(edge, to)
	s.plan.Steps = append(s.plan.Steps, Step{edge, to})
}

// lacking returns a cable of an edge's last route that has no room for it yet, or -1.
func (s *state) lacking(edge int32) int32 {
	for end, cable := range s.To[edge] {
		if cable != s.route(edge)[end] && s.room[cable] < s.Edges[edge].Weight {
			return cable
		}
	}
	return -1
}

// harmless holds for a move that leaves room for all the others that are to come to its cables.
func (s *state) harmless(edge int32) bool {
	to, now := s.To[edge], s.route(edge)
	return (to[0] == now[0] || s.room[to[0]] >= s.incoming[to[0]]) && (to[1] == now[1] || s.room[to[1]] >= s.incoming[to[1]])
}

// moveAll makes the pending moves that pass a test, and reports whether there were any.
func (s *state) moveAll(may func(edge int32) bool) bool {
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
func (s *state) run() {
	for len(s.pending) > 0 {
		if !s.moveAll(s.harmless) && !s.moveAll(func(e int32) bool { return s.route(e) != network.Unrouted && s.lacking(e) < 0 }) && len(s.pending) > 0 && !s.makeWay() {
			s.interrupt()
		}
	}
}
