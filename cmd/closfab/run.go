package main

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/memory"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/internal/shell"
)

const forceUsage = "move the results or files that are in the way to previous/"

func addFolderFlags(cmd *cobra.Command, opts *experiments.Options) {
	cmd.Flags().StringVar(&opts.Dir, "out", "", "the results `folder` (default results/NAME)")
	cmd.Flags().BoolVar(&opts.Force, "force", false, forceUsage)
	cmd.Flags().BoolVar(&opts.AllowCommands, "allow-commands", false, "run the programs that the config names as strategies")
}

func (a *app) runCommand() *cobra.Command {
	var opts experiments.Options
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run an experiment, and write its tables, charts and report",
		Long: `Run an experiment, and write its tables, charts and report.

CONFIG is a YAML file or the name of a shipped experiment. Trials are recorded
as they finish, so the same command resumes a run that was stopped.`,
		Example: `  closfab run bounds
  closfab run bounds --set trials=100 --set 'fabric.ports=[4,8,64]' --out results/wide
  closfab run sweep.yaml --shard 3/8      a share of it; then closfab merge`,
		Args: oneArgument,
	}
	addFolderFlags(cmd, &opts)
	sets := addSetFlag(cmd)
	cmd.Flags().IntVar(&opts.Jobs, "jobs", 0, "run `N` trials at a time (default: every core)")
	shard := cmd.Flags().String("shard", "", "do only share `I/N` of the trials, with I from 1 to N")
	dryRun := cmd.Flags().Bool("dry-run", false, "show the points, the trials and what is left, estimate the time, and write nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e, err := a.loadExperiment(args[0], *sets)
		if err == nil && cmd.Flag("shard").Changed {
			opts.Shard, err = experiments.ParseShard(*shard)
		}
		if err := cmp.Or(err, checkPositive(cmd, "jobs")); err != nil {
			return err
		}
		opts.Dir = cmp.Or(opts.Dir, e.Dir())
		if *dryRun {
			return a.dryRun(e, opts)
		}
		return withGenerate(a.run(e, opts), args[0], *sets)
	}
	return cmd
}

func (a *app) run(e *experiments.Experiment, opts experiments.Options) error {
	ctx, release := interruptible()
	defer release()
	memory.Available().Heed()
	bar := a.showProgress(e.Name(), 100*time.Millisecond)
	opts.Progress, opts.Activity = bar.set, func(what string) { bar.describe(cmp.Or(what, e.Name())) }
	opts.Notify = func(remark string) {
		bar.clear()
		a.warn(remark)
	}
	outcome, err := e.Run(meter.With(ctx, bar.advance), opts)
	bar.stop()
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("%w; the finished trials are kept, and the same command goes on from here", context.Cause(ctx))
	} else if err != nil {
		return err
	}
	if opts.Shard.Count > 0 {
		printf(a.stdout, "Shard %d/%d is done: ran %d trials, reused %d. When all are: %s\n",
			opts.Shard.Index, opts.Shard.Count, outcome.Ran, outcome.Reused, shell.Join("closfab", "merge", opts.Dir))
		return nil
	}
	if outcome.Reused > 0 {
		a.warnf("reused %d recorded trials, and ran %d", outcome.Reused, outcome.Ran)
	}
	a.printOutcome(outcome)
	return nil
}

func (a *app) dryRun(e *experiments.Experiment, opts experiments.Options) error {
	opts.Notify = a.warn
	status, err := e.Status(opts, 0)
	if err != nil {
		return err
	}
	rows := [][]string{{"point", "trials", "left"}}
	for _, p := range status.Points {
		rows = append(rows, []string{cmp.Or(p.Settings, "the only one"), strconv.Itoa(p.Trials), strconv.Itoa(p.Left)})
	}
	printRows(a.stdout, 0, rows)
	printf(a.stdout, "\n%s: %d points, %d trials over all strategies, %d done, %d left\n", opts.Dir, len(status.Points), status.Trials, status.Trials-status.Left, status.Left)
	if status.Left == 0 {
		return nil
	}
	forecast, err := e.Forecast(context.Background(), opts, status)
	if err != nil {
		return err
	}
	printf(a.stdout, "%s\n", wordForecast(forecast))
	return nil
}

func wordForecast(f *experiments.Forecast) string {
	text, rounded := "about ", f.Time.Round(time.Second)
	if f.AtLeast {
		text = "at least "
	}
	if rounded > 10*time.Minute {
		rounded = rounded.Round(time.Minute)
	}
	text = fmt.Sprintf("time: %s%v, with %s at a time", text, max(rounded, time.Second), suggest.Plural(f.Jobs, "trial", "trials"))
	if f.MayGrow {
		text += "; the precision or the target may ask for more trials"
	}
	return text
}
