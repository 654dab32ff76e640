package kinds

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/config"
)

var loader = &config.Loader{Schemas: Schemas()}

func mustLoad(t *testing.T, text string, sets ...string) *config.Config {
	t.Helper()
	c, err := loader.Load("c.yaml", ".", []byte(text), sets)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func refusals() map[string]string {
	const sizing, blocking = "kind: sizing\n", "kind: blocking\n"
	bomb := sizing + "a: &a [1,1,1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
	return map[string]string{
		"":                             "c.yaml:1: kind is missing",
		sizing + "fabric:\n\tports: 3": "c.yaml:3: this line is indented with a tab",
		sizing + "# a\u00a0note\nfabric:\n\u00a0\u00a0ports: 3": "c.yaml:4: this line has a non-breaking or special space (U+00A0)",
		"kind:\u00a0sizing":                                              "c.yaml:1: this line has a non-breaking",
		sizing + "# a\u00a0note\ntrails: 3":                              `c.yaml:3: unknown key "trails"`,
		sizing + "fabric: {<<: 3}":                                       "c.yaml:2: << takes a mapping",
		sizing + "base: &unused {ports: 2}":                              `unknown key "base"`,
		sizing + "strategies: [{name: best, command: x}]":                "best is already a strategy's name",
		sizing + "strategies: [{name: my own, command: x}]":              "cannot name a strategy",
		sizing + "strategies:\n- name: mine\n  comand: x":                `c.yaml:4: strategies: unknown key "comand"; did you mean "command"?`,
		sizing + "strategies: [{name: mine}]":                            "needs a name and a command",
		sizing + "strategies: [{name: mine, command: a | b}]":            "no shell",
		sizing + "strategies: [{name: mine, command: x, timeout: soon}]": "is not a time",
		"kind: decomposition\nstrategies: [{name: mine, command: x}]":    "takes no program",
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
		sizing + "fabric: {ports: {from: 1, to: 200}, switches: {from: 1, to: 200}}":                         "limit of 10000 points",
		sizing + "fabric: {ports: 100000, switches: 100000}":                                                 "past the limit",
		sizing + "traffic.rates.uniform: {min: 0.5, max: 0.2}":                                               "min 0.5 is above max 0.2",
		sizing + "traffic.rates: {uniform: {max: 1}, classes: [1]}":                                          "only one mix",
		sizing + "traffic.rates.classes:\n- rate: 0.5\n- rate: 1.5":                                          "c.yaml:4: traffic.rates.classes: rate: must be above 0 and at most 1",
		blocking + "traffic.rates.classes: []":                                                               "c.yaml:2: traffic.rates.classes: the list is empty",
		blocking + "traffic.load: 0":                                                                         "c.yaml:2: traffic.load: must be above 0",
		blocking + "traffic.occupancy: 1":                                                                    "c.yaml:2: traffic.occupancy: 1 cannot be reached",
		blocking + "traffic: {load: 1, occupancy: 0.5}":                                                      "give only one",
		blocking + "traffic.pattern: planted":                                                                "makes no arrivals",
		blocking + "fabric.middle: n-8":                                                                      "comes to 0",
		"kind: decomposition\nshares: [0.5, 0.4]":                                                            "c.yaml:2: shares: the shares sum to 0.9",
		sizing + "---\nkind: blocking":                                                                       "one YAML document",
		sizing + "---\n---\nfabric: {ports: 4}":                                                              "c.yaml:3: a config is one YAML document",
		blocking + "traffic.load: {from: 0.5, to: 0.9}":                                                      "c.yaml:2: traffic.load: in steps of 1 the range gives only 0.5, and never reaches 0.9; give it a step, as in step: 0.1",
		sizing + "traffic.rates: [0.1, 0.5]":                                                                 "write rates: {classes: [0.1, …]}",
		blocking + "fabric.middle: [4 2n]":                                                                   "nor a rule",
		sizing + "fabric: {ports: [2, 4], switches: [2, 4, 8]}\ntogether: [[fabric.ports, fabric.switches]]": "c.yaml:3: together: fabric.ports has 2 values and fabric.switches has 3",
		sizing + "fabric: {ports: [2, 4]}\ntogether: [fabric.ports, fabric.switches]":                        "fabric.switches is not swept",
		sizing + "fabric: {ports: [2, 4]}\ntogether: [fabric.ports, switches]":                               `did you mean "fabric.switches"?`,
		sizing + "together: [[fabric.ports]]":                                                                "two keys or more",
		sizing + "traffic.rates: [{classes: [0.5]}]":                                                         "c.yaml:2: traffic.rates: a mix of your own takes a name",
		sizing + "traffic.rates: [{name: otn, classes: [0.5]}]":                                              "already the name of a ready mix",
		sizing + "traffic.rates:\n- {name: a, classes: [0.5]}\n- {name: a, classes: [1]}":                    "c.yaml:4: traffic.rates: two mixes have the name a",
		sizing + "traffic.rates: [{name: a, uniform: {min: 0.5, max: 0.2}}]":                                 "c.yaml:2: traffic.rates: a: ",
		sizing + "charts.labels: {best: B}":                                                                  "takes a list such as",
		sizing + "charts.labels: [{name: best, as: first-fit}]":                                              "first-fit is already a name",
		blocking + "fabric.parallel: 2\nstrategies: [feige-singh]":                                           "c.yaml:3: strategies: feige-singh recolors the fabric",
		sizing + "a: [\n": "bad YAML",
		sizing + "a: " + strings.Repeat("[", 30) + strings.Repeat("]", 30): "limit of 16 levels",
		sizing + "a: &a [*a]": "limit of 16 levels",
		bomb:                  "limit of 100 aliases",
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals() {
		if _, err := loader.Load("c.yaml", ".", []byte(text), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// Each is asked about in a file and in an override alike.
func TestNumbersWithTwoReadings(t *testing.T) {
	for setting, want := range map[string]string{
		"fabric.middle: [96 128]":            "write 96128 or [96, 128]",
		"arrivals: 100.000":                  "write 100000 or 100",
		"warmup: [2.500]":                    "write 2500 or 2.5",
		"seed: 1.000":                        "write 1000 or 1",
		"arrivals: {from: 1.000, to: 5.000}": "write 1000 or 1",
		"traffic.capacity: 10.000":           "write 10000 or 10",
		"traffic.load: [1,5, 2,5]":           "1,5 is one number or two",
		"traffic.load: [1,5, 2,25]":          "1,5 is one number or two",
		"traffic.load: [1,5,2,5]":            "the list has 5 twice",
		"traffic.load: [0.5, 1/2]":           "the list has 0.5 twice",
		"warmup: [1,000]":                    "1,000 is one number or two",
		"arrivals: [1,500, 2,250]":           "1,500 is one number or two",
		"traffic: {load: 1,5}":               "5 stands where a key should",
		"traffic.load: {from: 1,5, to: 3}":   "5 stands where a key should",
	} {
		_, inFile := loader.Load("c.yaml", ".", []byte("kind: blocking\n"+setting), nil)
		_, inOverride := loader.Load("c.yaml", ".", []byte("kind: blocking"), []string{strings.Replace(setting, ": ", "=", 1)})
		if !strings.HasPrefix(fmt.Sprint(inFile), "c.yaml:2: ") || !strings.Contains(fmt.Sprint(inFile), want) || !strings.Contains(fmt.Sprint(inOverride), want) {
			t.Errorf("%s gave %v, and %v; want %s", setting, inFile, inOverride, want)
		}
	}
}

func TestWhatHasOneReadingIsRead(t *testing.T) {
	for setting, want := range map[string]string{
		"arrivals=100 000":           "arrivals: 100000",
		"traffic.load=1.000":         "load: 1\n",
		"traffic.load=[1,2,3]":       "load: [1, 2, 3]",
		"fabric.ports=[4,8, 16]":     "ports: [4, 8, 16]",
		"fabric.middle=2n - 1":       "middle: 2n-1",
		"charts.title=Run #3 of 4":   `title: "Run #3 of 4"`,
		"charts.title=Loss: a & b":   `title: "Loss: a & b"`,
		"charts.title=&c !d":         `title: "&c !d"`,
		"charts.title='a' #1":        `title: "'a' #1"`,
		`charts.title="in quotes"`:   `title: "in quotes"`,
		"traffic.rates=classes: [1]": "classes: [{rate: 1, share: 1}]",
	} {
		if c := mustLoad(t, "---\n---\nkind: blocking\n---\n", setting); !strings.Contains(c.YAML(), want) || c.Warnings != nil {
			t.Errorf("%s gave %s%v", setting, c.YAML(), c.Warnings)
		}
	}
	var middles []int
	for _, p := range mustLoad(t, "{kind: congestion, fabric: {ports: 7, middle: [n/2, 5n/4, 3n/2-1]}}").Points {
		middles = append(middles, p.Fabric.Middle)
	}
	if !slices.Equal(middles, []int{4, 9, 10}) {
		t.Error(middles)
	}
}

func TestWhatSetsNothingIsToldOf(t *testing.T) {
	for text, want := range map[string]string{
		"ports: &n 4\nfabric: {switches: *n}":            "c.yaml:2: ports: only holds an anchor here, and sets nothing; the key is fabric.ports",
		"ports: &n 4\nfabric: {ports: *n, switches: *n}": "",
		"size: &n 4\nfabric: {switches: *n}":             "",
		"traffic.load: {from: 0.1, to: 1, step: 0.25}":   "c.yaml:2: traffic.load: the range gives 0.1, 0.35, 0.6, 0.85, and stops short of 1",
		"traffic.load: {from: 0.5, to: 1.5}":             "c.yaml:2: traffic.load: the range has no step, so it takes 1 and gives 0.5, 1.5",
		"max_moves: 2\nstrategies: first-fit":            "c.yaml:2: max_moves: has no effect, since it is for rearrange",
		"max_moves: 2":                                   "",
		"max_trials: 5\nprecision: 0.1":                  "c.yaml:2: max_trials: has no effect, since trials is already 10",
		"charts.title: Run #3":                           `c.yaml:2: charts.title: is "Run", since YAML takes "#3" for a comment; put it in quotes to keep that`,
		"charts.title: Run # the third":                  "",
	} {
		if got := strings.Join(mustLoad(t, "kind: blocking\n"+text).Warnings, "\n"); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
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

func TestMergeKeys(t *testing.T) {
	merged := mustLoad(t, "kind: sizing\nsmall: &small {ports: 2, switches: 3}\nfabric: {<<: [*small, {ports: 9}], switches: 4}\n"+
		"traffic.rates.classes:\n- &mice {rate: 0.1, share: 4}\n- {<<: *mice, rate: 0.2}")
	plain := mustLoad(t, "kind: sizing\nfabric: {ports: 2, switches: 4}\ntraffic.rates.classes: [{rate: 0.1, share: 4}, {rate: 0.2, share: 4}]")
	if merged.YAML() != plain.YAML() {
		t.Error(merged.YAML())
	}
}

// A key that is left out of a point's identity lets one setting's trials stand for another's.
func TestEveryKeyThatShapesATrialNamesItsPoint(t *testing.T) {
	onlyChooseTrials := []string{"name", "question", "together", "trials", "strategies", "precision", "max_trials", "target", "target_for", "traffic.file", "fabric.links"}
	tested := slices.Clone(onlyChooseTrials)
	for base, changes := range map[string]string{
		"kind: sizing": "kind=congestion seed=2 steps=5 fabric.ports=2 fabric.switches=2 traffic.pattern=permutation traffic.utilization=0.5 traffic.rates=otn " +
			"traffic.rates.uniform.min=0.1 traffic.rates.uniform.max=0.5 traffic.rates.pareto.min=0.1 traffic.rates.pareto.max=0.5 traffic.rates.pareto.shape=2 traffic.rates.classes=1",
		"kind: blocking": "arrivals=5 steps=5 warmup=5 max_moves=1 max_moves=2 verify=true estimator=splitting fabric.middle=3 fabric.parallel=2 fabric.failed_links=1 fabric.failed_middle=1 traffic.load=0.1 traffic.occupancy=0.1 traffic.hunt=true traffic.holding=pareto",
		"{kind: blocking, traffic: {holding: pareto, pattern: hotspot}}": "traffic.holding_shape=3 traffic.hotspot.share=1 traffic.hotspot.switches=2",
		"{kind: blocking, traffic: {holding: lognormal}}":                "traffic.holding_sigma=2",
		"{kind: sizing, traffic: {pattern: planted}}":                    "traffic.planted.pieces=2",
		"{kind: congestion, fabric: {pod: 2, top: 2}}":                   "fabric.pod=4 fabric.top=1",
		"{kind: congestion, fabric: {links: f}}":                         "fabric.tiers=leaf*,spine* fabric.tiers=leaf*,spine*,core*",
		"kind: rerouting":                                                "snapshots=3 traffic.churn=0.5",
		"kind: decomposition":                                            "edges=5 shares=1,1 general=true",
		"{kind: collective, fabric: {speed: 1G}, traffic: {bytes: 1, jobs: [{hosts: 2, phases: [{collective: pipeline}]}]}}": "queue_pairs=2 " +
			"fabric.speed=2G fabric.latency=1us fabric.server=2 fabric.rails=true traffic.placement=random traffic.bytes=2 " +
			`traffic.jobs=[{"hosts":2,"phases":[{"compute":0.1}]}] traffic.jobs=[{"hosts":2,"phases":[{"compute":0.2}]}]`,
		"{kind: sizing, traffic: {file: f}}": "traffic.load=2 traffic.format=matrix traffic.sheet=a traffic.delimiter=tab traffic.header=2 traffic.labels=none traffic.totals=skip traffic.unit=G " +
			"traffic.id=i traffic.snapshot_column=t traffic.columns=1,2,3 traffic.decimal=comma traffic.capacity=2 traffic.split=true traffic.piece=0.5 traffic.folded=true traffic.ports=2",
	} {
		seen := map[string]bool{mustLoad(t, base).Points[0].ID(""): true}
		for change := range strings.FieldsSeq(changes) {
			id, key := mustLoad(t, base, change).Points[0].ID(""), strings.Split(change, "=")[0]
			if seen[id] {
				t.Errorf("%s does not make a point of its own", change)
			}
			seen[id], tested = true, append(tested, key)
		}
	}
	for _, path := range loader.Paths() {
		if !slices.Contains(tested, path) && !strings.HasPrefix(path, "charts.") {
			t.Errorf("%s is not tested", path)
		}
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
	f.Add("kind: blocking\nstrategies: [random, {name: Mine, command: [./a b, '', null, 1], timeout: 2.5, files: '*.py', dir: ..}]")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := loader.Load("c.yaml", ".", []byte(text), nil)
		if err != nil {
			return
		}
		again := mustLoad(t, c.YAML())
		if again.YAML() != c.YAML() || len(again.Points) != len(c.Points) || again.Points[0].ID("") != c.Points[0].ID("") {
			t.Fatalf("%s\nloaded back as\n%s", c.YAML(), again.YAML())
		}
	})
}
