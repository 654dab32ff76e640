package main

import (
	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
)

func (a *app) plotCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "plot DIR",
		Short:   "Draw a results folder's charts and report again from its tables",
		Example: "  closfab plot results/bounds",
		Args:    oneArgument,
		RunE: func(_ *cobra.Command, args []string) error {
			outcome, err := experiments.Plot(args[0])
			if err == nil {
				printFiles(a.stdout, outcome.Files)
			}
			return err
		},
	}
}
