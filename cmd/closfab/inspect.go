package main

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

func (a *app) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "inspect FILE",
		Short:   "Show how a file is read: its layout, its first calls, and what is skipped",
		Example: "  closfab inspect traffic.xlsx --sheet May\n  closfab inspect flows.txt --columns 1,2,4 --capacity 400G",
		Args:    oneArgument,
	}
	flags, edges := addCallFlags(cmd), cmd.Flags().Bool("edges", false, "read edges, as decompose does")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		inspect := callfile.Inspect
		if *edges {
			inspect = callfile.InspectEdges
		}
		in, err := readWith(a, args[0], flags, inspect)
		if err == nil {
			a.printInspection(in, max(1, flags.Snapshot))
		}
		return err
	}
	return cmd
}

func (a *app) printInspection(in *callfile.Inspection, snapshot int) {
	f := layoutFacts(in.Layout)
	var lines []string
	for kind, n := range in.Lines {
		if n > 0 {
			lines = append(lines, fmt.Sprintf("%d %v", n, callfile.LineKind(kind)))
		}
	}
	f.addf("lines", "%s", strings.Join(lines, ", "))
	if in.Snapshots > 1 {
		f.addf("snapshots", "%d; what follows is about number %d", in.Snapshots, snapshot)
	}
	f.addf("demands", "%d", in.Demands)
	if in.File != nil {
		calls := in.File.Calls
		f.addf("calls", "%d, at load %s", len(calls.Calls), links(calls.InLinks(calls.Load())))
	} else {
		f.addf("calls", "none yet: %v", in.Obstacle)
	}
	f.print(a.stdout)

	first := [][]string{{"line", "ingress", "egress", "rate"}}
	for _, d := range in.First {
		first = append(first, []string{strconv.Itoa(d.Line), printable(d.Ingress), printable(d.Egress), amount(d)})
	}
	skipped := [][]string{{"line", "taken for", "text"}}
	for _, line := range in.Skipped {
		skipped = append(skipped, []string{strconv.Itoa(line.Number), line.Kind.String(), printable(line.Text)})
	}
	for i, rows := range [][][]string{first, skipped} {
		if len(rows) > 1 {
			printf(a.stdout, "\n%s\n", [...]string{"The first demands:", "The first skipped lines:"}[i])
			printRows(a.stdout, 0, rows)
		}
	}
	if len(in.Notes) > 0 {
		printf(a.stdout, "\nOther commands will say:\n%s\n", strings.Join(in.Notes, "\n"))
	}
}

func layoutFacts(l callfile.Layout) (f facts) {
	addIf := func(name, value string) {
		if value != "" {
			f.addf(name, "%s", printable(value))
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
		f.addf("header", "line %d", l.HeaderLine)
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

// printable quotes text that would upset a terminal or a table.
func printable(text string) string {
	if slices.ContainsFunc([]rune(text), func(c rune) bool { return !strconv.IsPrint(c) }) {
		return strconv.Quote(text)
	}
	return text
}
