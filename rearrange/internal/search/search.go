// Package search decides what to try next, and for how long: [Lighten] lowers the fullest link, [Fewer] takes middle
// switches out of use, and [Settle] proves their number. A kernel makes the moves, on a fabric that it alone knows. To
// this package a routing R is a slice with an entry for each call, and nil is none.
//
// A [Guide] is the price of overload, which both kernels for two tiers share.
package search

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/internal/halt"
)

// A Search is the means that a search runs on.
type Search struct {
	Seed   uint64
	Budget *Budget

	// Workers above 1 race each other, each with the whole budget, and the
	// result no longer repeats.
	Workers int

	// Improved, unless nil, hears each better value: a count, or a peak as a share of its link.
	Improved func(value float64)
}

// A Verdict answers whether some routing exists.
type Verdict int

// A search that runs out of budget is Undecided.
const (
	Undecided Verdict = iota
	Found
	Impossible
)

// Patience returns the steps that a first repair is worth.
func Patience(calls, middle int) int64 { return int64(400 * (calls + middle)) }

// Part returns the search with at most so many steps, which are spent from s too.
func (s *Search) Part(steps int64) *Search {
	part := *s
	part.Budget = s.Budget.Part(steps)
	return &part
}

// Report tells Improved of a value.
func (s *Search) Report(value float64) {
	if s.Improved != nil {
		s.Improved(value)
	}
}

// race returns the first routing that any worker comes to, or nil.
func race[R ~[]E, E any](s *Search, try func(seed uint64, budget *Budget) R) R {
	found := OnEveryWorker(s, func(own *Search) (routing R, final bool) {
		routing = try(own.Seed, own.Budget)
		return routing, routing != nil
	})
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

// OnEveryWorker gives each worker a seed and the whole budget, until one has a routing that is final.
// It returns the routings that were found, in order of worker. Only the first worker reports.
func OnEveryWorker[R ~[]E, E any](s *Search, try func(own *Search) (routing R, final bool)) []R {
	isNone := func(routing R) bool { return routing == nil }
	if s.Workers <= 1 {
		routing, _ := try(s)
		return slices.DeleteFunc([]R{routing}, isNone)
	}
	ctx, stop := context.WithCancel(s.Budget.ctx)
	defer stop()
	found, spent := make([]R, s.Workers), make([]int64, s.Workers)
	var workers errgroup.Group
	for w := range s.Workers {
		own := &Search{Seed: s.Seed + uint64(w)<<32, Budget: NewBudget(ctx, s.Budget.left)}
		if w == 0 {
			own.Improved = s.Improved
		}
		workers.Go(halt.Guard(func() error {
			routing, final := try(own)
			if final {
				stop()
			}
			found[w], spent[w] = routing, s.Budget.left-own.Budget.left
			return nil
		}))
	}
	if err := workers.Wait(); err != nil {
		panic(err) // in the caller's goroutine, as with one worker
	}
	s.Budget.Spend(int(slices.Max(spent)))
	return slices.DeleteFunc(found, isNone)
}
