package table

import (
	"math"
	"testing"
)

func TestRowsAreTyped(t *testing.T) {
	type row struct {
		Name        string   `column:"name"`
		IsUntrusted bool     `column:"trusted=0"`
		Loss        Estimate `column:"loss"`
		Later       float64  `column:"of a later release"`
	}
	cells := &Table{Columns: []string{"loss_high", "name", "loss", "trusted", "loss_low"}, Rows: [][]string{{"3", "a", "2", "0", "1"}, {"Inf", "b", "", "", "0"}}}
	rows := Typed[row](cells)
	if a := rows[0]; a.Name != "a" || !a.IsUntrusted || a.Loss != (Estimate{2, 1, 3}) || !math.IsNaN(a.Later) {
		t.Errorf("%+v", a)
	}
	if b := rows[1]; b.IsUntrusted || !math.IsNaN(b.Loss.Value) || !math.IsNaN(b.Loss.High) {
		t.Errorf("%+v", b)
	}
}
