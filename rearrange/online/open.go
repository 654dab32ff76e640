package online

import (
	"math"
	"math/bits"
	"slices"
)

// On many middle switches, first-fit would spend its time passing over full links. So for each of a few
// rates it keeps a set of the links that may have room. A link leaves a set when it is found to lack that
// room, and joins every set when a call leaves it. So a set never lacks a link that has room.
type openLinks struct {
	rates []int64    // the first few that were asked for
	words int        // in one switch's set
	sets  []openWord // word w of vertex v is at v*words + w
}

const (
	fewMiddle = 24 // up to which a plain scan is faster
	mostSets  = 8
)

// An openWord is 64 middle switches of each rate's set. It fills one line of a processor's cache.
type openWord [mostSets]uint64

func newOpenLinks(vertices, middle int32) *openLinks {
	var all openWord
	for set := range all {
		all[set] = math.MaxUint64
	}
	words := int(middle+63) / 64
	return &openLinks{words: words, sets: slices.Repeat([]openWord{all}, int(vertices)*words)}
}

// setFor returns the set of the largest rate that is not above one, or -1.
func (l *openLinks) setFor(rate int64) int {
	best := -1
	for set, known := range l.rates {
		if known == rate {
			return set
		} else if known < rate && (best < 0 || known > l.rates[best]) {
			best = set
		}
	}
	if len(l.rates) == mostSets {
		return best
	}
	l.rates = append(l.rates, rate)
	return len(l.rates) - 1
}

// reopen takes note that a call has left a middle switch.
func (l *openLinks) reopen(ends [2]int32, middle int32) {
	bit := uint64(1) << (middle & 63)
	up, down := &l.sets[int(ends[0])*l.words+int(middle>>6)], &l.sets[int(ends[1])*l.words+int(middle>>6)]
	for set := range min(len(l.rates), mostSets) {
		up[set] |= bit
		down[set] |= bit
	}
}

// firstFit is false if no set serves the rate.
func (l *openLinks) firstFit(ends [2]int32, up, down []int64, rate int64) (middle int, ok bool) {
	set := l.setFor(rate)
	if set < 0 {
		return 0, false
	}
	least := l.rates[set]
	ups, downs := l.sets[int(ends[0])*l.words:][:l.words], l.sets[int(ends[1])*l.words:][:l.words]
	for word := range ups {
		upSet, downSet := &ups[word][set], &downs[word][set]
		for both := *upSet & *downSet; both != 0; both &= both - 1 {
			bit := bits.TrailingZeros64(both)
			m := word<<6 | bit
			if m >= len(up) {
				break
			} else if min(up[m], down[m]) >= rate {
				return m, true
			}
			*upSet &^= uint64(up[m]-least) >> 63 << bit
			*downSet &^= uint64(down[m]-least) >> 63 << bit
		}
	}
	return Refuse, true
}

// firstOpen is first-fit by the sets. They serve only the fabric's own view of its links, and no parallel cables.
func (f *Fabric) firstOpen(o *Offer) (middle int, ok bool) {
	if !f.strategy.builtIn || f.parallel > 1 {
		return 0, false
	} else if f.open == nil {
		f.open = newOpenLinks(2*f.switches, f.middle)
	}
	return f.open.firstFit([2]int32{o.Ingress, f.switches + o.Egress}, o.Up, o.Down, o.Rate)
}
