package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/cmd/closfab/internal/shell"
	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

type surviveFlags struct {
	rearrange.Options
	calls  *callFlags
	cables *cableFlags
	report string
	json   bool
}

func (a *app) surviveCommand() *cobra.Command {
	var f surviveFlags
	cmd := &cobra.Command{
		Use:   "survive CALLS",
		Short: "Check that the calls still fit when any one switch above the edge, or any one cable, fails",
		Example: `  closfab survive calls.csv --middle 8
  closfab survive calls.csv --links cables.csv --from routes.csv --report survival.html`,
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.Middle == 0 && f.cables.links == "" && f.cables.from == "" {
				return errors.New("survive needs a fabric: give --middle M, --links FILE or --from ROUTES")
			} else if f.Middle != 0 && f.cables.links != "" {
				return errors.New("--links gives the middle switches, so it does not go with --middle here")
			}
			if err := errors.Join(checkPositive(cmd, "middle", "time", "steps"), a.checkOutputs(f.cables.inputs(args...), output{"--report", f.report})); err != nil {
				return err
			}
			return a.survive(args[0], &f)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.Middle, "middle", 0, "the fabric has `M` middle switches")
	flags.StringVar(&f.Strategy, "strategy", rearrange.Best, "the `strategy`: best, or exact to search for proofs too")
	flags.DurationVar(&f.Time, "time", 0, "search for this long after each failure, as in 100ms")
	flags.Int64Var(&f.Steps, "steps", rearrange.FailureSteps, "without --time, search for `N` steps after each failure")
	flags.Uint64Var(&f.Seed, "seed", 1, "the `seed` of the searches")
	flags.StringVar(&f.report, "report", "", "write an HTML page about the failures to this `file`")
	flags.BoolVar(&f.json, "json", false, "print a JSON list with an object for each failure")
	f.calls, f.cables = addCallFlags(cmd), addCableFlags(cmd)
	f.cables.addFrom(cmd)
	f.cables.always = true
	return cmd
}

type failureJSON struct {
	Failure    string   `json:"failure"`
	Routed     bool     `json:"routed"`
	Proved     bool     `json:"proved"`
	Moved      *int     `json:"moved"` // null, as is the next, where a call has no path
	Congestion *float64 `json:"congestion"`
}

// routeBeforeFailures returns the old routing, brought up to date, or else one that spreads the load.
func (a *app) routeBeforeFailures(ctx context.Context, s loaded, problem *rearrange.Problem, seed uint64) (fabric.Paths, error) {
	opts := rearrange.Options{Middle: s.Cabling.Middle(), Top: s.Cabling.Count(fabric.TopTier), Seed: seed}
	if s.Previous != nil {
		r, err := problem.Reroute(ctx, rearrange.Change{Options: opts, From: s.Previous})
		if err != nil {
			return fabric.Paths{}, err
		} else if r.Moved > 0 {
			a.warnf("the old routing no longer holds, so failures start from one that has moved %s", suggest.Plural(r.Moved, "call", "calls"))
		}
		return r.Paths(), nil
	}
	spread := opts
	spread.Steps = rearrange.DefaultSteps / 4
	r, err := problem.Overload(ctx, spread)
	if err != nil || r.Overloaded > 0 {
		if r, err = problem.Route(ctx, opts); err != nil {
			return fabric.Paths{}, err
		}
	}
	return r.Paths(), nil
}

func (a *app) survive(path string, f *surviveFlags) error {
	s, problem, err := a.readProblem(path, f.calls, f.cables, f.Middle, true)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	bar := a.showProgress("failures", 500*time.Millisecond)
	defer bar.stop()
	paths, err := a.routeBeforeFailures(ctx, s, problem, f.Seed)
	if err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("before any failure: %w", s.explain(err)))
	}
	failures, err := problem.Survive(ctx, paths, f.Options, bar.set)
	bar.stop()
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	page := experiments.TableReport{
		Title: "Single failures under " + filepath.Base(path), Finding: survivalFinding(failures), Rows: failureRows(failures),
		Caption: "Worst first. Where the calls do not fit, the figures are those of the lightest overload found.",
		Command: shell.Join(append([]string{"closfab"}, a.args...)...),
	}
	if err := a.write(f.report, page.Write); err != nil {
		return err
	}
	if err := a.printFailures(f, &page, failures); err != nil {
		return err
	}
	if lost := unsurvived(failures); lost > 0 {
		return refusal{fmt.Errorf("%d of the %d single failures are not survived", lost, len(failures))}
	}
	return nil
}

func unsurvived(failures []rearrange.Failure) int {
	return len(slices.DeleteFunc(slices.Clone(failures), func(f rearrange.Failure) bool { return f.Routed }))
}

func survivalFinding(failures []rearrange.Failure) string {
	lost := unsurvived(failures)
	if len(failures) == 0 {
		return "There are no calls, so no failure matters."
	} else if lost == 0 {
		return fmt.Sprintf("The calls survive each of the %d single failures. The worst, %s, moves %d.", len(failures), failures[0].Part, failures[0].Moved)
	}
	proved := len(slices.DeleteFunc(slices.Clone(failures[:lost]), func(f rearrange.Failure) bool { return !f.Proved }))
	text := fmt.Sprintf("The calls do not fit after %d of the %d single failures, of which %d proved.", lost, len(failures), proved)
	if proved < lost {
		text += " More --steps, or --strategy exact, may settle the rest."
	}
	return text + fmt.Sprintf(" The worst is %s: %v.", failures[0].Part, failures[0].Why)
}

func failureRows(failures []rearrange.Failure) [][]string {
	rows := [][]string{{"failure", "calls fit", "moved", "fullest link"}}
	for _, f := range failures {
		row := []string{printable(f.Part), "yes", strconv.Itoa(f.Moved), links(f.Congestion)}
		switch {
		case math.IsInf(f.Congestion, 1):
			row[1], row[2], row[3] = "no, proved", "", "no path"
		case !f.Routed && f.Proved:
			row[1] = "no, proved"
		case !f.Routed:
			row[1] = "not found"
		}
		rows = append(rows, row)
	}
	return rows
}

func (a *app) printFailures(f *surviveFlags, page *experiments.TableReport, failures []rearrange.Failure) error {
	const mostRows = 20
	w := a.summaryWriter(f.report)
	if !f.json {
		printRows(w, 0, page.Rows[:min(len(page.Rows), 1+mostRows)])
		if len(failures) > mostRows {
			printf(w, "… and %d milder ones; --json and --report have them all\n", len(failures)-mostRows)
		}
		printf(w, "\n%s\n", page.Finding)
		return nil
	}
	list := []failureJSON{}
	for _, failure := range failures {
		j := failureJSON{Failure: failure.Part, Routed: failure.Routed, Proved: failure.Proved}
		if !math.IsInf(failure.Congestion, 1) {
			j.Moved, j.Congestion = &failure.Moved, &failure.Congestion
		}
		list = append(list, j)
	}
	return printJSON(w, list)
}
