package main

import (
	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
)

func (a *app) mergeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "merge DIR",
		Short:   "Make the results from the trials that shards recorded, or name the shards to rerun",
		Example: "  closfab run bounds --shard 1/2\n  closfab run bounds --shard 2/2\n  closfab merge results/bounds",
		Args:    oneArgument,
		RunE: func(_ *cobra.Command, args []string) error {
			outcome, err := experiments.Merge(args[0], a.warn)
			if err == nil {
				a.printOutcome(outcome)
			}
			return err
		},
	}
}
