package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify ROUTES",
		Short:   "Check in exact arithmetic that a routes file overloads no link",
		Example: "  closfab verify routes.csv\n  closfab verify routes.csv --capacity 400G",
		Args:    oneArgument,
	}
	flags, cables, asJSON := addCallFlags(cmd), addCableFlags(cmd), cmd.Flags().Bool("json", false, "print the verdict as one JSON object")
	cables.addFill(cmd)
	middle := cmd.Flags().Int("middle", 0, "the fabric has only `M` middle switches, or so many in a pod")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkPositive(cmd, "middle"); err != nil {
			return err
		} else if *middle > 0 && cables.links != "" {
			return errors.New("--links gives the middle switches, so it does not go with --middle here")
		}
		cables.routed, cables.always = true, *middle > 0
		s, err := a.readSite(args[0], flags, cables, *middle)
		if err != nil {
			return err
		}
		if flags.Load != nil {
			a.warnf("--load scales the routes' rates, so this verdict is not about the rates in the file")
		}
		return a.verify(args[0], s, *asJSON)
	}
	return cmd
}

func (a *app) verify(path string, s loaded, asJSON bool) error {
	calls := s.Calls
	paths, verdict := s.Paths()
	_, unknown := errors.AsType[*callfile.UnknownMiddleError](verdict)
	if verdict != nil && !unknown {
		return verdict
	}
	if s.Cabling.IsIdeal() && s.HasColumn("uplink") {
		a.warn("the routes name cables, but without --parallel or --links each pair of switches has only one")
	}
	var usage fabric.Usage
	if verdict == nil {
		usage, verdict = s.Cabling.Verify(calls, paths)
	}
	j, line := s.words.Verdict(usage, verdict == nil)
	_, overloaded := errors.AsType[*fabric.OverloadError](verdict)
	var err error
	switch {
	case asJSON && !j.Valid && !overloaded: // a call has no cable, so there are no loads to give
		printf(a.stdout, "{\"valid\":false,\"calls\":%d}\n", j.Calls)
	case asJSON:
		err = printJSON(a.stdout, j)
	case j.Valid:
		printf(a.stdout, "%s\n", line)
	}
	switch {
	case j.Valid:
		return err
	case overloaded && calls.Rounded:
		return fmt.Errorf("%s is invalid with its rates rounded up: %w", path, verdict)
	case overloaded:
		fullest := calls.Share(usage.Fullest)
		return fmt.Errorf("%s is invalid: %w%s", path, verdict, s.words.InGbps(fullest.Load, fullest.Capacity))
	}
	return refusal{fmt.Errorf("%s is invalid: %w", path, s.locate(verdict))}
}
