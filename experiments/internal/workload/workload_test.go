package workload

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/fabric"
)

// sharedKeys is a kind with no keys of its own.
type sharedKeys struct{}

func (sharedKeys) Keys(s *config.Settings) []config.Key {
	keys := []config.Key{s.PortsKey(nil), s.SwitchesKey(nil), s.MiddleKey(), s.PatternKey()}
	return slices.Concat(keys, s.CableKeys(), s.SourceKeys())
}

func (sharedKeys) Check(c *config.Config, p *config.Point) error { return c.CheckTraffic(p) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// load reads a config that lies beside some files.
func load(t *testing.T, text string, files map[string]string) (*Workload, []*config.Point) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	schema := config.Schema{Name: "plain", Strategies: []string{"a"}, New: func() config.Setup { return sharedKeys{} }}
	loader := config.Loader{Schemas: []config.Schema{schema}}
	c, err := loader.Load("in.yaml", dir, []byte("kind: plain\n"+text), nil)
	check(t, err)
	w, err := New(c, func(string) {})
	check(t, err)
	return w, c.Points
}

func TestCallsChangeWithTheTrialAndNotWithTheFabric(t *testing.T) {
	w, points := load(t, "fabric: {middle: [8, 9], failed_links: [0, 1]}", nil)
	first, err := w.Calls(points[0], 0)
	check(t, err)
	for _, p := range points {
		for trial := range 2 {
			calls, err := w.Calls(p, trial)
			check(t, err)
			if same := slices.Equal(calls.Calls, first.Calls); same != (trial == 0) {
				t.Errorf("%v, trial %d: the same calls is %t", p.Cells, trial, same)
			}
		}
	}
}

func TestFailuresAreDistinctNestedAndEven(t *testing.T) {
	const trials = 600
	w, points := load(t, "fabric: {ports: 1, switches: 2, middle: 4, failed_middle: 1, failed_links: {from: 1, to: 6}}", nil)
	firsts := map[fabric.CableID]int{}
	for trial := range trials {
		var before []fabric.CableID
		for _, p := range points {
			_, topology, err := w.Site(p, trial)
			check(t, err)
			middles, cables := topology.Failed()
			if len(middles) != 1 || len(cables) != p.FailedLinks {
				t.Fatalf("%v: %v and %v failed", p.Cells, middles, cables)
			}
			added := slices.DeleteFunc(slices.Clone(cables), func(c fabric.CableID) bool { return slices.Contains(before, c) })
			if len(added) != 1 || added[0].Upper == middles[0].Index {
				t.Fatalf("with %v down, %v follows %v", middles, cables, before)
			}
			if before == nil {
				firsts[added[0]]++
			}
			before = cables
		}
	}
	counts := slices.Sorted(maps.Values(firsts))
	if len(counts) != 8 || counts[0] < 75-32 || counts[7] > 75+32 { // 600/8, within four standard deviations
		t.Errorf("the 8 cables failed first %v times", counts)
	}
}

func TestTrialsCycleThroughFilesInNumericOrder(t *testing.T) {
	w, points := load(t, "traffic: {file: t*.csv}", map[string]string{
		"t2.csv":  "ingress,egress,rate\na,b,0.25\n",
		"t10.csv": "ingress,egress,rate\na,b,0.5\n",
	})
	for trial, want := range []float64{0.25, 0.5, 0.25} {
		calls, err := w.Calls(points[0], trial)
		check(t, err)
		if got := calls.InLinks(calls.Load()); got != want {
			t.Errorf("trial %d has the load %g, want %g", trial, got, want)
		}
	}
}
