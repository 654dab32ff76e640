package msg

import (
	"strings"
	"testing"
)

func TestErrorsSpellTheirOptions(t *testing.T) {
	flags := Reporter{Path: "in", Spell: func(s Setting) string { return strings.TrimSpace("--" + string(s.Option) + " " + s.Value) }}
	remedies := []Remedy{Suggest("totals", Set(Totals, "skip")), Suggest("a row", Set(Header, "none"), Set(Folded, ""))}
	for want, err := range map[string]error{
		"in:3: give --Unit":       flags.Errorf(3, "give %s", Unit),
		`Options.Unit "x" is bad`: Reporter{}.Errorf(0, "%s is bad", Set(Unit, "x")),
		"in: 2 rows; use --Totals skip for totals, or --Header none --Folded for a row": flags.Advise(flags.Errorf(0, "%s", Count(2, "row")), remedies...),
	} {
		if err.Error() != want {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}

func TestAnExcerptCutsNoLetterInHalf(t *testing.T) {
	if got := Excerpt("a" + strings.Repeat("ö", 30)); got != "a"+strings.Repeat("ö", 19)+"…" {
		t.Error(got)
	}
}
