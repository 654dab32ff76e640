package traffic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// Fill returns calls that respect the ports and take up to the given share of
// their capacity. It stops sooner once almost nothing more fits, so a
// utilization of 1 asks for ports as full as the mix allows.
func Fill(f fabric.Fabric, pattern Pattern, mix *Mix, utilization float64, seed uint64) (*fabric.CallSet, error) {
	p, err := newPorts(f, pattern, mix, utilization, seed)
	if err != nil {
		return nil, err
	}
	calls := &fabric.CallSet{Capacity: mix.capacity, Rounded: mix.rounded}
	p.fill(func(a *Arrival) { calls.Calls = append(calls.Calls, a.Call) })
	return calls, nil
}

// ports are what calls have left of a fabric's ports.
type ports struct {
	source          *Source
	roomIn, roomOut []int64
	left            uint64 // units, up to the utilization
	calls           int
}

func newPorts(f fabric.Fabric, pattern Pattern, mix *Mix, utilization float64, seed uint64) (*ports, error) {
	source, err := NewSource(f, pattern, mix, seed)
	if err != nil {
		return nil, err
	}
	if !(utilization > 0 && utilization <= 1) {
		return nil, fmt.Errorf("utilization %v is not above 0 and at most 1", utilization)
	}
	count := f.Ports * f.Switches
	if expected := float64(count) * utilization / mix.mean; expected > fabric.MaxCalls {
		return nil, fmt.Errorf("filling %d ports takes about %.3g calls, past the limit of %d", count, expected, fabric.MaxCalls)
	}
	room := slices.Repeat([]int64{mix.capacity}, count)
	return &ports{source: source, roomIn: room, roomOut: slices.Clone(room), left: uint64(math.Round(utilization * float64(count) * float64(mix.capacity)))}, nil
}

func (p *ports) fill(add func(*Arrival)) {
	var a Arrival
	for refusals := 200 + 4*len(p.roomIn); refusals > 0 && p.left > 0 && p.calls < fabric.MaxCalls; {
		if !p.source.NextFitting(&a, p.roomIn, p.roomOut) || uint64(a.Rate) > p.left {
			refusals--
			continue
		}
		p.roomIn[a.InPort] -= a.Rate
		p.roomOut[a.OutPort] -= a.Rate
		p.left, p.calls = p.left-uint64(a.Rate), p.calls+1
		add(&a)
	}
}

func (p *ports) release(a Arrival) {
	p.roomIn[a.InPort] += a.Rate
	p.roomOut[a.OutPort] += a.Rate
	p.left, p.calls = p.left+uint64(a.Rate), p.calls-1
}

// Drift returns call sets without end. The first is that of [Fill]. From one to the next, each call
// leaves with a chance of churn, and new ones fill the ports again, behind those that stay.
func Drift(f fabric.Fabric, pattern Pattern, mix *Mix, utilization, churn float64, seed uint64) (next func() *fabric.CallSet, err error) {
	p, err := newPorts(f, pattern, mix, utilization, seed)
	if err != nil {
		return nil, err
	} else if !(churn >= 0 && churn <= 1) {
		return nil, fmt.Errorf("a churn of %v is not from 0 to 1", churn)
	}
	var live []Arrival
	random := rand.NewPCG(seed, 0xd21f7)
	return func() *fabric.CallSet {
		live = slices.DeleteFunc(live, func(a Arrival) bool {
			leaves := unit(random.Uint64()) < churn
			if leaves {
				p.release(a)
			}
			return leaves
		})
		p.fill(func(a *Arrival) { live = append(live, *a) })
		calls := &fabric.CallSet{Calls: make([]fabric.Call, len(live)), Capacity: mix.capacity, Rounded: mix.rounded}
		for i, a := range live {
			calls.Calls[i] = a.Call
		}
		return calls
	}, nil
}
