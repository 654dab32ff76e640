package rearrange

import (
	"sync"
	"sync/atomic"

	"github.com/closfab/closfab/fabric"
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

	cables *cables
	kind   fabricKind
	bound  func() middleBound

	// withinFill is the same calls on cables that are as small as the fill allows. Without a fill, it is the problem itself.
	withinFill func() (scaled, error)

	lastPeak atomic.Pointer[knownPeak]
}

type knownPeak struct {
	peakBound
	middle int
}

// leastPeak remembers its last answer, since a search and its result both need it.
func (p *Problem) leastPeak(middle int) peakBound {
	known := p.lastPeak.Load()
	if known == nil || known.middle != middle {
		known = &knownPeak{p.kind.leastPeak(middle), middle}
		p.lastPeak.Store(known)
	}
	return known.peakBound
}

// NewProblem checks and prepares the calls, which must not change afterwards.
func NewProblem(calls *fabric.CallSet) (*Problem, error) { return NewProblemOn(calls, nil) }

// NewProblemOn is [NewProblem] on real cables, or on the ideal fabric if cabling is nil.
// Under a [fabric.Topology.WithFill], the calls fit only if they keep to it, and every bound, proof and plan is of that.
func NewProblemOn(calls *fabric.CallSet, cabling *fabric.Topology) (*Problem, error) {
	if err := calls.Validate(); err != nil {
		return nil, err
	}
	p := &Problem{calls: calls, graph: graph.FromCalls(calls)}
	p.proof = p.graph
	if calls.Rounded {
		p.proof = roundedDown(p.graph)
	}
	c := p.idealCables(fabric.Ideal(calls.Capacity))
	p.setKind(c, idealFabric{c})
	cabling = cabling.OrIdeal(calls.Capacity)
	if _, hasFill := cabling.Fill(); cabling.IsIdeal() && !hasFill {
		return p, nil
	}
	if err := cabling.Takes(calls); err != nil {
		return nil, err
	}
	return p.on(cabling)
}

// on returns the calls of a problem on the ideal fabric as a problem on some topology. Here alone is its kind chosen.
func (p *Problem) on(t *fabric.Topology) (*Problem, error) {
	if t.Tiers() > 2 || t.Count(fabric.HostTier) > 0 { // only these must find the calls' ends by their names
		t = t.For(p.calls)
	}
	on, c := &Problem{calls: p.calls, graph: p.graph, proof: p.proof}, &cables{Topology: t, ideal: p}
	switch {
	case t.IsIdeal():
		c = p.idealCables(t)
		on.setKind(c, idealFabric{c})
	case t.HasLongPaths():
		on.setKind(c, newTiered(c))
	default:
		if err := c.survey(); err != nil {
			return nil, err
		}
		on.setKind(c, c)
	}
	return on, nil
}

func (p *Problem) setKind(c *cables, kind fabricKind) {
	p.cables, p.kind = c, kind
	p.bound, p.withinFill = sync.OnceValue(kind.leastMiddle), sync.OnceValues(p.scaleToFill)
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
	return p.bound().middle, p.bound().at
}
