package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/traffic/callfile"
)

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate [CONFIG]",
		Short: "Write the calls of a config's first trial as a call file",
		Example: `  closfab generate --out calls.csv
  closfab generate --set fabric.ports=4 --set traffic.rates=ethernet --set seed=7
  closfab generate bounds --set fabric.ports=32 | closfab route -`,
		Args: cobra.MaximumNArgs(1),
	}
	sets, out := addSetFlag(cmd), cmd.Flags().String("out", "-", "write to this `file`; - for standard output")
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
		calls, err := e.Generate(a.warn)
		if err != nil {
			return err
		}
		return a.write(*out, func(w io.Writer) error { return callfile.WriteCalls(w, calls) })
	}
	return cmd
}
