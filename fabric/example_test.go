package fabric_test

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
)

// Two calls leave one ingress. They are too large to share a link, so they need two middle switches.
func Example() {
	calls := &fabric.CallSet{Capacity: 100, Calls: []fabric.Call{
		{Ingress: 0, Egress: 0, Rate: 60},
		{Ingress: 0, Egress: 1, Rate: 70},
	}}
	for _, middle := range [][]int32{{0, 0}, {0, 1}} {
		usage, err := fabric.Verify(calls, middle)
		if err != nil {
			fmt.Println(middle, err)
			continue
		}
		fmt.Println(middle, "fits, and the fullest link carries", usage.Fullest.Load)
	}
	// Output:
	// [0 0] the link between ingress "0" and middle switch 0 carries 1.3 of its capacity
	// [0 1] fits, and the fullest link carries 70
}
