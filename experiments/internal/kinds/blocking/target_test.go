package blocking

import (
	"math/big"
	"slices"
	"testing"

	simulator "github.com/closfab/closfab/experiments/blocking"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

func TestOnlyAnUpperLimitMeetsATarget(t *testing.T) {
	summary := &table.Table{
		Columns: []string{"middle", "strategy", "fabric_blocking", "fabric_blocking_low", "fabric_blocking_high", "target"},
		Rows: [][]string{
			{"2", "a", "0.5", "0.4", "0.6", "0.1"}, {"3", "a", "0.09", "0.05", "0.13", "0.1"}, {"4", "a", "0.01", "0.005", "0.02", "0.1"},
			{"2", "b", "0.5", "0.4", "0.6", "0.1"}, {"3", "b", "0.08", "0.07", "0.09", "0.1"}, {"4", "b", "0.01", "0.005", "0.02", "0.1"},
		},
	}
	want := [][]string{{"a", "0.1", "4", "0"}, {"b", "0.1", "3", "1"}}
	if got := targets(&kind.Results{Summary: summary}).Rows; !slices.EqualFunc(got, want, slices.Equal) {
		t.Error(got)
	}
}

func TestTrialsGoOnWhileTheIntervalHoldsTheTarget(t *testing.T) {
	s := &summary{point: &config.Point{}}
	for _, lost := range []int64{80, 100, 90} {
		s.pooled.Add(&simulator.Tally{Classes: []simulator.Count{{MinRate: 1, MaxRate: 1, Offered: 1000, FabricLost: lost}}})
	}
	for hundredths, want := range map[int64]bool{1: true, 8: false, 10: false, 50: true} {
		if s.point.Target = big.NewRat(hundredths, 100); s.Decided() != want {
			t.Errorf("%+v against %v: decided is %v", s.pooled.Total().Fabric, s.point.Target, !want)
		}
	}
}
