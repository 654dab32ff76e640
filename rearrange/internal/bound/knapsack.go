package bound

import (
	"cmp"
	"math/bits"
	"slices"
)

// dearestBin solves the bounded knapsack problem exactly, by branch and bound.
// proved is false if the work ran out first.
func dearestBin(sizes []size, prices []int64, capacity int64, work *int) (pattern []int64, price int64, proved bool) {
	k := knapsack{
		sizes: sizes, prices: prices, work: work,
		taken: make([]int64, len(sizes)), best: make([]int64, len(sizes)),
	}
	for i, p := range prices {
		if p > 0 {
			k.order = append(k.order, i)
		}
	}
	slices.SortStableFunc(k.order, func(a, b int) int {
		return compareProducts(prices[b], sizes[a].weight, prices[a], sizes[b].weight)
	})
	k.fill(0, capacity, 0)
	return k.best, k.bestPrice, *work > 0
}

type knapsack struct {
	sizes       []size
	prices      []int64
	order       []int // of the sizes, by falling price for their weight
	taken, best []int64
	bestPrice   int64
	work        *int
}

func (k *knapsack) fill(from int, room, price int64) {
	if price > k.bestPrice {
		k.bestPrice = price
		copy(k.best, k.taken)
	}
	for next := from; next < len(k.order) && *k.work > 0; next++ {
		*k.work--
		i := k.order[next]
		s := k.sizes[i]
		if s.weight > room {
			continue
		}
		// Even all the room, sold at this size's rate, would not beat the best.
		if compareProducts(room, k.prices[i], k.bestPrice-price, s.weight) <= 0 {
			return
		}
		for count := min(s.count, room/s.weight); count > 0 && *k.work > 0; count-- {
			*k.work -= 2
			k.taken[i] = count
			k.fill(next+1, room-count*s.weight, price+count*k.prices[i])
		}
		k.taken[i] = 0
	}
}

// compareProducts compares a·b with c·d, none negative, without overflow.
func compareProducts(a, b, c, d int64) int {
	leftHigh, leftLow := bits.Mul64(uint64(a), uint64(b))
	rightHigh, rightLow := bits.Mul64(uint64(c), uint64(d))
	return cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
}
