package reroute

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

func recountLegs[R Route](m *Moves[R], routes []R) []int64 {
	loads := make([]int64, len(m.Limits))
	for e, route := range routes {
		for leg := range len(route) {
			if route[leg] >= 0 {
				loads[route[leg]] += m.Rates[e]
			}
		}
	}
	return loads
}

func replayLegs[R Route](t *testing.T, m *Moves[R], plan *Plan[R]) {
	t.Helper()
	routes := slices.Clone(m.From)
	for i, step := range plan.Steps {
		before := recountLegs(m, routes)
		routes[step.Edge] = step.Route
		for c, load := range recountLegs(m, routes) {
			if load > max(before[c], m.Limits[c]) {
				t.Fatalf("%+v: step %d of %v puts %d on cable %d", m, i, plan.Steps, load, c)
			}
		}
	}
	if !slices.Equal(routes, m.To) {
		t.Fatalf("%+v: %v ends on %v", m, plan.Steps, routes)
	}
}

// longMoves has three cables for each of four legs, with little to spare. Some edges start down, and some cables overloaded.
func longMoves(random *rand.Rand) *Moves[[4]int32] {
	draw := func() [4]int32 {
		route := [4]int32{random.Int32N(3), 3 + random.Int32N(3), 6 + random.Int32N(3), 9 + random.Int32N(3)}
		if random.IntN(4) == 0 { // it turns at a middle switch
			route[1], route[2] = -1, -1
		}
		return route
	}
	m := &Moves[[4]int32]{Limits: make([]int64, 12), Choices: 8}
	for range 2 + random.IntN(8) {
		to := draw()
		m.Rates = append(m.Rates, 1+random.Int64N(5))
		m.From = append(m.From, [][4]int32{draw(), draw(), draw(), to, to, down[[4]int32]()}[random.IntN(6)])
		m.To = append(m.To, to)
	}
	before, after := recountLegs(m, m.From), recountLegs(m, m.To)
	for c := range m.Limits {
		m.Limits[c] = max(after[c], before[c]*min(1, random.Int64N(8))) + random.Int64N(3)
	}
	aside := [][4]int32{draw(), draw(), draw(), draw(), draw(), draw(), draw(), draw()}
	m.Roomiest = func(_ int32, spare func(int32) (int64, bool)) [4]int32 {
		isClosed := func(cable int32) bool {
			_, isOpen := spare(cable)
			return !isOpen
		}
		for _, route := range aside {
			if !slices.ContainsFunc(slices.Collect(cablesOf(route)), isClosed) {
				return route
			}
		}
		return down[[4]int32]()
	}
	return m
}

func TestOnFourCablesNoStepPassesALimitAndEveryEdgeArrives(t *testing.T) {
	random, interrupted, bystanders := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 1000 {
		m := longMoves(random)
		plan := m.Plan()
		replayLegs(t, m, plan)
		interrupted += len(plan.Interrupted)
		bystanders += plan.Bystanders
	}
	if interrupted == 0 || bystanders == 0 {
		t.Errorf("the cases are too easy: %d interrupted, %d bystanders", interrupted, bystanders)
	}
}

func TestASwapInterruptsOneEdgeUnlessThereIsRoomAside(t *testing.T) {
	g := graph.New([]graph.Edge{{V: 1, Weight: 6}, {V: 1, Weight: 6}}, 2, 1, 10)
	for middle, wantDown := range map[int]int{2: 1, 3: 0} {
		cabling, _ := fabric.Uniform(middle, 1, g.Capacity)
		net := network.New(g, cabling, middle)
		from := net.Fit(g, nil, false)
		m := OnTwoTiers(net, g.Edges, from, network.Routes{from[1], from[0]}, net.Capacity)
		plan := m.Plan()
		replayLegs(t, m, plan)
		if len(plan.Steps) != 3 || len(plan.Interrupted) != wantDown {
			t.Errorf("on %d middle switches: %+v", middle, plan)
		}
	}
}
