package bound

import "github.com/closfab/closfab/rearrange/internal/pattern"

const (
	patternWork = 2_000_000 // steps spent on one graph, over all its vertices
	mostSizes   = 100       // lighter items are left out, which keeps the bound valid
)

// patternBound is the bound of the configuration LP, if the work is enough to find one above known.
func patternBound(weights []int64, capacity int64, known int, work *int) int {
	spend := func(steps int) bool {
		*work -= steps
		return *work > 0
	}
	spend(len(weights))
	items := pattern.Bins(weights, capacity)
	items.Kinds = items.Kinds[:min(len(items.Kinds), mostSizes)]
	return pattern.NewLP(items, nil, spend).Bound(known)
}
