package blocking

import (
	"context"
	"fmt"
	"math"
)

// An UnreachableError says that no rate of arrivals fills the ports so far.
type UnreachableError struct{ Wanted, Reached float64 }

func (e *UnreachableError) Error() string {
	return fmt.Sprintf("%g cannot be reached: with this mix, pattern and number of middle switches the ports level off near %.2f", e.Wanted, e.Reached)
}

const (
	mostPressure = 50   // times the rate that would do if nothing were refused
	mostWindows  = 150  // spent on reaching the occupancy
	calmWindows  = 8    // windows between reaching it and counting
	nearEnough   = 0.01 // of a port
)

// holdOccupancy offers only calls that both ports can carry, and steers their
// rate so that the ports' mean occupancy is the target. By Little's law the
// occupancy follows the rate, so after each window the rate is corrected by their
// ratio: in full until the target is reached, and then ever more gently.
func (s *simulator) holdOccupancy(ctx context.Context, target float64, offers int64, settling func(float64)) error {
	fastest := mostPressure * s.rate
	// steer runs one window of about ten holding times.
	steer := func(gain float64, offers int64) (arrived int64, occupancy float64, err error) {
		arrived, occupancy, err = s.advance(ctx, max(2000, int64(10*s.rate)), offers)
		s.rate = min(fastest, s.rate*(1+float64(gain*(target/max(occupancy, target/2)-1))))
		if settling != nil && offers < 0 {
			settling(occupancy)
		}
		return arrived, occupancy, err
	}
	for window := 1; ; window++ {
		flatOut := s.rate == fastest || window == mostWindows
		_, occupancy, err := steer(1, -1)
		if err != nil {
			return err
		}
		if occupancy >= target*0.998 || flatOut && occupancy >= target-nearEnough {
			break
		}
		if flatOut {
			return &UnreachableError{target, occupancy}
		}
	}
	var weighted, time float64
	for window := 0; window <= calmWindows || s.offered() < offers; window++ {
		left := int64(-1)
		if window == calmWindows {
			s.resetCounts()
		}
		if window >= calmWindows {
			left = offers - s.offered()
		}
		rate := s.rate
		arrived, occupancy, err := steer(math.Min(1, 4/float64(window+2)), left)
		if err != nil {
			return err
		}
		if window >= calmWindows {
			weighted += float64(occupancy * (float64(arrived) / rate))
			time += float64(arrived) / rate
		}
	}
	s.occupancy = weighted / time
	return nil
}

func (s *simulator) offered() (total int64) {
	for _, count := range s.counts {
		total += count.offered
	}
	return total
}
