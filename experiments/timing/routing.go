package timing

import (
	"context"
	"fmt"

	"github.com/closfab/closfab/experiments/timing/internal/maxmin"
	"github.com/closfab/closfab/experiments/timing/internal/paths"
	"github.com/closfab/closfab/fabric"
)

// A routing says which links each part of each connection takes. With neither routes nor a spray, it is
// that of one switch that never blocks, where only the hosts' cables count.
type routing struct {
	parts  int32         // of each connection
	routes []paths.Route // of each part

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
	router := s.net.NewRouter()
	for part := range r.routes {
		c := s.connections[part/parts]
		switch from, to := s.edges(c); {
		case from == to || opts.Strategy == Best:
			r.routes[part] = paths.Local()
		case opts.Strategy == DModK:
			r.routes[part] = router.ByDestination(from, c.dst)
		default:
			hosts := uint64(c.src)<<32 | uint64(c.dst)
			hash := paths.Mix(paths.Mix(opts.Seed)^hosts) + uint64(part%parts)
			r.routes[part] = router.Hashed(from, to, hash)
		}
	}
	if opts.Strategy == Best {
		return r, s.plan(ctx, r, router, opts)
	}
	return r, nil
}

func (s *Simulation) sprayed(ctx context.Context) (r *routing, err error) {
	r = &routing{parts: 1, pairOf: make([]int32, len(s.connections))}
	var pairs [][2]int32
	places := map[[2]int32]int32{}
	for i, c := range s.connections {
		from, to := s.edges(c)
		pair := [2]int32{from, to}
		place, isKnown := places[pair]
		if from == to {
			place = paths.None
		} else if !isKnown {
			place = int32(len(pairs))
			places[pair] = place
			pairs = append(pairs, pair)
		}
		r.pairOf[i] = place
	}
	r.spray, err = s.net.NewRouter().Spray(ctx, pairs, s.latency)
	return r, err
}

// appendUses puts the hosts' links first, so that a tie does not blame the fabric.
func (r *routing) appendUses(uses []maxmin.Use, s *Simulation, part int32) []maxmin.Use {
	c := s.connections[part/r.parts]
	out, in := paths.HostLinks(c.src, c.dst)
	uses = append(uses, maxmin.Use{Link: out, Weight: 1}, maxmin.Use{Link: in, Weight: 1})
	if r.spray != nil && r.pairOf[part] != paths.None {
		return append(uses, r.spray.Uses[r.pairOf[part]]...)
	}
	for _, link := range r.routeOf(part) {
		if link != paths.None {
			uses = append(uses, maxmin.Use{Link: link, Weight: 1})
		}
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
	seconds := s.latency[c.src] + s.latency[c.dst]
	if r.spray != nil && r.pairOf[part] != paths.None {
		return seconds + r.spray.Latency[r.pairOf[part]]
	}
	for _, link := range r.routeOf(part) {
		if link != paths.None {
			seconds += s.latency[link/2]
		}
	}
	return seconds
}
