package timing_test

import (
	"testing"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/traffic"
)

// BenchmarkTrial is a training step of 4,096 hosts on a fat tree of 8,192: a million flows.
func BenchmarkTrial(b *testing.B) {
	f := fatTree(b, 32, 256)
	job := placed(b, traffic.Cluster{Hosts: 8192, Ports: 32, Server: 8, Rails: true}, 4096, true,
		traffic.Phase{Collective: traffic.AllToAllAtOnce, Group: 32, Bytes: 64e6},
		traffic.Phase{Compute: 0.02},
		traffic.Phase{Collective: traffic.RingAllReduce, Group: 128, Stride: 8, Bytes: 1e9})
	for _, strategy := range timing.Strategies() {
		b.Run(strategy, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(runJobs(b, f, timing.Options{Strategy: strategy}, job).Slowdown(), "slowdown")
			}
		})
	}
}

// BenchmarkCrowded is the hard case for sharing: on a tapered fabric, the end of one flow changes the rates of thousands.
func BenchmarkCrowded(b *testing.B) {
	f := leafSpine(b, 32, 16)
	job := placed(b, traffic.Cluster{Hosts: 1024, Ports: 32, Server: 8, Rails: true}, 1024, true,
		traffic.Phase{Collective: traffic.AllToAllAtOnce, Group: 32, Bytes: 64e6})
	for _, strategy := range timing.Strategies() {
		b.Run(strategy, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(runJobs(b, f, timing.Options{Strategy: strategy}, job).Slowdown(), "slowdown")
			}
		})
	}
}
