package rearrange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
)

// FailureSteps is the default budget of the search after one failure.
const FailureSteps = 1_200_000

// A Failure is one part that goes down, and what becomes of a routing then.
type Failure struct {
	Part   string         // in words
	Middle int32          // that fails, or that the cable leads to
	Cables []fabric.Cable // the directions of one cable; nil for a whole middle switch

	Routed bool
	Proved bool  // the verdict: by the verifier, or else that no routing exists
	Why    error // if not routed

	// Moved and Congestion are those of the routing found. If that overloads, it has the lightest
	// fullest link that was found. Where a call has no path at all, Congestion is infinite.
	Moved      int
	Congestion float64
}

// Survive takes down each working middle switch and each cable in use, one at a time, on all cores, and reroutes
// from a routing. The options bound each search. Progress, unless nil, hears how many are done. The worst come first.
func (p *Problem) Survive(ctx context.Context, from fabric.Paths, opts Options, progress func(done, total int)) ([]Failure, error) {
	previous := &fabric.Previous{Paths: from}
	if err := p.checkChange(Change{Options: opts, From: previous}); err != nil {
		return nil, err
	}
	failures, err := p.singleFailures(from)
	if err != nil {
		return nil, err
	}
	opts.Steps, opts.Progress = cmp.Or(opts.Steps, FailureSteps), nil
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	if opts.Time > 0 { // each search then takes every core
		workers.SetLimit(1)
	}
	var mutex sync.Mutex
	done := 0
	for i := 0; i < len(failures) && working.Err() == nil; i++ {
		workers.Go(func() error {
			err := p.undergo(working, &failures[i], Change{Options: opts, From: previous})
			mutex.Lock()
			defer mutex.Unlock()
			done++
			if progress != nil {
				progress(done, len(failures))
			}
			return err
		})
	}
	if err := cmp.Or(workers.Wait(), ctx.Err()); err != nil {
		return nil, err
	}
	slices.SortStableFunc(failures, func(a, b Failure) int {
		if a.Routed && b.Routed {
			return cmp.Or(b.Moved-a.Moved, cmp.Compare(b.Congestion, a.Congestion))
		}
		return cmp.Or(cmp.Compare(b.severity(), a.severity()), b.Moved-a.Moved)
	})
	return failures, nil
}

func (f *Failure) severity() float64 {
	if f.Routed {
		return 0
	}
	return f.Congestion
}

// singleFailures takes the cables of one number at the ingress and the egress of one name for one cable.
func (p *Problem) singleFailures(from fabric.Paths) (failures []Failure, err error) {
	c, net := p.cables, p.cables.net()
	for _, middle := range slices.Compact(slices.Sorted(slices.Values(net.MiddleOf))) {
		failures = append(failures, Failure{Part: "middle " + c.MiddleName(middle), Middle: middle})
	}
	type physical struct {
		name           string
		middle, number int32
	}
	inUse := map[physical]bool{}
	if _, err := c.Measure(p.calls, from, func(l fabric.Link) { inUse[physical{p.calls.Name(l.Switch), l.Middle, l.Cable}] = true }); err != nil {
		return nil, err
	}
	place := map[physical]int{}
	for v := range int32(p.graph.Vertices) {
		for cable, last := net.At(v); cable < last; cable++ {
			sw := p.graph.Switch(v)
			key := physical{p.calls.Name(sw), net.MiddleOf[cable], net.Number[cable]}
			if !inUse[key] {
				continue
			} else if _, seen := place[key]; !seen {
				part := fmt.Sprintf("link %s,%s", asField(key.name), asField(c.MiddleName(key.middle)))
				if c.Parallel() > 1 {
					part += fmt.Sprint(",", key.number)
				}
				place[key], failures = len(failures), append(failures, Failure{Part: part, Middle: key.middle})
			}
			failures[place[key]].Cables = append(failures[place[key]].Cables, fabric.Cable{Switch: sw, Middle: key.middle, Number: key.number})
		}
	}
	return failures, nil
}

// asField quotes a name as CSV does, if it would not otherwise stay one field.
func asField(name string) string {
	if strings.ContainsAny(name, ",\"\n") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

func (p *Problem) undergo(ctx context.Context, f *Failure, change Change) error {
	cabling := p.cables.Without(nil, f.Cables)
	if f.Cables == nil {
		cabling = p.cables.Without([]int32{f.Middle}, nil)
	}
	rest, err := p.cables.ideal.on(cabling)
	if err != nil {
		return err
	}
	r, err := rest.Reroute(ctx, change)
	no, notRouted := errors.AsType[*NotRoutedError](err)
	_, noPath := errors.AsType[*PathError](err)
	f.Routed, f.Proved, f.Why = err == nil, !notRouted || no.Proved, err
	if e, ok := errors.AsType[*PathError](cmp.Or(rest.cables.unjoined(), err)); ok && e.Widest == 0 {
		f.Congestion = math.Inf(1)
		return nil
	} else if noPath || notRouted {
		change.Overload, change.Strategy = true, Best
		r, err = rest.Reroute(ctx, change)
	}
	if err != nil {
		return err
	}
	f.Moved, f.Congestion = r.Moved, p.calls.Share(r.Fullest).Float()
	if r.Overloaded == 0 {
		f.Routed, f.Proved, f.Why = true, true, nil
	}
	return nil
}
