package rearrange_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic"
)

type assign = func(context.Context, *rearrange.Task) ([]int32, error)

func TestOwnStrategiesFaceTheVerifier(t *testing.T) {
	exact, _ := rearrange.Lookup(rearrange.Sizing, rearrange.Exact)
	for want, faulty := range map[string]assign{
		"no Assign":    nil,
		"but 1 routes": func(context.Context, *rearrange.Task) ([]int32, error) { return []int32{0}, nil },
		"panic: oops":  func(context.Context, *rearrange.Task) ([]int32, error) { panic("oops") },
		"of its capacity": func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
			task.Calls.Capacity *= 100 // which must not reach the verifier
			return exact.Assign(ctx, task)
		},
	} {
		_, err := problem(t, traffic.WorstPorts(4)).RouteWith(t.Context(), rearrange.Strategy{Name: "mine", Assign: faulty}, rearrange.Options{})
		if _, ok := errors.AsType[*rearrange.StrategyError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// What exact proves about other calls says nothing about these.
func TestAProofHoldsOnlyForItsOwnCalls(t *testing.T) {
	exact, _ := rearrange.Lookup(rearrange.Sizing, rearrange.Exact)
	hard, light := traffic.WorstPorts(4), traffic.WorstPorts(4)
	light.Capacity *= 100
	swap := func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		task.Calls = hard
		return exact.Assign(ctx, task)
	}
	for calls, want := range map[*fabric.CallSet]int{hard: 5, light: 1} {
		r, err := problem(t, calls).RouteWith(t.Context(), rearrange.Strategy{Name: "mine", Assign: swap}, rearrange.Options{})
		if err != nil || r.LowerBound != want || r.Optimal != (calls == hard) {
			t.Errorf("%+v, %v", r, err)
		}
	}
}

func ExampleStrategy() {
	oneEach := rearrange.Strategy{Name: "one-each", Assign: func(_ context.Context, task *rearrange.Task) ([]int32, error) {
		middle := make([]int32, len(task.Calls.Calls))
		for call := range middle {
			middle[call] = int32(call)
		}
		return middle, nil
	}}
	p, err := rearrange.NewProblem(traffic.WorstPorts(4))
	if err != nil {
		fmt.Println(err)
		return
	}
	routing, err := p.RouteWith(context.Background(), oneEach, rearrange.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(routing.MiddleUsed, "where", routing.LowerBound, "are needed at least")
	// Output: 10 where 4 are needed at least
}
