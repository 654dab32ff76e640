package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// How many spans of time must effectively share a sum, in the pilots or else in the estimate's own runs.
// Below that its spread says little, since the bursts that were missed may outweigh those that were seen.
const fewestPilotSpans, fewestSpans = 12, 25

// upperTail is the chance that is left above the upper limit. It is small, since designs rest on that limit.
const upperTail = 0.0025

// someSpans are enough to tell a sum within a factor of three.
const someSpans = 8

// Spans are the parts that spans of time have in an estimate: their sum, and the sum of their squares.
type Spans struct{ Sum, Squares float64 }

// restOn reports whether the sum is shared as evenly as among so many equal spans, or more.
func (s Spans) restOn(spans float64) bool { return s.Sum > 0 && s.Sum*s.Sum >= spans*s.Squares }

// add takes further spans.
func (s *Spans) add(more Spans) { s.Sum, s.Squares = s.Sum+more.Sum, s.Squares+more.Squares }

// with adds another sum over the same spans, as if their bursts came together.
func (s Spans) with(other Spans) Spans {
	spread := math.Sqrt(s.Squares) + math.Sqrt(other.Squares)
	return Spans{s.Sum + other.Sum, spread * spread}
}

// A Replication estimates a small probability, and another of which it is a share.
type Replication struct {
	Hits    Spans
	Chances float64
	Ceiling float64 // a steadier estimate of something that the hits cannot exceed

	Pilot   Spans // the hits again, from other spans
	Piloted bool
	Closed  Spans // the chance of a state without which there is no hit
}

// With adds another class of the same replication.
func (r Replication) With(other Replication) Replication {
	return Replication{r.Hits.with(other.Hits), r.Chances + other.Chances, r.Ceiling + other.Ceiling, r.Pilot.with(other.Pilot), r.Piloted || other.Piloted, Spans{}}
}

// A Rare accumulates independent replications.
type Rare struct {
	Replications int
	Chances      float64

	hits, pilot, closed Spans
	piloted             bool
	hh, hc, cc          float64
	ceiling             float64
}

// Add takes one replication.
func (r *Rare) Add(one Replication) {
	r.Replications++
	r.hits.add(one.Hits)
	r.pilot.add(one.Pilot)
	r.closed.add(one.Closed)
	r.Chances, r.ceiling, r.piloted = r.Chances+one.Chances, r.ceiling+one.Ceiling, one.Piloted
	r.hh += float64(one.Hits.Sum * one.Hits.Sum)
	r.hc += float64(one.Hits.Sum * one.Chances)
	r.cc += float64(one.Chances * one.Chances)
}

// isSteady goes by the pilots. A test of the estimate's own spans would favor the runs that had no burst, which are the low ones.
func (r *Rare) isSteady() bool {
	if r.piloted {
		return r.pilot.restOn(fewestPilotSpans) && r.hits.Sum > 0
	}
	return r.hits.restOn(fewestSpans)
}

// LooseLimit is the upper limit of an estimate that is not trusted, summed over the replications as Chances is.
func (r *Rare) LooseLimit() float64 { return max(2*r.ceiling, 10*r.hits.Sum, 10*r.pilot.Sum) }

// ClosedLimit is an upper limit on the sum of Closed, or infinite if that is too unsteady.
func (r *Rare) ClosedLimit() float64 {
	if r.closed.restOn(someSpans) {
		return 3 * r.closed.Sum
	}
	return math.Inf(1)
}

// Estimate returns the share and its 95% limits. They are Student's on a log scale, from the larger of the spreads
// between replications and between the spans, of which each has so many.
func (r *Rare) Estimate(spans int) (value, low, high float64, trusted bool) {
	if r.Chances == 0 {
		return 0, 0, 1, false
	}
	n, hits := float64(r.Replications), r.hits.Sum
	value = min(1, hits/r.Chances)
	if n < 2 || !r.isSteady() {
		return value, 0, min(1, r.LooseLimit()/r.Chances), false
	}
	between := (r.hh - float64(2*value*r.hc) + float64(value*value*r.cc)) * n / (n - 1) / (hits * hits)
	within := r.hits.Squares/(hits*hits) - 1/(n*float64(spans))
	spread, student := math.Sqrt(max(between, within, 0)), distuv.StudentsT{Sigma: 1, Nu: n - 1}
	below, above := math.Exp(student.Quantile(1-tail)*spread), math.Exp(student.Quantile(1-upperTail)*spread)
	return value, value / below, min(1, value*above), true
}
