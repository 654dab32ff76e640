// Package rearrange assigns calls to the middle switches of a Clos fabric.
//
// It maps a call set to a weighted multigraph, colors the edges by one of its
// [Strategies] or by a [Strategy] of the caller's own, and passes
// the result through [fabric.Verify] before returning it.
package rearrange

import (
	"sync"
	"sync/atomic"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A Problem is a call set, prepared once for any number of routings. It is safe
// for concurrent use.
type Problem struct {
	calls *fabric.CallSet
	graph *graph.Graph

	// proof is the graph that lower bounds and refutations speak of. Where rates
	// were rounded up it has them rounded down, so no bound rests on the rounding.
	proof *graph.Graph
	bound func() (middle int, vertex int32)

	cables *cables
	tiered *tiered // nil unless paths have more than two hops

	narrowed func() (narrowed, error) // nil unless the topology has a fill

	lastPeak atomic.Pointer[peak]
}

// A peak is how full some link of a vertex must be on so many middle switches.
type peak struct {
	middle int
	share  fabric.Share
	vertex int32
}

// peakBound remembers its last answer, since a search and its result both need it.
func (p *Problem) peakBound(middle int) (fabric.Share, int32) {
	known := p.lastPeak.Load()
	if known != nil && known.middle == middle {
		return known.share, known.vertex
	}
	known = &peak{middle: middle, share: fabric.Share{Capacity: p.calls.Capacity}}
	switch c := p.cables; {
	case p.tiered != nil:
		least := p.tiered.leastPeak()
		known.share, known.vertex = least.Peak, p.vertexOf(least.At)
	case c.IsIdeal():
		known.share.Load, known.vertex = bound.Peak(p.proof, middle)
	case c.regular || c.net() == nil:
		known.share, known.vertex = c.ideal.peakBound(c.working * c.Parallel())
	default:
		known.share, known.vertex = c.net().LeastPeak(p.proof, c.proof().Limits)
	}
	p.lastPeak.Store(known)
	return known.share, known.vertex
}

// NewProblem checks and prepares the calls, which must not change afterwards.
func NewProblem(calls *fabric.CallSet) (*Problem, error) {
	if err := calls.Validate(); err != nil {
		return nil, err
	}
	p := &Problem{calls: calls, graph: graph.FromCalls(calls)}
	p.cables = p.idealCables()
	p.proof = p.graph
	if calls.Rounded {
		p.proof = roundedDown(p.graph)
	}
	p.bound = sync.OnceValues(func() (int, int32) {
		middle, vertex := bound.Colors(p.proof)
		return max(middle, min(1, len(calls.Calls))), vertex
	})
	return p, nil
}

func roundedDown(g *graph.Graph) *graph.Graph {
	edges := make([]graph.Edge, 0, len(g.Edges))
	for _, e := range g.Edges {
		e.Weight--
		if e.Weight > 0 {
			edges = append(edges, e)
		}
	}
	return graph.New(edges, g.Vertices, g.Left, g.Capacity)
}

// LowerBound returns a number of middle switches that every routing needs, and
// the switch whose calls cannot be packed onto fewer. On a cabling, it is above
// the number that work if not even all of them are enough.
func (p *Problem) LowerBound() (middle int, forcedBy fabric.Switch) {
	p, _ = p.fitting()
	middle, vertex := p.bound()
	return middle, p.graph.Switch(vertex)
}
