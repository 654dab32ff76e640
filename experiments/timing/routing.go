package timing

import (
	"context"
	"fmt"

	"github.com/closfab/closfab/experiments/timing/internal/maxmin"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/paths"
)

// A routing says which links each part of each connection takes. With neither routes nor a spray, it is
// that of one switch that never blocks, where only the hosts' cables count.
type routing struct {
	parts  int32         // of each connection
	routes []paths.Route // of each part
	ways   [][2]int32    // the links at each part's two hosts; nil unless some host has several

	spray  *paths.Spray
	pairOf []int32 // each connection's pair in the spray, or [paths.None]
}

func (s *Simulation) route(ctx context.Context, opts Options) (*routing, error) {
	if opts.Strategy == Spray {
		return s.sprayed(ctx)
	}
	parts := opts.QueuePairs
	if opts.Strategy == DModK {
		parts = 1
	}
	if len(s.connections) > fabric.MaxCalls/parts {
		return nil, fmt.Errorf("%d connections of %d queue pairs are past the limit of %d", len(s.connections), parts, fabric.MaxCalls)
	}
	r := &routing{parts: int32(parts), routes: make([]paths.Route, len(s.connections)*parts)}
	if s.net.HasSeveral() {
		r.ways = make([][2]int32, len(r.routes))
	}
	router := s.net.NewRouter()
	for part := range r.routes {
		c := s.connections[part/parts]
		way, route := paths.Way{Out: 2 * c.src, In: 2*c.dst + 1}, paths.Local()
		switch {
		case s.isLocal(c) || opts.Strategy == Best:
		case opts.Strategy == DModK:
			way, route = router.ByDestination(c.src, c.dst)
		default:
			hosts := uint64(c.src)<<32 | uint64(c.dst)
			way, route = router.Hashed(c.src, c.dst, paths.Mix(paths.Mix(opts.Seed)^hosts)+uint64(part%parts))
		}
		r.routes[part] = route
		if r.ways != nil {
			r.ways[part] = [2]int32{way.Out, way.In}
		}
	}
	if opts.Strategy == Best {
		return r, s.plan(ctx, r, router, opts)
	}
	return r, nil
}

// sprayed pairs edge switches, so that their hosts share one spray. A host with several cables stands for itself.
func (s *Simulation) sprayed(ctx context.Context) (r *routing, err error) {
	r = &routing{parts: 1, pairOf: make([]int32, len(s.connections))}
	deviceOf := func(host int32) fabric.Device {
		if edge := s.net.EdgeOf[host]; edge != paths.None {
			return fabric.Device{Tier: fabric.EdgeTier, Index: edge}
		}
		return fabric.Device{Tier: fabric.HostTier, Index: host}
	}
	var pairs [][2]paths.End
	places := map[[2]fabric.Device]int32{}
	for i, c := range s.connections {
		pair := [2]fabric.Device{deviceOf(c.src), deviceOf(c.dst)}
		place, isKnown := places[pair]
		if s.isLocal(c) {
			place = paths.None
		} else if !isKnown {
			place = int32(len(pairs))
			places[pair] = place
			pairs = append(pairs, [2]paths.End{s.net.EndAt(pair[0]), s.net.EndAt(pair[1])})
		}
		r.pairOf[i] = place
	}
	r.spray, err = s.net.NewRouter().Spray(ctx, pairs, s.latency)
	return r, err
}

// hostLinks returns those of a part's two hosts. Either is [paths.None] where a spray has that host's links.
func (r *routing) hostLinks(s *Simulation, part int32) [2]int32 {
	if r.ways != nil {
		return r.ways[part]
	}
	c := s.connections[part/r.parts]
	out, in := paths.HostLinks(c.src, c.dst)
	if r.spray != nil && s.net.EdgeOf[c.src] == paths.None {
		out = paths.None
	}
	if r.spray != nil && s.net.EdgeOf[c.dst] == paths.None {
		in = paths.None
	}
	return [2]int32{out, in}
}

// linksOf returns those that a part takes whole, or [paths.None]. The hosts' come first, so that a tie does not blame the fabric.
func (r *routing) linksOf(s *Simulation, part int32) [6]int32 {
	hosts, route := r.hostLinks(s, part), r.routeOf(part)
	return [...]int32{hosts[0], hosts[1], route[0], route[1], route[2], route[3]}
}

func (r *routing) appendUses(uses []maxmin.Use, s *Simulation, part int32) []maxmin.Use {
	for _, link := range r.linksOf(s, part) {
		if link != paths.None {
			uses = append(uses, maxmin.Use{Link: link, Weight: 1})
		}
	}
	if r.spray != nil && r.pairOf[part] != paths.None {
		return append(uses, r.spray.Uses[r.pairOf[part]]...)
	}
	return uses
}

func (r *routing) routeOf(part int32) paths.Route {
	if r.routes == nil {
		return paths.Local()
	}
	return r.routes[part]
}

func (r *routing) latencyOf(s *Simulation, part int32) float64 {
	if s.latency == nil {
		return 0
	}
	c := s.connections[part/r.parts]
	if c.src == c.dst {
		return 0
	}
	seconds := 0.0
	for _, link := range r.linksOf(s, part) {
		if link != paths.None {
			seconds += s.latency[link/2]
		}
	}
	if r.spray != nil && r.pairOf[part] != paths.None {
		return seconds + r.spray.Latency[r.pairOf[part]]
	}
	return seconds
}

// wayOf is for a routing with routes.
func (r *routing) wayOf(s *Simulation, part int32) paths.Way {
	links := r.hostLinks(s, part)
	return s.net.WayOf(links[0], links[1])
}
