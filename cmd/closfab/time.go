package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

type timeFlags struct {
	timing.Options
	hosts                callFlags
	cables               *cableFlags
	commands             *commandFlags
	middle               int
	latency, out, report string
	json                 bool
}

type timeJSON struct {
	Strategy   string  `json:"strategy"`
	QueuePairs int     `json:"queue_pairs"`
	Flows      int     `json:"flows"`
	Finish     float64 `json:"finish"`
	Ideal      float64 `json:"ideal"`
	Slowdown   float64 `json:"slowdown"`
}

func (a *app) timeCommand() *cobra.Command {
	var f timeFlags
	cmd := &cobra.Command{
		Use:   "time FLOWS",
		Short: "Find how long flows take under ECMP, spraying or planned paths",
		Long: `Find how long flows take under ECMP, spraying or planned paths.

FLOWS is an htsim connection matrix, or a table of src,dst,bytes with any of id,
start in seconds, and after: the ids that must finish first. Flows share each
cable max-min fairly. There are no queues and no congestion control.`,
		Example: `  closfab time flows.csv --ports 32 --middle 16 --capacity 400G --strategy ecmp --queue-pairs 4
  closfab time ring.cm --ports 4 --pod 4 --middle 4 --top 4 --capacity 100G --latency 1us
  closfab time flows.csv --links cables.csv --fail-link leaf1,spine4 --out timed.csv --report timed.html`,
		Args: oneArgument,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Strategy, "strategy", timing.Best, "the `strategy`: ecmp, d-mod-k, spray, best, or a congestion strategy to plan with")
	flags.IntVar(&f.QueuePairs, "queue-pairs", 1, "cut each flow into `Q` equal parts, each routed alone")
	flags.StringVar(&f.latency, "latency", "", "the `time` that each cable takes to cross, such as 1us")
	flags.IntVar(&f.middle, "middle", 0, "the fabric has `M` middle switches")
	flags.IntVar(&f.hosts.Ports, "ports", 0, "host h hangs from edge switch h ÷ `N`, rounded down")
	flags.StringVar(&f.hosts.Capacity, "capacity", "", "the `speed` of every cable, such as 400G")
	flags.StringVar(&f.hosts.Unit, "unit", "", "the `unit` of capacities that have none, such as Gbps")
	flags.StringVar(&f.hosts.StartUnit, "start-unit", "", "the `unit` of the starts in an htsim file: ps, the default, or us")
	flags.Uint64Var(&f.Seed, "seed", 1, "the `seed` of the search and of ecmp")
	flags.StringVar(&f.out, "out", "", "write the flows with their paths and times to this CSV `file`; - for standard output")
	flags.StringVar(&f.report, "report", "", "write an HTML page with a timeline to this `file`")
	flags.BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	f.commands = addCommandFlags(cmd, "plan the paths with your own program, as in 'python3 mine.py'")
	f.cables = addCableFlags(cmd)
	f.hosts.addTableFlags(cmd, "src, dst and bytes")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		sources, err := f.choosePlanner(cmd)
		if err != nil {
			return err
		}
		outputs := a.checkOutputs(f.cables.inputs(append(sources, args[0])...), output{"--out", f.out}, output{"--report", f.report})
		if err := errors.Join(checkPositive(cmd, "middle", "ports", "queue-pairs", "timeout"), f.cables.check(args[0], &f.hosts), outputs); err != nil {
			return err
		}
		return a.timeFlows(args[0], &f)
	}
	return cmd
}

// choosePlanner returns the files of a user's program.
func (f *timeFlags) choosePlanner(cmd *cobra.Command) ([]string, error) {
	own, sources, err := f.commands.strategies()
	switch {
	case err != nil:
		return nil, err
	case len(own) > 1 || own != nil && cmd.Flag("strategy").Changed:
		return nil, errors.New("time takes one --strategy or one --command")
	case own != nil:
		f.Planner = &own[0]
		return sources, nil
	}
	names := timing.Strategies()
	if slices.Contains(names, f.Strategy) {
		return nil, nil
	}
	for _, s := range rearrange.Strategies(rearrange.Congestion) {
		if s.Name == f.Strategy {
			f.Strategy, f.Planner = timing.Best, &s
			return nil, nil
		}
		if !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	return nil, suggest.Unknown("strategy", f.Strategy, names)
}

func (a *app) readFlowSite(path string, f *timeFlags) (*site.FlowSite, error) {
	c := f.cables
	if _, err := callfile.ParseBytes("1" + f.hosts.Unit); err == nil && f.hosts.Unit != "" {
		return nil, fmt.Errorf("--unit is for capacities, as in Gbps; for sizes in %s, give the flows a column named unit", f.hosts.Unit)
	}
	if c.links != "" && f.middle > 0 {
		return nil, errors.New("--links is used whole; take switches out with --fail-middle, in place of --middle")
	}
	opts := site.Options{Calls: f.hosts.Options, Links: c.layout, Middle: f.middle, Parallel: c.parallel, Pod: c.pod, Top: c.top, Note: a.warn}
	opts.Links.Spell = asLinksFlag
	s, err := site.ReadFlows(site.Files{Calls: path, Links: c.links, Open: a.open}, opts)
	if err != nil {
		return nil, adviseOnFabric(err, c.links != "")
	}
	if f.latency != "" {
		seconds, err := callfile.ParseSeconds(f.latency)
		if err == nil && seconds >= 1 && !strings.HasSuffix(f.latency, "s") {
			err = fmt.Errorf("%s needs its unit, as in %[1]sus", f.latency)
		}
		if err != nil {
			return nil, fmt.Errorf("--latency %w", err)
		}
		s.SetLatency(seconds)
	}
	return s, c.fail(s)
}

func adviseOnFabric(err error, hasLinks bool) error {
	switch {
	case errors.Is(err, site.ErrNeedsPorts):
		return fmt.Errorf("%w, so give --ports N, or --links with the hosts' cables", err)
	case errors.Is(err, site.ErrHasHosts):
		return fmt.Errorf("%w, so leave --ports out", err)
	case errors.Is(err, site.ErrNeedsMiddle):
		return fmt.Errorf("%w, so give --middle M or --links FILE", err)
	case errors.Is(err, site.ErrNeedsTop):
		return fmt.Errorf("%w, so give --top T", err)
	case errors.Is(err, site.ErrNeedsSpeed) && hasLinks:
		return fmt.Errorf("%w, so give --unit Gbps for bare capacities, or --capacity 400G if there are none", err)
	case errors.Is(err, site.ErrNeedsSpeed):
		return fmt.Errorf("%w, so give --capacity, as in 400G", err)
	}
	return err
}

func (a *app) timeFlows(path string, f *timeFlags) error {
	s, err := a.readFlowSite(path, f)
	if err != nil {
		return err
	}
	result, err := runTimed(s, f.Options)
	if err != nil {
		return err
	}
	page := experiments.TimeReport{Title: "Times of " + filepath.Base(path), Strategy: f.Strategy, Result: result}
	if f.Planner != nil {
		page.Strategy = f.Planner.Name
	}
	page.Facts, page.Command = f.facts(&page, s.Fabric()), a.command()
	if err := a.write(f.out, func(w io.Writer) error { return s.WriteTimes(w, result) }); err != nil {
		return err
	}
	if err := a.write(f.report, page.Write); err != nil {
		return err
	}
	w := a.summaryWriter(f.out, f.report)
	if f.json {
		return printJSON(w, timeJSON{page.Strategy, f.QueuePairs, result.Flows, result.Finish, result.Ideal, result.Slowdown()})
	}
	printFacts(w, page.Facts)
	return nil
}

func runTimed(s *site.FlowSite, opts timing.Options) (result *timing.Result, err error) {
	ctx, release := interruptible() // so that a user's program is stopped too
	defer release()
	result, err = halt.Promptly(ctx, func() (*timing.Result, error) {
		simulation, err := s.Simulation(ctx)
		if err != nil {
			return nil, err
		}
		return simulation.Run(ctx, opts)
	})
	if _, noPath := errors.AsType[*timing.NoPathError](err); noPath {
		return nil, refusal{err}
	}
	return result, cmp.Or(context.Cause(ctx), err)
}

func (f *timeFlags) facts(page *experiments.TimeReport, on timing.Fabric) (list summary.Facts) {
	r, strategy := page.Result, page.Strategy
	if f.QueuePairs > 1 && strategy != timing.Spray && strategy != timing.DModK {
		strategy += fmt.Sprintf(", with %d queue pairs", f.QueuePairs)
	}
	if page.Strategy == timing.ECMP {
		strategy += fmt.Sprintf(" (one draw, of --seed %d)", f.Seed)
	}
	list.Addf("flows", "%d", r.Flows)
	list.Addf("fabric", "%s", summary.NewSite(nil, on.Topology, nil, summary.Open{}).Describe(f.cables.links == ""))
	list.Addf("strategy", "%s", strategy)
	list.Addf("finish", "%s", experiments.FormatSeconds(r.Finish))
	list.Addf("ideal", "%s, on one switch that never blocks", experiments.FormatSeconds(r.Ideal))
	if slowdown := r.Slowdown(); slowdown < 0.9995 {
		list.Addf("slowdown", "%.3f; it can be below 1, since a flow that the fabric slows leaves more of its host's cable to others", slowdown)
	} else {
		list.Addf("slowdown", "%.3f", slowdown)
	}
	var worst timing.Holdup
	for _, phase := range r.Phases {
		if phase.Holdups != nil && phase.Holdups[0].Seconds > worst.Seconds {
			worst = phase.Holdups[0]
		}
	}
	if worst.Seconds > 0 {
		list.Addf("held up by", "%s", worst)
	}
	return list
}
