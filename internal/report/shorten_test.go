package report

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestLongNamesKeepLabelsOfTheirOwn(t *testing.T) {
	for _, form := range []string{"dc1-hall2-rack%02d-leaf-switch-a", "dc1-hall2-r%d-of-the-very-long-row-%[1]d-leaf-switch", "%d", strings.Repeat("é", 30) + "%b" + strings.Repeat("é", 30)} {
		var names []string
		for i := range 300 {
			names = append(names, fmt.Sprintf(form, i))
		}
		short, seen := newShortNames(names, 16), map[string]bool{}
		for _, name := range names {
			label := short.of(name)
			if seen[label] || utf8.RuneCountInString(label) > 17 {
				t.Errorf("%s is %s", name, label)
			}
			seen[label] = true
		}
	}
	if label := newShortNames([]string{"dc1-hall2-rack01-leaf-switch", "dc1-hall2-rack02-leaf-switch"}, 16).of("dc1-hall2-rack02-leaf-switch"); !strings.Contains(label, "rack02") {
		t.Error(label)
	}
}

func TestEachMiddleSwitchHasItsOwnColor(t *testing.T) {
	seen := map[string]bool{}
	for middle := range int32(100) {
		if color := colorOf(middle); seen[color] || len(color) != len("#000000") {
			t.Errorf("%d is %s", middle, color)
		}
		seen[colorOf(middle)] = true
	}
}
