package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Series with equal values would hide each other. So lines that run together take turns, a dash
// each, and markers that meet stand side by side.

// A segment is one series' line between two of its points.
type segment struct {
	series   int
	from, to vg.Point
}

func near(a, b vg.Point, gap vg.Length) bool {
	return math.Abs(float64(a.X-b.X)) < 0.5 && math.Abs(float64(a.Y-b.Y)) < float64(gap)
}

// together groups things that meet the first of their group, and keeps their order.
func together[T segment | marker](things []T, x func(T) vg.Length, meet func(a, b T) bool) (groups [][]T) {
	at := map[int][]int{} // the groups at each whole point of x
	for _, thing := range things {
		column := int(x(thing))
		if i := slices.IndexFunc(at[column], func(g int) bool { return meet(groups[g][len(groups[g])-1], thing) || meet(groups[g][0], thing) }); i >= 0 {
			groups[at[column][i]] = append(groups[at[column][i]], thing)
		} else {
			at[column], groups = append(at[column], len(groups)), append(groups, []T{thing})
		}
	}
	return groups
}

func runTogether(segments []segment, gap vg.Length) [][]segment {
	return together(segments, func(s segment) vg.Length { return s.from.X }, func(a, b segment) bool {
		return a.series != b.series && near(a.from, b.from, gap) && near(a.to, b.to, gap)
	})
}

// A marker is one series' point, and where it is drawn.
type marker struct {
	Point
	series int
	at     vg.Point
}

// standApart moves markers that meet to either side of their x, by at most so much in all.
func standApart(markers []marker, size, room vg.Length) (apart []marker) {
	meet := func(a, b marker) bool { return a.series != b.series && near(a.at, b.at, 0.7*size) }
	for _, group := range together(markers, func(m marker) vg.Length { return m.at.X }, meet) {
		pitch := min(0.85*size, room/vg.Length(len(group)))
		for i, m := range group {
			m.at.X += pitch * (vg.Length(i) - vg.Length(len(group)-1)/2)
			apart = append(apart, m)
		}
	}
	return apart
}
