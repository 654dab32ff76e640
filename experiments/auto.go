package experiments

import (
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
)

// Under fabric.middle: auto, every m in a range is a point, and a search decides which get trials. It keeps
// no state: each survey replays it on the recorded trials, as far as the first point that lacks some. So it
// resumes as any run does, and takes the same course whatever else is recorded.

// probeTrials are enough to tell which way to go. The points next to the answer then get all of theirs.
const probeTrials = 4

// stepwiseSearch is the version of the search that a run records. Older results must replay the course that they took.
const stepwiseSearch = 1

// firstOfRange returns the point with the fewest middle switches among those that differ from one only in that.
func (p *plan) firstOfRange(point int) int {
	if !p.AutoMiddle {
		return point
	}
	least, _ := p.Points[point].Setup.(config.Ranger).MiddleRange(p.Points[point])
	return point - (p.Points[point].Fabric.Middle - least)
}

func (p *plan) rangeSize(point int) int {
	least, most := p.Points[point].Setup.(config.Ranger).MiddleRange(p.Points[point])
	return most - least + 1
}

// searchMiddle asks for the trials that one strategy's search needs next, in the range that starts at a point.
func (p *plan) searchMiddle(first, strategy int) error {
	full, _ := p.trialRange()
	lowest, size := p.Points[first], p.rangeSize(first)
	s := search{
		seen: make([]*kind.Standing, size), finished: make([]bool, size), leaps: p.header.Search < stepwiseSearch,
		start:    lowest.Fabric.Ports/lowest.Parallel + lowest.FailedMiddle - lowest.Fabric.Middle,
		isProved: func(place int) bool { return p.newSummary(first+place, strategy).(kind.Aimer).IsLossless() },
	}
	for {
		place, isFinal := s.next()
		if place < 0 {
			return nil
		}
		trials := full
		if !isFinal {
			trials = min(full, probeTrials)
		}
		summary, err := p.want(first+place, strategy, max(trials, p.wanted[first+place][strategy]), isFinal)
		if summary == nil {
			return err
		}
		s.seen[place], s.finished[place] = new(summary.(kind.Aimer).Standing()), isFinal
	}
}

// A search looks for the first place in a range that meets a target. It takes loss to fall from place to place.
type search struct {
	seen     []*kind.Standing // nil where it has not been
	finished []bool           // with all its trials
	start    int
	isProved func(place int) bool // to lose nothing
	leaps    bool                 // as the first version did
}

// next returns the place to try, or -1 at the end. A final one is to get all its trials.
func (s search) next() (place int, isFinal bool) {
	// First it finds where the estimates cross the target.
	low, high := s.bracket(s.lastAbove(), func(at *kind.Standing) bool { return at.Value <= 1 })
	if high-low > 1 {
		return s.guess(low, high), false
	}
	for _, place := range []int{low, high} {
		if place >= 0 && place < len(s.seen) && !s.finished[place] {
			return place, true
		}
	}
	// If the limits leave that open, it goes on to the first place that is shown to meet it, and back to one that falls short.
	if place := s.onward(low, high); place >= 0 {
		return place, true
	} else if low > 0 && !s.seen[low].FallsShort() && s.seen[low-1] == nil {
		return low - 1, false
	}
	return -1, false
}

// lastAbove returns the last place whose estimate is above the target, since no answer lies before that, or else 0.
func (s search) lastAbove() int {
	for place, at := range slices.Backward(s.seen) {
		if at != nil && at.Value > 1 && !s.leaps {
			return place
		}
	}
	return 0
}

// onward returns the next place beyond the crossing, or -1. It passes none over, so that it finds what a list of all would.
// Once no loss is seen, more switches cannot lower the limit, and only a place with a proof is worth a visit.
func (s search) onward(low, high int) int {
	if s.leaps {
		if below, meets := s.bracket(high, (*kind.Standing).Meets); meets-below > 1 {
			return min(below+max(1, below-low), (below+meets)/2)
		}
		return -1
	}
	sawNone := false
	for place := high; place < len(s.seen); place++ {
		switch {
		case sawNone && !s.isProved(place):
		case !s.finished[place]:
			return place
		case s.seen[place].Meets():
			return -1
		default:
			sawNone = s.seen[place].SawNone
		}
	}
	return -1
}

// bracket returns the first place from some one on that was seen to pass a test, and the last before it that was seen.
// Either may be just outside the range.
func (s search) bracket(from int, passes func(*kind.Standing) bool) (low, high int) {
	for low, high = from-1, from; high < len(s.seen) && (s.seen[high] == nil || !passes(s.seen[high])); high++ {
		if s.seen[high] != nil {
			low = high
		}
	}
	return low, high
}

// guess picks a place between two. It follows the logarithm of the loss through the two nearest estimates, in steps that stay modest.
func (s search) guess(low, high int) int {
	within := func(place int) int { return min(max(place, low+1), high-1) }
	if low < 0 && high == len(s.seen) {
		return within(s.start)
	} else if low < 0 {
		return within(high * 2 / 3)
	}
	other := high
	if high == len(s.seen) || s.seen[high].Value == 0 {
		for other = low - 1; other >= 0 && s.seen[other] == nil; {
			other--
		}
	}
	longest := 2 + low/5
	if other < 0 {
		return within(min(low+longest/2, (low+high)/2))
	}
	slope := math.Log(s.seen[other].Value/s.seen[low].Value) / float64(other-low)
	if slope >= 0 {
		return within(min(low+longest, (low+high)/2))
	}
	steps := -math.Log(s.seen[low].Value) / slope
	if other < low { // the curve steepens, so a straight line would overshoot
		steps *= 0.7
	}
	return within(low + int(min(math.Round(steps), float64(longest))))
}
