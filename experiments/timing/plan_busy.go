package timing

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/paths"
)

// retire takes the connections that have finished by some time off their links.
func (p *planner) retire(now float64) {
	for {
		id, finish := p.busy.Least()
		if finish > now {
			return
		}
		p.busy.Pop()
		for i, route := range p.routesOf(id) {
			p.carry(route, -p.rateOf(id))
			if p.ways != nil {
				p.carryWay(p.wayOf(p.Simulation, id*p.parts+int32(i)), -p.rateOf(id))
			}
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
				way := p.wayOf(p.Simulation, id*p.parts+int32(i))
				if way.From != way.To && route == paths.Local() || slices.ContainsFunc(route[:], p.isOverloaded) {
					routes[i] = p.move(way, route, p.rateOf(id))
					mayMove = mayMove || routes[i] != route
				}
			}
		}
	}
}

func (p *planner) isOverloaded(link int32) bool {
	return link != paths.None && p.load[link] > p.net.Units[link]
}

// strain is what some more units add to the fourth power of a link's load ÷ capacity.
func strain(load, more int64, capacity float64) float64 {
	before, after := float64(load)/capacity, float64(load+more)/capacity
	return float64(after*after*after*after) - float64(before*before*before*before)
}

// move puts a part on the route where it adds the least strain.
func (p *planner) move(way paths.Way, old paths.Route, rate int64) paths.Route {
	p.carry(old, -rate)
	route := p.router.Cheapest(way.From, way.To, func(link int32) float64 { return strain(p.load[link], rate, float64(p.net.Units[link])) })
	p.carry(route, rate)
	return route
}

// chooseWays gives each part the hosts' cables where it adds the least strain, to those and to their edge switches' cables upward.
func (p *planner) chooseWays(wave []int32) {
	var ways []paths.Way
	for i := 0; p.ways != nil && i < len(wave); i++ {
		c, rate := p.connections[wave[i]], p.rateOf(wave[i])
		ways = p.router.Ways(ways[:0], p.net.Host(c.src), p.net.Host(c.dst))
		for part := range p.parts {
			way := slices.MinFunc(ways, func(a, b paths.Way) int { return cmp.Compare(p.strainOf(a, rate), p.strainOf(b, rate)) })
			p.ways[wave[i]*p.parts+part] = [2]int32{way.Out, way.In}
			p.carryWay(way, rate)
		}
	}
}

func (p *planner) strainOf(way paths.Way, rate int64) float64 {
	sum := strain(p.load[way.Out], rate, float64(p.net.Units[way.Out])) + strain(p.load[way.In], rate, float64(p.net.Units[way.In]))
	if way.From != way.To {
		sum += strain(p.atEdge[fabric.Up][way.From], rate, p.net.Uplinks(way.From, fabric.Up))
		sum += strain(p.atEdge[fabric.Down][way.To], rate, p.net.Uplinks(way.To, fabric.Down))
	}
	return sum
}

func (p *planner) carryWay(way paths.Way, units int64) {
	p.load[way.Out] += units
	p.load[way.In] += units
	if way.From != way.To {
		p.atEdge[fabric.Up][way.From] += units
		p.atEdge[fabric.Down][way.To] += units
	}
}
