package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

const stdinName = "stdin"

// callFlags are shared by every command that reads calls or edges.
type callFlags struct {
	callfile.Options
	load string
}

func addCallFlags(cmd *cobra.Command) *callFlags {
	c, flags := &callFlags{}, cmd.Flags()
	flags.StringVar(&c.Capacity, "capacity", "", "the `size` of a link in the file's units, or a speed such as 400G")
	flags.StringVar(&c.load, "load", "", "scale the traffic so that the busiest switch carries `N` links")
	flags.BoolVar(&c.Split, "split", false, "cut a demand above one link into link-sized calls")
	flags.BoolVar(&c.Folded, "folded", false, "drop traffic that stays inside one switch")
	flags.BoolVar(&c.General, "general", false, "both ends name one set of vertices: the graph need not be bipartite")
	flags.StringSliceVar(&c.Columns, "columns", nil, "the ingress, egress and rate `columns`, by name or by number from 1")
	flags.StringVar(&c.Format, "format", "auto", "the file's `format`: "+strings.Join(callfile.Formats(), ", "))
	flags.StringVar(&c.Decimal, "decimal", "", "the decimal `mark`, where the file leaves doubt: point or comma")
	flags.IntVar(&c.Ports, "ports", 0, "group the hosts of an htsim file into edge switches of `N`")
	flags.IntVar(&c.Snapshot, "snapshot", 0, "take snapshot `K` of a series, counted from 1")
	return c
}

type reader func(name string, r io.Reader, opts callfile.Options) (*callfile.File, error)

// read reads a file, or standard input for "-", and passes on the reader's notes.
func (a *app) read(path string, flags *callFlags, read reader) (*callfile.File, error) {
	if flags.load != "" {
		var err error
		if flags.Load, err = callfile.ParseNumber(flags.load); err != nil {
			return nil, fmt.Errorf("--load %w", err)
		}
	}
	name, source := stdinName, a.stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		name, source = path, file
	}
	file, err := read(name, source, flags.Options)
	if err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		a.warn(note)
	}
	return file, nil
}

func (a *app) readProblem(path string, flags *callFlags) (*callfile.File, *rearrange.Problem, error) {
	file, err := a.read(path, flags, callfile.Read)
	if err != nil {
		return nil, nil, err
	}
	problem, err := rearrange.NewProblem(file.Calls)
	return file, problem, err
}

func addSearchFlags(cmd *cobra.Command, opts *rearrange.Options) {
	cmd.Flags().DurationVar(&opts.Time, "time", 0, "search for this long on every core, as in 10s; runs then need not repeat")
	cmd.Flags().Int64Var(&opts.Steps, "steps", rearrange.DefaultSteps, "without --time, search for `N` steps")
	cmd.Flags().Uint64Var(&opts.Seed, "seed", 1, "the `seed` of the search and of ecmp")
}

// checkPositive refuses zero or less in those of the named flags that were given.
func checkPositive(cmd *cobra.Command, names ...string) error {
	var problems []error
	for _, name := range names {
		if f := cmd.Flag(name); f.Changed && (strings.HasPrefix(f.Value.String(), "-") || f.Value.String() == "0" || f.Value.String() == time.Duration(0).String()) {
			problems = append(problems, fmt.Errorf("--%s must be positive, not %s", name, f.Value))
		}
	}
	return errors.Join(problems...)
}

func addSetFlag(cmd *cobra.Command) *[]string {
	return cmd.Flags().StringArray("set", nil, "override a key of the config, as `KEY=VALUE`; may be repeated")
}

func (a *app) loadExperiment(config string, sets []string) (*experiments.Experiment, error) {
	if config == "-" {
		return experiments.Read(stdinName, a.stdin, sets...)
	}
	return experiments.Load(config, sets...)
}
