package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate [CONFIG]",
		Short: "Write the calls of one of a config's trials as a call file, or its flows",
		Example: `  closfab generate --out calls.csv
  closfab generate --set fabric.ports=4 --set traffic.rates=ethernet --set seed=7
  closfab generate bounds --trial 3 --point 2
  closfab generate bounds --set fabric.ports=32 | closfab route -`,
		Args: cobra.MaximumNArgs(1),
	}
	sets, out := addSetFlag(cmd), cmd.Flags().String("out", "-", "write to this `file`; - for standard output")
	trial := cmd.Flags().Int("trial", 1, "write the calls of trial `T`, counted from 1")
	point := cmd.Flags().Int("point", 1, "at point `P` of the sweep, counted from 1 as run --dry-run lists them")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		var e *experiments.Experiment
		if len(args) == 0 {
			e, err = experiments.Read("defaults", strings.NewReader("kind: sizing"), *sets...)
		} else {
			e, err = a.loadExperiment(args[0], *sets)
		}
		if err != nil {
			return err
		}
		if err := a.checkOutputs(append(e.Inputs(), args...), output{"--out", *out}); err != nil {
			return err
		}
		if err := a.generate(e, *point, *trial, cmd.Flag("trial").Changed || cmd.Flag("point").Changed, *out); err != nil {
			return err
		}
		if points := e.Points(); len(points) > 1 && !cmd.Flag("point").Changed {
			a.warnf("these are the calls of the first of %d points (%s); choose another with --point or --set", len(points), points[0])
		}
		return nil
	}
	return cmd
}

// generate writes one trial's traffic. Unless the user chose the trial, a blocking experiment gives calls that fill the ports.
func (a *app) generate(e *experiments.Experiment, point, trial int, isChosen bool, out string) (err error) {
	if e.HasFlows() {
		return a.write(out, func(w io.Writer) error { return e.WriteFlows(w, point, trial, a.warn) })
	}
	var calls *fabric.CallSet
	if isChosen {
		calls, err = e.Calls(point, trial, a.warn)
	} else {
		calls, err = e.Generate(a.warn)
	}
	if err != nil {
		return err
	}
	return a.write(out, func(w io.Writer) error { return callfile.WriteCalls(w, calls) })
}
