package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "merge DIR",
		Short:   "Make the results from the trials that shards recorded, or name the shards to rerun",
		Example: "  closfab run bounds --shard 1/2\n  closfab run bounds --shard 2/2\n  closfab merge results/bounds",
		Args:    oneArgument,
	}
	force := cmd.Flags().Bool("force", false, forceUsage)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		ctx, release := interruptible()
		defer release()
		outcome, err := experiments.MergeContext(ctx, experiments.Options{Dir: args[0], Force: *force, Notify: a.warn})
		if conflict, ok := errors.AsType[*experiments.ConflictError](err); ok {
			return errors.New(conflict.Error() + ". Use --force to set those aside") // merge has no --out to advise
		} else if err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		a.printOutcome(outcome)
		return nil
	}
	return cmd
}
