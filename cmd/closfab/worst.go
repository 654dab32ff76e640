package main

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/worst"
	"github.com/closfab/closfab/traffic/callfile"
)

type worstFlags struct {
	worst.Options
	commands   *commandFlags
	rates, out string
	json       bool
}

func (a *app) worstCommand() *cobra.Command {
	var f worstFlags
	cmd := &cobra.Command{
		Use:   "worst --ports N",
		Short: "Search for the calls that make a strategy use the most middle switches",
		Long: `Search for calls that fit N ports at each switch, and make a strategy use the
most middle switches. With the default, exact, they are calls that no strategy
can route on fewer.

The calls are shrunk until none can be dropped. Ctrl-C ends the search with the
worst so far. Worse calls may exist.`,
		Example: `  closfab worst --ports 8 --out hard.csv
  closfab worst --ports 8 --strategy first-fit --time 20s
  closfab worst --ports 4 --rates 0.4,0.6,1
  closfab worst --ports 4 --command 'python3 mine.py' --time 1m`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := a.readWorstFlags(cmd, &f); err != nil {
				return err
			}
			return a.worst(&f)
		},
	}
	cmd.Flags().IntVar(&f.Ports, "ports", 0, "the calls must fit `N` ports at each switch")
	cmd.Flags().IntVar(&f.Switches, "switches", 0, "use at most `R` switches a side (default twice the ports, and at least 64)")
	cmd.Flags().StringVar(&f.Strategy, "strategy", rearrange.Exact, "the sizing `strategy` to defeat; see closfab list")
	cmd.Flags().StringVar(&f.rates, "rates", "", "use only these `rates`, in links, as in 0.4,1/3,1")
	cmd.Flags().StringVar(&f.out, "out", "", "write the calls and their ports to this CSV `file`; - for standard output")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	f.commands = addCommandFlags(cmd, "defeat your own program, as in 'python3 mine.py'")
	cmd.Flags().DurationVar(&f.Time, "time", 0, "search for this long on every core, as in 20s; runs then need not repeat")
	cmd.Flags().Int64Var(&f.Steps, "steps", worst.DefaultSteps, "without --time, search for `N` steps")
	cmd.Flags().Uint64Var(&f.Seed, "seed", 1, "the `seed` of the search")
	return cmd
}

func (a *app) readWorstFlags(cmd *cobra.Command, f *worstFlags) error {
	own, sources, err := f.commands.strategies()
	switch {
	case err != nil:
		return err
	case !cmd.Flag("ports").Changed:
		return errors.New("worst needs --ports N, the ports at each switch")
	case len(own) > 1 || own != nil && cmd.Flag("strategy").Changed:
		return errors.New("worst takes one --strategy or one --command")
	case cmd.Flag("time").Changed && cmd.Flag("steps").Changed:
		return errors.New("worst takes --time or --steps, not both")
	case own != nil:
		f.Own = &own[0]
	}
	if cmd.Flag("rates").Changed {
		if f.Rates, err = parseRates(f.rates); err != nil {
			return fmt.Errorf("--rates %q: %w", f.rates, err)
		}
	}
	return errors.Join(checkPositive(cmd, "ports", "switches", "time", "steps", "timeout"), a.checkOutputs(sources, output{"--out", f.out}))
}

func parseRates(list string) (rates []*big.Rat, err error) {
	for text := range strings.SplitSeq(list, ",") {
		rate, err := callfile.ParseNumber(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		if !fabric.IsRate(rate) {
			return nil, fmt.Errorf("%s is not above 0 and at most 1; a rate is a share of a link, such as 0.25 or 100/400", strings.TrimSpace(text))
		}
		rates = append(rates, rate)
	}
	return rates, nil
}

func (a *app) worst(f *worstFlags) error {
	ctx, release := interruptible()
	defer release()
	bar := a.showProgress("searching", 500*time.Millisecond)
	f.Progress = func(middle int) {
		found := suggest.Plural(middle, "middle switch", "middle switches")
		bar.describe(fmt.Sprintf("%s so far on %s; Ctrl-C stops here", found, suggest.Plural(f.Ports, "port", "ports")))
	}
	found, err := halt.Promptly(ctx, func() (*worst.Case, error) { return worst.Search(ctx, f.Options) })
	bar.stop()
	if found == nil {
		return explainWorst(err)
	}
	if err != nil {
		a.warn("the strategy failed, so these are the worst calls until then")
	} else if ctx.Err() != nil {
		a.warn("interrupted, so these are the worst calls so far")
	}
	return errors.Join(a.writeWorst(f, found), explainWorst(err))
}

func (a *app) writeWorst(f *worstFlags, found *worst.Case) error {
	if !found.Minimal {
		a.warn("shrinking was cut short, so some of these calls may not be needed")
	}
	if found.Unsteady {
		a.warn("asked again, the program took another count for these calls; if it draws random numbers, seed them from CLOSFAB_SEED")
	}
	if err := a.write(f.out, func(w io.Writer) error {
		return callfile.WritePorts(w, found.Calls, found.IngressPort, found.EgressPort)
	}); err != nil {
		return err
	}
	said := summarizeWorst(found, f.Ports)
	if float64(said.MiddleUsed)+0.5 <= said.NgoVu && f.Ports > 1 && f.Switches != 1 && f.Rates == nil {
		a.warn("worse calls are known to exist; a longer --time may find some")
	}
	if f.json {
		return printJSON(a.summaryWriter(f.out), said)
	}
	printFacts(a.summaryWriter(f.out), said.facts())
	return nil
}

func explainWorst(err error) error {
	if goal, ok := errors.AsType[*rearrange.GoalError](err); ok {
		return fmt.Errorf("%s may overload links, and worst takes only sizing strategies", goal.Strategy)
	}
	if failure, ok := errors.AsType[*worst.FailureError](err); ok {
		return keepCalls(err, failure.Calls)
	}
	return err
}

// keepCalls saves the calls that a strategy failed on, which are a finding too.
func keepCalls(err error, calls *fabric.CallSet) error {
	file, saveErr := os.CreateTemp("", "closfab-failed-*.csv")
	if saveErr != nil || errors.Join(callfile.WriteCalls(file, calls), file.Close()) != nil {
		return err
	}
	return fmt.Errorf("%w\nThe calls that it failed on are in %s", err, file.Name())
}

type worstJSON struct {
	Strategy   string   `json:"strategy"`
	Ports      int      `json:"ports"`
	Switches   int      `json:"switches"`
	Calls      int      `json:"calls"`
	Rates      []string `json:"rates"`
	Load       float64  `json:"load"`
	MiddleUsed int      `json:"middle_used"`
	Optimal    bool     `json:"optimal"`
	LowerBound int      `json:"lower_bound"`
	UpperBound int      `json:"upper_bound"`
	Minimal    bool     `json:"minimal"`
	Tried      int64    `json:"tried"`
	NgoVu      float64  `json:"ngo_vu"`
	ChungRoss  int      `json:"chung_ross"`
	FeigeSingh int      `json:"feige_singh"`
}

func summarizeWorst(c *worst.Case, ports int) worstJSON {
	j := worstJSON{
		Strategy: c.Strategy, Ports: ports, Switches: max(c.Calls.Switches()), Calls: len(c.Calls.Calls), Load: c.Calls.InLinks(c.Calls.Load()),
		MiddleUsed: c.MiddleUsed, Optimal: c.Optimal(), LowerBound: c.LowerBound, UpperBound: c.UpperBound, Minimal: c.Minimal, Tried: c.Tried,
		NgoVu: fabric.NgoVu(ports), ChungRoss: fabric.ChungRoss(ports), FeigeSingh: fabric.FeigeSingh(int64(ports), 1),
	}
	var units []int64
	for _, call := range c.Calls.Calls {
		units = append(units, call.Rate)
	}
	slices.Sort(units)
	for _, rate := range slices.Compact(units) {
		j.Rates = append(j.Rates, fabric.FormatRate(big.NewRat(rate, c.Calls.Capacity)))
	}
	return j
}

func (j worstJSON) facts() (f summary.Facts) {
	const mostListed = 8
	rates, verdict := strings.Join(j.Rates, ", "), fmt.Sprintf(" (the optimum for these calls is from %d to %d)", j.LowerBound, j.UpperBound)
	if len(j.Rates) > mostListed {
		rates = fmt.Sprintf("%d different ones, from %s to %s", len(j.Rates), j.Rates[0], j.Rates[len(j.Rates)-1])
	}
	switch {
	case j.Optimal:
		verdict = " (optimal: no strategy needs fewer for these calls)"
	case j.LowerBound == j.UpperBound:
		verdict = fmt.Sprintf(" (the optimum for these calls is %d)", j.LowerBound)
	}
	f.Addf("strategy", "%s", j.Strategy)
	f.Addf("ports", "n = %d, on %s a side", j.Ports, suggest.Plural(j.Switches, "switch", "switches"))
	f.Addf("calls", "%d%s", j.Calls, map[bool]string{true: ", none of which can be dropped"}[j.Minimal])
	f.Addf("rates", "%s", rates)
	f.Addf("middle switches", "%d%s", j.MiddleUsed, verdict)
	f.Addf("5n/4", "%s, about what some calls need from n = 2 on (Ngo and Vu)", summary.Links(j.NgoVu))
	f.Addf("2n−1", "%d, conjectured to be enough for the best routing of any calls (Chung and Ross)", j.ChungRoss)
	f.Addf("⌈2.25n⌉", "%d, proved to be enough for that (Feige and Singh)", j.FeigeSingh)
	f.Addf("call sets tried", "%d", j.Tried)
	return f
}
