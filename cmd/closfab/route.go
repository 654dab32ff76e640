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
	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
)

type routeFlags struct {
	rearrange.Options
	calls                   *callFlags
	cables                  *cableFlags
	commands                *commandFlags
	overload, json, explain bool
	out, report, plan       string
	maxMoves                int // -1 for no cap
}

func (a *app) routeCommand() *cobra.Command {
	var f routeFlags
	cmd := &cobra.Command{
		Use:   "route CALLS",
		Short: "Assign each call a middle switch, on as few as possible",
		Long: `Assign each call a middle switch, on as few as possible.

CALLS is a CSV file with the header ingress,egress,rate, a traffic matrix, an
SNDlib or htsim file, or - for standard input. A rate is a decimal or a fraction
of a link, or is in the units of --capacity. Ctrl-C ends a search with the best
routing so far.`,
		Example: `  closfab route calls.csv --out routes.csv
  closfab route calls.csv --middle 8                does it fit on 8? exits 1 if not
  closfab route calls.csv --middle 6 --overload     place every call, and keep the fullest link light
  closfab route calls.csv --links cables.csv --fail-middle spine3
  closfab route today.csv --from yesterday.csv --out routes.csv --plan plan.csv
  closfab route calls.csv --strategy exact --time 1m
  closfab route matrix.csv --capacity 400G --split --report routing.html`,
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd); err != nil {
				return err
			}
			own, sources, err := f.commands.strategies()
			if err != nil {
				return err
			}
			if len(own) > 1 || own != nil && cmd.Flag("strategy").Changed {
				return errors.New("route takes one --strategy or one --command; compare takes several")
			}
			outputs := a.checkOutputs(f.cables.inputs(append(sources, args[0])...), output{"--out", f.out}, output{"--report", f.report}, output{"--plan", f.plan})
			if err := errors.Join(checkPositive(cmd, "middle", "time", "steps", "timeout"), outputs); err != nil {
				return err
			}
			return a.route(args[0], &f, own)
		},
	}
	cmd.Flags().StringVar(&f.Strategy, "strategy", rearrange.Best, "the `strategy`; see closfab list")
	cmd.Flags().IntVar(&f.Middle, "middle", 0, "route on at most `M` middle switches, or exit 1")
	cmd.Flags().BoolVar(&f.overload, "overload", false, "with --middle, place every call and minimize the fullest link")
	cmd.Flags().StringVar(&f.out, "out", "", "write the routes to this CSV `file`; - for standard output")
	cmd.Flags().StringVar(&f.report, "report", "", "write an HTML page about the routing to this `file`")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	f.commands = addCommandFlags(cmd, "use your own program as the strategy, as in 'python3 mine.py'")
	addSearchFlags(cmd, &f.Options)
	f.calls, f.cables = addCallFlags(cmd), addCableFlags(cmd)
	f.cables.addFill(cmd)
	cmd.Flags().BoolVar(&f.explain, "explain", false, "with --strategy feige-singh, show the algorithm's steps in the summary, the routes and the report")
	f.cables.addFrom(cmd)
	cmd.Flags().IntVar(&f.maxMoves, "max-moves", 0, "with --from, move at most `N` calls; with --overload, buy the lightest fullest link for that")
	cmd.Flags().StringVar(&f.plan, "plan", "", "with --from, write the moves in a safe order to this CSV `file`")
	return cmd
}

func (f *routeFlags) check(cmd *cobra.Command) error {
	capped, from := cmd.Flag("max-moves").Changed, f.cables.from != ""
	switch {
	case f.overload && !cmd.Flag("middle").Changed && f.cables.links == "" && !from:
		return errors.New("--overload needs --middle M, --links FILE or --from ROUTES")
	case f.explain && (f.Strategy != rearrange.FeigeSingh || cmd.Flag("command").Changed):
		return errors.New("--explain follows the published algorithm, so it needs --strategy feige-singh")
	case !from && (capped || f.plan != ""):
		return errors.New("--max-moves and --plan need --from ROUTES")
	case from && cmd.Flag("command").Changed:
		return errors.New("only best and exact can start --from a routing, and not a --command")
	case f.maxMoves < 0:
		return fmt.Errorf("--max-moves must be 0 or more, not %d", f.maxMoves)
	case !capped:
		f.maxMoves = -1
	}
	return nil
}

func (a *app) route(path string, f *routeFlags, own []rearrange.Strategy) error {
	s, problem, err := a.readProblem(path, f.calls, f.cables, f.Middle, f.overload)
	if err != nil {
		return err
	}
	if f.explain && s.Cabling.HasLongPaths() {
		return errors.New("--explain follows one coloring, so it needs two tiers and calls between edge switches")
	}
	ctx, release := interruptible()
	defer release()
	f.Top = f.cables.top
	page := experiments.RouteReport{Title: "Routing of " + filepath.Base(path), Calls: s.Calls, Cabling: s.Cabling, LinkSpeed: s.LinkSpeed, IsCut: s.IsCut()}
	available := problem.MostMiddle(f.Middle)
	if f.Middle, err = f.cables.middleToUse(s.Cabling, f.Middle, f.overload || s.Previous != nil); err != nil {
		return err
	}
	if s.Previous == nil {
		page.Routing, err = a.routeAfresh(ctx, problem, f, own)
	} else if page.Rerouting, err = a.reroute(ctx, problem, s, f); err == nil {
		page.Routing = &page.Rerouting.Routing
	}
	if err != nil {
		return s.explain(err)
	}
	builtIn, err := rearrange.Lookup(rearrange.Sizing, f.Strategy)
	said := s.words.Summarize(problem, page.Routing, err == nil && own == nil && s.Previous == nil && builtIn.Guaranteed())
	if f.overload {
		draws, err := s.words.DrawECMP(ctx, problem, f.Options)
		if err != nil {
			return err
		}
		page.Overload = available
		said.AddOverload(draws)
	}
	var more summary.Facts
	if page.Rerouting != nil {
		more = said.AddMoves(page.Rerouting, s.Previous, s.OldCalls)
	}
	if f.explain {
		page.Explanation = problem.ExplainOn(f.Middle)
		more = append(more, said.AddSteps(page.Explanation)...)
	}
	page.Facts, page.Command = append(said.Facts(available), more...), a.command()
	return a.writeRouting(s, f, &page, said)
}

// middleToUse returns the middle switches that the flag gives, or else the cabling's, of which some questions take all.
func (f *cableFlags) middleToUse(t *fabric.Topology, flag int, all bool) (int, error) {
	switch {
	case f.pod > 0:
		return flag, nil
	case t.Count(fabric.TopTier) > 0 && flag != 0:
		return 0, errors.New("three tiers from --links are used whole; take switches out with --fail-middle, in place of --middle")
	case all && flag != 0 && flag != t.Middle() && f.links != "":
		return 0, fmt.Errorf("--overload and --from use all %d middle switches of --links; take some out with --fail-middle, in place of --middle", t.Middle())
	}
	return cmp.Or(flag, t.Middle()), nil
}

func (a *app) routeAfresh(ctx context.Context, problem *rearrange.Problem, f *routeFlags, own []rearrange.Strategy) (*rearrange.Routing, error) {
	goal, solve := rearrange.Sizing, problem.RouteWith
	if f.overload {
		goal, solve = rearrange.Congestion, problem.OverloadWith
	}
	if own != nil {
		return a.search(ctx, solve, own[0], f.Options)
	}
	strategy, err := problem.Lookup(goal, f.Strategy)
	if err != nil {
		return nil, err
	}
	return a.search(ctx, solve, strategy, f.Options)
}

func (a *app) writeRouting(s loaded, f *routeFlags, page *experiments.RouteReport, said *summary.Routing) error {
	steps := cmp.Or(page.Explanation, &rearrange.Explanation{}).Step
	err := a.write(f.out, func(w io.Writer) error { return s.WriteSteps(w, page.Routing.Paths(), steps) })
	if err == nil && page.Rerouting != nil {
		err = a.write(f.plan, func(w io.Writer) error { return s.WritePlan(w, page.Rerouting.Plan.Steps) })
	}
	if err == nil && page.Rerouting != nil && f.report != "" {
		page.From = s.Previous
		page.CallName, _, err = s.PlanNames(page.Rerouting.Plan.Steps)
	}
	if err == nil {
		err = a.write(f.report, page.Write)
	}
	w := a.summaryWriter(f.out, f.report, f.plan)
	switch {
	case err != nil:
		return err
	case f.json:
		return printJSON(w, said)
	}
	printFacts(w, page.Facts)
	return nil
}

// explain says what might get round a failure to route.
func (s loaded) explain(err error) error {
	call, hasNoPath := errors.AsType[*rearrange.PathError](err)
	_, movesTooMany := errors.AsType[*rearrange.TooManyMovesError](err)
	switch no, ok := errors.AsType[*rearrange.NotRoutedError](err); {
	case hasNoPath && call.Widest == 0:
		return refusal{fmt.Errorf("%w: %w", site.ErrFailed, s.locate(err))}
	case hasNoPath:
		return refusal{s.assumingCut(fmt.Errorf("%w: %w", site.ErrFailed, s.locate(err)))}
	case ok && no.Proved || movesTooMany:
		return s.assumingCut(err)
	case !ok:
		return err
	case s.Calls.Rounded:
		return fmt.Errorf("%w; the rounding of the rates may be all that is in the way", err)
	}
	return fmt.Errorf("%w; --strategy exact with a longer --time may settle it", err)
}

type solver func(context.Context, rearrange.Strategy, rearrange.Options) (*rearrange.Routing, error)

// search runs a strategy, and shows how it is doing if it takes long.
func (a *app) search(ctx context.Context, solve solver, strategy rearrange.Strategy, opts rearrange.Options) (*rearrange.Routing, error) {
	bar := a.showProgress(strategy.Name, 500*time.Millisecond)
	opts.Progress = func(best, bound float64) {
		bar.describe(fmt.Sprintf("%s: %s so far, lower bound %s; Ctrl-C stops here", strategy.Name, summary.Links(best), summary.Links(bound)))
	}
	routing, err := halt.Promptly(ctx, func() (*rearrange.Routing, error) { return solve(ctx, strategy, opts) })
	bar.stop()
	if _, stopped := errors.AsType[*rearrange.StrategyError](err); stopped && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if ctx.Err() != nil && err == nil {
		a.warn("interrupted, so this is the best routing so far")
	}
	return routing, err
}
