package kind

import (
	"errors"
	"slices"
	"testing"
)

// 2, 3 and 10 have a mean of 5, and a sample variance of (9 + 4 + 25)/2 = 19.
func TestASheetSumsUpItsTrialsAsWorkedByHand(t *testing.T) {
	size := Count("size", func(n int) int { return n })
	odd := Whether("odd", func(n int) bool { return n%2 == 1 })
	sheet := Sheet[int]{[]Value[int]{size, odd}, []Statistic{odd.Mean().As("odd_share"), size.Mean(), size.StdDev(), size.Min(), size.Max()}}
	summary := sheet.NewSummary("here")
	for _, n := range []int{3, 10, 2} {
		if _, err := summary.Add(sheet.Record(n)); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := summary.Add(Record{1}); !errors.Is(err, ErrDamaged) {
		t.Errorf("a short record gave %v", err)
	}
	if got := sheet.Columns("place").Summary; !slices.Equal(got, []string{"place", "trials", "odd_share", "size_mean", "size_sd", "size_min", "size_max"}) {
		t.Errorf("the columns are %v", got)
	}
	if got := summary.Cells(); !slices.Equal(got, []string{"here", "3", "0.3333333333", "5", "4.358898944", "2", "10"}) {
		t.Errorf("the cells are %v", got)
	}
}
