package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/internal/shell"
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
	c.addTableFlags(cmd, "ingress, egress and rate")
	flags.StringVar(&c.Capacity, "capacity", "", "the `size` of a link in the file's units, or a speed such as 400G")
	flags.StringVar(&c.Unit, "unit", "", "the `unit` of rates that have none, such as Mbps")
	flags.StringVar(&c.load, "load", "", "scale the traffic so that the busiest switch carries `N` links")
	flags.BoolVar(&c.Split, "split", false, "cut a demand above one link into link-sized calls")
	flags.StringVar(&c.Piece, "piece", "", "cut demands into calls of at most this `size`, such as 100G")
	flags.BoolVar(&c.Folded, "folded", false, "drop traffic that stays inside one switch")
	flags.BoolVar(&c.General, "general", false, "both ends name one set of vertices: the graph need not be bipartite")
	flags.StringVar(&c.Format, "format", "auto", "the file's `format`: "+strings.Join(callfile.Formats(), ", "))
	flags.StringVar(&c.ID, "id", "", "the `column` that identifies a call, or none")
	flags.StringVar(&c.Labels, "labels", "", "`where` a matrix has labels: none, rows, columns or both")
	flags.StringVar(&c.Totals, "totals", "", "`what` to do with a row or column that sums the others: skip or keep")
	flags.IntVar(&c.Ports, "ports", 0, "group the hosts of an htsim file into edge switches of `N`")
	flags.StringVar(&c.SnapshotColumn, "snapshot-column", "", "read a table as a series, with a snapshot for each value in this `column`")
	flags.IntVar(&c.Snapshot, "snapshot", 0, "take snapshot `K` of a series, counted from 1")
	return c
}

// addTableFlags adds those that say how a table is laid out.
func (c *callFlags) addTableFlags(cmd *cobra.Command, columns string) {
	flags := cmd.Flags()
	c.Spell = asFlag
	flags.StringVar(&c.Sheet, "sheet", "", "a workbook's `sheet`, by name or by number from 1")
	flags.StringVar(&c.Delimiter, "delimiter", "", "the `delimiter`: "+strings.Join(callfile.Delimiters(), ", "))
	flags.StringVar(&c.Header, "header", "", "the header's `line`, counted from 1, or none")
	flags.StringVar(&c.Decimal, "decimal", "", "the decimal `mark`, where the file leaves doubt: point or comma")
	flags.StringSliceVar(&c.Columns, "columns", nil, "the "+columns+" `columns`, by name or by number from 1")
}

// asFlag words one of the reader's settings, ready to paste.
func asFlag(s callfile.Setting) string {
	flag := "--" + strings.Join(s.Option.Words(), "-")
	if s.Value == "" {
		return flag
	}
	return shell.Join(flag, s.Value)
}

func (c *callFlags) parseLoad() (err error) {
	if c.load == "" {
		return nil
	}
	if c.Load, err = callfile.ParseNumber(c.load); err != nil {
		return fmt.Errorf("--load %w", err)
	}
	return nil
}

// open opens a file, or standard input for "-", and returns its name for messages.
func (a *app) open(path string) (name string, input io.ReadCloser, err error) {
	if info := a.inputFile(path); info != nil {
		prepareHeap(info.Size())
	}
	if path == "-" {
		return stdinName, io.NopCloser(a.stdin), nil
	}
	input, err = os.Open(path)
	return path, input, err
}

type reader[Result callfile.File | callfile.Inspection | callfile.Links] func(name string, r io.Reader, opts callfile.Options) (*Result, error)

func readWith[Result callfile.File | callfile.Inspection | callfile.Links](a *app, path string, flags *callFlags, read reader[Result]) (*Result, error) {
	if err := flags.parseLoad(); err != nil {
		return nil, err
	}
	name, input, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = input.Close() }()
	return read(name, input, flags.Options)
}

// read reads calls or edges, and passes on the reader's notes.
func (a *app) read(path string, flags *callFlags, read reader[callfile.File]) (*callfile.File, error) {
	file, err := readWith(a, path, flags, read)
	if err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		a.warn(note)
	}
	return file, nil
}

func (a *app) loadExperiment(config string, sets []string) (*experiments.Experiment, error) {
	if config == "-" {
		return experiments.Read(stdinName, a.stdin, sets...)
	}
	return experiments.Load(config, sets...)
}
