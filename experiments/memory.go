package experiments

import (
	"math"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/internal/memory"
)

// trialsThatFit returns how many trials the memory holds at a time, or refuses a point at which it holds none.
func trialsThatFit(limit memory.Limit, c *config.Config, w *workload.Workload) (int, error) {
	fitting := float64(math.MaxInt32)
	for _, p := range c.Points {
		sizer, isSizer := p.Setup.(kind.Sizer)
		if !isSizer || p.AutoMiddle && p.Fabric.Middle > 2*p.Fabric.Ports { // a search seldom comes so far
			continue
		}
		bytes, key := sizer.Bytes(p, w)
		if err := limit.Check(bytes); err != nil {
			return 0, c.Errorf(key, "one trial with %s %w", describePoint(c, p), err)
		}
		fitting = min(fitting, limit.Bytes/bytes)
	}
	return int(fitting), nil
}
