package main

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/rearrange"
)

type compareFlags struct {
	rearrange.Options
	calls    *callFlags
	cables   *cableFlags
	commands *commandFlags
	middle   int
	out      string
	json     bool
}

func (a *app) compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:     "compare CALLS",
		Short:   "Run every strategy on one file, and write a table and a chart",
		Example: "  closfab compare calls.csv\n  closfab compare calls.csv --time 5s --out comparison",
		Args:    oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPositive(cmd, "middle", "time", "steps", "timeout"); err != nil {
				return err
			}
			if f.middle > 0 && (!f.cables.hasFailures() || f.cables.links != "") {
				return errors.New("compare looks for the fewest middle switches, so --middle only gives failures a fabric; route --middle M --overload keeps to M")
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
	cmd.Flags().IntVar(&f.middle, "middle", 0, "with --fail-link or --fail-middle, the fabric has `M` middle switches")
	f.calls, f.cables = addCallFlags(cmd), addCableFlags(cmd)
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

// routeByAll returns the routings of the strategies that find one, the worst first, and says why the others do not.
func (a *app) routeByAll(s site, problem *rearrange.Problem, strategies []rearrange.Strategy, opts rearrange.Options) (routings []*rearrange.Routing, err error) {
	ctx, release := interruptible()
	defer release()
	var refused error
	for _, strategy := range strategies {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		routing, err := a.search(ctx, problem.RouteWith, strategy, opts)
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
	slices.SortStableFunc(routings, func(x, y *rearrange.Routing) int { return cmp.Compare(y.MiddleUsed, x.MiddleUsed) })
	return routings, nil
}

func (a *app) compare(path string, f *compareFlags, own []rearrange.Strategy) error {
	s, problem, err := a.readProblem(path, f.calls, f.cables, f.middle, false)
	if err != nil {
		return err
	}
	for _, strategy := range rearrange.Strategies(rearrange.Sizing) {
		if _, err := problem.Lookup(rearrange.Sizing, strategy.Name); err != nil && !problem.Regular() {
			a.warnf("%s needs a regular fabric, and is left out", strategy.Name)
		}
	}
	routings, err := a.routeByAll(s, problem, append(own, problem.Strategies(rearrange.Sizing)...), f.Options)
	if err != nil {
		return err
	}
	outcome, err := experiments.Comparison{Title: filepath.Base(path), Calls: s.Calls, Routings: routings}.Write(f.out)
	if err != nil {
		return err
	}
	a.warnOfCharts(outcome)
	files := outcome.Files

	var summaries []routeJSON
	rows := [][]string{{"strategy", "middle switches", "fullest link"}}
	for _, r := range routings {
		j := s.summarize(problem, r)
		row := []string{j.Strategy, strconv.Itoa(j.MiddleUsed), links(j.Congestion) + inGbps(j.FullestGbps, j.CapacityGbps)}
		if j.Optimal {
			row[1] += " (optimal)"
		}
		summaries, rows = append(summaries, j), append(rows, row)
	}
	if f.json {
		printFiles(a.stderr, files)
		return printJSON(a.stdout, summaries)
	}
	j := slices.MaxFunc(summaries, func(x, y routeJSON) int { return cmp.Compare(x.LowerBound, y.LowerBound) })
	printf(a.stdout, "%d calls, load %s%s, lower bound %d", j.Calls, links(j.Load), inGbps(j.LoadGbps), j.LowerBound)
	if j.Guarantee != nil {
		printf(a.stdout, ", guarantee %d", *j.Guarantee)
	}
	printf(a.stdout, "\n\n")
	printRows(a.stdout, 0, rows)
	printf(a.stdout, "\n")
	printFiles(a.stdout, files)
	return nil
}
