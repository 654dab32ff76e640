package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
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
  closfab survive calls.csv --links cables.csv --fill 80%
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
	flags.DurationVar(&f.Time, "time", 0, "give each search after a failure this long, as in 100ms")
	flags.Int64Var(&f.Steps, "steps", rearrange.FailureSteps, "without --time, give each search after a failure `N` steps")
	flags.Uint64Var(&f.Seed, "seed", 1, "the `seed` of the searches")
	flags.StringVar(&f.report, "report", "", "write an HTML page about the failures to this `file`")
	flags.BoolVar(&f.json, "json", false, "print a JSON list with an object for each failure")
	f.calls, f.cables = addCallFlags(cmd), addCableFlags(cmd)
	f.cables.addFill(cmd)
	f.cables.addFrom(cmd)
	f.cables.always = true
	return cmd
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
	paths, err := halt.Promptly(ctx, func() (fabric.Paths, error) { return a.routeBeforeFailures(ctx, s, problem, f.Seed) })
	if err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("before any failure: %w", s.explain(err)))
	}
	failures, err := halt.Promptly(ctx, func() ([]rearrange.Failure, error) { return problem.Survive(ctx, paths, f.Options, bar.set) })
	bar.stop()
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	said := s.words.Survival(problem, failures)
	page := experiments.TableReport{
		Title:   "Single failures under " + filepath.Base(path),
		Finding: said.Finding, Caption: summary.SurvivalCaption, Rows: said.Rows, Details: said.Details, Command: a.command(),
	}
	if err := a.write(f.report, page.Write); err != nil {
		return err
	}
	if w := a.summaryWriter(f.report); !f.json {
		printSurvival(w, &page)
	} else if err := printJSON(w, said.Failures); err != nil {
		return err
	}
	if said.Lost > 0 {
		return refusal{fmt.Errorf("%d of the %d single failures are not survived", said.Lost, len(failures))}
	}
	return nil
}

func printSurvival(w io.Writer, page *experiments.TableReport) {
	const mostGroups = 8
	printf(w, "%s\n", page.Finding)
	groups := len(page.Rows) - 1
	if groups == 0 {
		return
	}
	printf(w, "\n")
	printRows(w, 0, page.Rows[:1+min(groups, mostGroups)])
	if groups > mostGroups {
		printf(w, "… and %s; --json and --report have every failure\n", suggest.Plural(groups-mostGroups, "milder group", "milder groups"))
	}
}
