//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func callFile(b *testing.B, count int, call func(i int) (ingress, egress int, rate float64)) string {
	var text strings.Builder
	text.WriteString("ingress,egress,rate\n")
	for i := range count {
		ingress, egress, rate := call(i)
		fmt.Fprintf(&text, "%d,%d,%g\n", ingress, egress, rate)
	}
	return save(b, filepath.Join(b.TempDir(), "calls.csv"), text.String())
}

// BenchmarkWholeProcess times route in turns with sort on a million calls, so
// that the ratio holds on a busy machine too.
func BenchmarkWholeProcess(b *testing.B) {
	need(b, "sort")
	program, random := build(b), rand.New(rand.NewPCG(1, 1))
	const ringSide = 33_334
	order, million := random.Perm(3*ringSide), callFile(b, 1_000_000, mice(random))
	for _, file := range [][2]string{
		{"million", million},
		{"tenth", callFile(b, 100_000, mice(random))},
		{"star", callFile(b, 100_000, func(i int) (int, int, float64) { return max(0, i-65_534), i, 1 })},
		{"ring", callFile(b, len(order), func(i int) (int, int, float64) { return order[i] / 3, (order[i]/3 + order[i]%3) % ringSide, 1 })},
	} {
		b.Run(file[0], func(b *testing.B) {
			var sorting, routing time.Duration
			var peak int64
			for b.Loop() {
				took, _ := timeProcess(b, "env", "LC_ALL=C", "sort", "--parallel=1", "-t,", "-k3,3", million)
				sorting += took
				took, peak = timeProcess(b, program, "route", file[1], "--strategy", "feige-singh", "--out", file[1]+".routes")
				routing += took
			}
			b.ReportMetric(routing.Seconds()/float64(b.N)*1000, "route-ms")
			b.ReportMetric(routing.Seconds()/sorting.Seconds(), "of-sort")
			if file[0] == "million" { // a smaller peak would be hidden by this process's own, which a child inherits
				b.ReportMetric(float64(peak)/1000, "peak-MB")
			}
		})
	}
}

func timeProcess(b *testing.B, words ...string) (took time.Duration, peakKB int64) {
	cmd, start := exec.CommandContext(b.Context(), words[0], words[1:]...), time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatal(err)
	}
	usage, _ := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	return time.Since(start), int64(usage.Maxrss) //nolint:unconvert // it is an int32 on 32-bit systems
}

func build(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "closfab")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return program
}

func mice(random *rand.Rand) func(int) (int, int, float64) {
	return func(int) (int, int, float64) {
		return random.IntN(1024), random.IntN(1024), min(1000, math.Floor(10*math.Pow(1-random.Float64(), -1/0.7))) / 1000
	}
}

// BenchmarkFailedCables routes a million calls with 1% of the cables down, in turns with the ideal fabric.
func BenchmarkFailedCables(b *testing.B) {
	const middle = 144
	program, random := build(b), rand.New(rand.NewPCG(1, 1))
	calls, links := callFile(b, 1_000_000, mice(random)), []byte("switch,middle,capacity\n")
	for pair := range 1024 * middle {
		if random.IntN(100) > 0 {
			links = fmt.Appendf(links, "%d,%d,1\n", pair/middle, pair%middle)
		}
	}
	path := save(b, calls+".links", string(links))
	for name, flags := range map[string][]string{"fit": nil, "overload": {"--overload"}} {
		b.Run(name, func(b *testing.B) {
			var took [2]time.Duration
			var peak [2]int64
			for b.Loop() {
				for i, fabric := range [][]string{{"--middle", strconv.Itoa(middle)}, {"--links", path}} {
					once, kb := timeProcess(b, slices.Concat([]string{program, "route", calls, "--out", calls + ".routes"}, fabric, flags)...)
					took[i], peak[i] = took[i]+once, kb
				}
			}
			b.ReportMetric(took[1].Seconds()/float64(b.N)*1000, "route-ms")
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "of-whole-time")
			b.ReportMetric(float64(peak[1])/float64(peak[0]), "of-whole-memory")
		})
	}
}

// plantedCases returns the folders of the reference generator's cases of some families.
func plantedCases(b *testing.B, seed int, families ...string) (folders []string) {
	need(b, "python3")
	dir := b.TempDir()
	timeProcess(b, "python3", reference(b, "tools", "make_fabrics.py"), dir, "--seed", strconv.Itoa(seed))
	for _, family := range families {
		for _, size := range []string{"m4-r8", "m8-r16", "m16-r32", "m32-r64"} {
			folders = append(folders, filepath.Join(dir, family+"-"+size))
		}
	}
	return folders
}

// BenchmarkPlantedFabrics routes twelve irregular cases on a new seed each time, and has the reference checker judge them.
func BenchmarkPlantedFabrics(b *testing.B) {
	var routed, seed float64
	var slowest time.Duration
	for b.Loop() {
		seed++
		for _, dir := range plantedCases(b, int(seed), "failed", "mixed", "parallel") {
			links, calls, routes := filepath.Join(dir, "links.csv"), filepath.Join(dir, "calls.csv"), filepath.Join(dir, "routes.csv")
			start := time.Now()
			if status, _, _ := attempt("route", calls, "--links", links, "--time", "2s", "--out", routes); status == 0 {
				routed, slowest = routed+1, max(slowest, time.Since(start))
				timeProcess(b, "python3", reference(b, "tools", "check_fabric.py"), links, calls, routes)
			}
		}
	}
	b.ReportMetric(routed/seed, "routed-of-12")
	b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
}

// BenchmarkRerouting counts the moves in eight cases on a new seed each time, and has the reference checker replay the plans.
func BenchmarkRerouting(b *testing.B) {
	var moved, interrupted, seed float64
	for b.Loop() {
		seed++
		for _, dir := range plantedCases(b, int(seed), "churn", "drain") {
			in := func(name string) string { return filepath.Join(dir, name+".csv") }
			var ours, theirs struct{ Moved, Interrupted float64 }
			summary := succeed(b, "route", in("calls"), "--links", in("links"), "--from", in("old"), "--time", "2s", "--out", in("routes"), "--plan", in("plan"), "--json")
			output, err := exec.CommandContext(b.Context(), "python3", reference(b, "tools", "check_fabric.py"), in("links"), in("calls"), in("routes"), in("old"), in("plan")).Output()
			if err := errors.Join(err, json.Unmarshal([]byte(summary), &ours), json.Unmarshal(output, &theirs)); err != nil || ours != theirs {
				b.Fatalf("%s: %v, but the checker has %v: %v", dir, ours, theirs, err)
			}
			b.Log(filepath.Base(dir), ours)
			moved, interrupted = moved+ours.Moved, interrupted+ours.Interrupted
		}
	}
	b.ReportMetric(moved/seed, "moved")
	b.ReportMetric(interrupted/seed, "interrupted")
}

// BenchmarkOneNewCall adds a call to a million routed ones, in turns with verify, which only reads one of the two files and sums it.
func BenchmarkOneNewCall(b *testing.B) {
	program, calls := build(b), callFile(b, 1_000_000, mice(rand.New(rand.NewPCG(1, 1))))
	old := calls + ".old"
	timeProcess(b, program, "route", calls, "--middle", "144", "--out", old)
	save(b, calls, content(b, calls)+"7,9,0.5\n")
	var reading, rerouting time.Duration
	for b.Loop() {
		took, _ := timeProcess(b, program, "verify", old)
		reading += took
		took, _ = timeProcess(b, program, "route", calls, "--from", old, "--out", calls+".routes")
		rerouting += took
	}
	b.ReportMetric(rerouting.Seconds()/float64(b.N)*1000, "route-ms")
	b.ReportMetric(rerouting.Seconds()/reading.Seconds(), "of-verify")
}

// BenchmarkSurvive has 32 leaves, 16 spines and 2,000 calls, at loads that survive every failure and hardly any.
func BenchmarkSurvive(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	order := random.Perm(2000)
	calls := callFile(b, len(order), func(i int) (int, int, float64) { return i % 32, order[i] % 32, float64(100+random.IntN(300)) / 1000 })
	for _, load := range []string{"12", "14.8", "15.8"} {
		b.Run(load, func(b *testing.B) {
			for b.Loop() {
				_, stdout, _ := attempt("survive", calls, "--middle", "16", "--load", load, "--json")
				b.ReportMetric(float64(strings.Count(stdout, `"routed":true`)), "survived")
				b.ReportMetric(float64(strings.Count(stdout, `"proved":false`)), "unsettled")
			}
		})
	}
}

// BenchmarkPlantedTiers takes the twelve cases in planes and the three meshed ones, on a new seed each time.
func BenchmarkPlantedTiers(b *testing.B) {
	var routed, seed float64
	var slowest time.Duration
	for b.Loop() {
		seed++
		all := b.TempDir()
		timeProcess(b, "python3", reference(b, "tools", "make_tiers.py"), all, "--seed", fmt.Sprint(seed))
		timeProcess(b, "python3", reference(b, "tools", "make_tiers.py"), all, "--seed", fmt.Sprint(seed), "--meshed")
		cases, _ := filepath.Glob(filepath.Join(all, "*-p*"))
		for _, dir := range cases {
			links, calls, routes := filepath.Join(dir, "links.csv"), filepath.Join(dir, "calls.csv"), filepath.Join(dir, "routes.csv")
			start := time.Now()
			if status, _, _ := attempt("route", calls, "--links", links, "--time", "2s", "--out", routes); status == 0 {
				routed, slowest = routed+1, max(slowest, time.Since(start))
				timeProcess(b, "python3", reference(b, "tools", "check_tiers.py"), "routes", links, calls, routes)
			}
		}
	}
	b.ReportMetric(routed/seed, "routed-of-15")
	b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
}

// BenchmarkFatTree routes a whole-link permutation of 65,536 hosts on 64-port switches.
func BenchmarkFatTree(b *testing.B) {
	const half = 32
	program, to := build(b), rand.New(rand.NewPCG(1, 1)).Perm(2*half*half*half)
	calls := callFile(b, len(to), func(i int) (int, int, float64) { return i / half, to[i] / half, 1 })
	for b.Loop() {
		_, peak := timeProcess(b, program, "route", calls, "--pod", "32", "--middle", "32", "--top", "32", "--out", calls+".routes")
		b.ReportMetric(float64(peak)/1000, "peak-MB")
	}
}

// BenchmarkECMP tries every failure of the reference generator's site, under both kinds of ECMP, as a whole process.
func BenchmarkECMP(b *testing.B) {
	need(b, "python3")
	program := build(b)
	for _, pods := range []string{"4", "40"} {
		b.Run(pods+"-pods", func(b *testing.B) {
			dir := b.TempDir()
			timeProcess(b, "python3", reference(b, "tools", "make_site.py"), dir, "--pods", pods)
			for b.Loop() {
				_, peak := timeProcess(b, program, "survive", filepath.Join(dir, "demands.csv"), "--links", filepath.Join(dir, "export.csv"),
					"--tiers", "*leaf*,*spine*,*core*", "--routing", "ecmp", "--load", "0.1")
				b.ReportMetric(float64(peak)/1000, "peak-MB")
			}
		})
	}
}
