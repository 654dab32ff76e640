package meter

import (
	"slices"
	"testing"
)

func TestStagesReportTheirShareOfTheWhole(t *testing.T) {
	var heard []float64
	whole := With(t.Context(), func(share float64) { heard = append(heard, share) })
	stage := Nth(Part(whole, 0.5, 1), 1, 4) // from 5/8 to 6/8
	Of(stage)(0)
	Of(stage)(0.5)
	Of(Muted(stage))(0.75)
	Of(t.Context())(0.75)
	Of(stage)(1)
	if want := []float64{10.0 / 16, 11.0 / 16, 12.0 / 16}; !slices.Equal(heard, want) {
		t.Errorf("got %v, want %v", heard, want)
	}
}
