package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "export CALLS --middle M",
		Short:   "Write the routing problem in LP format, for a solver of your own",
		Example: "  closfab export calls.csv --middle 5 > problem.lp && cbc problem.lp solve",
		Args:    oneArgument,
	}
	flags, cables := addCallFlags(cmd), addCableFlags(cmd)
	cables.addFill(cmd)
	cables.addFrom(cmd)
	cmd.Flag("pod").Hidden, cmd.Flag("top").Hidden = true, true // they are there to be refused
	middle := cmd.Flags().Int("middle", 0, "the problem is feasible exactly if the calls fit on `M` middle switches")
	out := cmd.Flags().String("out", "-", "write to this `file`; - for standard output")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *middle < 0 || *middle == 0 && cables.links == "" && cables.from == "" {
			return errors.New("export needs a positive --middle M, --links FILE or --from ROUTES")
		}
		if *middle > 0 && cables.links != "" && cables.from != "" {
			return errors.New("--from uses all the middle switches of --links; take some out with --fail-middle, in place of --middle")
		}
		if err := a.checkOutputs(cables.inputs(args...), output{"--out", *out}); err != nil {
			return err
		}
		if cables.pod > 0 {
			return errors.New("export is of two tiers, so it does not take --pod")
		}
		s, problem, err := a.readProblem(args[0], flags, cables, *middle, true)
		if err != nil {
			return err
		}
		if s.Previous != nil {
			return a.write(*out, func(w io.Writer) error { return s.explain(problem.WriteMovesLP(w, s.Previous)) })
		}
		return a.write(*out, func(w io.Writer) error { return s.explain(problem.WriteLP(w, *middle)) })
	}
	return cmd
}
