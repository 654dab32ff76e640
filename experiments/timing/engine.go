package timing

import (
	"context"
	"math"

	"github.com/closfab/closfab/experiments/timing/internal/maxmin"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/internal/paths"
)

// A script makes flows as a run goes, by [engine.send].
type script interface {
	begin()
	arrived(connection int32)
}

// A progress is what one connection has done.
type progress struct {
	began, finish float64 // its first flow, and its last
	bytes, total  float64 // of the flow in flight, and of all so far
	inFlight      int32   // parts
}

// A transfer is one part of a flow, while it has a share of the cables.
type transfer struct {
	part       int32 // its connection × the parts of each, plus its queue pair
	bottleneck int32
	isOver     bool

	left, rate, since float64 // bytes and bytes a second, as of some time
	began, end        float64
	heldSince         float64 // by that bottleneck
	unhindered        float64 // a rate at which it is as fast as its hosts allow
}

// A hold is a link as the bottleneck of a phase's flows.
type hold struct{ phase, link int32 }

// An engine is one run, from event to event.
type engine struct {
	*Simulation
	*routing
	script script
	now    float64

	progress []progress
	held     map[hold]float64 // seconds, summed over the parts

	waiting maxmin.Queue // parts, by when they start to send
	ending  maxmin.Queue // transfers, by a time no later than their end
	arrived []int32      // connections that the script has yet to hear of

	sharer    *maxmin.Sharer
	transfers []transfer // by the sharer's numbers
	uses      []maxmin.Use

	// A transfer that is over keeps its share until the instant has passed. If
	// its connection sends again at once, as a ring's do, then no rate changes.
	over      []int32
	lingering []int32 // for each part, its transfer that is over, from 1
}

func newEngine(s *Simulation, r *routing, capacity []float64) *engine {
	e := &engine{
		Simulation: s,
		routing:    r,
		progress:   make([]progress, len(s.connections)),
		held:       map[hold]float64{},
		sharer:     maxmin.New(capacity),
		lingering:  make([]int32, len(s.connections)*int(r.parts)),
	}
	for i := range e.progress {
		e.progress[i].began = math.Inf(1)
	}
	e.script = s.workload.script(e)
	return e
}

// send begins a flow at some time, which is not past. Its bytes leave after a delay.
func (e *engine) send(id int32, bytes, at, delay float64) {
	p := &e.progress[id]
	p.began = min(p.began, at)
	p.bytes, p.inFlight = bytes, e.parts
	p.total += bytes
	for part := id * e.parts; part < (id+1)*e.parts; part++ {
		if due := at + delay + e.latencyOf(e.Simulation, part); due > e.now {
			e.waiting.Lower(part, due)
		} else {
			e.start(part)
		}
	}
}

func (e *engine) start(part int32) {
	id := part / e.parts
	bytes := e.progress[id].bytes / float64(e.parts)
	c := e.connections[id]
	if bytes == 0 || c.src == c.dst {
		e.deliver(part)
		return
	}
	fresh := transfer{part: part, left: bytes, since: e.now, began: e.now, heldSince: e.now}
	out, in := paths.HostLinks(c.src, c.dst)
	fresh.unhindered = min(e.offered[out], e.offered[in]) / float64(e.parts) * (1 - transferRounding)
	if kept := e.lingering[part] - 1; kept >= 0 {
		e.lingering[part] = 0
		e.transfers[kept] = fresh
		e.retime(kept)
		return
	}
	e.uses = e.appendUses(e.uses[:0], e.Simulation, part)
	if added := e.sharer.Add(e.uses); int(added) < len(e.transfers) {
		e.transfers[added] = fresh
	} else {
		e.transfers = append(e.transfers, fresh)
	}
}

func (e *engine) deliver(part int32) {
	id := part / e.parts
	p := &e.progress[id]
	p.inFlight--
	if p.inFlight == 0 {
		p.finish = e.now
		e.arrived = append(e.arrived, id)
	}
}

func (e *engine) run(ctx context.Context) error {
	report, finished := meter.Of(ctx), 0
	e.script.begin()
	for {
		for i := 0; i < len(e.arrived); i++ { // flows that take no time add more
			e.script.arrived(e.arrived[i])
			if c := e.connections[e.arrived[i]]; c.src != c.dst {
				finished++
			}
		}
		report(float64(finished) / float64(max(1, e.flows)))
		e.arrived = e.arrived[:0]
		e.share()
		if err := ctx.Err(); err != nil {
			return err
		}
		_, due := e.waiting.Least()
		_, end := e.firstToEnd()
		if math.IsInf(min(due, end), 1) {
			e.sharer, e.transfers, e.lingering = nil, nil, nil // only the times are kept
			return nil
		}
		e.now = min(due, end)
		e.endTransfers()
		e.startWaiting()
	}
}

// share gives out the cables anew, once all that happens at an instant has happened.
func (e *engine) share() {
	for _, id := range e.over {
		if t := &e.transfers[id]; t.isOver {
			e.lingering[t.part] = 0
			e.sharer.Remove(id)
		}
	}
	e.over = e.over[:0]
	for _, id := range e.sharer.Settle() {
		e.retime(id)
	}
}

// retime brings a transfer up to date with its rate.
func (e *engine) retime(id int32) {
	t := &e.transfers[id]
	rate, bottleneck := e.sharer.Rate(id)
	if rate >= t.unhindered {
		bottleneck = 0 // a host's link, which is never blamed
	}
	if bottleneck != t.bottleneck {
		e.noteHold(t)
	}
	t.left = max(0, t.left-float64(t.rate*(e.now-t.since)))
	t.rate, t.bottleneck, t.since = rate, bottleneck, e.now
	t.end = e.now + t.left/rate
	e.ending.Lower(id, t.end)
}

func (e *engine) noteHold(t *transfer) {
	if e.now > t.heldSince && !e.net.IsHostLink(t.bottleneck) {
		e.held[hold{e.connections[t.part/e.parts].phase, t.bottleneck}] += e.now - t.heldSince
	}
	t.heldSince = e.now
}

// firstToEnd puts off the transfers that have slowed down, which is left until they come first.
func (e *engine) firstToEnd() (id int32, end float64) {
	for {
		id, end = e.ending.Least()
		if id < 0 || e.transfers[id].end == end {
			return id, end
		}
		e.ending.Postpone(e.transfers[id].end)
	}
}

// Events that only rounding sets apart are one: by a share of a transfer's own time, or of the clock's.
const (
	transferRounding = 1e-10
	clockRounding    = 1e-14
)

func (e *engine) endTransfers() {
	for {
		id, end := e.firstToEnd()
		if id < 0 {
			return
		}
		t := &e.transfers[id]
		if end-e.now > max(transferRounding*(e.now-t.began), clockRounding*e.now) {
			return
		}
		e.ending.Pop()
		e.noteHold(t)
		t.isOver = true
		e.over = append(e.over, id)
		e.lingering[t.part] = id + 1
		e.deliver(t.part)
	}
}

func (e *engine) startWaiting() {
	for {
		part, due := e.waiting.Least()
		if due-e.now > clockRounding*e.now {
			return
		}
		e.waiting.Pop()
		e.start(part)
	}
}
