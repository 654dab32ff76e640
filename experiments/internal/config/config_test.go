package config

import (
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/configs"
)

func mustLoad(t *testing.T, text string, sets ...string) *Config {
	t.Helper()
	c, err := Load("c.yaml", ".", []byte(text), sets)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func refusals() map[string]string {
	const sizing, blocking = "kind: sizing\n", "kind: blocking\n"
	bomb := sizing + "a: &a [1,1,1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
	return map[string]string{
		"":                                                 "c.yaml:1: kind is missing",
		"kind: sising":                                     `c.yaml:1: kind: unknown kind "sising"; did you mean "sizing"?`,
		sizing + "trails: 3":                               `c.yaml:2: unknown key "trails"; did you mean "trials"?`,
		sizing + "fabric:\n  prots: 3":                     `c.yaml:3: unknown key "fabric.prots"; did you mean "fabric.ports"?`,
		sizing + "ports: 3":                                `did you mean "fabric.ports"?`,
		sizing + "fabric: 3":                               "c.yaml:2: fabric: expected the keys",
		sizing + "trials: 2.5":                             "c.yaml:2: trials: 2.5 is not a whole number",
		sizing + "trials: [1, 2]":                          "takes one value",
		sizing + "trials: 1\ntrials: 2":                    "c.yaml:3: trials: already given on line 2",
		sizing + "seed: -1":                                "c.yaml:2: seed: -1 is not",
		sizing + "arrivals: 5":                             "is for kind blocking",
		sizing + "name: ../up":                             "cannot name a folder",
		sizing + "name: ..":                                "cannot name a folder",
		sizing + "fabric:\n ports:\n - 2\n - x":            `c.yaml:5: fabric.ports: "x" is not a number`,
		sizing + "strategies:\n- best\n- frist-fit":        `c.yaml:4: strategies: unknown sizing strategy "frist-fit"; did you mean "first-fit"?`,
		sizing + "fabric.ports: {from: 1, to: 1e9}":        "limit of 10000 points",
		sizing + "fabric.ports: {from: 1, to: 9, step: 0}": "step: must be above 0",
		sizing + "fabric: {ports: {from: 1, to: 200}, switches: {from: 1, to: 200}}": "limit of 10000 points",
		sizing + "fabric: {ports: 100000, switches: 100000}":                         "past the limit",
		sizing + "traffic.rates.uniform: {min: 0.5, max: 0.2}":                       "min 0.5 is above max 0.2",
		sizing + "traffic.rates: {uniform: {max: 1}, classes: [1]}":                  "only one mix",
		sizing + "traffic.rates.classes:\n- rate: 0.5\n- rate: 1.5":                  "c.yaml:4: traffic.rates.classes: rate: must be above 0 and at most 1",
		blocking + "traffic.rates.classes: []":                                       "c.yaml:2: traffic.rates.classes: the list is empty",
		blocking + "traffic.load: 0":                                                 "c.yaml:2: traffic.load: must be above 0",
		blocking + "traffic.occupancy: 1":                                            "c.yaml:2: traffic.occupancy: 1 cannot be reached",
		blocking + "traffic: {load: 1, occupancy: 0.5}":                              "give only one",
		blocking + "traffic.pattern: planted":                                        "makes no arrivals",
		blocking + "fabric.middle: n-8":                                              "comes to 0",
		"kind: decomposition\nshares: [0.5, 0.4]":                                    "c.yaml:2: shares: the shares sum to 0.9",
		sizing + "---\nkind: blocking":                                               "one YAML document",
		sizing + "a: [\n":                                                            "bad YAML",
		sizing + "a: " + strings.Repeat("[", 30) + strings.Repeat("]", 30):           "limit of 16 levels",
		sizing + "a: &a [*a]":                                                        "limit of 16 levels",
		bomb:                                                                         "limit of 100 aliases",
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals() {
		if _, err := Load("c.yaml", ".", []byte(text), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestSweeps(t *testing.T) {
	c := mustLoad(t, "\ufeffKind: blocking\r\nfabric: {ports: [1, 3], middle: [n, 2n-1, 2.25n]}\r\ntraffic:\r\n  load: {from: 0.1, to: 0.3, step: 0.2}\r\n")
	got := fmt.Sprint(c.Columns)
	for _, p := range c.Points {
		got += fmt.Sprint(p.Cells)
	}
	const want = "[ports switches middle load][1 16 1 0.1][1 16 1 0.3][1 16 3 0.1][1 16 3 0.3]" +
		"[3 16 3 0.1][3 16 3 0.3][3 16 5 0.1][3 16 5 0.3][3 16 7 0.1][3 16 7 0.3]"
	if got != want {
		t.Errorf("got %s", got)
	}
	if a, b := c.Points[4], c.Points[6]; a.Stream(0, "traffic") != b.Stream(0, "traffic") || a.ID("") == b.ID("") || a.Stream(0, "traffic") == a.Stream(1, "traffic") {
		t.Error("points that differ only in middle switches must share their traffic, and nothing else")
	}
}

func TestOverridesReplaceTheirAlternatives(t *testing.T) {
	c := mustLoad(t, "kind: blocking\ntraffic: {load: 0.5, rates: {uniform: {max: 0.5}}}", "traffic.occupancy=0.4", "traffic.rates.classes=[1/3]")
	if text := c.YAML(); strings.Contains(text, "load:") || strings.Contains(text, "max: ") || c.Mix.Capacity() != 3 || len(c.Warnings) > 0 {
		t.Errorf("%s%v", text, c.Warnings)
	}
	if c := mustLoad(t, "kind: sizing\ntraffic.hotspot.share: 0.5"); len(c.Warnings) != 1 || !strings.HasPrefix(c.Warnings[0], "c.yaml:2: traffic.hotspot.share: has no effect") {
		t.Error(c.Warnings)
	}
}

// Whatever loads must resolve to YAML that loads as the same points.
func FuzzLoad(f *testing.F) {
	for text := range refusals() {
		f.Add(text)
	}
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		f.Add(string(text))
	}
	f.Add("kind: congestion\nfabric.middle: 4\ntraffic: {file: '*.csv', columns: [a, 'b c', 3], capacity: 4 Gbps, load: [1/3, 2]}")
	f.Add("kind: sizing\ntraffic: {pattern: [hotspot, planted], rates: {pareto: {shape: [1, 2]}}}")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Load("c.yaml", ".", []byte(text), nil)
		if err != nil {
			return
		}
		again := mustLoad(t, c.YAML())
		if again.YAML() != c.YAML() || len(again.Points) != len(c.Points) || again.Points[0].ID("") != c.Points[0].ID("") {
			t.Fatalf("%s\nloaded back as\n%s", c.YAML(), again.YAML())
		}
	})
}
