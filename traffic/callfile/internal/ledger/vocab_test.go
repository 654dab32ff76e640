package ledger

import (
	"slices"
	"testing"
)

func TestColumnNames(t *testing.T) {
	for header, want := range map[string][2]string{
		"Source_Switch": {"source", ""}, "Rate (Mbps)": {"rate", "Mbps"}, "rateGbps": {"rategbps", "Gbps"}, "src_port": {"src_port", ""},
	} {
		if got := [2]string{ColumnName(header), ColumnUnit(header)}; got != want {
			t.Errorf("%q gave %q", header, got)
		}
	}
	if !IsPlainID("Demand ID") || IsPlainID("Tenant ID") || !HintsAt("tx_leaf", Ingress) || HintsAt("tx_leaf", Egress) {
		t.Error("a name is misjudged")
	}
	if name, unit := SplitTimeName("start_time (ms)"); name != "start" || unit != "ms" {
		t.Error(name, unit)
	}
}

func TestANameWinsOverANumber(t *testing.T) {
	for wanted, want := range map[string][]int{"A": {0, 2}, "1": {1}, "3": {2}, "4": nil} {
		if got := FindColumn([]string{"a", "1", "a"}, wanted); !slices.Equal(got, want) {
			t.Errorf("%q gave %v", wanted, got)
		}
	}
}
