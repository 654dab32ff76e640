package main

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// cableFlags describe a real fabric.
type cableFlags struct {
	parallel                         int
	parallelFlag                     *pflag.Flag
	pod, top                         int
	fill                             string
	links                            string
	layout                           callfile.Options // of the links file
	failSwitch, failMiddle, failLink []string

	from   string // an older routing, which can stand for the fabric
	routed bool   // the calls are a routing, which can too
	always bool   // even the ideal fabric is to have a cabling
}

func addCableFlags(cmd *cobra.Command) *cableFlags {
	f, flags := &cableFlags{}, cmd.Flags()
	flags.IntVar(&f.parallel, "parallel", 1, "`K` cables join each edge switch to each middle switch")
	f.parallelFlag = flags.Lookup("parallel")
	flags.IntVar(&f.pod, "pod", 0, "three tiers: edge switches 0 to `K`-1 form a pod, and so on, each with --middle middle switches")
	flags.IntVar(&f.top, "top", 0, "with --pod, middle switch j of every pod joins the same `T` top switches")
	f.addLinks(cmd)
	flags.StringArrayVar(&f.failSwitch, "fail-switch", nil, "the switch of this `name` is down, in any tier; may be repeated")
	flags.StringArrayVar(&f.failMiddle, "fail-middle", nil, "the middle or top switch of this `name` is down; may be repeated")
	flags.StringArrayVar(&f.failLink, "fail-link", nil, "one cable between `SWITCH,MIDDLE` is down; may be repeated")
	return f
}

// addLinks adds the flags that name a links file, and say how to read it.
func (f *cableFlags) addLinks(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.links, "links", "", "the fabric is the cables in this `file`: a table, .topo, ns-3, ibnetdiscover, DOT or containerlab")
	flags.StringSliceVar(&f.layout.Tiers, "tiers", nil, "`patterns` for each tier's switches in --links, from the edge up: 'leaf*,spine*'")
	flags.StringSliceVar(&f.layout.Columns, "links-columns", nil, "the switch, middle and capacity `columns` of --links")
	flags.StringVar(&f.layout.Sheet, "links-sheet", "", "as --sheet, for --links")
	flags.StringVar(&f.layout.Header, "links-header", "", "as --header, for --links")
	flags.StringVar(&f.layout.Delimiter, "links-delimiter", "", "as --delimiter, for --links")
	flags.StringVar(&f.layout.Decimal, "links-decimal", "", "as --decimal, for --links")
	flags.StringSliceVar(&f.layout.Status, "links-status", nil, "the `columns` of --links that say whether a cable is up, or none")
}

func (f *cableFlags) addFrom(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.from, "from", "", "start from the routes in this `file`, and move as few calls as possible")
}

// addFill is for the commands that ask whether calls fit.
func (f *cableFlags) addFill(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.fill, "fill", "", "no cable may carry more than this `share` of its capacity, as in 80%")
}

// parseFill returns nil if there is none.
func (f *cableFlags) parseFill() (*big.Rat, error) {
	if f.fill == "" {
		return nil, nil
	}
	fill, err := callfile.ParseNumber(f.fill)
	if err != nil || !fabric.IsRate(fill) {
		return nil, fmt.Errorf("--fill %q is not a share above 0 and at most 100%%, such as 80%% or 0.8", f.fill)
	}
	return fill, nil
}

func (f *cableFlags) hasFailures() bool {
	return len(f.failSwitch)+len(f.failMiddle)+len(f.failLink) > 0
}

// inputs returns the files that a command reads.
func (f *cableFlags) inputs(others ...string) []string {
	return slices.DeleteFunc(append(others, f.links, f.from), func(path string) bool { return path == "" })
}

func asLinksFlag(s callfile.Setting) string {
	if s.Option == callfile.Unit || s.Option == callfile.Capacity || s.Option == callfile.Tiers {
		return asFlag(s)
	}
	return "--links" + asFlag(s)[1:]
}

func (f *cableFlags) needsCabling() bool {
	return f.pod > 0 || f.parallel > 1 || f.hasFailures() || f.from != "" || f.always
}

func (f *cableFlags) check(path string, calls *callFlags) error {
	fromStdin := slices.DeleteFunc(f.inputs(path), func(input string) bool { return input != "-" })
	switch {
	case f.parallel < 1 || f.parallel > fabric.MaxParallel:
		return fmt.Errorf("--parallel must be from 1 to %d, not %d", fabric.MaxParallel, f.parallel)
	case f.links == "" && f.layout.Tiers != nil:
		return errors.New("--tiers names the switches of a links file, so give --links FILE")
	case f.links != "" && f.parallel > 1:
		return errors.New("--links has a row for each parallel cable, so it does not go with --parallel")
	case min(f.pod, f.top) < 0:
		return errors.New("--pod and --top must be positive")
	case f.links != "" && f.pod+f.top > 0:
		return errors.New("--links gives the pods and the top switches, so it does not go with --pod or --top")
	case f.top > 0 && f.pod == 0:
		return errors.New("--top needs --pod K, the edge switches in a pod")
	case len(fromStdin) > 1:
		return errors.New("only one of the files can be standard input")
	case calls.General && (f.links != "" || f.needsCabling()):
		return errors.New("a --general graph has no cables to list, double, fail or keep")
	}
	return nil
}

// A fallible is a site whose parts can be taken down by name.
type fallible interface {
	FailAnySwitch(name string) error
	FailSwitch(name string) error
	FailCable(name string) error
}

func (f *cableFlags) fail(s fallible) error {
	for _, name := range f.failSwitch {
		if err := s.FailAnySwitch(name); err != nil {
			return fmt.Errorf("--fail-switch: %w", err)
		}
	}
	for _, name := range f.failMiddle {
		if err := s.FailSwitch(name); err != nil {
			return fmt.Errorf("--fail-middle: %w", err)
		}
	}
	for _, name := range f.failLink {
		if err := s.FailCable(name); err != nil {
			return fmt.Errorf("--fail-link %s: %w", name, err)
		}
	}
	return nil
}
