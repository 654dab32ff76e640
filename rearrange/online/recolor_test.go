package online

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

func TestEverySizingStrategyRecolors(t *testing.T) {
	const ports = 3
	rates := []int64{34, 45, 51, 60, 100}
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		config := Config{Switches: 3, Middle: ports, Capacity: 100, Strategy: s.Name, Steps: 2000}
		if _, moves := churn(t, config, ports, rates); (moves == 0) != (s.Name == FirstFit) && s.Name != rearrange.MelenTurner {
			t.Errorf("%s moved at most %d", s.Name, moves)
		}
		config.MoveCap = new(2)
		if _, moves := churn(t, config, ports, rates); moves > 2 {
			t.Errorf("%s moved %d under a cap of 2", s.Name, moves)
		}
		config.MoveCap, config.Middle = nil, fabric.FeigeSingh(ports, 1)
		if refused, _ := churn(t, config, ports, rates); refused > 0 && s.Guaranteed() {
			t.Errorf("%s refused %d", s.Name, refused)
		}
	}
}

// mostKept tries every renaming of the colors.
func mostKept(colors, old []int32, names []int32, middle int) (most int) {
	if len(names) == middle {
		for call := range old {
			if names[colors[call]] == old[call] {
				most++
			}
		}
		return most
	}
	for name := range int32(middle) {
		if !slices.Contains(names, name) {
			most = max(most, mostKept(colors, old, append(names, name), middle))
		}
	}
	return most
}

func TestARecoloringKeepsTheMostCallsOrChangesNothing(t *testing.T) {
	const middle = 4
	var answer []int32
	decreasing, _ := rearrange.Lookup(rearrange.Sizing, rearrange.FirstFitDecreasing)
	spy := rearrange.Strategy{Name: "spy", Assign: func(ctx context.Context, task *rearrange.Task) (_ []int32, err error) {
		answer, err = decreasing.Assign(ctx, task)
		return answer, err
	}}
	f, err := NewWith(t.Context(), Config{Switches: 3, Middle: middle, Capacity: 10}, Recoloring(spy))
	if err != nil {
		t.Fatal(err)
	}
	random, recolorings, failures := rand.New(rand.NewPCG(3, 3)), 0, 0
	for range 3000 {
		before := f.Calls()
		if len(before) > 0 && random.IntN(5) < 2 {
			_ = f.Release(before[random.IntN(len(before))].ID) // it is live
			continue
		}
		answer = nil
		_, err := f.Admit(fabric.Call{Ingress: random.Int32N(3), Egress: random.Int32N(3), Rate: 1 + random.Int64N(10)})
		var old []int32
		for _, c := range before {
			old = append(old, c.Middle)
		}
		switch {
		case errors.Is(err, ErrBlocked):
			if failures++; !slices.Equal(before, f.Calls()) || answer != nil && slices.Max(answer) < middle {
				t.Fatalf("refused after the answer %v", answer)
			}
		case err != nil || f.Verify() != nil || f.Recolored() != (answer != nil):
			t.Fatal(err, f.Verify(), answer)
		case answer != nil:
			if recolorings++; f.Moved() != len(old)-mostKept(answer, old, nil, middle) {
				t.Fatalf("%d moves from %v to %v", f.Moved(), old, answer)
			}
		}
	}
	if min(recolorings, failures) < 20 {
		t.Error(recolorings, failures)
	}
}
