package rearrange_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/rearrange"
)

// These benchmarks print the tables of routing quality in docs/performance.md.

func BenchmarkSuite(b *testing.B) {
	instances := portSuite(b)
	fmt.Println("| Strategy | Middle switches in all | Most above a set's bound | Sets proved optimal |\n|---|--:|--:|--:|")
	row := func(name string, solve func(instance) (used int, optimal bool)) {
		var total, worst, proved int
		for _, c := range instances {
			bound, _ := problem(b, c.calls).LowerBound()
			used, optimal := solve(c)
			total, worst = total+used, max(worst, used-bound)
			if optimal {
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
	}
}

func BenchmarkSuiteWithCBC(b *testing.B) {
	for b.Loop() {
		var total, worst, proved, solved int
		for _, c := range portSuite(b) {
			start := route(b, c.calls, rearrange.Options{Strategy: rearrange.FirstFitDecreasing})
			used, settled := cbc(b, c.calls, start.MiddleUsed, time.Second)
			if used == 0 {
				used, settled = start.MiddleUsed, false
			} else {
				solved++
			}
			total, worst = total+used, max(worst, used-start.LowerBound)
			if settled {
				proved++
			}
		}
		fmt.Printf("| CBC | %d | %d | %d |\nIt found a routing for %d sets.\n", total, worst, proved, solved)
	}
}

func BenchmarkExactOnSmallest(b *testing.B) {
	for _, c := range portSuite(b) {
		if strings.HasSuffix(c.name, "n4-r8") {
			b.Run(c.name, func(b *testing.B) {
				for b.Loop() {
					r := route(b, c.calls, rearrange.Options{Strategy: "exact", Time: 10 * time.Second, Seed: 1})
					b.ReportMetric(float64(r.MiddleUsed-r.LowerBound), "gap")
				}
			})
		}
	}
}

func BenchmarkHardTraffic(b *testing.B) {
	fmt.Println("| Above the planted n, on n × r | 8 × 16 | 16 × 32 | 32 × 64 | 64 × 64 | 128 × 128 |\n|---|--:|--:|--:|--:|--:|")
	random := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		total := 0
		for _, f := range hardFamilies() {
			fmt.Printf("| %s |", f.name)
			for _, size := range [][2]int{{8, 16}, {16, 32}, {32, 64}, {64, 64}, {128, 128}} {
				c := f.plant(random, size[0], size[1])
				above := route(b, c.calls, rearrange.Options{Time: time.Second, Seed: 1}).MiddleUsed - c.optimum
				total += above
				fmt.Printf(" %d |", above)
			}
			fmt.Println()
		}
		b.ReportMetric(float64(total), "above-planted")
	}
}

// BenchmarkBinPacking adds BPPLIB's own files if CLOSFAB_BPPLIB names a folder that [binPacking] can read.
func BenchmarkBinPacking(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	var uniform, triplets, narrow []instance
	for i := range 80 {
		uniform = append(uniform, instance{calls: items(random, 125<<(i%4), 20, 100, 150)})
		triplets = append(triplets, family{"triplets", uneven(triplet, 0)}.plant(random, 21<<(i%4), 1))
		narrow = append(narrow, instance{calls: items(random, 100+20*(i%2), 150, 200, link)})
	}
	run := func(name string, instances []instance) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var reached, proved, worst float64
				for _, c := range instances {
					r := route(b, c.calls, rearrange.Options{Seed: 1})
					above := float64(r.MiddleUsed - max(c.optimum, r.LowerBound))
					reached, worst = reached+1-min(above, 1), max(worst, above)
					if r.Optimal {
						proved++
					}
				}
				b.ReportMetric(float64(len(instances)), "cases")
				b.ReportMetric(reached, "at-optimum")
				b.ReportMetric(proved, "proved")
				b.ReportMetric(worst, "most-above")
			}
		})
	}
	run("uniform", uniform)
	run("triplets", triplets)
	run("narrow", narrow)
	if dir := os.Getenv("CLOSFAB_BPPLIB"); dir != "" {
		run("BPPLIB", binPacking(b, dir))
	}
}
