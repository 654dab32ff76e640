package ledger

import (
	"fmt"
	"slices"
	"testing"
)

func TestWhatIsStated(t *testing.T) {
	src, err := NewSource("in", Options{Delimiter: ";", Decimal: ",", Header: "none", Columns: []string{"3", " 1", "2"}}, Calls)
	s := src.Stated
	if err != nil || s.Delimiter != ';' || s.Mark != ',' || s.Header != NoHeader || !slices.Equal(s.Positions, []int{2, 0, 1}) {
		t.Errorf("%+v, %v", s, err)
	}
	if !s.Allows(TableFormat) || s.Allows(MatrixFormat) {
		t.Error("columns do not make it a table")
	}
	for _, bad := range []Options{{Format: "tabel"}, {Header: "-1"}, {Unit: "x"}, {Columns: []string{"a", "b"}}} {
		if _, err := NewSource("in", bad, Calls); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestOurNamesWin(t *testing.T) {
	src := Source{Subject: Calls}
	if ways := src.NamedColumns([]string{"src", "ingress", "to", "dst", "Demand ID", "bw"}, 3); fmt.Sprint(ways) != "[[1 2 5] [1 3 5]]" {
		t.Error(ways)
	}
}
