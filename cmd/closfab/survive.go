package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
)

type surviveFlags struct {
	rearrange.Options
	calls   *callFlags
	cables  *cableFlags
	routing string
	report  string
	json    bool
}

func (a *app) surviveCommand() *cobra.Command {
	var f surviveFlags
	cmd := &cobra.Command{
		Use:   "survive CALLS",
		Short: "Check that the traffic still fits after any one failure, under ECMP and on planned paths",
		Example: `  closfab survive calls.csv --middle 8
  closfab survive demands.csv --links cables.csv --fill 80% --routing ecmp
  closfab survive calls.csv --links cables.csv --from routes.csv --report survival.html`,
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.Middle == 0 && f.cables.links == "" && f.cables.from == "" {
				return errors.New("survive needs a fabric: give --middle M, --links FILE or --from ROUTES")
			} else if f.Middle != 0 && f.cables.links != "" {
				return errors.New("--links gives the middle switches, so it does not go with --middle here")
			}
			if err := errors.Join(f.checkRouting(cmd), checkPositive(cmd, "middle", "time", "steps"), a.checkOutputs(f.cables.inputs(args...), output{"--report", f.report})); err != nil {
				return err
			}
			return a.survive(args[0], &f)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.Middle, "middle", 0, "the fabric has `M` middle switches")
	flags.StringVar(&f.routing, "routing", string(summary.PlannedPaths), "the `routing` that the verdict is about: planned, ecmp, or wcmp for weighted ECMP")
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

func (f *surviveFlags) checkRouting(cmd *cobra.Command) error {
	schemes := []string{string(summary.PlannedPaths), string(summary.EvenECMP), string(summary.WeightedECMP)}
	if !slices.Contains(schemes, f.routing) {
		return suggest.Unknown("routing", f.routing, schemes)
	}
	for _, name := range []string{"strategy", "time", "steps"} {
		if cmd.Flag(name).Changed && f.routing != string(summary.PlannedPaths) {
			return fmt.Errorf("--%s is for the search for planned paths, which --routing %s skips", name, f.routing)
		}
	}
	return nil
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
	f.calls.KeepLarge = true // no demand is too large for ECMP
	s, err := a.readToRoute(path, f.calls, f.cables, f.Middle, true)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	traffic, err := demands.Within(s.Demands(), s.Cabling.For(s.Calls))
	if err != nil {
		return err
	}
	said := s.words.Survival(traffic, summary.Scheme(f.routing))
	if err := a.surviveHashed(ctx, said, traffic); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	if said.Scheme == summary.PlannedPaths {
		if said.Planned, err = a.survivePlanned(ctx, s, traffic, f, *said); err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	if err := a.writeSurvival(said, "Single failures under "+filepath.Base(path), f); err != nil {
		return err
	}
	err = said.Refusal()
	if err == nil || said.Planned != nil && said.Planned.Err != nil { // that has its own status
		return err
	}
	return refusal{err}
}

func (a *app) surviveHashed(ctx context.Context, said *summary.Survival, traffic *demands.Traffic) (err error) {
	bar := a.showProgress("ECMP", 500*time.Millisecond)
	defer bar.stop()
	if said.Even, err = traffic.Survive(ctx, false, func(done, total int) { bar.set(done, 2*total) }); err != nil {
		return err
	}
	said.Weighted, err = traffic.Survive(ctx, true, func(done, total int) { bar.set(total+done, 2*total) })
	return err
}

// survivePlanned shows what is known so far on standard error, once the search has taken long.
func (a *app) survivePlanned(ctx context.Context, s loaded, traffic *demands.Traffic, f *surviveFlags, soFar summary.Survival) (*summary.Planned, error) {
	const patience = 500 * time.Millisecond
	shown := make(chan struct{})
	early := time.AfterFunc(patience, halt.Quietly(func() {
		defer close(shown)
		a.warn("while planned paths are sought, these are the rows of ECMP; --routing ecmp stops here")
		printRows(a.stderr, 0, soFar.Routings())
	}))
	defer func() {
		if !early.Stop() {
			<-shown
		}
	}()
	bar := a.showProgress("planned paths", 2*patience)
	defer bar.stop()
	return halt.Promptly(ctx, func() (*summary.Planned, error) {
		problem, err := s.problem()
		if err != nil {
			return &summary.Planned{Err: err}, nil //nolint:nilerr // the rows of ECMP stand without it
		}
		drill := rearrange.Drill{Options: f.Options, Tried: bar.set}
		if drill.From, err = a.routeBeforeFailures(ctx, s, problem, f.Seed); err != nil {
			return &summary.Planned{Err: s.explain(err)}, ctx.Err()
		}
		if s.IsCut() {
			drill.Edges, drill.Recut = traffic.SpareEdges(), traffic.Recutter(s.Calls, drill.From)
		}
		planned := &summary.Planned{Problem: problem}
		if planned.Today, err = traffic.Topology.Loads(s.Calls, drill.From, nil); err != nil {
			return nil, err
		}
		planned.Failures, err = problem.SurviveWith(ctx, drill)
		return planned, err
	})
}

func (a *app) writeSurvival(said *summary.Survival, title string, f *surviveFlags) error {
	err := a.write(f.report, func(w io.Writer) error {
		page := said.Page()
		page.Title, page.Command, page.Program = title, a.command(), experiments.Version()
		return page.Write(w)
	})
	w := a.summaryWriter(f.report)
	switch {
	case err != nil:
		return err
	case f.json:
		return printJSON(w, said.Failures())
	}
	printSurvival(w, said)
	return nil
}

func printSurvival(w io.Writer, said *summary.Survival) {
	const mostCables, mostGroups = 3, 8
	printf(w, "%s\n\n", strings.Join(append([]string{said.Verdict()}, said.CutOff()...), "\n"))
	printRows(w, 0, said.Routings())
	printf(w, "\n%s\n", strings.Join(said.Caveats(), " "))
	if heading, rows := said.FillFirst(mostCables); len(rows) > 1 {
		printf(w, "%s\n\n", heading)
		printRows(w, 0, rows)
	}
	finding := said.PlannedFinding()
	if finding == nil {
		return
	}
	printf(w, "\nWith planned paths:\n%s\n\n", strings.Join(finding, "\n"))
	rows := said.PlannedGroups()
	printRows(w, 0, rows[:min(len(rows), 1+mostGroups)])
	if more := len(rows) - 1 - mostGroups; more > 0 {
		printf(w, "… and %s; --json and --report have every failure\n", suggest.Plural(more, "milder group", "milder groups"))
	}
}
