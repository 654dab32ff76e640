package rearrange_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

var reference = filepath.Join("..", "..", "shared")

// An instance has a value to compare with: a published optimum, or nothing.
type instance struct {
	name    string
	calls   *fabric.CallSet
	optimum int
}

func words(t testing.TB, path string) []string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Skip("the reference data is absent")
	}
	return strings.Fields(string(text))
}

func whole(t testing.TB, text string) int {
	t.Helper()
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func binPacking(t testing.TB) (list []instance) {
	dir := filepath.Join(reference, "data", "binpacking")
	for _, row := range words(t, filepath.Join(dir, "optima.csv"))[1:] {
		cells := strings.Split(row, ",")
		numbers := words(t, filepath.Join(dir, cells[0]))
		calls := &fabric.CallSet{Capacity: int64(whole(t, numbers[1]))}
		for _, weight := range numbers[2:] {
			calls.Calls = append(calls.Calls, fabric.Call{Rate: int64(whole(t, weight))})
		}
		list = append(list, instance{cells[0], calls, whole(t, cells[1])})
	}
	return list
}

func TestNoBoundPassesAPublishedOptimum(t *testing.T) {
	for _, c := range binPacking(t) {
		if r := route(t, c.calls, rearrange.Options{Strategy: "exact", Steps: 1_500_000}); r.LowerBound > c.optimum || r.MiddleUsed < c.optimum {
			t.Errorf("%s: from %d to %d, but the optimum is %d", c.name, r.LowerBound, r.MiddleUsed, c.optimum)
		}
	}
}

var cbcObjective = regexp.MustCompile(`Objective value:\s+(\d+)\.`)

// cbc solves the exported problem. It returns the middle switches of the best
// solution or 0, and whether CBC proved that optimal or the problem infeasible.
func cbc(t testing.TB, calls *fabric.CallSet, middle int, limit time.Duration) (used int, settled bool) {
	t.Helper()
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("CBC is not installed")
	}
	var lp bytes.Buffer
	path := filepath.Join(t.TempDir(), "problem.lp")
	if err := problem(t, calls).WriteLP(&lp, middle); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, lp.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	// CBC looks at its limit only now and then, so it gets some grace.
	ctx, cancel := context.WithTimeout(t.Context(), limit+2*time.Second)
	defer cancel()
	output, err := exec.CommandContext(ctx, "cbc", path, "timeMode", "elapsed", "sec", fmt.Sprint(limit.Seconds()), "threads", "2", "solve").Output()
	if err != nil && ctx.Err() == nil {
		t.Fatalf("%v: %s", err, output)
	}
	if match := cbcObjective.FindSubmatch(output); match != nil {
		return whole(t, string(match[1])), bytes.Contains(output, []byte("Optimal solution found"))
	}
	return 0, regexp.MustCompile(`(is|proven|says|relaxation) infeasible`).Match(output)
}

func TestCBCAgreesWithExact(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	cases := []*fabric.CallSet{traffic.WorstPorts(2), traffic.WorstPorts(4), traffic.WorstLoad(3)}
	for i := range 10 {
		cases = append(cases, randomCalls(random, 4, 12, i%2 == 0))
	}
	for range 6 { // rates so fine that whole coefficients would mislead it
		calls := randomCalls(random, 3, 9, false)
		for i := range calls.Calls {
			calls.Calls[i].Rate = 1 + random.Int64N(fabric.MaxCapacity)
		}
		calls.Capacity, cases = fabric.MaxCapacity, append(cases, calls)
	}
	for _, calls := range cases {
		optimum := route(t, calls, rearrange.Options{Strategy: "exact", Time: time.Minute}).MiddleUsed
		for middle, want := range map[int]int{optimum + 1: optimum, optimum: optimum, optimum - 1: 0} {
			if middle == 0 {
				continue
			}
			if got, settled := cbc(t, calls, middle, time.Minute); got != want || !settled {
				t.Errorf("%v on %d: CBC gave %d (settled %v), want %d", calls.Calls, middle, got, settled, want)
			}
		}
	}
}

// suite returns the reference suite or, without its generator, a like one from closfab's own.
func suite(b *testing.B) (list []instance) {
	generator, dir := filepath.Join(reference, "tools", "make_suite.py"), b.TempDir()
	if _, err := os.Stat(generator); err != nil {
		fmt.Println("The reference generator is absent, so this is closfab's own suite.")
		return ownSuite(b)
	}
	if output, err := exec.CommandContext(b.Context(), "python3", generator, dir).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, row := range words(b, filepath.Join(dir, "index.csv"))[1:] {
		name, _, _ := strings.Cut(row, ",")
		file, err := callfile.Read(name, strings.NewReader(strings.Join(words(b, filepath.Join(dir, name)), "\n")), callfile.Options{})
		if err != nil {
			b.Fatal(err)
		}
		list = append(list, instance{name: name, calls: file.Calls})
	}
	return list
}

func ownSuite(b *testing.B) (list []instance) {
	add := func(f fabric.Fabric, calls *fabric.CallSet, err error) {
		if err != nil {
			b.Fatal(err)
		}
		list = append(list, instance{name: fmt.Sprintf("%d-n%d-r%d", len(list), f.Ports, f.Switches), calls: calls})
	}
	for _, size := range [][2]int{{4, 8}, {8, 16}, {16, 16}, {16, 64}, {32, 32}, {64, 64}} {
		f := fabric.Fabric{Ports: size[0], Switches: size[1]}
		for _, mix := range traffic.ReadyMixes()[:5] {
			calls, err := traffic.Fill(f, traffic.Pattern{}, mix.Mix, 1, 1)
			add(f, calls, err)
		}
		for _, pieces := range []int{2, 3, 6} {
			calls, err := traffic.Planted(f, pieces, 1)
			add(f, calls, err)
		}
	}
	return list
}

// BenchmarkSuite prints the table of routing quality in docs/performance.md.
func BenchmarkSuite(b *testing.B) {
	instances := suite(b)
	fmt.Println("| Strategy | Middle switches in all | Most above a file's bound | Files proved optimal |\n|---|--:|--:|--:|")
	row := func(name string, solve func(instance) (used int, optimal bool)) {
		var total, worst, proved int
		for _, c := range instances {
			bound, _ := problem(b, c.calls).LowerBound()
			used, optimal := solve(c)
			if total, worst = total+used, max(worst, used-bound); optimal {
				proved++
			}
		}
		fmt.Printf("| %s | %d | %d | %d |\n", name, total, worst, proved)
	}
	for b.Loop() {
		row("lower bound", func(c instance) (int, bool) {
			bound, _ := problem(b, c.calls).LowerBound()
			return bound, false
		})
		for _, s := range rearrange.Strategies(rearrange.Sizing) {
			row("`"+s.Name+"`", func(c instance) (int, bool) {
				r := route(b, c.calls, rearrange.Options{Strategy: s.Name, Time: time.Second, Seed: 1})
				return r.MiddleUsed, r.Optimal
			})
		}
		solved := 0
		row("CBC", func(c instance) (int, bool) {
			start := route(b, c.calls, rearrange.Options{Strategy: "first-fit-decreasing"}).MiddleUsed
			if used, settled := cbc(b, c.calls, start, time.Second); used > 0 {
				solved++
				return used, settled
			}
			return start, false
		})
		fmt.Printf("CBC found a routing for %d of %d files; the others count as first-fit-decreasing.\n", solved, len(instances))
	}
}

func BenchmarkExactOnSmallest(b *testing.B) {
	for _, c := range suite(b) {
		if strings.Contains(c.name, "n4-r8") {
			b.Run(c.name, func(b *testing.B) {
				for b.Loop() {
					r := route(b, c.calls, rearrange.Options{Strategy: "exact", Time: 10 * time.Second, Seed: 1})
					b.ReportMetric(float64(r.MiddleUsed-r.LowerBound), "gap")
				}
			})
		}
	}
}

func BenchmarkBinPacking(b *testing.B) {
	instances := binPacking(b)
	for b.Loop() {
		var optimal, worst int
		for _, c := range instances {
			above := route(b, c.calls, rearrange.Options{Time: time.Second, Seed: 1}).MiddleUsed - c.optimum
			optimal, worst = optimal+1-min(above, 1), max(worst, above)
		}
		b.ReportMetric(float64(optimal), "at-optimum")
		b.ReportMetric(float64(worst), "most-above")
	}
}
