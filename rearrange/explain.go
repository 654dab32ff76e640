package rearrange

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/coloring"
)

// An Explanation follows [FeigeSingh] through Figure 1 of its paper.
type Explanation struct {
	Palette int     // of step 1: ⌈2.25·load⌉, unless the fabric has fewer
	Heavy   int     // the calls that step 2 takes into F
	Step    []int32 // that routes each call: 3 for those of F, and 4 for the rest
	Short   bool    // the fabric has fewer
}

// Explain returns how [FeigeSingh] goes about the calls.
func (p *Problem) Explain() *Explanation { return p.ExplainOn(0) }

// ExplainOn is [Problem.Explain] for a routing that was given [Options.Middle].
func (p *Problem) ExplainOn(middle int) *Explanation {
	p, _ = p.fitting()
	palette, heavy := coloring.FeigeSinghSteps(p.graph, p.cables.colorsOn(middle))
	steps := make([]int32, len(p.graph.Edges))
	for edge := range steps {
		steps[edge] = 4
	}
	for _, edge := range heavy {
		steps[edge] = 3
	}
	return &Explanation{palette, len(heavy), p.graph.InCallerOrder(steps), palette < fabric.FeigeSingh(p.graph.Load(), p.graph.Capacity)}
}
