//go:build linux

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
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
	program, random := filepath.Join(b.TempDir(), "closfab"), rand.New(rand.NewPCG(1, 1))
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	mice := func(int) (int, int, float64) {
		return random.IntN(1024), random.IntN(1024), min(1000, math.Floor(10*math.Pow(1-random.Float64(), -1/0.7))) / 1000
	}
	const ringSide = 33_334
	order, million := random.Perm(3*ringSide), callFile(b, 1_000_000, mice)
	for _, file := range [][2]string{
		{"million", million},
		{"tenth", callFile(b, 100_000, mice)},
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
