package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Paired is the differences between two strategies, one from each independent trial.
type Paired struct {
	Sample
	grain float64 // the least step between two differences, or from one to 0
}

// NewPaired takes the differences. Those of counts could differ by 1, whatever steps they show.
func NewPaired(differences []float64, ofCounts bool) (p Paired) {
	for _, d := range differences {
		p.Add(d)
	}
	rounding := 1e-6 * max(-p.Min, p.Max)
	sorted := slices.Sorted(slices.Values(append([]float64{0}, differences...)))
	for i := 1; i < len(sorted); i++ {
		if step := sorted[i] - sorted[i-1]; step > rounding && (p.grain == 0 || step < p.grain) {
			p.grain = step
		}
	}
	if ofCounts {
		p.grain = min(p.grain, 1)
	}
	return p
}

// Interval returns Student's 95% limits for the mean. They are NaN where the differences show no spread.
func (p *Paired) Interval() (low, high float64) {
	if p.Max-p.Min <= p.grain/2 {
		return math.NaN(), math.NaN()
	}
	half := HalfWidth(p.StdDev(), p.Count)
	return p.Mean() - half, p.Mean() + half
}

// Shows reports whether the mean differs from 0 beyond chance, where so many pairs are tested.
// If none truly differs, the chance that any is shown to is at most about 5%.
func (p *Paired) Shows(pairs int) bool { return p.wouldShow(p.Count, pairs) }

// wouldShow is Student's test for so many trials like these, with Bonferroni's share of the 5% for each pair.
//
// Counts often differ by the same amount in a few trials, which shows no spread though there is some.
// So the squares gain those of three differences that are a grain from the mean. A steady lead of one grain then needs 6 trials, as they would in a test of signs.
func (p *Paired) wouldShow(trials, pairs int) bool {
	const fewest, unseen = 3, 3
	if trials < fewest || p.grain == 0 {
		return false
	}
	n, spread := float64(trials), p.StdDev()
	variance := float64(spread*spread) + float64(unseen*p.grain*p.grain)/(n-1)
	factor := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - tail/float64(pairs))
	return math.Abs(p.Mean()) > factor*math.Sqrt(variance/n)
}

// TrialsToShow returns how many trials would show a mean and a spread like these, or 0 if a million would not.
func (p *Paired) TrialsToShow(pairs int) int {
	const most = 1_000_000
	for trials := p.Count + 1; trials <= most; trials += 1 + trials/10 {
		if p.wouldShow(trials, pairs) {
			return trials
		}
	}
	return 0
}
