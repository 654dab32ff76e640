package search

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// Level evens out the cables below the fullest, and then takes the overload off as
// many as it can. The fullest gets no fuller.
func (c *Cabled) Level(routes network.Routes) network.Routes {
	r := newRerouter(c.Graph, c.Net, routes, slices.Repeat([]int64{fabric.MaxLoad}, len(c.Net.Capacity)), c.Seed)
	c.evenOut(r, c.Budget.part(c.Budget.left/3))
	c.liftOverloads(r)
	return r.routes
}

// evenOut trades edges between the cables of each vertex for as long as that lowers one cable and
// leaves every other that gains below where that was. So the sorted loads only fall, and it ends.
func (c *Cabled) evenOut(r *rerouter, budget *Budget) {
	for changed := true; changed; {
		changed = false
		for hot := range int32(len(r.links)) {
			for len(r.members[hot]) > 0 {
				traded, steps := r.evenOut(hot)
				if !budget.spend(steps) {
					return
				} else if !traded {
					break
				}
				changed = true
			}
		}
	}
}

func (r *rerouter) fullness(cable int32, extra int64) fabric.Share {
	return fabric.Share{Load: r.load(cable) + extra, Capacity: r.net.Capacity[cable]}
}

// evenOut makes the first trade that lowers a cable so, and overloads no cable of another vertex.
func (r *rerouter) evenOut(hot int32) (traded bool, steps int) {
	v, end := r.vertexOf(hot)
	level := r.fullness(hot, 0)
	send := func(m member, to int32) (s step, ok bool) {
		s = step{m.edge, r.routes[m.edge]}
		s.route[end] = to
		ok = r.net.MiddleOf[s.route[1-end]] == r.net.MiddleOf[to]
		for d, last := r.net.Between(m.far, r.net.MiddleOf[to]); d < last && !ok; d++ {
			after := r.fullness(d, m.weight)
			s.route[1-end], ok = d, after.Compare(level) < 0 && (after.Load <= after.Capacity || r.load(d) > after.Capacity)
		}
		return s, ok
	}
	for to, last := r.net.At(v); to < last; to++ {
		steps++
		if r.fullness(to, 0).Compare(level) >= 0 {
			continue
		}
		returning := r.sample(int(to))
		for _, out := range r.sample(int(hot)) {
			steps += 2 + len(returning)
			outStep, ok := send(out, to)
			if ok && r.fullness(to, out.weight).Compare(level) < 0 {
				r.move(outStep)
				return true, steps
			}
			for i := 0; ok && i < len(returning); i++ {
				back := returning[i]
				if back.weight >= out.weight || r.fullness(to, out.weight-back.weight).Compare(level) >= 0 {
					continue
				}
				if backStep, ok := send(back, hot); ok {
					r.move(outStep)
					r.move(backStep)
					return true, steps
				}
			}
		}
	}
	return false, steps
}

// liftOverloads tries to bring each overloaded cable within its capacity, while no other
// becomes overloaded or more so. Vertices that might need no overload at all go first.
func (c *Cabled) liftOverloads(r *rerouter) {
	var hopeful, rest []int32
	weightsAt := c.Graph.WeightsByVertex()
	for v := range int32(c.Graph.Vertices) {
		first, last := c.Net.At(v)
		var over []int32
		for cable := first; cable < last; cable++ {
			r.setLimit(cable, max(c.Net.Capacity[cable], r.load(cable)))
			if r.limits[cable] > c.Net.Capacity[cable] {
				over = append(over, cable)
			}
		}
		if over != nil && bound.Sizes(c.Net.Capacity[first:last]).MightHold(weightsAt(v)) {
			hopeful = append(hopeful, over...)
		} else if over != nil {
			rest = append(rest, over...)
		}
	}
	const firstPatience, growth, rounds = 1 << 12, 16, 3
	for round, patience := 0, int64(firstPatience); round < rounds; round, patience = round+1, patience*growth {
		hopeful = slices.DeleteFunc(hopeful, func(cable int32) bool { return c.lift(r, cable, patience) })
	}
	for _, cable := range rest {
		c.lift(r, cable, firstPatience)
	}
}

func (c *Cabled) lift(r *rerouter, cable int32, patience int64) bool {
	if r.load(cable) <= c.Net.Capacity[cable] {
		r.setLimit(cable, c.Net.Capacity[cable])
		return true
	}
	limit := r.limits[cable]
	r.record()
	r.setLimit(cable, c.Net.Capacity[cable])
	if c.Budget.spend(1) && r.run(c.Budget.part(patience)) {
		return true
	}
	r.undo()
	r.setLimit(cable, limit)
	return false
}
