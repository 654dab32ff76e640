package bound

import (
	"slices"
	"sort"

	"github.com/closfab/closfab/fabric"
)

// A Shelf is bins of several sizes, the largest first.
type Shelf []struct{ Size, Count int64 }

// Sizes returns the shelf of some bins.
func Sizes(sizes []int64) (s Shelf) {
	for _, size := range slices.Backward(slices.Sorted(slices.Values(sizes))) {
		if len(s) == 0 || s[len(s)-1].Size != size {
			s = append(s, Shelf{{Size: size}}...)
		}
		s[len(s)-1].Count++
	}
	return s
}

// Scaled returns the shelf with each bin cut down to a share of itself.
func (s Shelf) Scaled(share fabric.Share) Shelf {
	scaled := slices.Clone(s)
	for i := range scaled {
		scaled[i].Size = share.Of(s[i].Size)
	}
	return scaled
}

// MightHold is false only if the items are proved not to fit. The items that are too
// heavy for the smaller bins must fit the larger ones: by weight, by number, and as
// if all were of the largest size.
func (s Shelf) MightHold(weights []int64) bool {
	const mostPackings = 4
	if len(weights) == 0 || len(s) == 0 || weights[0] > s[0].Size {
		return len(weights) == 0
	}
	var room, bins, total int64
	items := 0
	for i, b := range s {
		room, bins = min(room+min(b.Size, fabric.MaxLoad/b.Count+1)*b.Count, fabric.MaxLoad), bins+b.Count
		before := items
		for ; items < len(weights) && (i+1 == len(s) || weights[items] > s[i+1].Size); items++ {
			total += weights[items]
		}
		switch {
		case items == before:
		case total > room || !s.hasPlaces(items, weights[items-1]):
			return false
		case total > s[0].Size && (i < mostPackings || items == len(weights)) && !mightPack(weights[:items], s[0].Size, bins):
			return false
		}
	}
	return true
}

func mightPack(weights []int64, capacity, bins int64) bool {
	return pigeonholePeak(weights, int(bins)) <= capacity && (int64(quickPacking(weights, capacity)) <= bins || int64(Bins(weights, capacity)) <= bins)
}

// hasPlaces reports whether the bins hold so many items of a weight.
func (s Shelf) hasPlaces(items int, weight int64) bool {
	var places int64
	for _, b := range s {
		places += min(b.Size/weight, int64(items)) * b.Count
	}
	return places >= int64(items)
}

// LeastShare raises a share for as long as bins that are filled so far are proved
// too small for the items. It only ever steps to the next share that a bin can have.
func (s Shelf) LeastShare(weights []int64, total int64, least fabric.Share) fabric.Share {
	if s.Scaled(least).MightHold(weights) {
		return least
	}
	largest := s[0].Size
	tooSmall := func(load int64) bool {
		return !s.Scaled(fabric.Share{Load: load, Capacity: largest}).MightHold(weights)
	}
	low := least.Of(largest)
	refuted := low + int64(sort.Search(int(total-low), func(extra int) bool { return !tooSmall(low + 1 + int64(extra)) }))
	if refuted > low {
		least = fabric.Share{Load: refuted, Capacity: largest}
	}
	for range len(s) {
		next := fabric.Share{Load: least.Of(largest) + 1, Capacity: largest}
		for _, b := range s {
			if share := (fabric.Share{Load: least.Of(b.Size) + 1, Capacity: b.Size}); share.Compare(next) < 0 {
				next = share
			}
		}
		least = next
		if s.Scaled(least).MightHold(weights) {
			break
		}
	}
	return least
}
