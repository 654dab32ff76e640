//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/closfab/closfab/experiments"
)

const longSweep = `kind: blocking
trials: 30
arrivals: 20000
fabric: {ports: 4, switches: 4}
traffic: {rates: single}
strategies: [first-fit, random]
charts: {format: svg}
`

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func recorded(dir string) int {
	status, err := experiments.Inspect(dir)
	if err != nil {
		return 0
	}
	return status.Trials - status.Left
}

func sameTables(t *testing.T, dir, config string, sets ...string) {
	t.Helper()
	unbroken := t.TempDir()
	succeed(t, append([]string{"run", config, "--out", unbroken}, sets...)...)
	for _, name := range []string{"summary.csv", "trials.csv", "classes.csv"} {
		if content(t, dir, name) != content(t, unbroken, name) {
			t.Errorf("%s is not that of an unbroken run", name)
		}
	}
}

func TestResumeAfterSignalsAndAFullDisk(t *testing.T) {
	dir, config := t.TempDir(), save(t, filepath.Join(t.TempDir(), "sweep.yaml"), longSweep)
	// A limit on the size of files stands in for a full disk.
	output, err := exec.CommandContext(t.Context(), "sh", "-c", `trap '' XFSZ; ulimit -f 2; exec closfab run "$0" --out "$1"`, config, dir).CombinedOutput()
	if exitStatus(err) != exitBad || !strings.Contains(string(output), "recording a trial") {
		t.Fatalf("on a full disk: %v: %s", err, output)
	}
	for signal, want := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143, syscall.SIGKILL: -1} {
		// So many trials that the signal always comes first.
		before, run := recorded(dir), exec.CommandContext(t.Context(), "closfab", "run", config, "--out", dir, "--jobs", "1", "--set", "trials=100000")
		if err := run.Start(); err != nil {
			t.Fatal(err)
		}
		eventually(t, "a trial is recorded", func() bool { return recorded(dir) > before })
		if err := run.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if got := exitStatus(run.Wait()); got != want {
			t.Errorf("%v: exit status %d, want %d", signal, got, want)
		}
		if _, err := os.Stat(filepath.Join(dir, "summary.csv")); err == nil {
			t.Fatal("a partial result has a summary")
		}
	}
	output, err = exec.CommandContext(t.Context(), "closfab", "run", config, "--out", dir).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "reused") {
		t.Fatalf("%v: %s", err, output)
	}
	sameTables(t, dir, config)
}

func TestInterruptedWriteLeavesNothing(t *testing.T) {
	calls := save(t, filepath.Join(t.TempDir(), "calls.csv"), strings.Repeat("a,b,0.5\n", 1000))
	ring := save(t, filepath.Join(t.TempDir(), "ring.yaml"), `{kind: collective, fabric: {ports: 32, switches: 96, middle: 32, speed: 400G},
  traffic: {jobs: [{name: j, hosts: 3072, phases: [{collective: ring-allreduce, bytes: 1GB}]}]}}`)
	middle := "1000" // about 50 MB
	if isLong() {
		middle = "20000" // about a gigabyte
	}
	for _, args := range [][]string{{"export", calls, "--middle", middle}, {"generate", ring}} {
		dir := t.TempDir()
		out := save(t, filepath.Join(dir, "out"), "old")
		writer := exec.CommandContext(t.Context(), "closfab", append(args, "--out", out)...)
		if err := writer.Start(); err != nil {
			t.Fatal(err)
		}
		eventually(t, "the writing starts", func() bool {
			partial, _ := filepath.Glob(filepath.Join(dir, ".closfab-*"))
			info, err := os.Stat(strings.Join(partial, ""))
			return err == nil && info.Size() > 0
		})
		_ = writer.Process.Signal(os.Interrupt)
		status := exitStatus(writer.Wait())
		if left, _ := os.ReadDir(dir); status != 130 || len(left) != 1 || content(t, out) != "old" {
			t.Errorf("%s: status %d left %v", args[0], status, left)
		}
	}
}

func TestNoProgramOutlivesAKilledRun(t *testing.T) {
	need(t, "ps")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		dir := t.TempDir()
		config := save(t, filepath.Join(dir, "hang.yaml"), `{kind: sizing, trials: 1, strategies: [{name: mine, command: [sh, -c, "sleep 600 & echo $! >pid; wait"]}]}`)
		run := exec.CommandContext(t.Context(), "closfab", "run", config, "--allow-commands", "--out", filepath.Join(dir, "out"))
		if err := run.Start(); err != nil {
			t.Fatal(err)
		}
		var pid []byte
		eventually(t, "the program runs", func() bool {
			pid, _ = os.ReadFile(filepath.Join(dir, "pid"))
			return len(pid) > 0
		})
		_ = run.Process.Signal(signal)
		if status := exitStatus(run.Wait()); signal == syscall.SIGINT && status != 130 {
			t.Errorf("exit status %d", status)
		}
		eventually(t, "its child is gone", func() bool {
			state, _ := exec.CommandContext(t.Context(), "ps", "-o", "stat=", "-p", strings.TrimSpace(string(pid))).Output()
			return len(state) == 0 || strings.Contains(string(state), "Z")
		})
	}
}

func TestWhatCannotFitInMemoryIsRefused(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() { // the race detector takes more address space than that
		t.Skip("needs ulimit -v")
	}
	for text, want := range map[string]int{
		"{kind: sizing, trials: 1, fabric: {ports: 3000, switches: 3000}, strategies: [first-fit]}": exitBad,
		"{kind: decomposition, trials: 1, edges: 2e7}":                                              exitBad,
		"{kind: sizing, trials: 1, fabric: {ports: 30, switches: 30}, strategies: [first-fit]}":     0,
	} {
		config := save(t, filepath.Join(t.TempDir(), "large.yaml"), text)
		output, err := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 4000000; exec closfab run "$0" --out "$1"`, config, t.TempDir()).CombinedOutput()
		isNamed := regexp.MustCompile(`large.yaml:1: .* GB of memory, past the limit of [\d.]+ GB`).Match(output)
		if exitStatus(err) != want || isNamed != (want == exitBad) {
			t.Errorf("%s: %v: %s", text, err, output)
		}
	}
}
