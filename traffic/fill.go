package traffic

import (
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// Fill returns calls that respect the ports and take up to the given share of
// their capacity. It stops sooner once almost nothing more fits, so a
// utilization of 1 asks for ports as full as the mix allows.
func Fill(f fabric.Fabric, pattern Pattern, mix *Mix, utilization float64, seed uint64) (*fabric.CallSet, error) {
	source, err := NewSource(f, pattern, mix, seed)
	if err != nil {
		return nil, err
	}
	if !(utilization > 0 && utilization <= 1) {
		return nil, fmt.Errorf("utilization %v is not above 0 and at most 1", utilization)
	}
	ports := f.Ports * f.Switches
	if expected := float64(ports) * utilization / mix.mean; expected > fabric.MaxCalls {
		return nil, fmt.Errorf("filling %d ports takes about %.3g calls, past the limit of %d", ports, expected, fabric.MaxCalls)
	}
	roomIn, roomOut := slices.Repeat([]int64{mix.capacity}, ports), slices.Repeat([]int64{mix.capacity}, ports)
	left := uint64(math.Round(utilization * float64(ports) * float64(mix.capacity)))
	calls := &fabric.CallSet{Capacity: mix.capacity, Rounded: mix.rounded}
	var a Arrival
	for refusals := 200 + 4*ports; refusals > 0 && left > 0 && len(calls.Calls) < fabric.MaxCalls; {
		if !source.NextFitting(&a, roomIn, roomOut) || uint64(a.Rate) > left {
			refusals--
			continue
		}
		roomIn[a.InPort] -= a.Rate
		roomOut[a.OutPort] -= a.Rate
		left -= uint64(a.Rate)
		calls.Calls = append(calls.Calls, a.Call)
	}
	return calls, nil
}
