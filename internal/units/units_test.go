package units

import "testing"

func TestASpeedNeedsAUnitThatLeavesNoDoubt(t *testing.T) {
	for text, want := range map[string]float64{"400G": 400e9, "50GB/s": 400e9, "1e5 Mbps": 100e9, "400": 0, "400GB": 0, "0G": 0} {
		if got, err := ParseSpeed(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
}

func TestTimesAndSizes(t *testing.T) {
	for text, want := range map[string]float64{"2": 2, "500ps": 500e-12, "1.5 us": 1.5e-6, "20ms": 0.02, "2min": 120, "5m": 0, "-1s": 0} {
		if got, err := ParseSeconds(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]float64{"7": 7, "64MB": 64e6, "1GiB": 1 << 30, "64M": 0, "1Gb": 0} {
		if got, err := ParseBytes(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
}
