package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
)

// A Span is from one time to another, in seconds.
type Span struct{ Began, Finish float64 }

// Seconds returns its length.
func (s Span) Seconds() float64 { return s.Finish - s.Began }

// A Result is the times of one run.
type Result struct {
	Flows  int     // in a list, or that jobs send over the fabric
	Finish float64 // of the last flow, in seconds
	Ideal  float64 // the same on one switch that never blocks, with the same cables to the hosts
	Phases []Phase // in order of appearance

	sim      *Simulation
	routing  *routing
	progress []progress
}

// A Phase is the flows that have one job's name and one phase's.
type Phase struct {
	Job, Name   string
	Span, Ideal Span
	Holdups     []Holdup // the worst few, the worst first
}

// A Holdup is a cable between switches that was the bottleneck of some flows.
type Holdup struct {
	Hop     fabric.Hop
	Cable   string  // in words
	Seconds float64 // for which it was, summed over those flows
	Alike   int     // under [Spray], other cables that carried just the same
}

// String names the cable, and counts any like it.
func (h Holdup) String() string {
	if h.Alike == 0 {
		return h.Cable
	}
	return fmt.Sprintf("%s and %d like it", h.Cable, h.Alike)
}

// Slowdown returns Finish ÷ Ideal, or 1 if nothing took any time.
func (r *Result) Slowdown() float64 {
	if r.Ideal == 0 {
		return 1
	}
	return r.Finish / r.Ideal
}

// Span returns the times of a flow that was given to [OfFlows].
func (r *Result) Span(flow int) Span { return Span{r.progress[flow].began, r.progress[flow].finish} }

// Paths returns the path of each part of a flow that was given to [OfFlows], or nil under [Spray].
func (r *Result) Paths(flow int) (paths []fabric.Path) {
	if r.routing.spray != nil {
		return nil
	}
	parts := int(r.routing.parts)
	for _, route := range r.routing.routes[flow*parts:][:parts] {
		paths = append(paths, r.sim.net.Path(route))
	}
	return paths
}

// Edges returns the edge switches at the two ends of each of [Result.Paths], which a host with several cables leaves in doubt.
func (r *Result) Edges(flow int) (edges [][2]int32) {
	for part := range int32(len(r.Paths(flow))) {
		way := r.routing.wayOf(r.sim, int32(flow)*r.routing.parts+part)
		edges = append(edges, [2]int32{way.From, way.To})
	}
	return edges
}

func (s *Simulation) resultOf(e *engine) *Result {
	r := &Result{Flows: s.flows, Phases: slices.Clone(s.phases), sim: s, routing: e.routing, progress: e.progress}
	spans, ideals := s.phaseSpans(e), s.phaseSpans(s.ideal)
	for i := range r.Phases {
		r.Phases[i].Span, r.Phases[i].Ideal = spans[i], ideals[i]
		r.Finish, r.Ideal = max(r.Finish, spans[i].Finish), max(r.Ideal, ideals[i].Finish)
	}
	r.addHoldups(e.held)
	return r
}

func (s *Simulation) phaseSpans(e *engine) []Span {
	spans := slices.Repeat([]Span{{Began: math.Inf(1)}}, len(s.phases))
	for id, p := range e.progress {
		span := &spans[s.connections[id].phase]
		span.Began, span.Finish = min(span.Began, p.began), max(span.Finish, p.finish)
	}
	return spans
}

// addHoldups passes over a phase that lost no time, where a full cable did no harm.
func (r *Result) addHoldups(held map[hold]float64) {
	const mostListed, rounding = 5, 1e-6
	var holds []hold
	for h := range held {
		if p := r.Phases[h.phase]; p.Span.Seconds() > p.Ideal.Seconds()*(1+rounding) {
			holds = append(holds, h)
		}
	}
	slices.SortFunc(holds, func(a, b hold) int { return cmp.Or(cmp.Compare(held[b], held[a]), cmp.Compare(a.link, b.link)) })
	for _, h := range holds {
		p := &r.Phases[h.phase]
		if len(p.Holdups) == mostListed {
			continue
		}
		hop := r.sim.net.Hop(h.link)
		holdup := Holdup{Hop: hop, Cable: pathcells.HopName(r.sim.fabric.Topology, hop), Seconds: held[h] / float64(r.routing.parts)}
		if spray := r.routing.spray; spray != nil {
			holdup.Alike = int(spray.Alike[h.link]) - 1
		}
		p.Holdups = append(p.Holdups, holdup)
	}
}
