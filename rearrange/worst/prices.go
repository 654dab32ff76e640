package worst

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/pattern"
)

// epsilon is a difference in price that the LP's traces and floats cannot cause.
const epsilon = 1e-3

// A market is a few rates among a few switches. Each rate between each pair is a kind of call,
// which has a price such that no middle switch's calls cost more than 1. So the price of all
// the calls is a number of middle switches that every strategy needs.
type market struct {
	*hunter
	sides  [2]int
	rates  []int64 // of the lots, lightest first
	lots   []int64 // calls in each: small ones are placed several at a time
	prices []float64
}

// trade looks for calls that are hard for every strategy. It alternates between the calls that cost most
// at the prices, and the prices at which those calls cost most. Prices scale with the ports, so it mostly
// works on fewer, and then tiles the real ones.
func (h *hunter) trade() error {
	m := market{hunter: h}
	m.makeLots(h.drawRates())
	for side := range m.sides {
		m.sides[side] = min(h.switches, 2+h.random.IntN(1+h.random.IntN(3)))
	}
	for kind := range m.sides[0] * m.sides[1] * len(m.rates) {
		m.prices = append(m.prices, h.random.Float64()*math.Sqrt(float64(m.callOf(kind).rate)/float64(h.link)))
	}
	small := h.space
	small.ports = min(h.ports, [...]int{2, 2, 3, 4, 4, 5, 6, 6, 8, 12}[h.random.IntN(10)])
	l, price := m.alternate(small, nil)
	record, holder := h.record.get()
	if small.ports < h.ports {
		// Near the record, the ports that tiling leaves over might make the difference.
		ratio := price / float64(small.ports)
		if tiled := float64(ratio * float64(h.ports)); ratio < 1+epsilon || tiled < float64(record)+epsilon && (tiled < float64(record)-0.6 || h.random.IntN(4) > 0) {
			return nil
		}
		l, price = m.alternate(h.space, tile(l, small.ports, h.space))
	}
	l = m.singleCalls(l)
	var err error
	if needed := int(math.Ceil(price - epsilon)); needed > record || needed == record && len(l) < len(holder) {
		_, err = h.submit(l)
	} else if h.isExact() && h.ports <= 2*fewPorts && needed == record {
		_, err = h.try(l) // whole middle switches can be more than the LP's
	}
	return err
}

// drawRates returns two to five rates. Free ones are round, and often fill a link together.
func (h *hunter) drawRates() (rates []int64) {
	grain := h.link / [...]int64{10, 20, 40, 100}[h.random.IntN(4)]
	for range 2 + h.random.IntN(4) {
		if h.rates != nil {
			rates = append(rates, h.rates[h.random.IntN(len(h.rates))])
			continue
		}
		rate := grain * (1 + h.random.Int64N(h.link/grain))
		switch way := h.random.IntN(8); {
		case way < 4:
			rate = h.link
			for range min(len(rates), h.random.IntN(3)) {
				rate -= rates[h.random.IntN(len(rates))]
			}
		case way == 4:
			rate = h.link/(2+h.random.Int64N(2)) + h.link/100
		}
		if rate < h.link/10 { // smaller calls are many, and so slow to arrange
			rate = h.link / [...]int64{10, 10, 20}[h.random.IntN(3)]
		}
		rates = append(rates, rate)
	}
	slices.Sort(rates)
	return slices.Compact(rates)
}

func (m *market) makeLots(rates []int64) {
	const mostInALot = 1000
	least := m.link / [...]int64{5, 10, 20}[m.random.IntN(3)]
	for _, rate := range rates {
		lot := min(max(1, least/rate), mostInALot)
		if at, taken := slices.BinarySearch(m.rates, lot*rate); !taken {
			m.rates, m.lots = slices.Insert(m.rates, at, lot*rate), slices.Insert(m.lots, at, lot)
		}
	}
}

func (m *market) lotOf(kind int) int64 { return m.lots[kind%len(m.lots)] }

// singleCalls takes a layout's lots apart, and puts like calls together.
func (m *market) singleCalls(lots layout) (l layout) {
	for _, c := range slices.SortedStableFunc(slices.Values(lots), func(a, b call) int { return m.kindOf(a) - m.kindOf(b) }) {
		lot := m.lotOf(m.kindOf(c))
		c.rate /= lot
		l = append(l, slices.Repeat(layout{c}, int(min(lot, int64(m.mostCalls-len(l)))))...)
	}
	return l
}

func (m *market) callOf(kind int) call {
	pair := kind / len(m.rates)
	return call{at: [2]int32{int32(pair / m.sides[1]), int32(pair % m.sides[1])}, rate: m.rates[kind%len(m.rates)]}
}

func (m *market) kindOf(c call) int {
	return (int(c.at[0])*m.sides[1]+int(c.at[1]))*len(m.rates) + slices.Index(m.rates, c.rate)
}

func (m *market) priceOf(l layout) (sum float64) {
	for _, c := range l {
		sum += m.prices[m.kindOf(c)]
	}
	return sum
}

func (m *market) alternate(s space, l layout) (best layout, highest float64) {
	for stale := 0; stale < 2 && m.spend(1); stale++ {
		l = m.enrich(s, l)
		m.reprice(l)
		if price := m.priceOf(l); price > highest+epsilon {
			best, highest, stale = l, price, -1
		}
	}
	return best, highest
}

// enrich anneals toward the dearest layout, and leaves the one that it starts from as it is.
func (m *market) enrich(s space, start layout) (best layout) {
	const triesForAPlace, mostTries = 40, 20_000
	tries := int(min(mostTries, triesForAPlace*int64(s.ports*slices.Max(m.sides[:]))*min(mostTries, s.link/m.rates[0])))
	l, price := slices.Clone(start), m.priceOf(start)
	best, highest, heat := start, price, slices.Max(m.prices)/2
	if start != nil {
		heat *= m.random.Float64() * m.random.Float64()
	}
	var next layout
	for try := 0; try < tries && len(l) < s.mostCalls && m.spend(16+len(l)); try++ {
		kind := m.random.IntN(len(m.prices))
		if m.prices[kind] < 1e-6 {
			continue
		}
		next = s.place(append(next[:0], l...), len(l), m.callOf(kind), m.random)
		nextPrice := m.priceOf(next)
		if price-nextPrice > heat*m.random.Float64()*m.random.Float64()*float64(tries-try)/float64(tries) {
			continue
		}
		l, next, price = next, l, nextPrice
		if price > highest+1e-9 {
			best, highest = slices.Clone(l), price
		}
	}
	return best
}

// reprice solves the LP of a layout's calls, with a trace of every other kind so that those get prices too.
func (m *market) reprice(l layout) {
	const scale, mostSteps = 1 << 14, 4_000_000
	d := pattern.Demand{Capacity: m.link}
	for kind := range m.prices {
		c := m.callOf(kind)
		d.Kinds = append(d.Kinds, pattern.Kind{Edge: graph.Edge{U: c.at[0], V: int32(m.sides[0]) + c.at[1], Weight: c.rate / m.lotOf(kind)}, Count: (16 + m.random.Int64N(48)) * m.lotOf(kind)})
	}
	for _, c := range l {
		d.Kinds[m.kindOf(c)].Count += scale * m.lotOf(m.kindOf(c))
	}
	left := mostSteps
	m.prices = pattern.NewLP(d, nil, func(steps int) bool {
		left -= steps
		return m.spend(steps) && left > 0
	}).Prices()
	if left <= 0 { // they are too high to trust
		clear(m.prices)
	}
	for kind := range m.prices {
		m.prices[kind] *= float64(m.lotOf(kind))
	}
}

// tile repeats a layout of so many ports across those of a space.
func tile(l layout, ports int, s space) (tiled layout) {
	for first := int32(0); int(first) < s.ports; first += int32(ports) {
		for _, c := range l {
			c.port = [2]int32{first + c.port[0], first + c.port[1]}
			if int(max(c.port[0], c.port[1])) < s.ports && len(tiled) < s.mostCalls {
				tiled = append(tiled, c)
			}
		}
	}
	return tiled
}
