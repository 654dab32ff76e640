package workbook

import "testing"

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		code, stored string
		want         Cell
	}{
		{`#,##0.00_);[Red](#,##0.00)`, "1200", Cell{Text: "1200"}},
		{`0.00E+00`, "1200", Cell{Text: "1200"}},
		{`0.0%_);\(0.0%\)`, "0.5", Cell{Kind: Shown, Text: "0.5", Label: "%", Scale: 2}},
		{`0 [$Mbps-409]`, "5", Cell{Kind: Shown, Text: "5", Label: "Mbps"}},
		{`0" %"`, "50", Cell{Kind: Shown, Text: "50", Label: "%"}},
		{`0\ \G\b\p\s`, "5", Cell{Kind: Shown, Text: "5", Label: "Gbps"}},
		{`[>=1000]0.0," Gbps";0" Mbps"`, "1500", Cell{Kind: Shown, Text: "1500", Label: "Gbps", Scale: -3}},
		{`[>=1000]0.0," Gbps";0" Mbps"`, "999", Cell{Kind: Shown, Text: "999", Label: "Mbps"}},
		{`"days; "0`, "3", Cell{Kind: Shown, Text: "3", Prefix: "days;"}},
		{`d-mmm`, "46026", Cell{Kind: Date, Text: "2026-01-04"}},
		{`[$-409]m/d/yy h:mm AM/PM;@`, "45293.125", Cell{Kind: Date, Text: "2024-01-02 03:00:00"}},
		{`yyyy`, "59", Cell{Kind: Date, Text: "1900-02-28"}},
		{`[h]:mm:ss.000`, "1.5000001", Cell{Kind: Date, Text: "36:00:00.009"}},
		{`mm:ss`, "0.0006944444", Cell{Kind: Date, Text: "00:01:00"}},
	} {
		if got := parseFormat(c.code).apply(c.stored, false); got != c.want {
			t.Errorf("%s under %s: %+v, want %+v", c.stored, c.code, got, c.want)
		}
	}
	if got := parseFormat(builtInCode("14")).apply("1", true).Text; got != "1904-01-02" {
		t.Error(got)
	}
}

func TestPlacesGoBothWays(t *testing.T) {
	for name, want := range map[string]Place{"A1": {0, 0}, "Z9": {8, 25}, "AA10": {9, 26}, "XFD1048576": {mostRows - 1, mostColumns - 1}} {
		if got, err := parsePlace(name); got != want || err != nil || got.String() != name {
			t.Errorf("%s is %v: %v", name, got, err)
		}
	}
}
