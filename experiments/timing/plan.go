package timing

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/timing/internal/maxmin"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/paths"
	"github.com/closfab/closfab/rearrange"
)

// A planner routes connections by what they do in the ideal run. Those that are busy together there form a wave.
// Each part of each is a call, at its mean rate in that run, and the engine of package rearrange routes a wave's calls.
type planner struct {
	*Simulation
	*routing
	router *paths.Router
	opts   Options

	known map[[sha256.Size]byte][]paths.Route // by a digest of a wave's calls, since a ring repeats one wave

	// The connections of earlier waves that are still busy, by when they finish, and the units that they put on each link.
	busy   maxmin.Queue
	load   []int64
	atEdge [2][]int64 // the units that they take up from each edge switch, and down to it, if some host has several cables
}

func (s *Simulation) plan(ctx context.Context, r *routing, router *paths.Router, opts Options) error {
	p := &planner{Simulation: s, routing: r, router: router, opts: opts}
	p.known, p.load = map[[sha256.Size]byte][]paths.Route{}, make([]int64, len(s.capacity))
	edges := max(s.fabric.Topology.Count(fabric.EdgeTier), 1)
	p.atEdge = [2][]int64{make([]int64, edges), make([]int64, edges)}
	waves := p.waves()
	for _, wave := range waves {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.retire(s.ideal.progress[wave[0]].began)
		slices.SortStableFunc(wave, p.byHosts)
		p.chooseWays(wave)
		isRouted := opts.Planner != nil || p.isWorthTheEngine(len(wave), len(waves))
		if isRouted {
			if err := p.routeWave(ctx, wave); err != nil {
				return err
			}
		}
		if opts.Planner == nil { // a user's paths stay as they were given
			p.fitIn(wave, !isRouted || p.busy.Len() > 0)
		}
	}
	return ctx.Err() // a search that was cut short has given worse paths
}

// waves takes the connections as they begin, and starts a new wave once one of the last has finished.
func (p *planner) waves() (waves [][]int32) {
	var order []int32
	for id, c := range p.connections {
		if !p.isLocal(c) {
			order = append(order, int32(id))
		}
	}
	ideal := p.ideal.progress
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(ideal[a].began, ideal[b].began) })
	for len(order) > 0 {
		size, firstFinish := 0, math.Inf(1)
		for ; size < len(order) && ideal[order[size]].began < firstFinish; size++ {
			if c := ideal[order[size]]; c.total > 0 {
				firstFinish = min(firstFinish, c.finish)
			}
		}
		waves = append(waves, order[:size])
		order = order[size:]
	}
	return waves
}

func (p *planner) byHosts(a, b int32) int {
	x, y := p.connections[a], p.connections[b]
	return cmp.Or(cmp.Compare(x.src, y.src), cmp.Compare(x.dst, y.dst))
}

// isWorthTheEngine is false for one of very many small waves, since the engine surveys the whole fabric for each.
func (p *planner) isWorthTheEngine(size, waves int) bool {
	const mostSurveyed, linksForEach = 1 << 22, 64
	links := len(p.capacity)
	return waves*links <= mostSurveyed || size*linksForEach >= links
}

// rateOf returns the units of each part of a connection. They are coarse, so that rates which only rounding sets apart are equal.
func (p *planner) rateOf(id int32) int64 {
	const grain, offset = 1_000_000, 0.3 // no simple fraction lies where that offset rounds
	c := p.ideal.progress[id]
	share := 0.0
	if c.finish > c.began {
		share = min(float64(p.parts), c.total/(c.finish-c.began)/(p.fabric.Speed/8))
	}
	grains := max(1, int64(float64(share*grain)+offset))
	return grains * (Units / grain) / int64(p.parts)
}

func (p *planner) routeWave(ctx context.Context, wave []int32) error {
	calls := &fabric.CallSet{Capacity: Units}
	var text []byte
	var parts []int32
	for _, id := range wave {
		for part := id * p.parts; part < (id+1)*p.parts; part++ {
			if way := p.wayOf(p.Simulation, part); way.From != way.To {
				call := fabric.Call{Ingress: way.From, Egress: way.To, Rate: p.rateOf(id)}
				calls.Calls, parts = append(calls.Calls, call), append(parts, part)
				text = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(text, int64(way.From)), int64(way.To)), call.Rate)
			}
		}
	}
	digest := sha256.Sum256(text)
	if p.known[digest] == nil && parts != nil {
		routes, err := p.routeCalls(ctx, calls)
		if err != nil {
			return err
		}
		p.known[digest] = routes
	}
	for i, route := range p.known[digest] {
		p.routes[parts[i]] = route
	}
	return nil
}

func (p *planner) routesOf(id int32) []paths.Route { return p.routes[id*p.parts:][:p.parts] }

func (p *planner) routeCalls(ctx context.Context, calls *fabric.CallSet) ([]paths.Route, error) {
	const stepsForEach = 2000
	if p.opts.Planner != nil { // a program finds the ends among the cables by their names
		calls.IngressNames = p.fabric.Topology.Names(fabric.EdgeTier)
		calls.EgressNames = calls.IngressNames
	}
	problem, err := rearrange.NewProblemOn(calls, p.fabric.Topology)
	if err != nil {
		return nil, err
	}
	opts := rearrange.Options{Seed: p.opts.Seed, Steps: min(stepsForEach*int64(len(calls.Calls)), rearrange.DefaultSteps)}
	var found *rearrange.Routing
	if p.opts.Planner != nil {
		found, err = problem.OverloadWith(ctx, *p.opts.Planner, opts)
	} else {
		found, err = problem.Overload(ctx, opts)
	}
	if err != nil {
		return nil, err
	}
	paths, routes := found.Paths(), make([]paths.Route, len(calls.Calls))
	for i, call := range calls.Calls {
		routes[i] = p.net.Route(call.Ingress, call.Egress, paths.At(i))
	}
	return routes, nil
}
