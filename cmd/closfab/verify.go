package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

type verifyJSON struct {
	Valid      bool    `json:"valid"`
	Calls      int     `json:"calls"`
	Load       float64 `json:"load"`
	MiddleUsed int     `json:"middle_used"`
	Congestion float64 `json:"congestion"`
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify ROUTES",
		Short:   "Check in exact arithmetic that a routes file overloads no link",
		Example: "  closfab verify routes.csv\n  closfab verify routes.csv --capacity 400G",
		Args:    oneArgument,
	}
	flags, asJSON := addCallFlags(cmd), cmd.Flags().Bool("json", false, "print the verdict as one JSON object")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, err := a.read(args[0], flags, callfile.Read)
		if err != nil {
			return err
		}
		middle, err := file.Middle()
		if err != nil {
			return err
		}
		if flags.Load != nil {
			a.warnf("--load scales the routes' rates, so this verdict is not about the rates in the file")
		}
		calls := file.Calls
		usage, verdict := fabric.Verify(calls, middle)
		s := verifyJSON{verdict == nil, len(middle), calls.InLinks(calls.Load()), usage.MiddleUsed, calls.InLinks(usage.Fullest.Load)}
		if *asJSON {
			err = printJSON(a.stdout, s)
		} else if s.Valid {
			printf(a.stdout, "valid: calls %d, middle switches %d, load %s, fullest link %s\n", s.Calls, s.MiddleUsed, links(s.Load), links(s.Congestion))
		}
		switch {
		case s.Valid:
			return err
		case calls.Rounded:
			return fmt.Errorf("%s is invalid with its rates rounded up: %w", args[0], verdict)
		}
		return fmt.Errorf("%s is invalid: %w", args[0], verdict)
	}
	return cmd
}
