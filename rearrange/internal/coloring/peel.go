package coloring

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Peel splits a bipartite graph into Δ matchings of edges that are about equally heavy. It returns each
// edge's matching and a weight that no edge of each matching passes, the highest first, or nil
// once spend says to stop.
//
// A matching that covers every vertex of the highest degree lowers that degree, and König's theorem
// says that there is one. Peel takes off the one whose heaviest edge is lightest, time after time.
func Peel(g *graph.Graph, spend func(steps int) bool) (matchingOf []int32, ceilings []int64) {
	p, byDegree := newPeeler(g), make([][]int32, g.MaxDegree()+1)
	for v, degree := range g.Degree {
		byDegree[degree] = append(byDegree[degree], int32(v))
	}
	matchingOf, ceilings = make([]int32, len(g.Edges)), make([]int64, len(byDegree)-1)
	for p.degree = len(ceilings); p.degree > 0; p.degree-- {
		p.matched = p.matched[:0]
		for _, v := range byDegree[p.degree] {
			for p.mate[v] == unmatched && len(p.left[v]) == p.degree {
				p.cover(v)
				if !spend(p.takeSteps()) {
					return nil, nil
				}
			}
		}
		for _, v := range p.matched {
			if edge := p.mate[v]; edge != unmatched {
				matchingOf[edge], ceilings[p.degree-1] = int32(p.degree-1), p.ceiling
				p.remove(v, edge)
				byDegree[len(p.left[v])] = append(byDegree[len(p.left[v])], v)
			}
		}
	}
	return matchingOf, ceilings
}

// Skim is [Peel] for perfect matchings that lie among other edges. It takes only matchings that cover
// the smaller side, and whose weights differ by at most spread. An edge in none has −1 for its matching.
func Skim(g *graph.Graph, spread int64, spend func(steps int) bool) (matchingOf []int32, ceilings []int64) {
	p, first, last := newPeeler(g), int32(0), int32(g.Left)
	if 2*g.Left > g.Vertices {
		first, last = last, int32(g.Vertices)
	}
	matchingOf = slices.Repeat([]int32{unmatched}, len(g.Edges))
	lightest := len(g.Edges) - 1 // that has not been passed over
	for v := first; p.ceiling < math.MaxInt64; {
		switch {
		case v == last:
			for w, edge := range p.mate {
				if edge != unmatched {
					matchingOf[edge] = int32(len(ceilings))
					p.remove(int32(w), edge)
				}
			}
			ceilings, p.matched, v = append(ceilings, p.ceiling), p.matched[:0], first
		case p.mate[v] != unmatched:
			v++
		default:
			p.cover(v)
		}
		for ; lightest >= 0 && g.Edges[lightest].Weight < p.ceiling-spread; lightest-- {
			if matchingOf[lightest] == unmatched {
				p.passOver(int32(lightest))
				v = first
			}
		}
		if !spend(p.takeSteps()) {
			return nil, nil
		}
	}
	for e, matching := range matchingOf {
		if matching != unmatched {
			matchingOf[e] = int32(len(ceilings)) - 1 - matching
		}
	}
	slices.Reverse(ceilings)
	return matchingOf, ceilings
}

type peeler struct {
	edges   []graph.Edge
	left    [][]int32 // the edges still at each vertex, heaviest first
	degree  int       // a vertex with fewer edges left can do without one
	ceiling int64     // no heavier edge is used yet

	mate    []int32 // each vertex's edge in the matching
	matched []int32 // vertices that have had one

	via    []int32 // the edge by which a search reached each vertex of the other side
	seen   []int   // the last search that did
	search int
	queue  []int32
	steps  int
}

func newPeeler(g *graph.Graph) *peeler {
	p := &peeler{edges: g.Edges, mate: slices.Repeat([]int32{unmatched}, g.Vertices), via: make([]int32, g.Vertices), seen: make([]int, g.Vertices)}
	for v := range int32(g.Vertices) {
		p.left = append(p.left, slices.Clone(g.Incident(v)))
	}
	return p
}

// passOver drops the lightest edge that is left.
func (p *peeler) passOver(edge int32) {
	for _, v := range [2]int32{p.edges[edge].U, p.edges[edge].V} {
		p.left[v] = p.left[v][:len(p.left[v])-1]
		if p.mate[v] == edge {
			p.mate[v] = unmatched
		}
	}
}

func (p *peeler) takeSteps() int {
	steps := p.steps
	p.steps = 0
	return steps + 1
}

func (p *peeler) remove(v, edge int32) {
	at := len(p.left[v]) - 1
	for p.left[v][at] != edge {
		at--
	}
	p.left[v], p.mate[v] = slices.Delete(p.left[v], at, at+1), unmatched
}

// cover looks for an alternating path from a vertex to one that is free or can do without
// its edge. If there is none, it raises the ceiling to the lightest edge that leads further.
func (p *peeler) cover(start int32) {
	p.search++
	p.queue = append(p.queue[:0], start)
	for next := 0; next < len(p.queue); next++ {
		v := p.queue[next]
		for _, edge := range slices.Backward(p.left[v]) {
			p.steps++
			far := p.edges[edge].Other(v)
			if p.edges[edge].Weight > p.ceiling {
				break
			} else if p.seen[far] == p.search {
				continue
			}
			p.seen[far], p.via[far] = p.search, edge
			if p.mate[far] != unmatched {
				holder := p.edges[p.mate[far]].Other(far)
				if len(p.left[holder]) >= p.degree {
					p.queue = append(p.queue, holder)
					continue
				}
				p.mate[holder] = unmatched
			}
			p.flip(far)
			return
		}
	}
	p.ceiling = math.MaxInt64
	for _, v := range p.queue {
		for _, edge := range slices.Backward(p.left[v]) {
			p.steps++
			if e := p.edges[edge]; p.seen[e.Other(v)] != p.search {
				p.ceiling = min(p.ceiling, e.Weight)
				break
			}
		}
	}
}

// flip exchanges the edges along the path by which the search reached a vertex.
func (p *peeler) flip(far int32) {
	p.matched = append(p.matched, far)
	for {
		edge := p.via[far]
		v := p.edges[edge].Other(far)
		old := p.mate[v]
		p.mate[v], p.mate[far] = edge, edge
		if old == unmatched {
			p.matched = append(p.matched, v)
			return
		}
		far = p.edges[old].Other(v)
	}
}
