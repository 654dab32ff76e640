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
	commands *commandFlags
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
			if err := checkPositive(cmd, "time", "steps", "timeout"); err != nil {
				return err
			}
			if f.out == "-" {
				return errors.New("--out names a folder here; --json prints the table")
			}
			own, sources, err := f.commands.strategies()
			if err != nil {
				return err
			}
			if err := a.checkComparison(append(sources, args[0]), f.out); err != nil {
				return err
			}
			return a.compare(args[0], &f, own)
		},
	}
	cmd.Flags().StringVar(&f.out, "out", filepath.Join("results", "compare"), "the `folder` for the table and the chart")
	cmd.Flags().BoolVar(&f.json, "json", false, "print a JSON list with an object for each strategy")
	f.commands = addCommandFlags(cmd, "add your own program as a strategy, as in 'python3 mine.py'; may be repeated")
	addSearchFlags(cmd, &f.Options)
	f.calls = addCallFlags(cmd)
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
		outputs = append(outputs, output{"--out", filepath.Join(dir, name)})
	}
	return a.checkOutputs(inputs, outputs...)
}

func (a *app) compare(path string, f *compareFlags, own []rearrange.Strategy) error {
	file, problem, err := a.readProblem(path, f.calls)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	var routings []*rearrange.Routing
	for _, strategy := range append(own, problem.Strategies(rearrange.Sizing)...) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		routing, err := a.search(ctx, problem.RouteWith, strategy, f.Options)
		if err != nil {
			return err
		}
		routings = append(routings, routing)
	}
	slices.SortStableFunc(routings, func(x, y *rearrange.Routing) int { return cmp.Compare(y.MiddleUsed, x.MiddleUsed) })
	files, err := experiments.WriteComparison(f.out, filepath.Base(path), file.Calls, routings)
	if err != nil {
		return err
	}

	var summaries []routeJSON
	rows := [][]string{{"strategy", "middle switches", "fullest link"}}
	for _, r := range routings {
		s := summarize(file.Calls, r)
		row := []string{s.Strategy, strconv.Itoa(s.MiddleUsed), links(s.Congestion)}
		if s.Optimal {
			row[1] += " (optimal)"
		}
		summaries, rows = append(summaries, s), append(rows, row)
	}
	if f.json {
		printFiles(a.stderr, files)
		return printJSON(a.stdout, summaries)
	}
	s := slices.MaxFunc(summaries, func(x, y routeJSON) int { return cmp.Compare(x.LowerBound, y.LowerBound) })
	printf(a.stdout, "%d calls, load %s, lower bound %d, guarantee %d\n\n", s.Calls, links(s.Load), s.LowerBound, s.Guarantee)
	printRows(a.stdout, 0, rows)
	printf(a.stdout, "\n")
	printFiles(a.stdout, files)
	return nil
}
