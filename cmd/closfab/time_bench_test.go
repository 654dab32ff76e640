//go:build linux

package main

import (
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkAgainstSimGrid times a permutation of 8,192 hosts with unequal sizes, in turns with SimGrid on the same paths.
func BenchmarkAgainstSimGrid(b *testing.B) {
	links, flows, timed := treeFile(b, 16, 512, 16, false), permutationFile(b, 8192, 0), filepath.Join(b.TempDir(), "timed.csv")
	simGrid, program := simGridCommand(b, links, timed, "last"), build(b)
	var ours, theirs time.Duration
	for b.Loop() {
		took, _ := timeProcess(b, program, "time", flows, "--links", links, "--strategy", "ecmp", "--out", timed)
		ours += took
		took, _ = timeProcess(b, simGrid...)
		theirs += took
	}
	b.ReportMetric(ours.Seconds()/float64(b.N)*1000, "time-ms")
	b.ReportMetric(theirs.Seconds()/ours.Seconds(), "times-quicker")
}

// BenchmarkTrainingTrial runs one step of 4,096 hosts under ECMP, which is a million flows, and draws its chart.
func BenchmarkTrainingTrial(b *testing.B) {
	program, config := build(b), save(b, filepath.Join(b.TempDir(), "trial.yaml"), `
kind: collective
trials: 1
fabric: {ports: 32, switches: 256, middle: 32, pod: 32, top: 32, speed: 400G, server: 8, rails: true}
traffic:
  placement: random
  jobs:
    - hosts: 4096
      phases:
        - {collective: all-to-all, group: 32, bytes: 64MB}
        - {compute: 20ms}
        - {collective: ring-allreduce, group: 128, stride: 8, bytes: 1GB}
strategies: [ecmp]
`)
	for b.Loop() {
		_, peak := timeProcess(b, program, "run", config, "--out", b.TempDir())
		b.ReportMetric(float64(peak)/1000, "peak-MB")
	}
}
