package online

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Recoloring makes a live strategy of a sizing one. A call takes the lowest middle switch that fits. If none
// does, the sizing strategy colors all live calls and the new one afresh, on the fabric's middle switches. If it fails, the call is
// refused. Otherwise the colors are renamed so that the most calls stay in place. The fabric must be the ideal one.
func Recoloring(sizing rearrange.Strategy) Strategy { return recoloringBy(sizing, false) }

func recoloringBy(sizing rearrange.Strategy, builtIn bool) Strategy {
	start := func(ctx context.Context, c Config) (Rule, error) {
		if c.Cabling != nil {
			return nil, errors.New("recoloring needs one whole link for each pair of switches")
		}
		opts := rearrange.Options{Middle: c.Middle, Steps: cmp.Or(c.Steps, DefaultSteps), Seed: c.Seed}
		return &recoloring{ctx: meter.Muted(ctx), sizing: sizing, builtIn: builtIn, opts: opts}, nil
	}
	return Strategy{Name: sizing.Name, Summary: "first-fit, and when nothing fits, color all calls by " + sizing.Name, Start: start, builtIn: builtIn}
}

// DefaultSteps is the budget of a search in one recoloring.
const DefaultSteps = 100_000

type recoloring struct {
	firstFit
	ctx     context.Context
	sizing  rearrange.Strategy
	builtIn bool
	opts    rearrange.Options
}

func (r *recoloring) Choose(o *Offer) (int, error) {
	f := o.fabric
	if middle, _ := r.firstFit.Choose(o); middle != Refuse || f.maxMoves == 0 {
		return middle, nil
	}
	for _, vertex := range o.incoming().ends {
		if f.totalRoom(vertex) < o.call.Rate {
			return Refuse, nil
		}
	}
	s := o.snapshot()
	colors, err := r.color(f, s.edges)
	if colors == nil {
		return Refuse, err
	}
	relabel(colors, s.old)
	return o.planFor(s, colors), nil
}

// color returns nil if the strategy fails.
func (r *recoloring) color(f *Fabric, edges []graph.Edge) (graph.Coloring, error) {
	if r.builtIn && r.sizing.Name == rearrange.FeigeSingh {
		return f.feigeSingh(edges), nil
	}
	calls := &fabric.CallSet{Calls: make([]fabric.Call, len(edges)), Capacity: f.capacity}
	for i, e := range edges {
		calls.Calls[i] = fabric.Call{Ingress: e.U, Egress: e.V - f.switches, Rate: e.Weight}
	}
	if r.builtIn && !r.sizing.Guaranteed() { // one that only colors is spared the lower bound, the dearest part of a routing
		colors, err := r.sizing.Assign(r.ctx, &rearrange.Task{Calls: calls, Options: r.opts})
		if graph.Coloring(colors).Span() > r.opts.Middle {
			return nil, err
		}
		return colors, err
	}
	problem, err := rearrange.NewProblem(calls)
	if err != nil {
		return nil, err
	}
	routing, err := problem.RouteWith(r.ctx, r.sizing, r.opts)
	if _, failed := errors.AsType[*rearrange.NotRoutedError](err); failed || r.ctx.Err() != nil {
		return nil, r.ctx.Err()
	} else if own, ok := errors.AsType[*rearrange.StrategyError](err); ok {
		return nil, own.Err // the fabric names the strategy
	} else if err != nil {
		return nil, err
	}
	return routing.Middle, nil
}

// feigeSingh runs Figure 1 with the middle switches for its palette, and returns nil if that fails.
func (f *Fabric) feigeSingh(edges []graph.Edge) graph.Coloring {
	g := f.graphOf(slices.Clone(edges))
	if colors, ok := coloring.FeigeSinghOn(g, int(f.middle)); ok {
		return g.InCallerOrder(colors)
	}
	return nil
}

// A snapshot is the live calls and then the new one.
type snapshot struct {
	edges []graph.Edge
	old   graph.Coloring
	ids   []ID
}

func (o *Offer) snapshot() snapshot {
	f, incoming := o.fabric, o.incoming()
	size := len(f.slots) - len(f.free) + 1
	s := snapshot{make([]graph.Edge, 0, size), make(graph.Coloring, 0, size), make([]ID, 0, size)}
	for index := range f.slots {
		if call := &f.slots[index]; call.live() {
			s.edges, s.old, s.ids = append(s.edges, call.edge()), append(s.old, call.middle), append(s.ids, call.id(int32(index)))
		}
	}
	s.edges, s.old = append(s.edges, incoming.edge()), append(s.old, graph.Uncolored)
	return s
}

// planFor plans the moves that lead to a coloring, and returns the new call's color. It refuses if they are past the cap.
func (o *Offer) planFor(s snapshot, colors graph.Coloring) int {
	o.plan = o.plan[:0]
	for e, id := range s.ids {
		if colors[e] != s.old[e] {
			o.Move(id, int(colors[e]))
		}
	}
	if o.recolors = len(o.plan) <= o.fabric.maxMoves; !o.recolors {
		o.plan = o.plan[:0]
		return Refuse
	}
	return int(colors[len(s.ids)])
}

// planLastResort is Feige–Singh on all live calls and the new one, which cannot fail when there are ⌈2.25n⌉ middle switches.
func (o *Offer) planLastResort() int {
	// A recoloring moves a good part of the calls, so under a low cap it is not worth its cost.
	f := o.fabric
	live := len(f.slots) - len(f.free)
	if f.maxMoves < live/8 || live > mostRerouted && !f.mover.mightBeGuaranteed() {
		return Refuse
	}
	s := o.snapshot()
	colors := f.feigeSingh(s.edges)
	if colors == nil {
		return Refuse
	}
	relabel(colors, s.old)
	sendHome(f.graphOf(slices.Clone(s.edges)), colors, s.old)
	middle := o.planFor(s, colors)
	// The order of the moves decides later ties, and released results rest on it.
	slices.SortStableFunc(o.plan, func(a, b Move) int { return cmp.Compare(f.find(b.Call).rate, f.find(a.Call).rate) })
	return middle
}

// mightBeGuaranteed is false if the load at the new call's own switches is past what ⌈2.25n⌉ covers.
// One call is then not worth moving most others for.
func (m *mover) mightBeGuaranteed() bool {
	for _, vertex := range m.ends {
		load := m.rate
		for _, room := range m.roomAt(vertex) {
			load += m.capacity - room
		}
		if fabric.FeigeSingh(load, m.capacity) > int(m.middle) {
			return false
		}
	}
	return true
}
