package bound

// In this package, weights are positive, at most the capacity, and heaviest first.

// Bins returns a number of bins that the items need, in linear time.
func Bins(weights []int64, capacity int64) int {
	return max(martelloToth(weights, capacity), feketeSchepers(weights, capacity))
}

// martelloToth is the bound L2 of Martello and Toth, "Lower bounds and reduction
// procedures for the bin packing problem". Items above half a bin take a bin each.
// For a threshold k, the items from k to half a bin fit only into the gaps of at
// least k that those leave, and into further bins.
func martelloToth(weights []int64, capacity int64) int {
	large := 0
	for large < len(weights) && 2*weights[large] > capacity {
		large++
	}
	var small, gaps, excess int64
	roomiest := large - 1
	for _, k := range weights[large:] {
		small += k
		for ; roomiest >= 0 && capacity-weights[roomiest] >= k; roomiest-- {
			gaps += capacity - weights[roomiest]
		}
		excess = max(excess, small-gaps)
	}
	return large + int(ceilDiv(excess, capacity))
}

// feketeSchepers applies the dual feasible functions u⁽ᵏ⁾ of Fekete and Schepers,
// "New classes of fast lower bounds for bin packing problems". They keep a size x
// where (k+1)x is whole and make it ⌊(k+1)x⌋/k otherwise. Items that fit one
// bin still do afterwards, so the new sizes' sum bounds the bins.
func feketeSchepers(weights []int64, capacity int64) int {
	const highest = 12
	var best int64
	for k := int64(2); k <= highest; k++ {
		var sum int64 // in bins/(k(k+1))
		for _, w := range weights {
			if (k+1)*w < capacity {
				break
			}
			if steps := (k + 1) * w / capacity; steps*capacity == (k+1)*w {
				sum += steps * k
			} else {
				sum += steps * (k + 1)
			}
		}
		best = max(best, ceilDiv(sum, k*(k+1)))
	}
	return int(best)
}
