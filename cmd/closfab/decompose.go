package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange/balance"
	"github.com/closfab/closfab/traffic/callfile"
)

type decomposeFlags struct {
	edges              *callFlags
	shares, bound, out string
	json               bool
}

func (a *app) decomposeCommand() *cobra.Command {
	var f decomposeFlags
	cmd := &cobra.Command{
		Use:   "decompose EDGES --shares A,B,...",
		Short: "Share edges among unequal parts so that every vertex keeps the proportions",
		Long: `Share edges among unequal parts so that every vertex keeps the proportions.

EDGES is a CSV file with a header, whose first two columns are an edge's ends.
With d a vertex's degree and α a part's share, its degree in that part is:

  --bound both    from ⌊αd⌋ − 2 to ⌈αd⌉ + 2
  --bound upper   at most ⌈αd⌉ + 1
  --bound lower   at least ⌊αd⌋ − 1

Swaps then usually bring it within ⌊αd⌋ to ⌈αd⌉, which is Conjecture 3 of Feige and Singh.`,
		Example: "  closfab decompose calls.csv --shares 4,2,1 --out planes.csv\n  closfab decompose graph.csv --general --shares 1/3,2/3 --bound upper",
		Args:    oneArgument,
		RunE:    func(_ *cobra.Command, args []string) error { return a.decompose(args[0], &f) },
	}
	cmd.Flags().StringVar(&f.shares, "shares", "", "the `shares`: decimals or fractions that sum to 1, or whole numbers as proportions")
	cmd.Flags().StringVar(&f.bound, "bound", "both", "the `guarantee`: both, upper or lower")
	cmd.Flags().StringVar(&f.out, "out", "", "write the rows, with their part, to this `file`; - for standard output")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	f.edges = addCallFlags(cmd)
	for _, aboutRates := range []string{"capacity", "unit", "load", "split"} {
		cmd.Flag(aboutRates).Hidden = true // accepted like everywhere else, but edges have no rates
	}
	return cmd
}

type decomposeJSON struct {
	Edges           int      `json:"edges"`
	Shares          []string `json:"shares"`
	Sizes           []int    `json:"sizes"`
	Bound           string   `json:"bound"`
	Above           int      `json:"above"`
	Below           int      `json:"below"`
	AboveBefore     int      `json:"above_before"`
	BelowBefore     int      `json:"below_before"`
	MeetsConjecture bool     `json:"meets_conjecture"`
}

func parseShares(list string) ([]*big.Rat, error) {
	if list == "" {
		return nil, errors.New("is missing; give it as in --shares 4,2,1")
	}
	var shares []*big.Rat
	for text := range strings.SplitSeq(list, ",") {
		share, err := callfile.ParseNumber(text)
		if err != nil {
			return nil, err
		}
		shares = append(shares, share)
	}
	return balance.Normalize(shares)
}

func (a *app) decompose(path string, f *decomposeFlags) error {
	shares, err := parseShares(f.shares)
	if err != nil {
		return fmt.Errorf("--shares: %w", err)
	}
	bound, err := balance.ParseBound(f.bound)
	if err := errors.Join(err, a.checkOutputs([]string{path}, output{"--out", f.out})); err != nil {
		return err
	}
	file, err := a.read(path, f.edges, callfile.ReadEdges)
	if err != nil {
		return err
	}
	ctx, release := interruptible()
	defer release()
	bar := a.showProgress("decomposing", 500*time.Millisecond)
	opts := balance.Options{Shares: shares, Bound: bound, Progress: func(done float64) { bar.set(int(100*done), 100) }}
	d, err := halt.Promptly(ctx, func() (*balance.Decomposition, error) { return balance.Decompose(ctx, file.Calls, opts) })
	bar.stop()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := a.write(f.out, func(w io.Writer) error { return file.WriteParts(w, d.Parts) }); err != nil {
		return err
	}

	s := decomposeJSON{
		Edges: len(d.Parts), Sizes: make([]int, len(shares)), Bound: f.bound, Above: d.Above, Below: d.Below,
		AboveBefore: d.BeforeSwaps.Above, BelowBefore: d.BeforeSwaps.Below, MeetsConjecture: d.MeetsConjecture(),
	}
	for _, part := range d.Parts {
		s.Sizes[part]++
	}
	for _, share := range shares {
		s.Shares = append(s.Shares, fabric.FormatRate(share))
	}
	if f.json {
		return printJSON(a.summaryWriter(f.out), s)
	}
	printFacts(a.summaryWriter(f.out), s.facts(d.Outside))
	return nil
}

func (s decomposeJSON) facts(outside int) (f summary.Facts) {
	var sizes []string
	for _, size := range s.Sizes {
		sizes = append(sizes, strconv.Itoa(size))
	}
	f.Addf("edges", "%d, in parts of %s", s.Edges, strings.Join(sizes, ", "))
	f.Addf("shares", "%s", strings.Join(s.Shares, ", "))
	f.Addf("bound", "%s", s.Bound)
	f.Addf("worst above ⌈αd⌉", "%d (%d before the swaps)", s.Above, s.AboveBefore)
	f.Addf("worst below ⌊αd⌋", "%d (%d before the swaps)", s.Below, s.BelowBefore)
	if s.MeetsConjecture {
		f.Addf("Conjecture 3", "met")
	} else {
		f.Addf("Conjecture 3", "not met, by %d pairs of a vertex and a part", outside)
	}
	return f
}
