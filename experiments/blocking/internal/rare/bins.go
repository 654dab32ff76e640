package rare

import "math"

// A bin holds the clones at one place. It also learns what becomes of them, so that effort can go where the variance
// arises (Aristoff and Zuckerman, "Optimizing weighted ensemble sampling of steady states").
type bin struct {
	place
	rank   int32
	clones []*clone
	weight float64

	visits, score float64 // sums over the clones that have been here
	exits         []exit
	stay          float64 // the sum of its weight over the stages

	promise float64 // the loss to be expected from here in the near future
	risk    float64 // the root mean square of that after one more stage
}

// An exit counts the clones that went on to a bin.
type exit struct {
	to    *bin
	count float64
}

// leave counts a part of a clone, which is 1 unless it has forked.
func (b *bin) leave(to *bin, part float64) {
	for i := range b.exits {
		if b.exits[i].to == to {
			b.exits[i].count += part
			if i > 0 && b.exits[i].count > b.exits[i-1].count { // the usual ones drift to the front
				b.exits[i], b.exits[i-1] = b.exits[i-1], b.exits[i]
			}
			return
		}
	}
	b.exits = append(b.exits, exit{to, part})
}

// learn takes the bins for a Markov chain, and looks so many stages ahead. It returns the mean of weight × risk at a stage.
func learn(bins []*bin, stages, horizon int) (total float64) {
	ahead := func(b *bin, of func(*bin) float64) float64 {
		var sum, count float64
		for _, e := range b.exits {
			sum, count = sum+float64(e.count*of(e.to)), count+e.count
		}
		return sum / max(count, math.SmallestNonzeroFloat64)
	}
	discount := 1 - 1/float64(horizon)
	for range 2 * horizon {
		for i := len(bins) - 1; i >= 0; i-- { // the deepest were found last
			b := bins[i]
			b.promise = b.score/b.visits + float64(discount*ahead(b, func(to *bin) float64 { return to.promise }))
		}
	}
	for _, b := range bins {
		b.risk = math.Sqrt(ahead(b, func(to *bin) float64 { return to.promise * to.promise }))
		total += float64(b.risk * b.stay / float64(stages))
	}
	return total
}
