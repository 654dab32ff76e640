package online_test

import (
	"fmt"
	"log"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
)

// A controller admits calls on 100 Gb/s links, and reprograms those that move.
func Example() {
	live, err := online.New(online.Config{Switches: 2, Middle: 2, Capacity: 100, Strategy: "rearrange"})
	if err != nil {
		log.Fatal(err)
	}
	admit := func(ingress, egress int32, rate int64) online.ID {
		id, err := live.Admit(fabric.Call{Ingress: ingress, Egress: egress, Rate: rate})
		if err != nil {
			fmt.Println(err)
			return id
		}
		for _, move := range live.Moves() {
			fmt.Printf("move a call from %d to %d\n", move.From, move.To)
		}
		middle, _ := live.Middle(id)
		fmt.Printf("%d→%d takes middle switch %d\n", ingress, egress, middle)
		return id
	}

	admit(0, 0, 100)
	brief := admit(1, 1, 100)
	admit(1, 1, 60)
	if err := live.Release(brief); err != nil {
		log.Fatal(err)
	}
	admit(0, 1, 100) // fits neither middle switch as things stand
	admit(0, 0, 10)
	// Output:
	// 0→0 takes middle switch 0
	// 1→1 takes middle switch 0
	// 1→1 takes middle switch 1
	// move a call from 0 to 1
	// 0→1 takes middle switch 0
	// no middle switch can carry the call
}
