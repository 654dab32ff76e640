package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/rearrange"
)

// movesJSON is there with --from.
type movesJSON struct {
	Moved       *int  `json:"moved,omitempty"`
	MovedBound  *int  `json:"moved_lower_bound,omitempty"`
	Interrupted *int  `json:"interrupted,omitempty"`
	Steps       *int  `json:"steps,omitempty"`
	Lightest    *bool `json:"congestion_optimal,omitempty"`
}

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

func movesOf(r *rearrange.Rerouting, overload bool) movesJSON {
	j := movesJSON{Moved: &r.Moved, MovedBound: &r.MovedBound, Interrupted: &r.Plan.Interrupted, Steps: new(len(r.Plan.Steps))}
	if overload {
		j.Lightest = &r.Lightest
	}
	return j
}

// moveFacts says what a rerouting costs.
func (s loaded) moveFacts(r *rearrange.Rerouting) (f facts) {
	kept := s.Previous.Kept()
	changed, aside := 0, ""
	for call, rate := range s.Previous.Rates {
		if s.Previous.Middle[call] != fabric.NewCall && rate != s.Calls.Calls[call].Rate {
			changed++
		}
	}
	if changed > 0 {
		aside = fmt.Sprintf(", %d of them at another rate", changed)
	}
	f.addf("since then", "%d new, %d gone, %d still there%s", len(s.Previous.Middle)-kept, s.OldCalls-kept, kept, aside)
	if r.Optimal {
		f.addf("moved", "%d (optimal)", r.Moved)
	} else {
		f.addf("moved", "%d, against a lower bound of %d", r.Moved, r.MovedBound)
	}
	plan := suggest.Plural(len(r.Plan.Steps), "step", "steps")
	plan += ", " + suggest.Plural(r.Plan.Interrupted, "call", "calls") + " interrupted"
	if r.Plan.Bystanders > 0 {
		plan += "; " + suggest.Plural(r.Plan.Bystanders, "other call steps aside and comes", "other calls step aside and come") + " back"
	}
	f.addf("plan", "%s", plan)
	if offer := r.Plan.Gentler; offer != nil {
		calls := suggest.Plural(offer.Interrupted, "call", "calls")
		f.addf("or else", "%s interrupted for %d moved, with --max-moves %[2]d", calls, offer.Moved)
	}
	return f
}

func (a *app) writePlan(path string, s loaded, steps []fabric.Step) error {
	return a.write(path, func(w io.Writer) error { return s.WritePlan(w, steps) })
}
