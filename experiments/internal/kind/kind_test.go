package kind

import "testing"

func TestTargetIsDecidedOnlyByTheWholeInterval(t *testing.T) {
	for s, want := range map[Standing][2]bool{
		{Low: 0.2, Value: 0.5, High: 1}: {true, false},
		{Low: 0.2, Value: 0.5, High: 2}: {false, false},
		{Low: 1, Value: 2, High: 3}:     {false, false},
		{Low: 1.1, Value: 2, High: 3}:   {false, true},
	} {
		if got := [2]bool{s.Meets(), s.FallsShort()}; got != want {
			t.Errorf("%+v: meets and falls short are %v", s, got)
		}
	}
}
