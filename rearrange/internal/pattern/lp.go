package pattern

import (
	"cmp"
	"math"
	"slices"
)

const (
	priceScale  = 1 << 32 // the price of a color
	slack       = 1e-6    // by which the LP's value may pass a whole number that it stands for
	poolPerKind = 8
)

// An LP is the relaxation of a demand, solved as far as it has been asked.
type LP struct {
	*simplex
	pricer *pricer
	need   []int64
	pool   []Pattern // that have been generated, and are tried before any new ones
	spend  Spend
}

// NewLP starts the LP of a demand, whose counts are positive. The hints are patterns to try first.
func NewLP(d Demand, hints []Pattern, spend Spend) *LP {
	lp := &LP{simplex: newSimplex(d), pricer: newPricer(d), pool: hints, spend: spend}
	for _, k := range d.Kinds {
		lp.need = append(lp.need, k.Count)
	}
	spend(len(lp.inverse)/cellsInAStep + 16*len(d.Kinds))
	return lp
}

// Bound returns a number of colors that the demand is proved to need, or known if it proves no more.
func (lp *LP) Bound(known int) int {
	for lp.settle(float64(known) + slack) {
		// If no pattern costs as much as an equal share of the total, so many colors are too few.
		tooFew := int64(math.Ceil(lp.value()-slack)) - 1
		if tooFew < int64(max(known, 1)) {
			break
		}
		prices, total := lp.wholePrices()
		found, proved := lp.pricer.dearerThan((total-1)/tooFew, prices, lp.need, lp.spend)
		if proved && total > 0 {
			return int(tooFew) + 1
		}
		if !lp.adopt(found) {
			break
		}
	}
	return known
}

// Prices solves the LP, and returns the share of a color that an edge of each kind costs.
// They are floats, and prove nothing.
func (lp *LP) Prices() []float64 {
	for lp.settle(0) {
		prices, _ := lp.wholePrices()
		if found, _ := lp.pricer.dearerThan(priceScale+priceScale>>20, prices, lp.need, lp.spend); !lp.adopt(found) {
			break
		}
	}
	return lp.duals
}

// value is the colors that the basis takes.
func (lp *LP) value() (colors float64) {
	for k, dual := range lp.duals {
		colors += float64(dual * float64(lp.need[k]))
	}
	return colors
}

func (lp *LP) wholePrices() (prices []int64, total int64) {
	prices = make([]int64, len(lp.duals))
	for k, dual := range lp.duals {
		if dual > 0 && lp.need[k] > 0 {
			prices[k] = int64(min(dual, 2) * priceScale)
			total += prices[k] * lp.need[k]
		}
	}
	return prices, total
}

// gain is the price of what is still needed of a pattern, less the color that it costs.
func (lp *LP) gain(p Pattern) float64 {
	gain := -1.0
	for _, part := range p {
		gain += float64(lp.duals[part.Kind] * float64(max(0, min(int64(part.Count), lp.need[part.Kind]))))
	}
	return gain
}

// needed cuts a pattern down to the edges that are still needed.
func (lp *LP) needed(p Pattern) (cut Pattern) {
	for _, part := range p {
		if count := min(int64(part.Count), lp.need[part.Kind]); count > 0 {
			cut = append(cut, Part{part.Kind, int32(count)})
		}
	}
	return cut
}

// adopt adds patterns to the pool, in place of its cheapest, and reports whether any is a gain.
func (lp *LP) adopt(found []Pattern) bool {
	if most := poolPerKind * len(lp.need); len(lp.pool) > most {
		type ranked struct {
			Pattern
			gain float64
		}
		all := make([]ranked, len(lp.pool))
		for i, p := range lp.pool {
			all[i] = ranked{p, lp.gain(p)}
		}
		slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.gain, a.gain) })
		lp.pool = make([]Pattern, most/2, 2*most)
		for i := range lp.pool {
			lp.pool[i] = all[i].Pattern
		}
		lp.spend(16 * len(all))
	}
	lp.pool = append(lp.pool, found...)
	return slices.ContainsFunc(found, func(p Pattern) bool { return lp.gain(p) > tolerance })
}

// settle pivots until nothing in the pool is a gain. It returns false if it stops short:
// because the value is down to enough, or for want of steps or of a pivot.
func (lp *LP) settle(enough float64) bool {
	for lp.value() > enough {
		var entering Pattern
		most := -slices.Min(lp.duals)
		if most > tolerance {
			entering = Pattern{{int32(slices.Index(lp.duals, -most)), -1}}
		} else {
			most = tolerance
			for _, p := range lp.pool {
				if gain := lp.gain(p); gain > most {
					entering, most = p, gain
				}
			}
			if entering == nil {
				return lp.spend(len(lp.pool))
			}
			entering = lp.needed(entering)
			lp.spend(len(lp.pool))
		}
		work := lp.enter(entering, most)
		if work == 0 || !lp.spend(8+work/cellsInAStep) {
			return false
		}
	}
	return false
}
