package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/fabric/suggest"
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
		if f.Middle, err = s.middleToUse(f.middle, true); err != nil {
			return err
		}
	}
	for _, strategy := range rearrange.Strategies(goal) {
		if _, err := problem.Lookup(goal, strategy.Name); err != nil && !problem.Regular() {
			a.warnf("%s needs a regular fabric, and is left out", strategy.Name)
		}
	}
	c := experiments.Comparison{Title: filepath.Base(path) + s.atFill(), Calls: s.Calls}
	if c.Routings, err = a.routeByAll(ctx, s, solve, append(own, problem.Strategies(goal)...), f.Options); err != nil {
		return err
	}
	var draws ecmpJSON
	badness := func(r *rearrange.Routing) float64 { return float64(r.MiddleUsed) }
	if f.overload {
		if draws, _, err = drawECMP(ctx, s, problem, f.Options); err != nil {
			return err
		}
		c.Overload, c.ECMP = problem.MostMiddle(f.middle), &experiments.Draws{Mean: *draws.ECMPMean, Min: *draws.ECMPMin, Max: *draws.ECMPMax, Count: draws.ECMPDraws}
		badness = func(r *rearrange.Routing) float64 {
			if r.Strategy == rearrange.ECMP {
				return c.ECMP.Mean
			}
			return s.Calls.Share(r.Fullest).Float()
		}
	}
	slices.SortStableFunc(c.Routings, func(x, y *rearrange.Routing) int { return cmp.Compare(badness(y), badness(x)) })
	outcome, err := c.Write(f.out)
	if err != nil {
		return err
	}
	a.warnOfCharts(outcome)
	var summaries []routeJSON
	for _, r := range c.Routings {
		j := s.summarize(problem, r)
		if f.overload {
			j.CongestionBound, j.Overloaded, j.ecmpJSON = new(r.PeakShare.Float()), &r.Overloaded, draws
		}
		summaries = append(summaries, j)
	}
	if f.json {
		printFiles(a.stderr, outcome.Files)
		return printJSON(a.stdout, summaries)
	}
	heading, rows := sizingRows(summaries)
	if f.overload {
		heading, rows = congestionRows(summaries, c.Overload)
	}
	j := summaries[0]
	printf(a.stdout, "%d calls, load %s%s%s, %s\n\n", j.Calls, links(j.Load), inGbps(j.LoadGbps), s.atFill(), heading)
	printRows(a.stdout, 0, rows)
	printf(a.stdout, "\n")
	printFiles(a.stdout, outcome.Files)
	return nil
}

func ifOptimal(j routeJSON) string {
	if j.Optimal {
		return " (optimal)"
	}
	return ""
}

func sizingRows(summaries []routeJSON) (heading string, rows [][]string) {
	rows = [][]string{{"strategy", "middle switches", "fullest link"}}
	for _, j := range summaries {
		rows = append(rows, []string{j.Strategy, strconv.Itoa(j.MiddleUsed) + ifOptimal(j), links(j.Congestion) + inGbps(j.FullestGbps, j.CapacityGbps)})
	}
	for row := 0; summaries[0].TopUsed != nil && row < len(rows); row++ {
		cell := "top switches"
		if row > 0 {
			cell = strconv.Itoa(*summaries[row-1].TopUsed)
		}
		rows[row] = slices.Insert(rows[row], 2, cell)
	}
	j := slices.MaxFunc(summaries, func(x, y routeJSON) int { return cmp.Compare(x.LowerBound, y.LowerBound) })
	heading = fmt.Sprint("lower bound ", j.LowerBound)
	if j.Guarantee != nil {
		heading += fmt.Sprint(", feige-singh's guarantee ", *j.Guarantee)
	}
	return heading, rows
}

func congestionRows(summaries []routeJSON, middle int) (heading string, rows [][]string) {
	rows = [][]string{{"strategy", "overloaded links", "fullest link"}}
	for _, j := range summaries {
		row := []string{j.Strategy, strconv.Itoa(*j.Overloaded), links(j.Congestion) + inGbps(j.FullestGbps, j.CapacityGbps) + ifOptimal(j)}
		if j.Strategy == rearrange.ECMP {
			row[1], row[2] = row[1]+" in one draw", j.describe("")
		}
		rows = append(rows, row)
	}
	switches := suggest.Plural(middle, "middle switch", "middle switches")
	return fmt.Sprintf("on %s, lower bound %s", switches, links(*summaries[0].CongestionBound)), rows
}
