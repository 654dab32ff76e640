package cabled

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A leveler is routes that are being leveled.
type leveler struct {
	*Repairer
	graph  *graph.Graph
	budget *search.Budget
}

// Level evens out the cables below the fullest, and then takes the overload off as
// many as it can. The fullest gets no fuller.
func Level(g *graph.Graph, net *network.Network, routes network.Routes, seed uint64, budget *search.Budget) network.Routes {
	noLimits := slices.Repeat([]int64{fabric.MaxLoad}, len(net.Capacity))
	l := leveler{NewRepairer(g, net, routes, noLimits, seed), g, budget}
	l.evenOut(budget.Part(budget.Left() / 3))
	l.liftOverloads()
	return l.Routes
}

// evenOut trades edges between the cables of each vertex for as long as that lowers one cable and
// leaves every other that gains below where that was. So the sorted loads only fall, and it ends.
func (l *leveler) evenOut(budget *search.Budget) {
	for changed := true; changed; {
		changed = false
		for hot := range int32(len(l.Links)) {
			for len(l.Members[hot]) > 0 {
				traded, steps := l.lower(hot)
				if !budget.Spend(steps) {
					return
				}
				if !traded {
					break
				}
				changed = true
			}
		}
	}
}

func (l *leveler) fullness(cable int32, extra int64) fabric.Share {
	return fabric.Share{Load: l.Load(cable) + extra, Capacity: l.Net.Capacity[cable]}
}

// lower makes the first trade that lowers a cable so, and overloads no cable of another vertex.
func (l *leveler) lower(hot int32) (traded bool, steps int) {
	v, end := l.VertexOf(hot)
	level := l.fullness(hot, 0)
	for to, last := l.Net.At(v); to < last; to++ {
		steps++
		if l.fullness(to, 0).Compare(level) >= 0 {
			continue
		}
		returning := l.Sample(int(to))
		for _, out := range l.Sample(int(hot)) {
			steps += 2 + len(returning)
			outStep, ok := l.sendBelow(level, out, end, to)
			if !ok {
				continue
			}
			if l.fullness(to, out.Weight).Compare(level) < 0 {
				l.Move(outStep)
				return true, steps
			}
			for _, back := range returning {
				if back.Weight >= out.Weight || l.fullness(to, out.Weight-back.Weight).Compare(level) >= 0 {
					continue
				}
				if backStep, ok := l.sendBelow(level, back, end, hot); ok {
					l.Move(outStep)
					l.Move(backStep)
					return true, steps
				}
			}
		}
	}
	return false, steps
}

// sendBelow returns a step that takes an edge to another cable at one end, and keeps its far end below a level.
func (l *leveler) sendBelow(level fabric.Share, m search.Member, end int, to int32) (s Placement, ok bool) {
	s = Placement{Edge: m.Edge, Route: l.Routes[m.Edge]}
	s.Route[end] = to
	middle := l.Net.MiddleOf[to]
	if l.Net.MiddleOf[s.Route[1-end]] == middle {
		return s, true
	}
	for far, last := l.Net.Between(m.Far, middle); far < last; far++ {
		after := l.fullness(far, m.Weight)
		newlyOverloaded := after.Load > after.Capacity && l.Load(far) <= after.Capacity
		if !newlyOverloaded && after.Compare(level) < 0 {
			s.Route[1-end] = far
			return s, true
		}
	}
	return s, false
}

// liftOverloads tries to bring each overloaded cable within its capacity. Vertices that might need no
// overload at all go first. Between tries every cable is within its limit, and limits only fall,
// so no cable becomes overloaded or more so.
func (l *leveler) liftOverloads() {
	var hopeful, rest []int32
	weightsAt, capacity := l.graph.WeightsByVertex(), l.Net.Capacity
	for v := range int32(l.graph.Vertices) {
		first, last := l.Net.At(v)
		var over []int32
		for cable := first; cable < last; cable++ {
			l.SetLimit(cable, max(capacity[cable], l.Load(cable)))
			if l.Limits[cable] > capacity[cable] {
				over = append(over, cable)
			}
		}
		if over != nil && bound.Sizes(capacity[first:last]).MightHold(weightsAt(v)) {
			hopeful = append(hopeful, over...)
		} else {
			rest = append(rest, over...)
		}
	}
	const firstPatience, growth, rounds = 1 << 12, 16, 3
	patience := int64(firstPatience)
	for range rounds {
		hopeful = slices.DeleteFunc(hopeful, func(cable int32) bool { return l.lift(cable, patience) })
		patience *= growth
	}
	for _, cable := range rest {
		l.lift(cable, firstPatience)
	}
}

// lift reports whether it brought a cable within its capacity. If not, it changes no route.
func (l *leveler) lift(cable int32, patience int64) bool {
	limit, capacity := l.Limits[cable], l.Net.Capacity[cable]
	l.SetLimit(cable, capacity)
	if l.Load(cable) <= capacity {
		return true
	}
	l.Record()
	if l.budget.Spend(1) && l.Run(l.budget.Part(patience)) {
		return true
	}
	l.Undo()
	l.SetLimit(cable, limit)
	return false
}
