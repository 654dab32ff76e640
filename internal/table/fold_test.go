package table

import (
	"fmt"
	"testing"
)

func TestEveryColumnIsInOneBlock(t *testing.T) {
	rows := [][]string{{"n", "best", "first-fit", "2n−1"}, {"8", "9", "11", "15"}}
	for room, want := range map[int]string{
		26: "[[[n best first-fit 2n−1] [8 9 11 15]]]",
		25: "[[[n best first-fit] [8 9 11]] [[n 2n−1] [8 15]]]",
		1:  "[[[n best] [8 9]] [[n first-fit] [8 11]] [[n 2n−1] [8 15]]]",
	} {
		if got := fmt.Sprint(Fold(rows, ColumnWidths(rows), 1, room)); got != want {
			t.Errorf("in %d: %s", room, got)
		}
	}
}
