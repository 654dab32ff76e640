package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/traffic/callfile"
)

// An inspector shows how calls, a cabling or both are read.
type inspector struct {
	*app
	calls         *callFlags
	cables        *cableFlags
	edges, asJSON bool
}

func (a *app) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file of calls or of cables is read, and what is skipped",
		Example: "  closfab inspect traffic.xlsx --sheet May\n  closfab inspect flows.txt --columns 1,2,4 --capacity 400G\n" +
			"  closfab inspect --links cables.csv --tiers 'leaf*,spine*'",
	}
	in := &inspector{app: a, calls: addCallFlags(cmd), cables: &cableFlags{}}
	in.cables.addLinks(cmd)
	cmd.Flags().BoolVar(&in.edges, "edges", false, "read edges, as decompose does")
	cmd.Flags().BoolVar(&in.asJSON, "json", false, "print a cabling's counts as JSON")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 && in.cables.links != "" {
			return nil
		}
		return oneArgument(cmd, args)
	}
	cmd.RunE = func(_ *cobra.Command, args []string) error { return in.run(args) }
	return cmd
}

func (in *inspector) run(args []string) error {
	switch {
	case in.cables.links == "":
		return in.showFile(args[0])
	case len(args) > 0 && in.asJSON:
		return errors.New("--json describes the cabling alone, so leave the calls out")
	case len(args) > 0 && args[0] == "-" && in.cables.links == "-":
		return errors.New("only one of the files can be standard input")
	}
	name, content, err := in.open(in.cables.links)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	if err := in.showCabling(name, content); err != nil || len(args) == 0 {
		return err
	}
	printf(in.stdout, "\n")
	return in.showFile(args[0])
}

func (in *inspector) showCabling(name string, r io.Reader) (err error) {
	opts := in.cables.layout
	opts.Unit, opts.Capacity, opts.Spell = in.calls.Unit, in.calls.Capacity, asLinksFlag
	if in.calls.Links, err = callfile.ReadLinks(name, r, opts); err != nil {
		return err
	}
	return in.printCabling(in.calls.Links.Inspect(), in.asJSON)
}

// showFile shows calls or, where the file holds none and is plainly a cabling, that.
func (in *inspector) showFile(path string) error {
	inspect := callfile.Inspect
	if in.edges {
		inspect = callfile.InspectEdges
	}
	var seen bytes.Buffer // since a pipe can be read only once
	var shownAs string
	found, err := readWith(in.app, path, in.calls, func(name string, r io.Reader, opts callfile.Options) (*callfile.Inspection, error) {
		shownAs = name
		return inspect(name, io.TeeReader(r, &seen), opts)
	})
	switch {
	case err != nil && in.cables.links == "" && callfile.IsCabling(bytes.NewReader(seen.Bytes())):
		in.warnf("%s lists cables and not calls, so other commands take it as --links", shownAs)
		return in.showCabling(shownAs, &seen)
	case err != nil:
		return err
	case in.asJSON:
		return errors.New("--json describes a cabling, so give that as --links FILE")
	}
	in.printInspection(found, max(1, in.calls.Snapshot))
	return nil
}

func (a *app) printInspection(in *callfile.Inspection, snapshot int) {
	f := layoutFacts(in.Layout)
	var lines []string
	for kind, n := range in.Lines {
		if n > 0 {
			lines = append(lines, fmt.Sprintf("%d %v", n, callfile.LineKind(kind)))
		}
	}
	f.Addf("lines", "%s", strings.Join(lines, ", "))
	if in.Snapshots > 1 {
		f.Addf("snapshots", "%d; what follows is about number %d", in.Snapshots, snapshot)
	}
	f.Addf("demands", "%d", in.Demands)
	if in.File != nil {
		calls := in.File.Calls
		f.Addf("calls", "%d, at load %s", len(calls.Calls), summary.Links(calls.InLinks(calls.Load())))
	} else {
		f.Addf("calls", "none yet: %v", in.Obstacle)
	}
	printFacts(a.stdout, f)

	first := [][]string{{"line", "ingress", "egress", "rate"}}
	for _, d := range in.First {
		first = append(first, []string{strconv.Itoa(d.Line), summary.Printable(d.Ingress), summary.Printable(d.Egress), amount(d)})
	}
	skipped := [][]string{{"line", "taken for", "text"}}
	for _, line := range in.Skipped {
		skipped = append(skipped, []string{strconv.Itoa(line.Number), line.Kind.String(), summary.Printable(line.Text)})
	}
	for i, rows := range [][][]string{first, skipped} {
		if len(rows) > 1 {
			printf(a.stdout, "\n%s\n", [...]string{"The first demands:", "The first skipped lines:"}[i])
			printRows(a.stdout, 0, rows)
		}
	}
	a.printNotes(in.Notes)
}

func (a *app) printNotes(notes []string) {
	if len(notes) > 0 {
		printf(a.stdout, "\nOther commands will say:\n%s\n", strings.Join(notes, "\n"))
	}
}

func layoutFacts(l callfile.Layout) (f summary.Facts) {
	addIf := func(name, value string) {
		if value != "" {
			f.Addf(name, "%s", summary.Printable(value))
		}
	}
	column := func(name string, c callfile.Column) {
		if c.Number > 0 {
			addIf(name+" column", strings.TrimSuffix(strconv.Itoa(c.Number)+": "+c.Name, ": "))
		}
	}
	format := l.Format
	if l.Format != "table" {
		format += ": " + l.String()
	}
	if l.JSON {
		format += ", in JSON"
	}
	addIf("format", format)
	addIf("sheet", l.Sheet)
	if l.Sheet == "" {
		addIf("delimiter", l.Delimiter)
	}
	if l.HeaderLine > 0 {
		f.Addf("header", "line %d", l.HeaderLine)
	} else if l.Delimiter != "" {
		addIf("header", "none")
	}
	for role, c := range l.Columns {
		column([...]string{"ingress", "egress", "rate"}[role], c)
	}
	column("unit", l.UnitColumn)
	column("snapshot", l.SnapshotColumn)
	addIf("decimal mark", l.Decimal)
	if len(l.Columns) != 2 && l.UnitColumn.Number == 0 {
		addIf("unit", cmp.Or(l.Unit, "that of --capacity, or else links"))
	}
	return f
}

// amount writes a speed with the largest prefix that leaves it at least 1.
func amount(d callfile.Demand) string {
	value, prefix := new(big.Rat).Set(d.Amount), ""
	for _, next := range []string{"k", "M", "G", "T"} {
		if thousand := big.NewRat(1000, 1); d.Unit == "bit/s" && value.Cmp(thousand) >= 0 {
			value, prefix = value.Quo(value, thousand), next
		}
	}
	return strings.TrimSpace(fabric.FormatRate(value) + " " + prefix + d.Unit)
}
