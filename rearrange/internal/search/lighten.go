package search

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A Lightener is a kernel that can lower the fullest link. Workers call it at the same time.
type Lightener[R any] interface {
	// Patience returns the steps that a first repair is worth.
	Patience() int64
	// Capacities returns that of each link, or of each class of links that always share a limit.
	Capacities() []int64
	// Peak returns the highest load ÷ capacity.
	Peak(R) fabric.Share
	// Repair returns a routing within a limit for each of the capacities, or nil if the budget ends first.
	// It spends some steps, and changes neither start nor limits.
	Repair(start R, limits []int64, seed uint64, budget *Budget) R
}

// An Attempt is a [Lightener]'s Repair that may also prove that nothing is within the limits.
type Attempt[R any] func(s *Search, start R, limits []int64) (R, Verdict)

// Lighten lowers the peak of a routing, until that is down to goal or the budget ends.
func Lighten[R ~[]E, E any](s *Search, k Lightener[R], best R, goal fabric.Share) R {
	best, _ = LightenBy(s, k, best, goal, func(s *Search, start R, limits []int64) (R, Verdict) {
		return Repair(s, k, start, limits), Undecided
	})
	return best
}

// Repair is the kernel's, on every worker.
func Repair[R ~[]E, E any](s *Search, k Lightener[R], start R, limits []int64) R {
	return race(s, func(seed uint64, budget *Budget) R { return k.Repair(start, limits, seed, budget) })
}

// LightenBy is [Lighten] by attempts of the caller's own. It reports whether they refuted every lighter peak.
//
// It bisects on a scale whose rungs are the loads of the fastest link. At the top of the loop:
//
//   - best has the lightest peak that is known, and top is the lowest rung that is not below that;
//   - every rung below floor is under the goal or has been refuted, so it is never tried again;
//   - every rung from floor up to, but without, hoped is given up for this round, since an attempt
//     at it or above it ran out of patience.
//
// Each attempt aims halfway from hoped to top. When those meet, a new round starts from floor with more
// patience. Slower links have peaks between the rungs, so only refuting the limits that are just below
// the peak is a proof.
func LightenBy[R ~[]E, E any](s *Search, k Lightener[R], best R, goal fabric.Share, try Attempt[R]) (R, bool) {
	peak, patience := k.Peak(best), k.Patience()
	if peak.Compare(goal) <= 0 {
		return best, false
	}
	scale := newScale(k.Capacities(), goal)
	top, floor := scale.rungAbove(peak), goal.Of(scale.fastest)
	for hoped := floor; peak.Compare(goal) > 0 && s.Budget.Spend(len(best)); {
		target := hoped + (top-1-hoped)/2
		limits, justBelow := scale.limitsAt(target, peak)
		s.Seed++
		found, verdict := try(s.Part(patience), best, limits)
		switch {
		case found != nil:
			best, peak = found, k.Peak(found)
			top = scale.rungAbove(peak)
			s.Report(peak.Float())
		case verdict == Impossible && justBelow:
			return best, true
		case verdict == Impossible:
			hoped, floor = target+1, target+1
		default:
			hoped = target + 1
		}
		// A gap under a 64th of the way to the goal is not worth bisecting.
		switch haveMet := top-hoped <= (top-goal.Of(scale.fastest))/64; {
		case haveMet && verdict == Impossible: // one more refutation would be the proof
			hoped = top - 1
		case haveMet:
			hoped, patience = floor, min(4*patience, math.MaxInt64/8)
		}
	}
	return best, false
}

// A scale turns a load of the fastest link into a limit for every link.
type scale struct {
	capacities []int64
	limits     []int64
	fastest    int64
	goal       fabric.Share
}

func newScale(capacities []int64, goal fabric.Share) scale {
	return scale{capacities, make([]int64, len(capacities)), slices.Max(capacities), goal}
}

func (s scale) rungAbove(peak fabric.Share) int64 { return loadBelow(peak, s.fastest) + 1 }

// limitsAt returns limits that are below the peak, and not below the goal. They hold until the next call.
// It reports whether they admit every routing that is lighter than the peak, as those of the highest rung do.
func (s scale) limitsAt(rung int64, peak fabric.Share) (limits []int64, justBelow bool) {
	isHighest := rung >= loadBelow(peak, s.fastest)
	aim := fabric.Share{Load: rung, Capacity: s.fastest}
	if aim.Compare(s.goal) < 0 {
		aim = s.goal
	}
	justBelow = true
	for link, capacity := range s.capacities {
		s.limits[link] = loadBelow(peak, capacity)
		if limit := aim.Of(capacity); !isHighest && limit < s.limits[link] {
			s.limits[link], justBelow = limit, false
		}
	}
	return s.limits, justBelow
}

// loadBelow returns the most that a link can carry while it is less full than the peak.
func loadBelow(peak fabric.Share, capacity int64) int64 {
	load := peak.Of(capacity)
	if (fabric.Share{Load: load, Capacity: capacity}).Compare(peak) == 0 {
		load--
	}
	return load
}
