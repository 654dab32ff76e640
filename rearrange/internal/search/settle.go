package search

import "math"

// A Settler is a kernel that has a complete search too.
type Settler[R any] interface {
	Sizer[R]
	// Rounded reports whether rates were rounded up. Then only a relaxed search, which rounds them down, refutes.
	Rounded() bool
	// Complete prepares a search for a routing on at most so many middle switches.
	// It returns nil if the case is too large for one.
	Complete(most int, relaxed bool) Decider[R]
}

// A Decider searches until it has an answer or the budget ends. After Undecided it may be called again.
type Decider[R any] func(*Budget) (R, Verdict)

// firstTurn is the steps in each search's first turn. Every turn doubles it.
const firstTurn = 1 << 16

// Settle closes the gap between a routing, which may be nil, and a lower bound from both sides, in turns:
// [Fewer] takes out middle switches, and the complete search either refutes the lowest open count or
// routes with it. It stops when the routing is down to enough, or enough is refuted; with enough 0,
// when the two meet. It returns both. A bound above all the middle switches says that nothing fits.
//
// At the top of the loop best is as in [Fewer], and every count below lower is refuted for the true rates.
// Decide, unless nil, is at work on the count asked. Relaxed says that this count is refuted
// for the rounded rates, which is no proof yet.
func Settle[R ~[]E, E any](s *Search, k Settler[R], best R, lower, enough int) (R, int) {
	var decide Decider[R]
	asked, relaxed := 0, false
	for turn := int64(firstTurn); s.Budget.Spend(pollEvery + 1); turn = min(2*turn, math.MaxInt64/4) {
		goal := max(lower, enough)
		local := s.Part(min(turn, s.Budget.Left()/2))
		local.Seed += uint64(turn)
		best = Fewer(local, k, best, goal)
		if k.Used(best) <= goal {
			break
		}
		most := goal
		if best == nil && enough == 0 { // whether anything fits comes first
			most = k.Used(nil) - 1
		}
		if most != asked {
			asked, relaxed, decide = most, false, nil
		}
		if decide == nil {
			decide = k.Complete(asked, relaxed)
		}
		if decide == nil {
			return Fewer(s, k, best, goal), lower
		}
		switch found, verdict := decide(s.Budget.Part(turn)); {
		case verdict == Undecided:
		case verdict == Found && relaxed:
			// Only the rounding stands in the way, so this count can be neither met nor refuted.
			return Fewer(s, k, best, asked+1), lower
		case verdict == Found:
			best = found
			s.Report(float64(k.Used(best)))
		case k.Rounded() && !relaxed:
			relaxed, decide = true, nil
		case enough > 0:
			return best, asked + 1
		default:
			lower = asked + 1
		}
	}
	return best, lower
}
