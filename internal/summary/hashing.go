package summary

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// Draws are the fullest link under ECMP, whose hashing is a matter of luck. They are there with --overload.
type Draws struct {
	ECMP      *float64 `json:"ecmp_congestion,omitempty"` // the draw of --seed
	ECMPMean  *float64 `json:"ecmp_congestion_mean,omitempty"`
	ECMPMin   *float64 `json:"ecmp_congestion_min,omitempty"`
	ECMPMax   *float64 `json:"ecmp_congestion_max,omitempty"`
	ECMPDraws int      `json:"ecmp_draws,omitempty"`
}

// describe puts an aside, which may be empty, after the mean.
func (j Draws) describe(aside string) string {
	draws := suggest.Plural(j.ECMPDraws, "draw", "draws")
	return fmt.Sprintf("%.4g%s on average over %s, from %s to %s", *j.ECMPMean, aside, draws, Links(*j.ECMPMin), Links(*j.ECMPMax))
}

// DrawECMP hashes the calls many times. Large call sets get fewer draws, since they vary less and take longer.
func (s *Site) DrawECMP(ctx context.Context, problem *rearrange.Problem, opts rearrange.Options) (Draws, error) {
	const fewest, most, callsInAll = 10, 1000, 2_000_000
	size := 1 + len(s.Calls.Calls) + opts.Middle
	if s.Cabling.HasLongPaths() {
		size *= 4
	}
	wanted := min(max(callsInAll/size, fewest), most)
	opts = rearrange.Options{Strategy: rearrange.ECMP, Middle: opts.Middle, Seed: opts.Seed}
	first, err := problem.Overload(ctx, opts)
	if err != nil {
		return Draws{}, err
	}
	fullest := s.Calls.Share(first.Fullest).Float()
	sum, low, high, draws := fullest, fullest, fullest, 1
	for seeds := rand.New(rand.NewPCG(opts.Seed, 0)); draws < wanted && ctx.Err() == nil; draws++ {
		opts.Seed = seeds.Uint64()
		r, err := problem.Overload(ctx, opts)
		if err != nil {
			return Draws{}, err
		}
		next := s.Calls.Share(r.Fullest).Float()
		sum, low, high = sum+next, min(low, next), max(high, next)
	}
	mean := min(max(math.Round(sum/float64(draws)*1e10)/1e10, low), high) // without the noise of the sum's rounding
	return Draws{&fullest, &mean, &low, &high, draws}, nil
}
