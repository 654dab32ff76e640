package config

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// sharedKeys is a kind with no keys of its own.
type sharedKeys struct{}

func (sharedKeys) Keys(s *Settings) []Key {
	keys := []Key{s.PortsKey(nil), s.SwitchesKey(nil), s.MiddleKey(), s.PatternKey()}
	return slices.Concat(keys, s.HotspotKeys(), s.SourceKeys())
}

func (sharedKeys) Check(c *Config, p *Point) error { return c.CheckTraffic(p) }

// load reads a config whose second line is the text's first.
func load(text string, sets ...string) (*Config, error) {
	schema := Schema{Name: "plain", Strategies: []string{"a", "b"}, New: func() Setup { return sharedKeys{} }}
	loader := Loader{Schemas: []Schema{schema}}
	return loader.Load("in.yaml", ".", []byte("kind: plain\n"+text), sets)
}

func mustLoad(t *testing.T, text string, sets ...string) *Config {
	t.Helper()
	c, err := load(text, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSweepsGiveTheirPointsInOrder(t *testing.T) {
	for text, want := range map[string]string{ // ports, switches, middle
		"fabric: {ports: [2, 3], switches: [4, 5]}":          "[2 4 2][2 5 2][3 4 3][3 5 3]",
		"fabric: {ports: {from: 2, to: 6, step: 2}}":         "[2 16 2][4 16 4][6 16 6]",
		"fabric: {ports: 5, middle: [2n-1, 5n/4, 2.25n, 3]}": "[5 16 9][5 16 7][5 16 12][5 16 3]",
		"fabric: {ports: [1, 2], middle: [n, 2n-1]}":         "[1 16 1][2 16 2][2 16 3]",

		"fabric: {ports: [2, 3], switches: [4, 5]}\ntogether: [fabric.switches, fabric.ports]": "[2 4 2][3 5 3]",
	} {
		got := ""
		for _, p := range mustLoad(t, text).Points {
			got += fmt.Sprint(p.Cells)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestOverrideBeatsFileBeatsDefault(t *testing.T) {
	c := mustLoad(t, "fabric: {ports: 2, switches: 3}", "fabric.ports=5")
	if c.Fabric.Ports != 5 || c.Fabric.Switches != 3 || c.Trials != 10 {
		t.Errorf("got %v and %d trials", c.Fabric, c.Trials)
	}
}

func TestSettingsReachOnlyWhatTheyShape(t *testing.T) {
	base := mustLoad(t, "").Points[0]
	for text, want := range map[string]struct{ sameCalls, sameID bool }{
		"trials: 3\nstrategies: [b]\nname: other": {true, true},
		"seed: 1\nfabric: {ports: 8.0}":           {true, true},
		"traffic: {hotspot: {share: 0.5}}":        {true, true}, // the pattern is uniform
		"fabric: {middle: 9}":                     {true, false},
		"seed: 2":                                 {false, false},
		"fabric: {switches: 4}":                   {false, false},
	} {
		p := mustLoad(t, text).Points[0]
		sameCalls := p.Stream(0, "traffic") == base.Stream(0, "traffic")
		sameID := p.ID("") == base.ID("")
		if sameCalls != want.sameCalls || sameID != want.sameID {
			t.Errorf("%q: same calls %t and ID %t, want %+v", text, sameCalls, sameID, want)
		}
	}
}

// Stored journals depend on these values. They are from sha256sum, and leave the defaults out.
func TestStreamsAndIDsNeverChange(t *testing.T) {
	p := mustLoad(t, "seed: 7").Points[0]
	if got := p.Stream(3, "traffic"); got != 0xf540d708f5d8d3d1 { // "seed=7\n3\ntraffic"
		t.Errorf("the stream is %x", got)
	}
	if got := p.ID("files"); got != "c72f955340a37a3ee1b5" { // "seed=7\nkind=plain\nfabric.middle=8\nfiles"
		t.Errorf("the ID is %s", got)
	}
}

func TestResolvedConfigIsTheSameExperiment(t *testing.T) {
	c := mustLoad(t, "fabric: {ports: {from: 2, to: 3}}\ntraffic: {pattern: hotspot, hotspot: {share: [1/3, 0.5]}}", "seed=4")
	again := mustLoad(t, strings.Replace(c.YAML(), "kind: plain\n", "", 1))
	sameID := func(a, b *Point) bool { return a.ID("") == b.ID("") }
	if len(c.Points) != 4 || !slices.EqualFunc(c.Points, again.Points, sameID) {
		t.Errorf("%s\nbecame\n%s", c.YAML(), again.YAML())
	}
}

func TestChangesAreSettingsWithNoValueInCommon(t *testing.T) {
	old := mustLoad(t, "fabric: {ports: [2, 3], switches: 4}")
	now := mustLoad(t, "fabric: {ports: [3, 4], switches: 5}\ntrials: 99")
	if got := now.Changes(old); !slices.Equal(got, []string{"fabric.switches was 4 and is now 5"}) {
		t.Errorf("got %q", got)
	}
}

func TestSlipsAreRefusedAtTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"fabric:\n  prots: 4":                   "fabric.ports",
		"fabric:\n  ports: 2.5":                 "not a whole number",
		"fabric:\n  ports: -1":                  "not a whole number",
		"fabric:\n  ports: 1.000":               "write 1000 or 1",
		"fabric:\n  ports: 96 128":              "write 96128 or [96, 128]",
		"fabric:\n  ports: [1,000]":             "one number or two",
		"fabric:\n  ports: [4, 4.0]":            "has 4 twice",
		"fabric:\n  ports: {from: 1, to: 1e5}":  "limit of 10000 points",
		"fabric:\n  middle: n-8":                "comes to 0 for 8 ports",
		"fabric:\n\tports: 4":                   "indented with a tab",
		"seed: 1\nname: a/b":                    "cannot name a folder",
		"seed: 1\ntogether: [seed, trials]":     "seed is not swept",
		"seed: 1\ntraffic: {pattern: hot-spot}": "hotspot",
	} {
		_, err := load(text)
		if got := fmt.Sprint(err); !strings.HasPrefix(got, "in.yaml:3:") || !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want line 3 and %q", text, got, want)
		}
	}
}
