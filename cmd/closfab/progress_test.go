package main

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestProgressStaysOnOneLine(t *testing.T) {
	for _, columns := range []int{24, 40, 60, 80, 200} {
		for _, total := range []int{0, 7, 100_000_000} {
			var screen strings.Builder
			p := &progress{label: "feige-singh-tight: 1234 so far, lower bound 1200; Ctrl-C stops here"}
			for _, done := range []int{0, total / 3, total - 1} {
				p.set(max(0, done), total)
				p.render(&screen, columns)
			}
			if screen.Len() == 0 {
				t.Error("nothing was drawn")
			}
			for line := range strings.SplitSeq(screen.String(), "\r") {
				if utf8.RuneCountInString(line) >= columns {
					t.Errorf("%q is too long for %d columns", line, columns)
				}
			}
		}
	}
}
