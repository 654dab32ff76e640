package rearrange

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A Goal is what a strategy minimizes.
type Goal int

const (
	// Sizing minimizes the middle switches, and overloads no link.
	Sizing Goal = iota
	// Congestion minimizes the fullest link on a given number of middle switches.
	Congestion
)

// A Strategy is a way to assign middle switches. Write one of your own, and give
// it to [Problem.RouteWith] or [Problem.OverloadWith].
type Strategy struct {
	Name    string
	Summary string

	// Assign returns a middle switch for each call, counted from 0. The verifier
	// judges the answer. Assign may be called from several goroutines at once, and
	// should return when its context is done.
	Assign func(context.Context, *Task) ([]int32, error)

	// AssignPaths, unless nil, is used in place of Assign, and may cross top switches and pick among parallel
	// cables too. Where a strategy does not, they are packed for it.
	AssignPaths func(context.Context, *Task) (fabric.Paths, error)

	builtIn *colorer
}

// Guaranteed reports whether the strategy is proved to keep within [Routing.Guarantee].
func (s Strategy) Guaranteed() bool { return s.builtIn != nil && s.builtIn.guaranteed }

// A Task is what a strategy is asked. A strategy may pass it on to another, such
// as one from [Lookup], as it is or changed.
type Task struct {
	Goal  Goal
	Calls *fabric.CallSet // the strategy's own copy
	Options

	Cabling *fabric.Topology // nil for the ideal fabric

	problem *Problem
	proved  int // middle switches that a complete search of the problem showed to be needed
}

// ErrNoRoom is how a strategy says that it found no routing on a cabling.
var ErrNoRoom = errors.New("it found no room for some call")

// A StrategyError says that a strategy failed, or that its answer was refused.
type StrategyError struct {
	Strategy string
	Err      error
}

func (e *StrategyError) Error() string { return fmt.Sprintf("strategy %s: %v", e.Strategy, e.Err) }
func (e *StrategyError) Unwrap() error { return e.Err }

// Check reports what would make the verifier refuse an answer to the task.
func (t *Task) Check(middle []int32) (fabric.Usage, error) {
	return t.CheckPaths(fabric.Paths{Middle: middle})
}

// CheckPaths is [Task.Check] for an answer that may name cables.
func (t *Task) CheckPaths(paths fabric.Paths) (fabric.Usage, error) {
	topology := t.topology()
	paths = withCables(t.Calls, topology, paths)
	if t.Goal == Sizing {
		return topology.Verify(t.Calls, paths)
	}
	if call := slices.IndexFunc(paths.Middle, func(m int32) bool { return int(m) >= t.Middle }); call >= 0 {
		return fabric.Usage{}, fmt.Errorf("call %d is on middle switch %d, but there are only %d, counted from 0", call, paths.Middle[call], t.Middle)
	}
	return topology.Loads(t.Calls, paths, nil)
}

// topology is where the task's cabling comes in, which a strategy may have changed or left nil.
func (t *Task) topology() *fabric.Topology { return t.Cabling.OrIdeal(t.Calls.Capacity) }

// ask puts a task to a strategy, and its answer before the verifier. A strategy
// from outside gets a copy of the task, so that nothing it changes can sway the verdict.
func (t *Task) ask(ctx context.Context, s Strategy) (paths fabric.Paths, usage fabric.Usage, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("panic: %v", fault)
		}
		if err != nil {
			err = &StrategyError{s.Name, err}
		}
	}()
	given := *t
	if s.builtIn == nil {
		given.Calls = copyOf(t.Calls)
	}
	switch {
	case s.AssignPaths != nil:
		paths, err = s.AssignPaths(ctx, &given)
	case s.Assign != nil:
		paths.Middle, err = s.Assign(ctx, &given)
	default:
		err = errors.New("it has no Assign")
	}
	t.proved = given.proved
	if err != nil {
		return paths, usage, err
	}
	if s.builtIn == nil {
		paths = fabric.Paths{Middle: slices.Clone(paths.Middle), Uplink: slices.Clone(paths.Uplink), Downlink: slices.Clone(paths.Downlink), Over: slices.Clone(paths.Over)}
	}
	topology := t.problem.cables.Topology
	paths = withCables(t.Calls, topology, paths)
	usage, err = t.CheckPaths(paths)
	if topology.Parallel() == 1 {
		paths.Uplink, paths.Downlink = nil, nil
	}
	if topology.Tiers() > 2 && paths.Over == nil {
		paths.Over = make([]fabric.Crossing, len(paths.Middle))
	}
	mayRenumber := err == nil && t.Goal == Sizing && topology.Middle() == 0
	if mayRenumber && len(paths.Middle) > 0 && int(slices.Max(paths.Middle)) >= usage.MiddleUsed {
		closeGaps(paths.Middle)
		usage, err = t.CheckPaths(paths)
	}
	return paths, usage, err
}

func copyOf(calls *fabric.CallSet) *fabric.CallSet {
	own := *calls
	own.Calls = slices.Clone(calls.Calls)
	own.IngressNames, own.EgressNames = slices.Clone(calls.IngressNames), slices.Clone(calls.EgressNames)
	return &own
}

// closeGaps renumbers the middle switches in use from 0, in their order.
func closeGaps(middle []int32) {
	inUse := slices.Compact(slices.Sorted(slices.Values(middle)))
	for call, m := range middle {
		rank, _ := slices.BinarySearch(inUse, m)
		middle[call] = int32(rank)
	}
}

// prepared returns the problem of the task's calls, which is new if a strategy has changed them.
func (t *Task) prepared() (*Problem, error) {
	if t.Calls == nil {
		return nil, errors.New("the task has no calls")
	}
	if p := t.problem; p != nil && p.Cabling() == t.Cabling && areSame(p.calls, t.Calls) {
		return p, nil
	}
	return NewProblemOn(t.Calls, t.Cabling)
}

// areSame ignores the switches' names.
func areSame(a, b *fabric.CallSet) bool {
	sameKind := a.Capacity == b.Capacity && a.General == b.General && a.Rounded == b.Rounded
	return a == b || sameKind && slices.Equal(a.Calls, b.Calls)
}
