package traffic_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// Calls of half a link and of a whole one fill two switches a side, each with two ports.
func Example() {
	mix, err := traffic.Classes([]traffic.Class{{Rate: big.NewRat(1, 2), Share: 1}, {Rate: big.NewRat(1, 1), Share: 1}})
	if err != nil {
		log.Fatal(err)
	}
	const utilization, seed = 1, 1
	pattern := traffic.Pattern{Shape: traffic.UniformPairs}
	calls, err := traffic.Fill(fabric.Fabric{Ports: 2, Switches: 2}, pattern, mix, utilization, seed)
	if err != nil {
		log.Fatal(err)
	}
	for _, call := range calls.Calls {
		fmt.Printf("%d→%d at %g\n", call.Ingress, call.Egress, calls.InLinks(call.Rate))
	}
	fmt.Println("load:", calls.InLinks(calls.Load()))
	// Output:
	// 1→0 at 1
	// 0→1 at 0.5
	// 0→1 at 0.5
	// 1→0 at 0.5
	// 0→1 at 1
	// 1→0 at 0.5
	// load: 2
}
