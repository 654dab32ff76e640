package numeric

import (
	"math/big"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

func TestNumbersAreExact(t *testing.T) {
	for text, want := range map[string]string{
		"0.25": "1/4", "0,25": "1/4", "1e-3": "1/1000", "1/3": "1/3", "25%": "1/4", "-2": "-2", "1.234,5": "2469/2",
		"2k": "2000", "1 kB/s": "8000", "1Kibps": "1024", "1Ki": "", "5m": "", "1/0": "", "1e401": "", "x": "",
	} {
		n, err := (&Reader{}).Read([]byte(text), 1)
		if (err != nil) != (want == "") || err == nil && n.Rat().RatString() != want {
			t.Errorf("%q gave %v, %v", text, n.Rat(), err)
		}
	}
}

func TestOtherNumbersSettleADoubtfulMark(t *testing.T) {
	for cells, want := range map[string]string{"1,234 0.5": "again", "1,234 0,5": "comma", "1,234": "ask", "1.234": "point"} {
		var r Reader
		for cell := range strings.FieldsSeq(cells) {
			_, _ = r.Read([]byte(cell), 1)
		}
		got := r.MarkName()
		if again, err := r.Settle(msg.Reporter{}, false); err != nil {
			got = "ask"
		} else if again == '.' {
			got = "again"
		}
		if got != want {
			t.Errorf("%s: %s, want %s", cells, got, want)
		}
	}
}

func TestOnlyAFloatsSpellingIsShortened(t *testing.T) {
	for text, want := range map[string]bool{"0.10000000000000001": true, "0.10000000000000002": false} {
		n, _ := ParseOption(text)
		if short, ok := n.Shorten(); ok != want || ok && short.Rat().RatString() != "1/10" {
			t.Errorf("%s gave %v", text, short.Rat())
		}
	}
}

func FuzzParseNumber(f *testing.F) {
	for _, seed := range []string{"0.25", "1/3", "1e-3", "007.50", "123456789012345678901234567890.5E+2", "-1", "5%", "1e", "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Parse(text)
		if err != nil || strings.Contains("/"+text, "/0") && strings.Contains(text, "/") { // big.Rat reads 010/3 in octal
			return
		}
		if want, ok := new(big.Rat).SetString(text); ok && got.Cmp(want) != 0 {
			t.Fatalf("%q is %v, not %v", text, want, got)
		}
	})
}
