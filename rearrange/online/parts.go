package online

import (
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Part is a middle switch, or one cable to it in both its directions.
type Part struct {
	Middle  int
	IsCable bool
	Switch  int // the ingress at the cable's end. [fabric.Topology.For] says which egress is the same switch
	Cable   int // among the pair's
}

// MiddleSwitch returns that part.
func MiddleSwitch(middle int) Part { return Part{Middle: middle} }

// Cable returns that part. Without parallel cables, its number is 0.
func Cable(edge, middle, number int) Part { return Part{middle, true, edge, number} }

// ErrCannotDrain says that no routing was found without a part.
var ErrCannotDrain = errors.New("no room was found for every call without that part")

// partSteps is the search that the calls of one part are worth.
const partSteps = 20_000_000

func (f *Fabric) checkPart(p Part) error {
	isNegative := min(p.Middle, p.Switch, p.Cable) < 0
	isBeyond := p.Middle >= int(f.middle) || p.Switch >= int(f.switches) || p.Cable >= int(f.parallel)
	hasStrayFields := !p.IsCable && p.Switch|p.Cable != 0
	if isNegative || isBeyond || hasStrayFields {
		return fmt.Errorf("the fabric has no part %+v", p)
	}
	return nil
}

// without returns the cabling that the fabric started with, less some parts.
func (f *Fabric) without(parts []Part) *fabric.Topology {
	failed := make([]fabric.Part, len(parts))
	for i, p := range parts {
		failed[i] = p.in(f.whole)
	}
	return f.whole.Fail(failed...)
}

func (p Part) in(t *fabric.Topology) fabric.Part {
	if !p.IsCable {
		return fabric.Device{Tier: fabric.MiddleTier, Index: int32(p.Middle)}
	}
	edge := t.End(fabric.Switch{Side: fabric.Ingress, Index: int32(p.Switch)})
	return fabric.CableID{Lower: edge, Upper: int32(p.Middle), Number: int32(p.Cable)}
}

// Drain moves the calls off a part, with as few others as it can, and takes the part out of service.
// Its [Fabric.Steps] use the part until then. With [ErrCannotDrain], nothing has changed.
func (f *Fabric) Drain(p Part) error {
	_, err := f.takeDown(p, false)
	return err
}

// Fail takes a part down at once. Its calls are rerouted as by [Fabric.Drain], but are down until their
// step. It releases and returns those for which it finds no room, having tried the largest first.
func (f *Fabric) Fail(p Part) (dropped []ID, err error) { return f.takeDown(p, true) }

// Restore puts a part that was failed or drained back in service, and moves nothing.
func (f *Fabric) Restore(p Part) error {
	if !slices.Contains(f.down, p) {
		return fmt.Errorf("the part %+v is not down", p)
	}
	f.moves = f.moves[:0]
	f.rewire(slices.DeleteFunc(slices.Clone(f.down), func(down Part) bool { return down == p }))
	return nil
}

// rewire leaves just those parts down. No live call may be on one.
func (f *Fabric) rewire(down []Part) {
	f.down = down
	f.wire(f.without(down))
}

func (f *Fabric) takeDown(p Part, atOnce bool) (dropped []ID, err error) {
	f.moves = f.moves[:0]
	if err := f.checkPart(p); err != nil || slices.Contains(f.down, p) {
		return nil, err
	}
	down := append(slices.Clone(f.down), p)
	s := f.sceneOn(f.networkOf(f.without(down)))
	var routes network.Routes
	if _, _, fits := s.net.LeastMiddle(s.Graph, s.net.Capacity); fits {
		routes = s.near(partSteps, 0)
	}
	if routes == nil && !atOnce {
		return nil, ErrCannotDrain
	} else if routes == nil {
		routes = f.rescue(s)
	}
	f.latest = change{}
	if !atOnce {
		f.latest.during = f.cabling
	}
	for e, route := range routes {
		id, old := f.id(s.slots[e]), f.pathOf(&f.slots[s.slots[e]])
		if route == network.Unrouted {
			dropped = append(dropped, id)
			err = errors.Join(err, f.Release(id))
		} else if path := s.net.PathOf(route); path != old {
			f.moves = append(f.moves, moveTo(id, old.Middle, path))
			f.latest.from = append(f.latest.from, old)
		}
	}
	for _, move := range f.moves {
		f.put(&f.slots[int32(move.Call)], move.path())
	}
	f.rewire(down)
	return dropped, err
}

// rescue routes the calls that have no home one at a time, and leaves those Unrouted that find no room.
func (f *Fabric) rescue(s *scene) network.Routes {
	routes := slices.Clone(s.home)
	for stranded := range routes {
		if routes[stranded] != network.Unrouted {
			continue
		}
		var edges []graph.Edge
		var places []int
		trial := &scene{net: s.net}
		for e, route := range routes {
			if route != network.Unrouted || e == stranded {
				edges = append(edges, s.Edges[e])
				places = append(places, e)
				trial.home = append(trial.home, route)
			}
		}
		trial.Graph = f.graphOf(edges) // which keeps their order, since it is heaviest first already
		for i, route := range trial.near(rerouteSteps, 0) {
			routes[places[i]] = route
		}
	}
	return routes
}
