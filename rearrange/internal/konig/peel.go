package konig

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
	p := peeler{
		edges: g.Edges, left: make([][]int32, g.Vertices), mate: slices.Repeat([]int32{unmatched}, g.Vertices),
		via: make([]int32, g.Vertices), seen: make([]int, g.Vertices),
	}
	byDegree := make([][]int32, g.MaxDegree()+1)
	for v, degree := range g.Degree {
		p.left[v], byDegree[degree] = slices.Clone(g.Incident(int32(v))), append(byDegree[degree], int32(v))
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

type peeler struct {
	edges   []graph.Edge
	left    [][]int32 // the edges still at each vertex, heaviest first
	degree  int       // the highest that is left
	ceiling int64     // no heavier edge is used yet

	mate    []int32 // each vertex's edge in the matching
	matched []int32 // vertices that have had one

	via    []int32 // the edge by which a search reached each vertex of the other side
	seen   []int   // the last search that did
	search int
	queue  []int32
	steps  int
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
				if len(p.left[holder]) == p.degree {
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
