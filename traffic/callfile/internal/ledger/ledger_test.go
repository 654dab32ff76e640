package ledger

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
)

func TestAPassAccountsForEveryEntry(t *testing.T) {
	src, _ := NewSource("in", Options{Folded: true}, Calls)
	p := NewPass(src, Layout{Format: MatrixFormat, Rows: 2, Width: 3}, 0, 2)
	s := p.Begin()
	for line, entry := range []string{"a b 0.5", "a a 1", "a c NaN", "a c 0", "A b 1/3", "a c 1"} {
		cells := bytes.Fields([]byte(entry))
		if err := p.AddEntry(s, cells[0], cells[1], cells[2], line); (err != nil) != (line == 5) { // there is room for two
			t.Errorf("%s: %v", entry, err)
		}
	}
	p.Finish()
	if load, err := s.Load([]*big.Rat{s.Denominations[0].Size, s.Denominations[1].Size}); err != nil || load.RatString() != "5/6" || s.Folded != 1 {
		t.Errorf("a load of %v with %d folded, %v", load, s.Folded, err)
	}
	for _, want := range []string{"1 missing value", "skipped 1 zero demand", `"A" and "a" count as different`} {
		if !strings.Contains(fmt.Sprint(s.Notes), want) {
			t.Errorf("no %q in %q", want, s.Notes)
		}
	}
}

func TestNamesAreNumberedAsTheyCome(t *testing.T) {
	n := NewNames()
	var got []int32
	for _, name := range []string{"7", "a", "07", "7", "a"} {
		got = append(got, n.Intern([]byte(name)))
	}
	if !slices.Equal(got, []int32{0, 1, 2, 0, 1}) || !n.Has("7") || n.Has("6") {
		t.Error(got, n.List)
	}
}
