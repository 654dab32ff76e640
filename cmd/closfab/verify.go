package main

import (
	"errors"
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
	Overloaded int     `json:"overloaded_links"`
	speedsJSON
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify ROUTES",
		Short:   "Check in exact arithmetic that a routes file overloads no link",
		Example: "  closfab verify routes.csv\n  closfab verify routes.csv --capacity 400G",
		Args:    oneArgument,
	}
	flags, cables, asJSON := addCallFlags(cmd), addCableFlags(cmd), cmd.Flags().Bool("json", false, "print the verdict as one JSON object")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		s, err := a.readSite(args[0], flags, cables, 0)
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
	j := verifyJSON{verdict == nil, len(calls.Calls), calls.InLinks(calls.Load()), usage.MiddleUsed, calls.Share(usage.Fullest).Float(), usage.Overloaded, s.speeds(usage)}
	_, overloaded := errors.AsType[*fabric.OverloadError](verdict)
	var err error
	switch {
	case asJSON && !j.Valid && !overloaded: // a call has no cable, so there are no loads to give
		printf(a.stdout, "{\"valid\":false,\"calls\":%d}\n", j.Calls)
	case asJSON:
		err = printJSON(a.stdout, j)
	case j.Valid:
		printf(a.stdout, "valid: calls %d, middle switches %d, load %s%s, fullest link %s%s\n",
			j.Calls, j.MiddleUsed, links(j.Load), inGbps(j.LoadGbps), links(j.Congestion), inGbps(j.FullestGbps, j.CapacityGbps))
	}
	switch {
	case j.Valid:
		return err
	case overloaded && calls.Rounded:
		return fmt.Errorf("%s is invalid with its rates rounded up: %w", path, verdict)
	case overloaded:
		return fmt.Errorf("%s is invalid: %w%s", path, verdict, inGbps(j.FullestGbps, j.CapacityGbps))
	}
	return refusal{fmt.Errorf("%s is invalid: %w", path, s.locate(verdict))}
}
