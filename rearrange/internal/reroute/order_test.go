package reroute

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/tiny"
)

// replay takes a plan's steps, counts every load afresh after each, and checks what the plan says of itself.
// A cable that starts over its limit may stay so, but nothing may come onto it.
func replay(c tiny.Case, m *Moves[network.Route], plan *Plan[network.Route]) error {
	at, bystanders := slices.Clone(m.From), map[int32]bool{}
	var interrupted []int32
	for i, step := range plan.Steps {
		before := at[step.Edge]
		at[step.Edge] = step.Route
		if m.From[step.Edge] == m.To[step.Edge] {
			bystanders[step.Edge] = true
		}
		if step.Route == network.Unrouted {
			interrupted = append(interrupted, step.Edge)
			continue
		}
		if step.Route == before || c.Net.RouteOf(c.Graph.Edges[step.Edge], c.Net.PathOf(step.Route)) != step.Route {
			return fmt.Errorf("step %d is to no new route of its edge", i)
		}
		loads := c.Net.Loads(c.Graph, at)
		for end, cable := range step.Route {
			if cable != before[end] && loads[cable] > m.Limits[cable] {
				return fmt.Errorf("step %d puts %d on a cable of %d", i, loads[cable], m.Limits[cable])
			}
		}
	}
	switch {
	case !slices.Equal(at, m.To):
		return fmt.Errorf("it ends at %v", at)
	case !slices.Equal(interrupted, plan.Interrupted):
		return fmt.Errorf("it interrupts %v", interrupted)
	case len(bystanders) != plan.Bystanders:
		return fmt.Errorf("it has %d bystanders", len(bystanders))
	}
	return nil
}

func TestPlansArriveAndOverloadNoCableOnTheWay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var detours, bystanders, interruptions int
	for seed := range uint64(200) {
		c := tiny.New(seed)
		all := c.All()
		fitting := slices.DeleteFunc(slices.Clone(all), func(routes network.Routes) bool { return c.Peak(routes) > 1 })
		for try := 0; try < 20 && len(fitting) > 0; try++ {
			from, to := slices.Clone(fitting[random.IntN(len(fitting))]), fitting[random.IntN(len(fitting))]
			switch try % 4 {
			case 0: // perhaps overloaded
				copy(from, all[random.IntN(len(all))])
			case 1:
				from[random.IntN(len(from))] = network.Unrouted
			}
			moves := OnTwoTiers(c.Net, c.Graph.Edges, from, to, c.Net.Capacity)
			plan := moves.Plan()
			if err := replay(c, moves, plan); err != nil {
				t.Fatalf("seed %d: %+v from %v to %v: %v", seed, plan, from, to, err)
			}
			for _, step := range plan.Steps {
				if step.Route != to[step.Edge] && step.Route != network.Unrouted {
					detours++
				}
			}
			if len(plan.Steps) > (Homes{Routes: to}).Moves(from) && canGoStraight(c, from, to) {
				t.Errorf("seed %d: %+v from %v to %v, where one step for each move would do", seed, plan, from, to)
			}
			bystanders += plan.Bystanders
			interruptions += len(plan.Interrupted)
		}
	}
	if min(detours, bystanders, interruptions) == 0 {
		t.Errorf("the cases had %d detours, %d bystanders and %d interruptions", detours, bystanders, interruptions)
	}
}

// canGoStraight tries every order in which each edge moves once, onto cables that have room.
func canGoStraight(c tiny.Case, at, to network.Routes) bool {
	for e, route := range to {
		next := slices.Clone(at)
		next[e] = route
		loads := c.Net.Loads(c.Graph, next)
		fits := loads[route[0]] <= c.Net.Capacity[route[0]] && loads[route[1]] <= c.Net.Capacity[route[1]]
		if at[e] != route && fits && canGoStraight(c, next, to) {
			return true
		}
	}
	return slices.Equal(at, to)
}
