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
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/traffic"
)

var reference = filepath.Join("..", "..", "shared")

// An instance has a value to compare with: a published optimum, a planted count, or nothing.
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

// binPacking reads a folder of BPPLIB's files, and its optima.csv, whose rows start with a file and its optimum.
func binPacking(t testing.TB, dir string) (list []instance) {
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
	for _, c := range binPacking(t, filepath.Join(reference, "data", "binpacking")) {
		if r := route(t, c.calls, rearrange.Options{Strategy: "exact", Steps: testsize.Of[int64](150_000, 1_500_000)}); r.LowerBound > c.optimum || r.MiddleUsed < c.optimum {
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
	cases := []*fabric.CallSet{traffic.WorstPorts(2), traffic.WorstPorts(testsize.Of(3, 4)), traffic.WorstLoad(testsize.Of(2, 3))}
	for i := range testsize.Of(1, 10) {
		cases = append(cases, randomCalls(random, 4, 12, i%2 == 0))
	}
	for range testsize.Of(1, 6) { // rates so fine that whole coefficients would mislead it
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
