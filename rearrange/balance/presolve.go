package balance

import (
	"context"
	"math/bits"
)

// negligible is the least that a variable can be without counting as zero.
const negligible = 1e-10

// A piece is an edge, or the fraction of it that some group of parts holds.
type piece struct {
	edge int32
	mass float64
}

// presolve turns the LP's solution x = α into another that has at most about
// vertices × parts fractional edges, however many edges there are. It halves the
// parts again and again, and each time cancels cycles between the two halves.
// It tells place what fraction of which edges each part gets.
func (p *problem) presolve(ctx context.Context, place func(part int32, pieces []piece)) error {
	all := make([]piece, len(p.ends))
	for e := range all {
		all[e] = piece{int32(e), 1}
	}
	f := &forest{ends: p.ends, nodes: make([]node, p.vertices)}
	done, total := 0, len(all)*max(1, bits.Len(uint(p.parts-1)))
	f.goOn = func() bool {
		done++
		if done%(1<<12) != 0 {
			return true
		}
		p.progress(presolveShare * min(1, float64(done)/float64(total)))
		return ctx.Err() == nil
	}
	var divide func(pieces []piece, first, end int)
	divide = func(pieces []piece, first, end int) {
		if end-first == 1 {
			place(int32(first), pieces)
		} else if ctx.Err() == nil {
			half := (first + end) / 2
			low, high := f.split(pieces, float64(sum(p.weights[first:half]))/float64(sum(p.weights[first:end])))
			divide(low, first, half)
			divide(high, half, end)
		}
	}
	divide(all, 0, p.parts)
	return ctx.Err()
}

func sum(values []int64) (total int64) {
	for _, v := range values {
		total += v
	}
	return total
}
