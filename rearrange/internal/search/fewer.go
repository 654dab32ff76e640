package search

// A Sizer is a kernel that can take middle switches out of use. Workers call it at the same time.
type Sizer[R any] interface {
	// Patience returns the steps that a first repair is worth.
	Patience() int64
	// Used counts the middle switches of a routing. For nil it is one more than there are.
	Used(R) int
	// Alike reports whether any set of middle switches is as good as any other of its size.
	Alike() bool
	// Shrink returns a routing that overloads nothing and uses fewer than best, or nil. It spends some
	// steps, and may pick another set for each number of failures since best was found.
	Shrink(best R, failures int, seed uint64, budget *Budget) R
}

// firstFitPatience is how many times more a repair is worth while no routing is known.
// It still ends, since a small search can be caught in a corner that a fresh start escapes.
const firstFitPatience = 64

// Fewer takes one middle switch at a time out of use, until a routing is down to goal or the budget ends.
// At the top of the loop best overloads nothing, or is nil because no such routing is known yet.
func Fewer[R ~[]E, E any](s *Search, k Sizer[R], best R, goal int) R {
	patience, failures := k.Patience(), 0
	for used := k.Used(best); used > max(goal, 1); {
		steps, isOnlyTry := patience, best != nil && k.Alike()
		if isOnlyTry {
			steps = s.Budget.Left()
		} else if best == nil {
			steps *= firstFitPatience
		}
		part := s.Part(steps)
		found := race(part, func(seed uint64, budget *Budget) R { return k.Shrink(best, failures, seed, budget) })
		if found != nil {
			best, used, failures = found, k.Used(found), 0
			s.Report(float64(used))
			continue
		}
		if isOnlyTry || s.Budget.Done() {
			break
		}
		if part.Budget.Done() { // a set that was ruled out at a glance says nothing about patience
			patience += patience / 8
		}
		failures++
		s.Seed++
	}
	return best
}
