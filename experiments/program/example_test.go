//go:build unix

package program_test

import (
	"context"
	"fmt"
	"log"

	"github.com/closfab/closfab/experiments/program"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// A strategy in one line of awk, which gives each call a middle switch of its own.
func Example() {
	const script = `NR == 1 { print $0 ",middle" } NR > 1 { print $0 "," (NR - 2) }`
	own := program.Program{Name: "one-each", Command: []string{"awk", script}}

	problem, err := rearrange.NewProblem(&fabric.CallSet{Capacity: 100, Calls: []fabric.Call{
		{Ingress: 0, Egress: 0, Rate: 60},
		{Ingress: 0, Egress: 1, Rate: 40},
		{Ingress: 1, Egress: 1, Rate: 70},
	}})
	if err != nil {
		log.Fatal(err)
	}
	routing, err := problem.RouteWith(context.Background(), own.Routing(), rearrange.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(routing.Middle, "against a lower bound of", routing.LowerBound)
	// Output: [0 1 2] against a lower bound of 2
}
