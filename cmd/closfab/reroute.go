package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/rearrange"
)

// reroute also orders the moves, since the calls that must be interrupted are part of their price.
func (a *app) reroute(ctx context.Context, problem *rearrange.Problem, s loaded, f *routeFlags) (*rearrange.Rerouting, error) {
	change := rearrange.Change{Options: f.Options, From: s.Previous, Overload: f.overload, Plan: true}
	if f.maxMoves >= 0 {
		change.MaxMoves = &f.maxMoves
	}
	bar := a.showProgress(f.Strategy, 500*time.Millisecond)
	change.Progress = func(best, bound float64) {
		bar.describe(fmt.Sprintf("%s: %v moves so far, lower bound %v; Ctrl-C stops here", f.Strategy, best, bound))
	}
	r, err := halt.Promptly(ctx, func() (*rearrange.Rerouting, error) { return problem.Reroute(ctx, change) })
	bar.stop()
	if _, tooMany := errors.AsType[*rearrange.TooManyMovesError](err); tooMany {
		return nil, refusal{err}
	} else if ctx.Err() != nil && err == nil {
		a.warn("interrupted, so this is the best routing so far")
	}
	return r, err
}
