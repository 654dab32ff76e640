package fabric

import (
	"fmt"
	"math/big"
)

// VerifyPorts checks that the calls fit so many ports at each switch, when call i takes
// ingressPort[i] and egressPort[i], counted from 0. A port carries as much as a link.
func VerifyPorts(calls *CallSet, ports int, ingressPort, egressPort []int32) error {
	if err := calls.Validate(); err != nil {
		return err
	}
	if len(ingressPort) != len(calls.Calls) || len(egressPort) != len(calls.Calls) {
		return fmt.Errorf("%d calls but %d ingress and %d egress ports", len(calls.Calls), len(ingressPort), len(egressPort))
	}
	type port struct {
		Switch
		number int32
	}
	loads := map[port]int64{}
	for i, c := range calls.Calls {
		for _, p := range []port{{Switch{Side: Ingress, Index: c.Ingress}, ingressPort[i]}, {Switch{Side: Egress, Index: c.Egress}, egressPort[i]}} {
			if p.number < 0 || int(p.number) >= ports {
				return fmt.Errorf("call %d is on port %d of %s, but there are only %d, counted from 0", i, p.number, calls.Describe(p.Switch), ports)
			}
			loads[p] += c.Rate
			if loads[p] > calls.Capacity {
				return fmt.Errorf("call %d brings port %d of %s to %s of its capacity", i, p.number, calls.Describe(p.Switch), FormatRate(big.NewRat(loads[p], calls.Capacity)))
			}
		}
	}
	return nil
}
