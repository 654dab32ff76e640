package cablings

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func sample(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// described returns each tier's names, every cable with its capacity in hundredths of the fastest, and the notes; or else the error.
func described(text string, opts Options) string {
	links, err := Read("in", strings.NewReader(text), opts)
	if err != nil {
		return err.Error()
	}
	t, err := links.Cabling(100)
	if err != nil {
		return err.Error()
	}
	words := []string{fmt.Sprint(links.names)}
	for tier := range fabric.TopTier {
		for index := range int32(t.Count(tier)) {
			for hop, capacity := range t.HopsAbove(fabric.Device{Tier: tier, Index: index}, fabric.Up) {
				words = append(words, fmt.Sprintf("%s>%s=%d", t.Name(hop.Lower), t.Name(hop.UpperEnd()), capacity))
			}
		}
	}
	return strings.Join(words, " ") + ". " + strings.Join(links.Notes, "\n")
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		if got := described(r.text, r.opts); !strings.Contains(got, r.want) {
			t.Errorf("%.300q:\n got %s\nwant %s", r.text, got, r.want)
		}
	}
}

func TestEachFormat(t *testing.T) {
	for name, want := range map[string]string{
		"avd.csv":    "[[ant] [elm fir] [oak] []] ant>elm=100 ant>fir=100 elm>oak=100 elm>oak=100 fir>oak=100.",
		"netbox.csv": "[[] [leaf1 leaf2] [spine1 spine2] []] leaf1>spine1=100 leaf2>spine1=100 leaf2>spine2=0.",
		"tree.topo":  "tor3>agg2=100 tor3>agg3=100 agg0>core0=50 agg0>core0=50 agg0>core2=50 agg0>core2=50 agg1>core1=50",
		"hpcc.txt":   "[[0 1 2 3] [4 5] [6 7] []] 0>4=25 1>4=25 2>5=25 3>5=25 4>6=100 4>7=100 5>6=100 5>7=100.",
		"simai.txt":  "[[0 1] [3 4] [5] []] 0>3=100 1>4=100 3>5=100 4>5=100.",
		"ibnet.txt":  "[[H-1 H-2] [west east] [north 1xSDR] []] H-1>west=50 H-2>east=50 west>north 1xSDR=100 east>north 1xSDR=16.",
		"site.dot": "[[w] [a b] [x y] []] w>a=100 w>b=100 a>x=100 a>y=25 b>x=100 b>y=0. " +
			"in: 1 host, 2 edge switches, 2 middle switches; never a path: 1 cable within a tier, 2 cables for management",
		"lab.clab.yml": "[[client1] [r1 r2] [r3] []] client1>r1=100 client1>r2=100 r1>r3=100 r2>r3=100.",
	} {
		text := sample(t, name)
		asWindowsSavesIt := "\ufeff" + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\r\n")
		checkReadings(t, []reading{{text, Options{}, want}, {asWindowsSavesIt, Options{}, want}})
	}
}

func TestFaultsInEachFormat(t *testing.T) {
	for _, c := range []struct{ name, old, now, want string }{
		{"avd.csv", "spine,oak,Ethernet3,l3leaf", "spine,oak,Ethernet3,server", `in:14: "fir" has another role`},
		{"avd.csv", "spine,oak,Ethernet3,l3leaf,fir,Ethernet1", "spine,oak,Ethernet4,l3leaf,fir,Ethernet1", `in:14: port "eth1" of "fir"`},
		{"tree.topo", "Tiers 3", "Tiers 2", "declares 2 tiers, but describes 3"},
		{"tree.topo", "Radix_Down 4", "Radix_Down 6", "needs Radix_Down 4"},
		{"tree.topo", "Bundle 2", "Bundel 2", `in:23: "bundel" is none of`},
		{"tree.topo", "Radix_Up 2", "Radix_Up 2\nOversubscribed 4", "declares Oversubscribed 4, but its radixes and speeds give 1"},
		{"tree.topo", "Tier 2", "Tier 2\nTier 3", "4 tiers"},
		{"hpcc.txt", "8 4 8", "8 4 7", "declares 7 links, but 8 are listed"},
		{"hpcc.txt", "2us", "soon", `in:8: "soon" is not a delay`},
		{"hpcc.txt", "5 6 400Gbps", "5 6 fast", `in:9: "fast" is not a speed`},
		{"hpcc.txt", "5 6 400Gbps", "x 6 400Gbps", "in:10: expected a link"},
		{"ibnet.txt", "lid 1 4xHDR", "lid 1 1xHDR", "in:14: this is the cable of line 7 again"},
		{"ibnet.txt", "lid 4 4xEDR", "lid 4 4x???", `in:6: "4x???" is not a width`},
		{"ibnet.txt", `"H-3"[1](31)`, `"H-4"[1](31)`, "cut short"},
		{"site.dot", "a -- b\n", "a -- -- b\n", "in:12: this is not valid DOT"},
		{"site.dot", `edge [speed="400G"]`, `edge [label="2x100G"]`, `has the label "2x100G"`},
		{"site.dot", `edge [speed="400G"]`, "", `between "a" and "x" has no speed, though others have`},
		{"site.dot", "status=down", `comment="cut in May"`, "may mean that it is down"},
		{"site.dot", "graph site {", "strict graph { a -- x", "repeated in a strict graph"},
		{"lab.clab.yml", "r3:eth1", "r4:eth1", `in:10: "r4" is not among the nodes`},
		{"lab.clab.yml", `, "r3:eth1"`, "", "in:10: a link needs two endpoints"},
		{"lab.clab.yml", "  nodes:", "  nodes:\n{{ range .x }}", "a template"},
	} {
		checkReadings(t, []reading{{strings.Replace(sample(t, c.name), c.old, c.now, 1), Options{}, c.want}})
	}
}

func TestLatencies(t *testing.T) {
	edge := fabric.Device{Tier: fabric.EdgeTier}
	for _, c := range []struct {
		text    string
		cable   fabric.CableID
		seconds float64 // 0 for none
	}{
		{sample(t, "tree.topo"), fabric.CableID{}, 1100e-9},
		{sample(t, "tree.topo"), fabric.CableID{Lower: edge}, 2300e-9},
		{sample(t, "hpcc.txt"), fabric.CableID{Lower: edge, Upper: 1}, 2e-6},
		{sample(t, "hpcc.txt"), fabric.CableID{Lower: fabric.Device{Index: 3}, Upper: 1}, 1e-6},
		{sample(t, "site.dot"), fabric.CableID{Lower: edge}, 0},
		{"lower,upper,capacity,latency (us)\na,x,1,1\na,x,1,3\n", fabric.CableID{Lower: edge, Number: 1}, 3e-6},
		{"leaf,spine,speed,delay\na,x,1,5 ms\n", fabric.CableID{Lower: edge}, 5e-3},
		{"leaf,spine,speed,delay\na,x,1,5\n", fabric.CableID{Lower: edge}, 0},
	} {
		links, err := Read("in", strings.NewReader(c.text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := links.Latency(c.cable); ok != (c.seconds > 0) || math.Abs(got-c.seconds) > 1e-15 {
			t.Errorf("%.40q, %v: got %g, %v", c.text, c.cable, got, ok)
		}
	}
}

// fuzzFrom checks that whatever is read can be surveyed, and has every cable in its topology.
func fuzzFrom(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(sample(f, name), "")
	}
	f.Add(sample(f, names[0]), "*1|a|0-4,*2|x|5-7")
	f.Fuzz(func(t *testing.T, text, tiers string) {
		links, err := Read("in", strings.NewReader(text), Options{Tiers: strings.FieldsFunc(tiers, func(c rune) bool { return c == ',' })})
		if err != nil {
			return
		}
		links.Survey()
		links.NumberedHosts()
		topology, err := links.Cabling(fabric.MaxCapacity)
		if err != nil {
			return
		}
		for _, c := range links.cables {
			found := c.skips[fabric.Ingress]
			for hop := range topology.HopsAbove(c.Lower, fabric.Up) {
				found = found || hop.Upper == c.Upper
			}
			if !found {
				t.Errorf("%+v is lost", c)
			}
		}
	})
}

func FuzzTable(f *testing.F)        { fuzzFrom(f, "avd.csv", "netbox.csv") }
func FuzzTopo(f *testing.F)         { fuzzFrom(f, "tree.topo") }
func FuzzNS3(f *testing.F)          { fuzzFrom(f, "hpcc.txt", "simai.txt") }
func FuzzIbnet(f *testing.F)        { fuzzFrom(f, "ibnet.txt") }
func FuzzDOT(f *testing.F)          { fuzzFrom(f, "site.dot") }
func FuzzContainerlab(f *testing.F) { fuzzFrom(f, "lab.clab.yml") }
