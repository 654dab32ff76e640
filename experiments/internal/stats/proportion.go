package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

const tail = 0.025 // on each side of a 95% interval

// A Proportion accumulates hits out of chances over independent replications,
// within which successive chances may be correlated.
type Proportion struct {
	Hits, Chances float64

	events       float64
	replications int
	hh, hc, cc   float64 // sums of the products of each replication's hits and chances

	heaviest, squares float64 // the most that an event can weigh, and the sum of the hits' squared weights
}

// Add takes one replication. Hits and chances may be weighted; events is how
// many things were weighed.
func (p *Proportion) Add(hits, chances, events float64) {
	p.replications++
	p.Hits += hits
	p.Chances += chances
	p.events += events
	p.hh += float64(hits * hits)
	p.hc += float64(hits * chances)
	p.cc += float64(chances * chances)
}

// Weigh describes one class of weighted events: the most that one can weigh, and
// the weight and the number of its hits.
func (p *Proportion) Weigh(most, weight, hits float64) {
	p.heaviest = max(p.heaviest, most)
	if hits > 0 {
		p.squares += float64(weight*weight) / hits
	}
}

// allowForWeights widens limits to those of Fay and Feuer ("Confidence intervals
// for directly standardized rates"), whose upper one counts one more hit of the
// heaviest kind. A few heavy hits can decide the true value, and the spread between
// replications cannot show those that never happened. For equal weights these are
// Clopper and Pearson's limits.
func (p *Proportion) allowForWeights(low, high float64) (float64, float64) {
	if p.heaviest == 0 || p.Hits >= p.Chances {
		return low, high
	}
	misses := p.Chances - p.Hits
	if p.Hits > 0 {
		unit := p.squares / p.Hits
		low = min(low, betaQuantile(p.Hits/unit, misses/unit+1, tail))
	}
	unit := (p.squares + float64(p.heaviest*p.heaviest)) / (p.Hits + p.heaviest)
	return low, max(high, betaQuantile((p.Hits+p.heaviest)/unit, misses/unit, 1-tail))
}

// Value is the pooled proportion, and 0 without any chances.
func (p *Proportion) Value() float64 {
	if p.Chances == 0 {
		return 0
	}
	return p.Hits / p.Chances
}

// Interval returns 95% limits, by Korn and Graubard's method: the spread between
// replications gives the number of independent events that the run is worth, and
// the limits are Clopper and Pearson's for that many. With many hits that is
// Student's interval; with few it stays positive and leans upward.
//
// With no hit there is no spread to see, and the events count as independent.
// One replication shows no spread either, so its limits are 0 and 1.
func (p *Proportion) Interval() (low, high float64) {
	value, worth := p.Value(), p.events
	mixed := value > 0 && value < 1
	if p.Chances == 0 || mixed && p.replications < 2 {
		return 0, 1
	}
	if mixed {
		n := float64(p.replications)
		residuals := p.hh - float64(2*value*p.hc) + float64(value*value*p.cc)
		if variance := residuals * n / (n - 1) / (p.Chances * p.Chances); variance > 0 {
			worth = min(worth, value*(1-value)/variance)
		}
		widening := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(tail) / distuv.UnitNormal.Quantile(tail)
		worth /= widening * widening
	}
	return p.allowForWeights(clopperPearson(value, worth))
}

// IndependentInterval returns 95% limits that take all events to be independent.
func (p *Proportion) IndependentInterval() (low, high float64) {
	return p.allowForWeights(clopperPearson(p.Value(), p.events))
}

// Binomial returns Clopper and Pearson's exact 95% limits for the chance of a hit.
func Binomial(hits, trials float64) (low, high float64) { return clopperPearson(hits/trials, trials) }

func clopperPearson(value, worth float64) (low, high float64) {
	hits, misses := float64(value*worth), float64((1-value)*worth)
	low, high = 0, 1
	if hits > 0 {
		low = betaQuantile(hits, misses+1, tail)
	}
	if misses > 0 {
		high = betaQuantile(hits+1, misses, 1-tail)
	}
	return min(low, value), max(high, value)
}

// betaQuantile uses the limiting forms where the general routine loses accuracy.
func betaQuantile(a, b, q float64) float64 {
	const many, veryMany = 1e4, 1e7
	switch {
	case min(a, b) > many:
		mean := a / (a + b)
		return mean + float64(distuv.UnitNormal.Quantile(q)*math.Sqrt(mean*(1-mean)/(a+b+1)))
	case b > veryMany:
		gamma := mathext.GammaIncRegInv(a, q)
		return gamma / (gamma + b)
	case a > veryMany:
		return 1 - betaQuantile(b, a, 1-q)
	}
	return mathext.InvRegIncBeta(a, b, q)
}
