package rearrange

import "github.com/closfab/closfab/rearrange/internal/coloring"

// An Explanation follows [FeigeSingh] through Figure 1 of its paper.
type Explanation struct {
	Palette int     // of step 1: ⌈2.25·load⌉
	Heavy   int     // the calls that step 2 takes into F
	Step    []int32 // that routes each call: 3 for those of F, and 4 for the rest
}

// Explain returns how [FeigeSingh] goes about the calls.
func (p *Problem) Explain() *Explanation {
	p, _ = p.fitting()
	palette, heavy := coloring.FeigeSinghSteps(p.graph)
	steps := make([]int32, len(p.graph.Edges))
	for edge := range steps {
		steps[edge] = 4
	}
	for _, edge := range heavy {
		steps[edge] = 3
	}
	return &Explanation{palette, len(heavy), p.graph.InCallerOrder(steps)}
}
