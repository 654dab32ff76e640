package blocking_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/closfab/closfab/experiments/blocking"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A rule of one's own, on a fabric whose exact blocking under it is 0.0101.
func Example() {
	highest := online.Stateless("highest-fit", func(o *online.Offer) int {
		for middle := len(o.Up) - 1; middle >= 0; middle-- {
			if o.Fits(middle) {
				return middle
			}
		}
		return online.Refuse
	})
	wholeLinks, err := traffic.Classes([]traffic.Class{{Rate: big.NewRat(1, 1), Share: 1}})
	if err != nil {
		log.Fatal(err)
	}
	model := &blocking.Model{
		Fabric: fabric.Fabric{Ports: 2, Switches: 2, Middle: 2}, Strategy: highest,
		Mix: wholeLinks, Load: 0.7, Arrivals: 100_000,
	}
	summary, err := blocking.Replicate(context.Background(), model, 1, 10)
	if err != nil {
		log.Fatal(err)
	}
	inside := summary.Total().Fabric
	fmt.Printf("%.4f, from %.4f to %.4f\n", inside.Value, inside.Low, inside.High)
	// Output: 0.0101, from 0.0097 to 0.0105
}
