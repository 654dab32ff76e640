package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
)

func (a *app) plotCommand() *cobra.Command {
	var choices experiments.Charts
	cmd := &cobra.Command{
		Use:   "plot DIR",
		Short: "Draw a results folder's charts and report again from its tables",
		Example: `  closfab plot results/bounds
  closfab plot results/bounds --format pdf --width 3.3in --strategies feige-singh,best --out figures`,
		Args: oneArgument,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&choices.Formats, "format", nil, "the `formats` to write, of pdf, svg and png, and tex for the table (default png,svg)")
	width, height := flags.String("width", "", "lay the charts out for this `length`, such as 3.3in or 84mm"), flags.String("height", "", "and for this `length`; by default it follows the width")
	flags.StringVar(&choices.Title, "title", "", "the charts' `title`; '' for none, and no subtitle")
	flags.StringSliceVar(&choices.Strategies, "strategies", nil, "draw only these `strategies`")
	flags.StringVar(&choices.X, "x", "", "run this swept `key` along the x axis, as summary.csv names it")
	logX, logY := flags.Bool("log-x", false, "use a log scale on the x axis"), flags.Bool("log-y", false, "use a log scale on the y axis; =false for a linear one")
	out := flags.String("out", "", "write only the charts, to this `folder`")
	force := flags.Bool("force", false, forceUsage)
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if (output{"--out", *out}).checkExtension() != nil || *out == "-" {
			return fmt.Errorf("--out names a folder here, and not a file such as %s; --format picks the charts' format", *out)
		}
		if *width != "" {
			if choices.Width, err = experiments.ParseLength(*width); err != nil {
				return fmt.Errorf("--width %w", err)
			}
		}
		if *height != "" {
			if choices.Height, err = experiments.ParseLength(*height); err != nil {
				return fmt.Errorf("--height %w", err)
			}
		}
		choices.NoTitle = flags.Changed("title") && choices.Title == ""
		if flags.Changed("log-x") {
			choices.LogX = logX
		}
		if flags.Changed("log-y") {
			choices.LogY = logY
		}
		return a.plot(args[0], choices, experiments.Options{Dir: *out, Force: *force, Notify: a.warn})
	}
	return cmd
}

func (a *app) plot(dir string, choices experiments.Charts, opts experiments.Options) error {
	ctx, release := interruptible()
	defer release()
	outcome, err := experiments.PlotContext(ctx, dir, choices, opts)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	a.warnOfCharts(outcome)
	printFiles(a.stdout, outcome.Files)
	return nil
}
