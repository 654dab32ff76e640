package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// treeFile lists a fat tree with its hosts. With pods of 0 it has two tiers, and if uneven, some cables are slower.
func treeFile(t testing.TB, ports, edges, pod int, uneven bool) string {
	text, count := []byte("lower,upper,capacity\n"), 0
	cable := func(format string, lower, upper int) {
		count++
		speed := 100
		if uneven && count%7 == 0 {
			speed = 40
		}
		text = fmt.Appendf(text, format+",%dG\n", lower, upper, speed)
	}
	for i := range edges * ports {
		edge, place := i/ports, i%ports
		cable("h%d,e%d", i, edge)
		if pod == 0 {
			cable("e%d,m%d", edge, place)
			continue
		}
		cable("e%d,m%d", edge, edge/pod*ports+place)
		if edge%pod == 0 {
			for top := range pod {
				cable("m%d,t%d", edge/pod*ports+place, place*pod+top)
			}
		}
	}
	return save(t, filepath.Join(t.TempDir(), "links.csv"), string(text))
}

// permutationFile has flows of 1 to 10 MB, which start within some seconds.
func permutationFile(t testing.TB, hosts int, within float64) string {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte("id,src,dst,bytes,start\n")
	order := random.Perm(hosts)
	for i, src := range order {
		text = fmt.Appendf(text, "%d,h%d,h%d,%d,%g\n", i, src, order[(i+1)%hosts], 1_000_000+random.IntN(9_000_000), within*random.Float64())
	}
	return save(t, filepath.Join(t.TempDir(), "flows.csv"), string(text))
}

func TestTimesPassTheIndependentChecker(t *testing.T) {
	need(t, "python3")
	checker := reference(t, "tools", "check_tiers.py")
	random, text := rand.New(rand.NewPCG(1, 1)), []byte("id,src,dst,bytes,start,after\n")
	for id := range 120 {
		src, after := random.IntN(32), ""
		if id > 40 {
			after = fmt.Sprintf("f%d f%d", random.IntN(id), random.IntN(id))
		}
		dst := (src + 1 + random.IntN(31)) % 32
		text = fmt.Appendf(text, "f%d,h%d,h%d,%d000000,%g,%s\n", id, src, dst, 1+random.IntN(4), 1e-4*float64(random.IntN(3)), after)
	}
	flows, timed := save(t, filepath.Join(t.TempDir(), "flows.csv"), string(text)), filepath.Join(t.TempDir(), "timed.csv")
	three, two := treeFile(t, 4, 8, 2, true), treeFile(t, 4, 8, 0, false)
	for _, c := range [][2]string{{three, "ecmp"}, {three, "best"}, {two, "d-mod-k"}} {
		links, strategy := c[0], c[1]
		succeed(t, "time", flows, "--links", links, "--strategy", strategy, "--out", timed)
		output, err := exec.CommandContext(t.Context(), "python3", "-B", checker, "times", links, flows, timed).CombinedOutput()
		if err != nil {
			t.Errorf("%s: %v: %s", strategy, err, output)
		}
		t.Logf("%s differs by %s", strategy, output)
	}
}

// debianPython is the one that python3-simgrid is built for.
const debianPython = "/usr/bin/python3"

func simGridCommand(t testing.TB, links, timed, which string) []string {
	if exec.CommandContext(t.Context(), debianPython, "-c", "import simgrid").Run() != nil {
		t.Skip("python3-simgrid is not installed")
	}
	return []string{debianPython, filepath.Join("testdata", "simgrid_times.py"), links, timed, which}
}

func TestTimesAgreeWithSimGrid(t *testing.T) {
	links, flows, timed := treeFile(t, 4, 32, 4, true), permutationFile(t, 128, 5e-4), filepath.Join(t.TempDir(), "timed.csv")
	words := simGridCommand(t, links, timed, "each")
	succeed(t, "time", flows, "--links", links, "--strategy", "ecmp", "--out", timed)
	output, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Error(err)
	}
	t.Logf("it differs by %s", output)
}

// The times are those of htsim's NDP, in microseconds. A fluid model has no packets or queues, so it is a little quicker.
func TestTimesAreNearThoseOfHtsim(t *testing.T) {
	for _, c := range []struct {
		file, strategy string
		htsim          float64
	}{
		{"perm128.cm", "spray", 192}, {"a2a128.cm", "spray", 759}, {"ring128.cm", "spray", 1596},
		{"perm128.cm", "best", 183}, {"ring128.cm", "best", 1486},
	} {
		var ours timeJSON
		flags := strings.Fields("--ports 4 --pod 4 --middle 4 --top 4 --capacity 100G --latency 1us --json --strategy " + c.strategy)
		err := json.Unmarshal([]byte(succeed(t, append([]string{"time", reference(t, "data", "htsim", c.file)}, flags...)...)), &ours)
		if share := ours.Finish * 1e6 / c.htsim; err != nil || math.Abs(share-0.85) > 0.1 {
			t.Errorf("%s by %s takes %.2f of htsim's time: %v", c.file, c.strategy, share, err)
		}
	}
}
