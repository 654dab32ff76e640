package worst_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/testsize"
	"github.com/closfab/closfab/rearrange/worst"
	"github.com/closfab/closfab/traffic/callfile"
)

func search(t testing.TB, opts worst.Options) *worst.Case {
	t.Helper()
	return reach(t, opts, math.MaxInt)
}

// reach ends a search once it has come to so many middle switches.
func reach(t testing.TB, opts worst.Options, enough int) *worst.Case {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	opts.Progress = func(middle int) {
		if middle >= enough {
			stop()
		}
	}
	c, err := worst.Search(ctx, opts)
	if err == nil {
		err = fabric.VerifyPorts(c.Calls, opts.Ports, c.IngressPort, c.EgressPort)
	}
	if err != nil {
		t.Fatalf("%+v: %v", opts, err)
	}
	return c
}

// middleUsed routes the calls as a user would, from a file.
func middleUsed(t *testing.T, calls *fabric.CallSet, strategy string) int {
	t.Helper()
	var text bytes.Buffer
	if err := callfile.WriteCalls(&text, calls); err != nil {
		t.Fatal(err)
	}
	file, err := callfile.Read("calls.csv", &text, callfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := rearrange.NewProblem(file.Calls)
	if err != nil {
		t.Fatal(err)
	}
	r, err := problem.Route(t.Context(), rearrange.Options{Strategy: strategy, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r.MiddleUsed
}

func TestEveryStrategysCaseRepeatsFromItsFileAndIsMinimal(t *testing.T) {
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		opts := worst.Options{Ports: 3, Switches: 5, Strategy: s.Name, Steps: testsize.Of[int64](2_000_000, 10_000_000), Seed: 1}
		c := search(t, opts)
		if got := middleUsed(t, c.Calls, s.Name); got != c.MiddleUsed || got < 4 || !c.Minimal || max(c.Calls.Switches()) > opts.Switches {
			t.Errorf("%s takes %d from the file: %+v", s.Name, got, c)
		}
		for i := range c.Calls.Calls {
			rest := &fabric.CallSet{Capacity: c.Calls.Capacity, Calls: slices.Delete(slices.Clone(c.Calls.Calls), i, i+1)}
			if got := middleUsed(t, rest, s.Name); got >= c.MiddleUsed {
				t.Errorf("%s still takes %d without call %d of %v", s.Name, got, i, c.Calls.Calls)
			}
		}
		if again := search(t, opts); !reflect.DeepEqual(c, again) {
			t.Errorf("%s does not repeat: %+v, then %+v", s.Name, c, again)
		}
	}
}

// fits tries every assignment, but for the order of the unused middle switches and of equal neighbors.
func fits(calls *fabric.CallSet, middle int) bool {
	var loads [2][8][16]int64
	var place func(i, used, previous int) bool
	place = func(i, used, previous int) bool {
		if i == len(calls.Calls) {
			return true
		}
		c := calls.Calls[i]
		if i == 0 || c != calls.Calls[i-1] {
			previous = 0
		}
		for m := previous; m < min(used+1, middle); m++ {
			in, out := &loads[0][c.Ingress][m], &loads[1][c.Egress][m]
			*in, *out = *in+c.Rate, *out+c.Rate
			found := max(*in, *out) <= calls.Capacity && place(i+1, max(used, m+1), m)
			*in, *out = *in-c.Rate, *out-c.Rate
			if found {
				return true
			}
		}
		return false
	}
	return place(0, 0, 0)
}

func TestExactFindsWhatNgoAndVuDid(t *testing.T) {
	own := []*big.Rat{big.NewRat(3, 7), big.NewRat(4, 7), big.NewRat(9, 10)}
	for ports, want := range testsize.Of(map[int]int{1: 1, 2: 3, 4: 5}, map[int]int{1: 1, 2: 3, 4: 5, 6: 8}) {
		for _, rates := range [][]*big.Rat{nil, own} {
			c := reach(t, worst.Options{Ports: ports, Switches: 3, Rates: rates, Seed: 1}, want)
			if c.MiddleUsed != want || !c.Optimal() || len(c.Calls.Calls) <= 24 && fits(c.Calls, want-1) {
				t.Errorf("%d ports, rates %v: %+v, want %d", ports, rates, c, want)
			}
			for _, call := range c.Calls.Calls {
				if rate := big.NewRat(call.Rate, c.Calls.Capacity); rates != nil && !slices.ContainsFunc(rates, func(r *big.Rat) bool { return r.Cmp(rate) == 0 }) {
					t.Errorf("rate %v is not among %v", rate, rates)
				}
			}
		}
	}
}

func TestOneRateNeedsNoMoreThanThePorts(t *testing.T) { // König's theorem
	for _, rate := range []*big.Rat{big.NewRat(1, 1), big.NewRat(3, 10), big.NewRat(1, 100)} {
		if c := search(t, worst.Options{Ports: 3, Rates: []*big.Rat{rate}, Steps: 3_000_000}); c.MiddleUsed != 3 || !c.Optimal() {
			t.Errorf("rate %v: %+v", rate, c)
		}
	}
}

func TestTheGreedyStrategiesPassTheConjecture(t *testing.T) {
	for strategy, want := range map[string]int{rearrange.FirstFit: 23, rearrange.FirstFitDecreasing: 17, rearrange.BestFitDecreasing: 17} {
		if c := search(t, worst.Options{Ports: 8, Switches: 16, Strategy: strategy, Steps: 1}); c.MiddleUsed < want || c.Optimal() {
			t.Errorf("%s: %d, want %d", strategy, c.MiddleUsed, want)
		}
	}
}

func twelveAtMost(_ context.Context, task *rearrange.Task) ([]int32, error) {
	middle := make([]int32, len(task.Calls.Calls))
	for i := range middle {
		middle[i] = int32(min(i, 11))
	}
	return middle, nil
}

func TestAnOwnStrategyThatOverloadsIsCaught(t *testing.T) {
	own := &rearrange.Strategy{Name: rearrange.Exact, Assign: twelveAtMost}
	_, err := worst.Search(t.Context(), worst.Options{Ports: 4, Own: own})
	failure, ok := errors.AsType[*worst.FailureError](err)
	if _, overloaded := errors.AsType[*fabric.OverloadError](err); !ok || !overloaded || len(failure.Calls.Calls) <= 12 {
		t.Errorf("got %v", err)
	}
}

func TestAnOwnStrategyMeetsTheCallsThatAreHardForAll(t *testing.T) {
	best, err := rearrange.Lookup(rearrange.Sizing, rearrange.Best)
	if err != nil {
		t.Fatal(err)
	}
	opts := worst.Options{Ports: 2, Switches: 2, Rates: []*big.Rat{big.NewRat(2, 5), big.NewRat(3, 5), big.NewRat(1, 1)}, Steps: 20_000_000, Seed: 1, Own: &best}
	if c := search(t, opts); c.MiddleUsed != 3 || c.Unsteady {
		t.Errorf("%+v", c)
	}
}

func TestAnUnsteadyStrategyIsNoticed(t *testing.T) {
	asked := 0
	own := &rearrange.Strategy{Name: "moody", Assign: func(_ context.Context, task *rearrange.Task) ([]int32, error) {
		middle := make([]int32, len(task.Calls.Calls))
		if asked++; asked == 1 {
			middle[0] = 1
		}
		return middle, nil
	}}
	if c := search(t, worst.Options{Ports: 1, Switches: 1, Rates: []*big.Rat{big.NewRat(1, 2)}, Steps: 1, Own: own}); c.MiddleUsed != 2 || !c.Unsteady {
		t.Errorf("%+v", c)
	}
}

func TestCancelingReturnsTheWorstSoFar(t *testing.T) {
	for _, limit := range []time.Duration{0, time.Hour} {
		ctx, cancel := context.WithCancel(t.Context())
		var heard []int
		c, err := worst.Search(ctx, worst.Options{Ports: 4, Steps: 1 << 60, Time: limit, Progress: func(middle int) {
			if heard = append(heard, middle); middle == 5 {
				cancel()
			}
		}})
		if cancel(); err != nil || c.MiddleUsed != 5 || !c.Optimal() || !slices.Equal(heard, []int{4, 5}) {
			t.Errorf("%+v, %v, after %v", c, err, heard)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []worst.Options{
		{}, {Ports: worst.MaxPorts + 1}, {Ports: 2, Switches: -1}, {Ports: 2, Steps: -1}, {Ports: 2, Time: -1}, {Ports: 2, Strategy: rearrange.ECMP},
		{Ports: 2, Rates: []*big.Rat{nil}}, {Ports: 2, Rates: []*big.Rat{big.NewRat(3, 2)}}, {Ports: 2, Rates: []*big.Rat{big.NewRat(1, 1e13)}},
	} {
		if _, err := worst.Search(t.Context(), opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

func ExampleSearch() {
	c, err := worst.Search(context.Background(), worst.Options{Ports: 4, Steps: 50_000_000, Seed: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(c.MiddleUsed, c.Optimal())
	// Output: 5 true
}

// BenchmarkTimeToRecord is how long the search for exact takes to reach ⌈5n/4⌉ on one core, with a new seed each time.
func BenchmarkTimeToRecord(b *testing.B) {
	for _, ports := range []int{4, 6, 8, 16, 32} {
		b.Run(fmt.Sprint("n=", ports), func(b *testing.B) {
			var seed uint64
			var slowest time.Duration
			for b.Loop() {
				start := time.Now()
				seed++
				reach(b, worst.Options{Ports: ports, Steps: 1 << 60, Seed: seed}, (5*ports+3)/4)
				slowest = max(slowest, time.Since(start))
			}
			b.ReportMetric(slowest.Seconds(), "slowest-s")
		})
	}
}
