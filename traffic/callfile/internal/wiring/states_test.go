package wiring

import "testing"

func TestAStateIsReadInTheLightOfItsColumn(t *testing.T) {
	for want, cases := range map[cableState][][2]string{
		stateUp:      {{"status", "up/up"}, {"status", ""}, {"In service", "yes"}, {"Out of service", "no"}},
		stateDown:    {{"status", "up/down"}, {"status", "down(2)"}, {"status", "not connected"}, {"Out of service", "yes"}, {"drain", "active"}},
		stateUnknown: {{"status", "purple"}, {"color", "yes"}},
	} {
		for _, c := range cases {
			if got := stateOf(c[1], c[0]); got != want {
				t.Errorf("%q under %q: got %d, want %d", c[1], c[0], got, want)
			}
		}
	}
}
