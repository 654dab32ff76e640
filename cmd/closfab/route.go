package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/cmd/closfab/internal/shell"
	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

type routeFlags struct {
	rearrange.Options
	calls          *callFlags
	commands       *commandFlags
	overload, json bool
	out, report    string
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
  closfab route calls.csv --strategy exact --time 1m
  closfab route matrix.csv --capacity 400G --split --report routing.html`,
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.overload && !cmd.Flag("middle").Changed {
				return errors.New("--overload needs --middle M")
			}
			own, sources, err := f.commands.strategies()
			if err != nil {
				return err
			}
			if len(own) > 1 || own != nil && cmd.Flag("strategy").Changed {
				return errors.New("route takes one --strategy or one --command; compare takes several")
			}
			outputs := a.checkOutputs(append(sources, args[0]), output{"--out", f.out}, output{"--report", f.report})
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
	f.calls = addCallFlags(cmd)
	return cmd
}

type routeJSON struct {
	Strategy   string  `json:"strategy"`
	Calls      int     `json:"calls"`
	Load       float64 `json:"load"`
	MiddleUsed int     `json:"middle_used"`
	LowerBound int     `json:"lower_bound"`
	Guarantee  int     `json:"guarantee"`
	Optimal    bool    `json:"optimal"`
	Congestion float64 `json:"congestion"`
	ForcedBy   string  `json:"forced_by,omitempty"`
	Rounded    bool    `json:"rounded"`

	// With --overload.
	CongestionBound *float64 `json:"congestion_lower_bound,omitempty"`
	ECMP            *float64 `json:"ecmp_congestion,omitempty"`
}

func summarize(calls *fabric.CallSet, r *rearrange.Routing) routeJSON {
	s := routeJSON{
		Strategy: r.Strategy, Calls: len(calls.Calls), Load: calls.InLinks(calls.Load()), MiddleUsed: r.MiddleUsed,
		LowerBound: r.LowerBound, Guarantee: r.Guarantee, Optimal: r.Optimal, Congestion: calls.InLinks(r.Fullest.Load), Rounded: calls.Rounded,
	}
	if r.BySearch {
		s.ForcedBy = "complete search"
	} else if s.Calls > 0 {
		s.ForcedBy = calls.Describe(r.ForcedBy)
	}
	return s
}

func (a *app) route(path string, f *routeFlags, own []rearrange.Strategy) error {
	file, problem, err := a.readProblem(path, f.calls)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	goal, solve, page := rearrange.Sizing, problem.RouteWith, experiments.RouteReport{Title: "Routing of " + filepath.Base(path), Calls: file.Calls}
	if f.overload {
		goal, solve, page.Overload = rearrange.Congestion, problem.OverloadWith, f.Middle
	}
	strategy, err := problem.Lookup(goal, f.Strategy)
	if err != nil {
		return err
	}
	if own != nil {
		strategy = own[0]
	}
	page.Routing, err = a.search(ctx, solve, strategy, f.Options)
	if no, ok := errors.AsType[*rearrange.NotRoutedError](err); ok && !no.Proved {
		if file.Calls.Rounded {
			return fmt.Errorf("%w; the rounding of the rates may be all that is in the way", err)
		}
		return fmt.Errorf("%w; --strategy exact with a longer --time may settle it", err)
	} else if err != nil {
		return err
	}
	summary := summarize(file.Calls, page.Routing)
	if f.overload {
		hashed, err := problem.Overload(ctx, rearrange.Options{Strategy: rearrange.ECMP, Middle: f.Middle, Seed: f.Seed})
		if err != nil {
			return err
		}
		summary.CongestionBound, summary.ECMP = new(file.Calls.InLinks(hashed.PeakBound)), new(file.Calls.InLinks(hashed.Fullest.Load))
	}
	page.Facts, page.Command = routeFacts(&page, summary), shell.Join(append([]string{"closfab"}, a.args...)...)
	if err := a.write(f.out, func(w io.Writer) error { return file.WriteRoutes(w, page.Routing.Middle) }); err != nil {
		return err
	}
	if err := a.write(f.report, page.Write); err != nil {
		return err
	}
	if f.json {
		return printJSON(a.summaryWriter(f.out, f.report), summary)
	}
	facts(page.Facts).print(a.summaryWriter(f.out, f.report))
	return nil
}

type solver func(context.Context, rearrange.Strategy, rearrange.Options) (*rearrange.Routing, error)

// search runs a strategy, and shows how it is doing if it takes long.
func (a *app) search(ctx context.Context, solve solver, strategy rearrange.Strategy, opts rearrange.Options) (*rearrange.Routing, error) {
	bar := a.showProgress(strategy.Name, 500*time.Millisecond)
	opts.Progress = func(best, bound float64) {
		bar.describe(fmt.Sprintf("%s: %s so far, lower bound %s; Ctrl-C stops here", strategy.Name, links(best), links(bound)))
	}
	routing, err := solve(ctx, strategy, opts)
	bar.stop()
	if _, stopped := errors.AsType[*rearrange.StrategyError](err); stopped && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if ctx.Err() != nil && err == nil {
		a.warn("interrupted, so this is the best routing so far")
	}
	return routing, err
}

func routeFacts(page *experiments.RouteReport, s routeJSON) (f facts) {
	verdict := ""
	if s.Optimal {
		verdict = " (optimal)"
	}
	f.addf("strategy", "%s", s.Strategy)
	f.addf("calls", "%d", s.Calls)
	f.addf("load", "%s links at the busiest switch", links(s.Load))
	if page.Overload > 0 {
		f.addf("middle switches", "%d", page.Overload)
		f.addf("fullest link", "%s%s", links(s.Congestion), verdict)
		if s.Calls > 0 {
			f.addf("lower bound", "%s, forced by %s", links(*s.CongestionBound), page.Calls.Describe(page.Routing.PeakForcedBy))
		}
		f.addf("with ECMP hashing", "%s", links(*s.ECMP))
		return f
	}
	if !s.Optimal && s.Strategy == rearrange.Exact {
		verdict = fmt.Sprintf(" (the optimum is from %d to %d)", s.LowerBound, s.MiddleUsed)
	}
	f.addf("middle switches", "%d%s", s.MiddleUsed, verdict)
	if s.ForcedBy != "" {
		f.addf("lower bound", "%d, forced by %s", s.LowerBound, s.ForcedBy)
	}
	if page.Calls.General {
		f.addf("guarantee", "%d = ⌈2.25·load⌉ + largest multiplicity", s.Guarantee)
	} else {
		f.addf("guarantee", "%d = ⌈2.25·load⌉", s.Guarantee)
	}
	f.addf("fullest link", "%s", links(s.Congestion))
	return f
}
