package timing

import (
	"slices"

	"github.com/closfab/closfab/experiments/timing/internal/paths"
)

// retire takes the connections that have finished by some time off their links.
func (p *planner) retire(now float64) {
	for {
		id, finish := p.busy.Least()
		if finish > now {
			return
		}
		p.busy.Pop()
		for _, route := range p.routesOf(id) {
			p.carry(route, -p.rateOf(id))
		}
	}
}

func (p *planner) carry(route paths.Route, units int64) {
	for _, link := range route {
		if link != paths.None {
			p.load[link] += units
		}
	}
}

// fitIn adds a wave to the busy connections. The engine knew nothing of those, and they cannot move
// in flight. So the wave's own parts may, if they overload a link, and those with no route get one.
func (p *planner) fitIn(wave []int32, mayMove bool) {
	const mostPasses = 3
	for _, id := range wave {
		p.busy.Lower(id, p.ideal.progress[id].finish)
		for _, route := range p.routesOf(id) {
			p.carry(route, p.rateOf(id))
		}
	}
	for pass := 0; pass < mostPasses && mayMove; pass++ {
		mayMove = false
		for _, id := range wave {
			routes := p.routesOf(id)
			for i, route := range routes {
				if route == paths.Local() || slices.ContainsFunc(route[:], p.isOverloaded) {
					routes[i] = p.move(id, route)
					mayMove = mayMove || routes[i] != route
				}
			}
		}
	}
}

func (p *planner) isOverloaded(link int32) bool {
	return link != paths.None && p.load[link] > p.net.Units[link]
}

// move puts a part on the route where it adds least to the sum of the links' fourth powers of load ÷ capacity.
func (p *planner) move(id int32, old paths.Route) paths.Route {
	rate := p.rateOf(id)
	p.carry(old, -rate)
	from, to := p.edges(p.connections[id])
	route := p.router.Cheapest(from, to, func(link int32) float64 {
		capacity := float64(p.net.Units[link])
		before, after := float64(p.load[link])/capacity, float64(p.load[link]+rate)/capacity
		return float64(after*after*after*after) - float64(before*before*before*before)
	})
	p.carry(route, rate)
	return route
}
