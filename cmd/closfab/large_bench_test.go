//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkGrid charts a sweep of 400 points again, and one of 1,600.
func BenchmarkGrid(b *testing.B) {
	const grid = "{kind: blocking, trials: 2, arrivals: 2000, fabric: {ports: 8, switches: 4, middle: {from: 1, to: 20}}, " +
		"traffic: {load: {from: 0.05, to: %d, step: 0.05}, rates: ethernet}, strategies: [first-fit, best-fit, random]}"
	program := build(b)
	for _, mostLoad := range []int{1, 4} {
		b.Run(fmt.Sprint(400*mostLoad), func(b *testing.B) {
			dir := b.TempDir()
			timeProcess(b, program, "run", save(b, filepath.Join(b.TempDir(), "grid.yaml"), fmt.Sprintf(grid, mostLoad)), "--out", dir)
			for b.Loop() {
				timeProcess(b, program, "plot", dir)
			}
		})
	}
}

// BenchmarkMerge writes a million trials of 1,000 points.
func BenchmarkMerge(b *testing.B) {
	const sweep = "{kind: blocking, trials: 250, arrivals: 20, warmup: 40, fabric: {ports: 2, switches: 2, middle: {from: 1, to: 10}}, " +
		"traffic: {load: {from: 0.01, to: 1, step: 0.01}, rates: sonet}, strategies: [first-fit, random, best-fit, least-loaded]}"
	program, dir := build(b), b.TempDir()
	timeProcess(b, program, "run", save(b, filepath.Join(b.TempDir(), "sweep.yaml"), sweep), "--out", dir, "--shard", "1/1")
	var peak int64
	for b.Loop() {
		_, peak = timeProcess(b, program, "merge", dir)
	}
	b.ReportMetric(float64(peak)/1000, "peak-MB")
}

// BenchmarkTimeLimit gives a search on a million calls a tenth of a second, beside a run that only reads them and makes one pass.
func BenchmarkTimeLimit(b *testing.B) {
	program, calls := build(b), callFile(b, 1_000_000, mice(rand.New(rand.NewPCG(1, 1))))
	var onePass, limited time.Duration
	for b.Loop() {
		took, _ := timeProcess(b, program, "route", calls, "--strategy", "feige-singh")
		onePass += took
		took, _ = timeProcess(b, program, "route", calls, "--time", "100ms")
		limited += took
	}
	b.ReportMetric(limited.Seconds()/onePass.Seconds(), "of-one-pass")
}
