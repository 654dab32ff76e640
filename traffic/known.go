package traffic

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// WorstLoad returns 2n−1 parallel calls of rate n/(2n−1). Their load is n, and
// they need 2n−1 middle switches. They do not pack into n ports.
func WorstLoad(n int) *fabric.CallSet {
	count := max(0, 2*n-1)
	return &fabric.CallSet{Capacity: int64(max(1, count)), Calls: slices.Repeat([]fabric.Call{{Rate: int64(n)}}, count)}
}

// WorstPorts returns the calls of Ngo and Vu, which pack into n ports on two
// switches a side and need about 5n/4 middle switches.
func WorstPorts(n int) *fabric.CallSet {
	n = max(0, n)
	return &fabric.CallSet{Capacity: 5, Calls: slices.Concat(
		slices.Repeat([]fabric.Call{{Ingress: 0, Egress: 0, Rate: 3}}, n),
		slices.Repeat([]fabric.Call{{Ingress: 0, Egress: 1, Rate: 2}}, n),
		slices.Repeat([]fabric.Call{{Ingress: 1, Egress: 1, Rate: 5}}, n/2),
		slices.Repeat([]fabric.Call{{Ingress: 1, Egress: 1, Rate: 3}}, n%2),
	)}
}

// Planted returns calls whose optimum is exactly n middle switches: each of n
// carries so many random permutations, whose rates fill every link.
func Planted(f fabric.Fabric, pieces int, seed uint64) (*fabric.CallSet, error) {
	const link = 1000
	if err := f.Validate(); err != nil {
		return nil, err
	}
	if most := min(link, fabric.MaxCalls/(f.Ports*f.Switches)); pieces < 1 || pieces > most {
		return nil, fmt.Errorf("a planted set on this fabric takes from 1 to %d pieces", most)
	}
	random := rand.New(rand.NewPCG(seed, 0x91a47))
	var calls []fabric.Call
	for range f.Ports {
		// A piece ends after each of these thousandths.
		ends := slices.Concat(random.Perm(link - 1)[:pieces-1], []int{link - 1})
		slices.Sort(ends)
		previous := -1
		for _, end := range ends {
			for ingress, egress := range random.Perm(f.Switches) {
				calls = append(calls, fabric.Call{Ingress: int32(ingress), Egress: int32(egress), Rate: int64(end - previous)})
			}
			previous = end
		}
	}
	random.Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
	return &fabric.CallSet{Calls: calls, Capacity: link}, nil
}
