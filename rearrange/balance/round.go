package balance

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// Where the presolve and the rounding end, as shares of the whole work.
const presolveShare, roundingShare = 0.7, 0.9

// A variable is x_e^i: the fraction of an edge that is in a part.
type variable struct {
	edge, part int32
	x          float64
}

// A rounder is the state of Figures 2 and 3 of the paper.
//
// Floating point only steers it. Whether a constraint may go is decided from
// whole counts of edges, and that decision alone makes the guarantee.
type rounder struct {
	*problem
	part      []int32    // of each edge that has one
	variables []variable // the fractional ones, by edge
	assigned  []int32    // edges, for each constraint
	open      []int32    // fractional variables, for each constraint: the paper's D
	dropped   []bool
	longest   int // direction that step 1a looks for
}

// round is the paper's iterated rounding.
func (p *problem) round(ctx context.Context) ([]int32, error) {
	r := rounder{
		problem: p, longest: 32, part: make([]int32, len(p.ends)),
		assigned: make([]int32, len(p.floor)), open: make([]int32, len(p.floor)), dropped: make([]bool, len(p.floor)),
	}
	err := p.presolve(ctx, func(part int32, pieces []piece) {
		for _, pc := range pieces {
			if pc.mass == 1 {
				r.assign(pc.edge, part)
			} else {
				r.variables = append(r.variables, variable{pc.edge, part, pc.mass})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.variables, func(a, b variable) int { return cmp.Compare(a.edge, b.edge) })
	for initial := len(r.variables); ; {
		r.settleVariables()
		if len(r.variables) == 0 {
			return r.part, nil
		}
		p.progress(roundingShare - (roundingShare-presolveShare)*float64(len(r.variables))/float64(initial))
		r.dropConstraints()
		if moved := r.walkToExtremePoint(ctx); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if !moved {
			// Lemmas 2 to 4 say that an extreme point always has a constraint to drop.
			return nil, errors.New("internal error: the rounding stalled at an extreme point")
		}
	}
}

func (r *rounder) assign(edge, part int32) {
	r.part[edge] = part
	for _, v := range r.ends[edge] {
		r.assigned[r.constraint(v, part)]++
	}
}

// settleVariables is steps 1b and 1c: it removes the variables at 0, and assigns
// each edge that has one variable left.
func (r *rounder) settleVariables() {
	positive := slices.DeleteFunc(r.variables, func(v variable) bool { return v.x == 0 })
	r.variables = nil
	clear(r.open)
	for i, v := range positive {
		if (i == 0 || positive[i-1].edge != v.edge) && (i == len(positive)-1 || positive[i+1].edge != v.edge) {
			r.assign(v.edge, v.part)
			continue
		}
		r.variables = append(r.variables, v)
		for _, end := range r.ends[v.edge] {
			r.open[r.constraint(end, v.part)]++
		}
	}
}

// dropConstraints is step 1d. A constraint goes once the bound holds however its
// open variables fall. For Upper and Lower that is the paper's own test; for
// Both it follows from the paper's, that at most three are open.
func (r *rounder) dropConstraints() {
	above, below := r.bound.Allowance()
	for c, assigned := range r.assigned {
		if int(assigned+r.open[c]-r.ceiling[c]) <= above && int(r.floor[c]-assigned) <= below {
			r.dropped[c] = true
		}
	}
}

// walkToExtremePoint is step 1a, without an LP solver: it follows directions
// that keep every remaining constraint, each until a variable reaches 0. It takes
// short directions while they are plenty, since the constraints that those let go
// make the rest shorter, and returns false only if it stood at an extreme point.
func (r *rounder) walkToExtremePoint(ctx context.Context) bool {
	space, walks := r.freeDirections(), 0
	space.holdAll(ctx, int32(len(r.variables)))
	for direction := space.take(); direction != nil && ctx.Err() == nil; direction = space.take() {
		walks++
		for _, reached := range r.walk(direction) {
			space.hold(reached)
		}
	}
	if space.gaveUp && 50*walks < len(r.variables) {
		r.longest *= 2
	}
	return walks > 0 || space.gaveUp
}

// freeDirections spans the moves that keep each edge's variables summing to 1.
// A direction's coordinates are the variables, and then the constraints' sums.
func (r *rounder) freeDirections() *subspace {
	first := int32(len(r.variables))
	space := newSubspace(len(r.variables)+len(r.floor), r.longest)
	for j := int32(1); j < first; j++ {
		if r.variables[j].edge != r.variables[j-1].edge {
			continue
		}
		var direction vector
		for _, term := range [...]entry{{j - 1, 1}, {j, -1}} {
			direction = append(direction, term)
			v := r.variables[term.index]
			for _, end := range r.ends[v.edge] {
				if c := r.constraint(end, v.part); !r.dropped[c] {
					direction = append(direction, entry{first + c, term.value})
				}
			}
		}
		slices.SortFunc(direction, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
		space.add(direction)
	}
	return space
}

// walk goes along a direction, whichever way is shorter, and returns the
// variables that reach 0. The short way disturbs dropped constraints least.
func (r *rounder) walk(direction vector) (reached []int32) {
	var step float64
	for _, e := range direction {
		if toZero := -r.variables[e.index].x / e.value; step == 0 || max(toZero, -toZero) < max(step, -step) {
			step = toZero
		}
	}
	for _, e := range direction {
		v := &r.variables[e.index]
		v.x += float64(step * e.value)
		if v.x < negligible {
			v.x, reached = 0, append(reached, e.index)
		}
	}
	return reached
}
