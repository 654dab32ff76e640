// Study compares strategies written in Go with closfab's own. Copy it into a module of yours.
package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

// backward asks a built-in strategy for the calls in reverse order. It serves sizing and congestion alike.
func backward(ctx context.Context, task *rearrange.Task) ([]int32, error) {
	name := rearrange.FirstFit
	if task.Goal == rearrange.Congestion {
		name = rearrange.LeastLoaded
	}
	greedy, err := rearrange.Lookup(task.Goal, name)
	if err != nil {
		return nil, err
	}
	slices.Reverse(task.Calls.Calls)
	middle, err := greedy.Assign(ctx, task)
	slices.Reverse(middle)
	return middle, err
}

// apart keeps small calls at the top and large ones at the bottom, and moves calls only for a large one.
func apart(o *online.Offer) int {
	const large = 5 // of a link's 10 units
	for i := range o.Up {
		middle := i
		if o.Rate < large {
			middle = len(o.Up) - 1 - i
		}
		if o.Fits(middle) {
			return middle
		}
	}
	if o.Rate < large {
		return online.Refuse
	}
	return o.MakeRoom()
}

func main() {
	mine := experiments.Strategies{
		Routing: []rearrange.Strategy{{Name: "backward", Assign: backward}},
		Live:    []online.Strategy{online.Stateless("apart", apart)},
	}
	for shipped, overrides := range map[string][]string{
		"bounds":     {"strategies=[first-fit, backward, best]"},
		"congestion": {"strategies=[least-loaded, backward]"},
		"blocking":   {"strategies=[first-fit, apart]", "arrivals=5000"},
	} {
		e, err := mine.Load(shipped, append(overrides, "trials=3", "name=study-"+shipped)...)
		if err != nil {
			log.Fatal(err)
		}
		outcome, err := e.Run(context.Background(), experiments.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s\n", e.Dir(), outcome.Finding)
	}
}
