package balance

import (
	"fmt"
	"math/bits"

	"github.com/closfab/closfab/fabric"
)

// A problem is a graph with its targets. Constraint v*parts+i is part i at vertex v.
type problem struct {
	ends            [][2]int32
	vertices, parts int
	weights         []int64 // the shares, over their common denominator
	bound           Bound
	floor, ceiling  []int32 // of αd, for each constraint
	progress        func(float64)
}

func newProblem(edges *fabric.CallSet, opts Options) (*problem, error) {
	weights, total, err := wholeShares(opts.Shares)
	if err != nil {
		return nil, err
	}
	p := &problem{parts: len(weights), weights: weights, bound: opts.Bound, progress: opts.Progress}
	if p.progress == nil {
		p.progress = func(float64) {}
	}
	if p.ends, p.vertices, err = numberVertices(edges, p.parts); err != nil {
		return nil, err
	}
	degree := make([]uint64, p.vertices)
	for _, ends := range p.ends {
		degree[ends[0]]++
		degree[ends[1]]++
	}
	for _, d := range degree {
		for _, weight := range weights {
			high, low := bits.Mul64(d, uint64(weight))
			floor, rest := bits.Div64(high, low, uint64(total))
			p.floor, p.ceiling = append(p.floor, int32(floor)), append(p.ceiling, int32(floor+min(rest, 1)))
		}
	}
	return p, nil
}

func (p *problem) constraint(v, part int32) int32 { return v*int32(p.parts) + part }

// numberVertices numbers the vertices that have edges, and enforces the limits.
func numberVertices(edges *fabric.CallSet, parts int) (ends [][2]int32, vertices int, err error) {
	if len(edges.Calls) > fabric.MaxCalls {
		return nil, 0, fmt.Errorf("%d edges are past the limit of %d", len(edges.Calls), fabric.MaxCalls)
	}
	numbers := [2]map[int32]int32{{}, {}}
	if edges.General {
		numbers[1] = numbers[0]
	}
	ends = make([][2]int32, len(edges.Calls))
	for e, call := range edges.Calls {
		if edges.General && call.Ingress == call.Egress {
			return nil, 0, fmt.Errorf("edge %d is a loop", e)
		}
		for side, v := range [2]int32{call.Ingress, call.Egress} {
			number, seen := numbers[side][v]
			if !seen {
				number, vertices = int32(vertices), vertices+1
				numbers[side][v] = number
			}
			ends[e][side] = number
		}
		if vertices*parts > MaxConstraints {
			return nil, 0, fmt.Errorf("vertices × parts is past the limit of %d: %d parts allow %d vertices", MaxConstraints, parts, MaxConstraints/parts)
		}
	}
	return ends, vertices, nil
}
