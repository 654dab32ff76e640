package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

type verifyJSON struct {
	Valid      bool     `json:"valid"`
	Calls      int      `json:"calls"`
	Load       float64  `json:"load"`
	MiddleUsed int      `json:"middle_used"`
	TopUsed    *int     `json:"top_used,omitempty"`
	Congestion float64  `json:"congestion"`
	Overloaded int      `json:"overloaded_links"`
	Fill       *float64 `json:"fill,omitempty"`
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
	j := verifyJSON{
		Valid: verdict == nil, Calls: len(calls.Calls), Load: calls.InLinks(calls.Load()), MiddleUsed: usage.MiddleUsed, TopUsed: s.topUsed(usage),
		Congestion: calls.Share(usage.Fullest).Float(), Overloaded: usage.Overloaded, Fill: s.fill(), speedsJSON: s.speeds(usage),
	}
	switches := fmt.Sprint("middle switches ", j.MiddleUsed)
	if j.TopUsed != nil {
		switches += fmt.Sprint(", top switches ", *j.TopUsed)
	}
	_, overloaded := errors.AsType[*fabric.OverloadError](verdict)
	var err error
	switch {
	case asJSON && !j.Valid && !overloaded: // a call has no cable, so there are no loads to give
		printf(a.stdout, "{\"valid\":false,\"calls\":%d}\n", j.Calls)
	case asJSON:
		err = printJSON(a.stdout, j)
	case j.Valid:
		printf(a.stdout, "valid: calls %d, %s, load %s%s, fullest link %s%s%s\n",
			j.Calls, switches, links(j.Load), inGbps(j.LoadGbps), links(j.Congestion), inGbps(j.FullestGbps, j.CapacityGbps), s.atFill())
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
