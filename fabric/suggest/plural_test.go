package suggest

import "testing"

func TestOnlyOneIsSingular(t *testing.T) {
	for want, got := range map[string]string{
		"0 switches": Plural(0, "switch", "switches"),
		"1 switch":   Plural(1, "switch", "switches"),
		"1 link":     Plural("1", "link", "links"),
		"1.5 links":  Plural("1.5", "link", "links"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
