package worst

import (
	"cmp"
	"slices"
)

// A walk is annealing over single calls. A count of middle switches is too coarse to climb, so
// a score adds a taste, which differs from walk to walk: for calls on high middle switches,
// and for full ports or for spare ones.
type walk struct {
	*hunter
	switches int     // that new calls may use
	palette  []int64 // of rates; nil for any
	decay    float64 // of a call's worth, for each middle switch below the top
	appetite float64 // for a link's worth of calls
	heat     float64
}

func (h *hunter) anneal() error {
	w := walk{
		hunter: h, palette: h.rates, decay: 0.3 + float64(0.6*h.random.Float64()),
		appetite: float64(0.04*h.random.Float64()) - 0.02, heat: 0.3 * h.random.Float64() * h.random.Float64(),
	}
	record, l := h.record.get()
	w.switches = min(h.switches, 2+l.switches())
	if fresh := h.random.IntN(4) == 0; fresh || h.isExact() {
		w.switches = min(h.switches, 2+h.random.IntN(1+h.random.IntN(2*h.ports)))
		if h.random.IntN(2) == 0 {
			w.palette = h.drawRates()
		}
		if fresh || h.random.IntN(2) == 0 {
			l = nil
		}
	}
	const mostSteps, leastTries = 30_000_000, 60
	score, end := -1.0, h.left-min(mostSteps, h.left/8)
	l = slices.Clone(l)
	var next layout
	for tries := 0; (h.left > end || tries < leastTries) && h.spend(len(l)); tries++ {
		next = append(next[:0], l...)
		for changes := 1 + h.random.IntN(1+h.random.IntN(4)); changes > 0; changes-- {
			next = w.change(next)
		}
		v, err := h.try(next)
		if err != nil || v.count < 0 {
			return err
		}
		if nextScore := w.score(next, v); score-nextScore <= w.heat*h.random.Float64()*h.random.Float64() {
			l, next, score = next, l, nextScore
		}
		if v.count > record && h.isExact() { // efforts on another count do not compare
			return nil
		}
	}
	return nil
}

// annealAndLift walks among the calls of one pair of switches, which are bin packing, and lifts the worst.
func (h *hunter) annealAndLift() error {
	pair := &hunter{space: h.space, judge: h.judge, ctx: h.ctx, record: &h.packed, random: h.random, left: h.left}
	pair.switches = 1
	before, _ := h.packed.get()
	err := pair.anneal()
	h.left, h.tried = pair.left, h.tried+pair.tried
	if count, l := h.packed.get(); err == nil && count > before {
		_, err = h.submit(h.lift(l))
	}
	return err
}

func (w *walk) score(l layout, v verdict) float64 {
	var load int64
	for _, c := range l {
		load += c.rate
	}
	links := float64(load) / float64(w.link)
	if v.middle == nil {
		return float64(v.count) + v.effort + float64(0.05*links)
	}
	onMiddle := make([]float64, v.count)
	for _, m := range v.middle {
		onMiddle[m]++
	}
	var high float64
	for _, calls := range onMiddle {
		high = float64(high*w.decay) + calls/(calls+4)
	}
	return float64(v.count) + float64(4*high*(1-w.decay)) + float64(w.appetite*links)
}

// change alters a layout in place.
func (w *walk) change(l layout) layout {
	c := call{rate: w.drawRate(l), at: [2]int32{w.drawSwitch(l, 0), w.drawSwitch(l, 1)}}
	if len(l) == 0 {
		return w.place(l, 0, c, w.random)
	}
	i := w.random.IntN(len(l))
	old, index := l[i], w.random.IntN(len(l)+1)
	switch move := w.random.IntN(100); {
	case move < 15 || len(l) >= w.mostCalls && move < 55:
		return slices.Delete(l, i, i+min(1, len(l)-1))
	case move < 35:
		return w.place(l, index, c, w.random)
	case move < 45:
		return w.place(l, len(l), c, w.random)
	case move < 55:
		return w.place(l, i+1, old, w.random)
	case move < 70:
		return w.place(slices.Delete(l, i, i+1), i, call{at: old.at, rate: c.rate}, w.random)
	case move < 85:
		side := w.random.IntN(2)
		old.at[side] = c.at[side]
		return w.place(slices.Delete(l, i, i+1), i, old, w.random)
	case move < 99:
		return slices.Insert(slices.Delete(l, i, i+1), min(index, len(l)-1), old)
	}
	// A user's strategy may sort its calls, so other orders are worth a try.
	direction := 2*w.random.IntN(2) - 1
	slices.SortStableFunc(l, func(a, b call) int { return direction * cmp.Compare(a.rate, b.rate) })
	return l
}

func (w *walk) drawSwitch(l layout, side int) int32 {
	if len(l) == 0 || w.random.IntN(3) == 0 {
		return w.random.Int32N(int32(w.switches))
	}
	return l[w.random.IntN(len(l))].at[side]
}

// drawRate favors the rates at which something just fits, or just does not.
func (w *walk) drawRate(l layout) int64 {
	if w.palette != nil {
		return w.palette[w.random.IntN(len(w.palette))]
	}
	rate := 1 + w.random.Int64N(w.link)
	known := func() int64 { return l[w.random.IntN(len(l))].rate }
	switch way := w.random.IntN(8); {
	case way == 0:
		rate = w.link/(1+w.random.Int64N(6)) + w.random.Int64N(2)
	case way == 1 || len(l) == 0:
	case way == 2:
		rate = w.link - known() + w.random.Int64N(2)
	case way == 3:
		rate = known() + (w.random.Int64N(21)-10)*(1+w.random.Int64N(10))
	case way == 4:
		rate = 1 + w.random.Int64N(rate)
	default:
		rate = known()
	}
	return min(max(rate, 1), w.link)
}
