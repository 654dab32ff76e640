package online

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/reroute"
)

// A Step puts a live call on a path, which for a moment it holds together with its old one.
// A Middle of [fabric.Interrupted] takes the call down until a later step.
type Step struct {
	Call ID
	fabric.Path
}

// A change is what it takes to put the latest moves in order, which is done only on request.
type change struct {
	newcomer          ID               // that comes last, if any
	from              []fabric.Path    // of each move
	during            *fabric.Topology // that works meanwhile, unless that is the fabric's own
	steps             []Step
	sorted, recolored bool
}

// Moved returns how many calls the latest Admit, Fail or Drain moved.
func (f *Fabric) Moved() int { return len(f.moves) }

// Recolored reports whether the latest Admit made its moves by coloring all calls afresh.
func (f *Fabric) Recolored() bool { return len(f.moves) > 0 && f.latest.recolored }

// Moves returns the moves that the latest Admit, Fail or Drain made, each call at most once, in the
// order in which [Fabric.Steps] completes them. Where they wait on each other in a circle, only the
// steps are safe to take one by one. The slice is valid until the next of those calls.
func (f *Fabric) Moves() []Move {
	if len(f.moves) > 1 && !f.latest.sorted {
		last := map[ID]int{}
		for i, s := range f.Steps() {
			last[s.Call] = i
		}
		slices.SortStableFunc(f.moves, func(a, b Move) int { return last[a.Call] - last[b.Call] })
		f.latest.sorted = true
	}
	return f.moves
}

// Steps returns the latest moves in an order that overloads no link at any step. A call may go by way
// of a third path, and is interrupted only as a last resort. A new call comes after them all.
func (f *Fabric) Steps() []Step {
	if len(f.moves) == 0 {
		return nil
	} else if f.latest.steps != nil {
		return f.latest.steps
	}
	net := f.network()
	if f.latest.during != nil {
		net = f.networkOf(f.latest.during)
	}
	s, before := f.sceneOn(net), map[ID]fabric.Path{}
	for i, move := range f.moves {
		before[move.Call] = f.latest.from[i]
	}
	c := reroute.OnTwoTiers(net, s.Edges, slices.Clone(s.home), s.home, net.Capacity)
	for e, index := range s.slots {
		if path, moved := before[f.id(index)]; moved {
			c.From[e] = net.RouteOf(s.Edges[e], path)
		} else if f.id(index) == f.latest.newcomer {
			c.From[e], c.To[e] = network.Unrouted, network.Unrouted
		}
	}
	f.latest.steps = []Step{}
	for _, step := range c.Plan().AppendSteps(nil, s.slots, net.PathOf) {
		f.latest.steps = append(f.latest.steps, Step{f.id(int32(step.Call)), step.Path})
	}
	return f.latest.steps
}
