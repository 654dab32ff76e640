package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
)

type compareFlags struct {
	rearrange.Options
	calls          *callFlags
	cables         *cableFlags
	commands       *commandFlags
	middle         int
	out            string
	json, overload bool
}

func (a *app) compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:     "compare CALLS",
		Short:   "Run every strategy on one file, and write a table and a chart",
		Example: "  closfab compare calls.csv\n  closfab compare calls.csv --time 5s --out comparison\n  closfab compare calls.csv --middle 6 --overload",
		Args:    oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPositive(cmd, "middle", "time", "steps", "timeout"); err != nil {
				return err
			}
			if f.overload && f.middle == 0 && f.cables.links == "" {
				return errors.New("--overload needs --middle M or --links FILE")
			} else if !f.overload && f.middle > 0 && f.cables.pod == 0 && (!f.cables.hasFailures() || f.cables.links != "") {
				return errors.New("compare looks for the fewest middle switches, so --middle only gives failures a fabric; with --overload it keeps to M")
			}
			if err := (output{"--out", f.out}).checkExtension(); err != nil || f.out == "-" {
				return errors.New("--out names a folder here; --json prints the table")
			}
			own, sources, err := f.commands.strategies()
			if err != nil {
				return err
			}
			if err := a.checkComparison(f.cables.inputs(append(sources, args[0])...), f.out); err != nil {
				return err
			}
			return a.compare(args[0], &f, own)
		},
	}
	cmd.Flags().StringVar(&f.out, "out", filepath.Join("results", "compare"), "the `folder` for the table and the chart")
	cmd.Flags().BoolVar(&f.json, "json", false, "print a JSON list with an object for each strategy")
	f.commands = addCommandFlags(cmd, "add your own program as a strategy, as in 'python3 mine.py'; may be repeated")
	addSearchFlags(cmd, &f.Options)
	cmd.Flags().IntVar(&f.middle, "middle", 0, "with --overload or a failure, the fabric has `M` middle switches")
	cmd.Flags().BoolVar(&f.overload, "overload", false, "with --middle or --links, place every call and compare the fullest links")
	f.calls, f.cables = addCallFlags(cmd), addCableFlags(cmd)
	f.cables.addFill(cmd)
	return cmd
}

// checkComparison is checkOutputs for a folder that may have to be made first.
func (a *app) checkComparison(inputs []string, dir string) error {
	if _, err := os.Stat(dir); err != nil {
		for parent := filepath.Dir(dir); parent != dir; dir, parent = parent, filepath.Dir(parent) {
			if _, err := os.Stat(parent); !errors.Is(err, fs.ErrNotExist) {
				break
			}
		}
		return atomicfile.Check(dir)
	}
	var outputs []output
	for _, name := range []string{"compare.csv", "compare.png", "compare.svg"} {
		outputs = append(outputs, output{ownName, filepath.Join(dir, name)})
	}
	return a.checkOutputs(inputs, outputs...)
}

// routeByAll returns the routings of the strategies that find one, and says why the others do not.
func (a *app) routeByAll(ctx context.Context, s loaded, solve solver, strategies []rearrange.Strategy, opts rearrange.Options) (routings []*rearrange.Routing, err error) {
	var refused error
	for _, strategy := range strategies {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		routing, err := a.search(ctx, solve, strategy, opts)
		switch no, notRouted := errors.AsType[*rearrange.NotRoutedError](err); {
		case err == nil:
			routings = append(routings, routing)
		case !notRouted || no.Proved:
			return nil, s.explain(err)
		default:
			refused = err
			a.warnf("%s found no routing", strategy.Name)
		}
	}
	if routings == nil {
		return nil, s.explain(refused)
	}
	return routings, nil
}

func (a *app) compare(path string, f *compareFlags, own []rearrange.Strategy) error {
	s, problem, err := a.readProblem(path, f.calls, f.cables, f.middle, f.overload)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	goal, solve := rearrange.Sizing, problem.RouteWith
	if f.cables.pod > 0 {
		f.Middle, f.Top = f.middle, f.cables.top
	}
	if f.overload {
		goal, solve = rearrange.Congestion, problem.OverloadWith
		if f.Middle, err = f.cables.middleToUse(s.Cabling, f.middle, true); err != nil {
			return err
		}
	}
	for _, strategy := range rearrange.Strategies(goal) {
		if _, err := problem.Lookup(goal, strategy.Name); err != nil && !problem.Regular() {
			a.warnf("%s needs a regular fabric, and is left out", strategy.Name)
		}
	}
	routings, err := a.routeByAll(ctx, s, solve, append(own, problem.Strategies(goal)...), f.Options)
	if err != nil {
		return err
	}
	c := experiments.Comparison{Title: filepath.Base(path) + s.words.AtFill(), Calls: s.Calls}
	var summaries []*summary.Routing
	for _, r := range routings {
		summaries = append(summaries, s.words.Summarize(problem, r, false))
	}
	if f.overload {
		draws, err := s.words.DrawECMP(ctx, problem, f.Options)
		if err != nil {
			return err
		}
		c.Overload = problem.MostMiddle(f.middle)
		c.ECMP = &experiments.Draws{Mean: *draws.ECMPMean, Min: *draws.ECMPMin, Max: *draws.ECMPMax, Count: draws.ECMPDraws}
		for _, said := range summaries {
			said.AddOverload(draws)
		}
	}
	c.Routings = summary.WorstFirst(summaries)
	outcome, err := c.Write(f.out)
	if err != nil {
		return err
	}
	a.warnOfCharts(outcome)
	if f.json {
		printFiles(a.stderr, outcome.Files)
		return printJSON(a.stdout, summaries)
	}
	heading, rows := summary.Compare(summaries, c.Overload)
	printf(a.stdout, "%s\n\n", heading)
	printRows(a.stdout, 0, rows)
	printf(a.stdout, "\n")
	printFiles(a.stdout, outcome.Files)
	return nil
}
