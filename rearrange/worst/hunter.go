package worst

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/closfab/closfab/internal/meter"
)

// fewPorts is the most on which a complete search is quick enough to guide a walk.
const fewPorts = 4

// A record is the worst layout so far, which all hunters share.
type record struct {
	mutex    sync.Mutex
	count    int
	layout   layout
	minimal  bool // the count falls without any one call
	progress func(middle int)
}

func (r *record) get() (int, layout) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.count, r.layout
}

// offer keeps a layout that takes more middle switches than the record, or as many with fewer calls.
func (r *record) offer(l layout, count int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if count > r.count && r.progress != nil {
		r.progress(count)
	}
	if count > r.count || count == r.count && len(l) < len(r.layout) {
		r.count, r.layout, r.minimal = count, slices.Clone(l), false
	}
}

// A hunter is one core's part of a search.
type hunter struct {
	space
	judge
	ctx    context.Context
	record *record
	packed record // the worst between one pair of switches
	random *rand.Rand
	left   int64 // steps
	tried  int64 // call sets

	unsteady bool // the strategy gave the record another count the second time
}

func (h *hunter) spend(steps int) bool {
	h.left -= int64(steps)
	return h.left > 0 && h.ctx.Err() == nil
}

// hunt takes turns among the searches, each for its share of the steps.
func (h *hunter) hunt(report meter.Meter) error {
	type method struct {
		turn         func() error
		share, spent float64
	}
	methods := []method{{turn: h.trade, share: 1}, {turn: h.anneal, share: 14}, {turn: h.annealAndLift, share: 5}}
	if h.searches() && h.ports > fewPorts {
		methods = []method{{turn: h.trade, share: 9}, {turn: h.anneal, share: 1}}
	} else if h.searches() {
		methods = []method{{turn: h.trade, share: 1}, {turn: h.anneal, share: 1}}
	}
	for steps := float64(h.left); h.spend(1); report(1 - float64(h.left)/steps) {
		next, before := &methods[0], h.left
		for i, m := range methods {
			if m.spent/m.share < next.spent/next.share {
				next = &methods[i]
			}
		}
		if err := next.turn(); err != nil {
			return err
		}
		next.spent += float64(before - h.left)
	}
	return nil
}

// try is [hunter.submit], except that a strategy that searches gets a glance first, and its full
// budget only for a likely record. The count is −1 if that proves false.
func (h *hunter) try(l layout) (verdict, error) {
	if !h.searches() {
		return h.submit(l)
	}
	record, _ := h.record.get()
	v, err := h.glance(h.ctx, h.callSet(l), record)
	h.tried++
	if err != nil || h.ctx.Err() != nil {
		return verdict{count: -1}, h.blame(l, err)
	}
	h.spend(v.steps)
	if v.count <= record {
		return v, nil
	}
	sure, err := h.submit(l)
	if sure.count <= record {
		v.count = -1
	}
	return v, err
}

// submit puts a layout to the strategy in earnest. The count is −1 if that was cut short.
func (h *hunter) submit(l layout) (verdict, error) {
	v, err := h.decide(h.ctx, h.callSet(l))
	h.tried++
	if err != nil || h.ctx.Err() != nil {
		return verdict{count: -1}, h.blame(l, err)
	}
	h.spend(v.steps)
	h.record.offer(l, v.count)
	return v, nil
}

// blame returns nil for an error that only says that the search is over.
func (h *hunter) blame(l layout, err error) error {
	if err != nil && h.ctx.Err() == nil {
		return &FailureError{h.callSet(l), err}
	}
	return nil
}

// shrink drops calls from the record, in runs and then singly, until it is minimal or the steps run out.
// No other hunter is at work meanwhile.
func (h *hunter) shrink() error {
	count, l := h.record.get()
	for run := max(1, len(l)/8); !h.record.minimal; run = max(1, run/4) {
		const mostMisses = 3 // of runs, before it turns to shorter ones
		dropped, unsettled := false, false
		for end, misses := len(l), 0; end > 0 && len(l) > run && (run == 1 || dropped || misses < mostMisses); end, misses = end-run, misses+1 {
			if !h.spend(len(l)) {
				return nil
			}
			if run == 1 && end < len(l) && l[end].at == l[end-1].at && l[end].rate == l[end-1].rate {
				continue // the same as dropping the next
			}
			v, err := h.submit(slices.Concat(l[:max(0, end-run)], l[end:]))
			if err != nil || v.count < 0 {
				return err
			}
			if v.count >= count {
				count, l = h.record.get()
				dropped = true
			}
			unsettled = unsettled || v.unsettled
		}
		if run == 1 && !dropped {
			h.record.minimal = !unsettled
			break
		}
	}
	return nil
}
