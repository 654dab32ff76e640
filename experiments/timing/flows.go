package timing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// A FlowError is a fault of one flow in a list.
type FlowError struct {
	Flow int // its place, from 0
	Err  error
}

func (e *FlowError) Error() string { return fmt.Sprintf("flow %d: %v", e.Flow, e.Err) }
func (e *FlowError) Unwrap() error { return e.Err }

// A CycleError says that each of some flows waits for the next, and the last for the first.
type CycleError struct{ Flows []int }

func (e *CycleError) Error() string {
	return fmt.Sprintf("it waits for itself, in a cycle of length %d", len(e.Flows))
}

// OfFlows prepares a list of flows, which must not change afterwards. A fault in one of them gives a [*FlowError].
func OfFlows(ctx context.Context, f Fabric, flows []traffic.Flow) (*Simulation, error) {
	hosts := 0
	for i, flow := range flows {
		if err := checkFlow(flow); err != nil {
			return nil, &FlowError{i, err}
		}
		hosts = max(hosts, int(flow.Src)+1, int(flow.Dst)+1)
	}
	s, err := newSimulation(f, hosts)
	if err != nil {
		return nil, err
	}
	list, err := newList(flows)
	if err != nil {
		return nil, err
	}
	s.workload, s.flows = list, len(flows)
	s.connectFlows(flows)
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	if cycle := list.cycle(s.ideal.progress); cycle != nil {
		return nil, &FlowError{cycle[0], &CycleError{cycle}}
	}
	return s, nil
}

func checkFlow(f traffic.Flow) error {
	switch {
	case !isAmount(f.Bytes) || !isAmount(f.Start) || !isAmount(f.Delay):
		return errors.New("its bytes, start and delay must be 0 or more")
	case f.Quorum < 0 || f.Quorum > len(f.After):
		return fmt.Errorf("it waits for %d of only %d flows", f.Quorum, len(f.After))
	case max(f.Src, f.Dst) >= fabric.MaxPorts:
		return fmt.Errorf("a host's number is past the limit of %d", fabric.MaxPorts-1)
	}
	return nil
}

func (s *Simulation) connectFlows(flows []traffic.Flow) {
	places := map[[2]string]int32{}
	s.connections = make([]connection, len(flows))
	for i, flow := range flows {
		names := [2]string{flow.Job, flow.Phase}
		if _, isKnown := places[names]; !isKnown {
			places[names] = int32(len(s.phases))
			s.phases = append(s.phases, Phase{Job: flow.Job, Name: flow.Phase})
		}
		s.connections[i] = connection{flow.Src, flow.Dst, places[names]}
	}
}

// A list is the workload of flows that are all given. Those that wait for one slice of others share a gate.
type list struct {
	flows []traffic.Flow
	gates [][]int32 // the flows behind each, by rising quorum
	opens [][]int32 // the gates that count each flow
}

func quorumOf(f traffic.Flow) int { return cmp.Or(f.Quorum, len(f.After)) }

func newList(flows []traffic.Flow) (*list, error) {
	type slice struct {
		first  *int32
		length int
	}
	l := &list{flows: flows, opens: make([][]int32, len(flows))}
	gateOf := map[slice]int32{}
	for i, flow := range flows {
		if len(flow.After) == 0 {
			continue
		}
		key := slice{&flow.After[0], len(flow.After)}
		gate, isKnown := gateOf[key]
		if !isKnown {
			gate = int32(len(l.gates))
			gateOf[key] = gate
			l.gates = append(l.gates, nil)
			for _, other := range flow.After {
				if other < 0 || int(other) >= len(flows) {
					return nil, &FlowError{i, fmt.Errorf("it waits for flow %d, and there is none", other)}
				}
				l.opens[other] = append(l.opens[other], gate)
			}
		}
		l.gates[gate] = append(l.gates[gate], int32(i))
	}
	for _, behind := range l.gates {
		slices.SortStableFunc(behind, func(a, b int32) int { return quorumOf(flows[a]) - quorumOf(flows[b]) })
	}
	return l, nil
}

func (l *list) blame(connection int32, err error) error { return &FlowError{int(connection), err} }

// cycle returns nil if every flow began. One that did not waits for another such, so following them leads round.
func (l *list) cycle(ran []progress) []int {
	neverBegan := func(flow int32) bool { return math.IsInf(ran[flow].began, 1) }
	flow := slices.IndexFunc(ran, func(p progress) bool { return math.IsInf(p.began, 1) })
	if flow < 0 {
		return nil
	}
	var trail []int
	places := map[int]int{}
	for {
		if place, isSeen := places[flow]; isSeen {
			return trail[place:]
		}
		places[flow] = len(trail)
		trail = append(trail, flow)
		after := l.flows[flow].After
		flow = int(after[slices.IndexFunc(after, neverBegan)])
	}
}

type listScript struct {
	*list
	engine           *engine
	counted, letPast []int // by each gate
}

func (l *list) script(e *engine) script {
	return &listScript{l, e, make([]int, len(l.gates)), make([]int, len(l.gates))}
}

func (s *listScript) begin() {
	for id, flow := range s.flows {
		if len(flow.After) == 0 {
			s.release(int32(id))
		}
	}
}

func (s *listScript) release(id int32) {
	flow := &s.flows[id]
	s.engine.send(id, flow.Bytes, max(flow.Start, s.engine.now), flow.Delay)
}

func (s *listScript) arrived(id int32) {
	for _, gate := range s.opens[id] {
		s.counted[gate]++
		for _, next := range s.gates[gate][s.letPast[gate]:] {
			if quorumOf(s.flows[next]) > s.counted[gate] {
				break
			}
			s.letPast[gate]++
			s.release(next)
		}
	}
}
