package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/balance"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the strategies, patterns, rate mixes and shipped experiments",
		Example: "  closfab list",
		Args:    cobra.NoArgs,
		Run:     func(*cobra.Command, []string) { a.list() },
	}
}

func (a *app) list() {
	section := func(heading string) { printf(a.stdout, "\n%s\n", heading) }
	item := func(name, summary string) { printf(a.stdout, "  %-25s%s\n", name, summary) }
	printf(a.stdout, "Shipped experiments (closfab run NAME, closfab init NAME)\n")
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		comment, _, _ := strings.Cut(string(text), "\n")
		item(name, strings.Trim(comment, "# \r"))
	}
	section("Sizing strategies (route --strategy)")
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		item(s.Name, s.Summary)
	}
	section("Congestion strategies (route --overload --strategy)")
	for _, s := range rearrange.Strategies(rearrange.Congestion) {
		item(s.Name, s.Summary)
	}
	section("Blocking strategies")
	for _, s := range online.Strategies() {
		item(s.Name, s.Summary)
	}
	printf(a.stdout, "  Any sizing strategy: first-fit, and when nothing fits, color all calls afresh\n")
	section("Timing strategies (time --strategy)")
	item(timing.ECMP, "one path at random for each queue pair of a connection")
	item(timing.DModK, "the path that the destination's number picks")
	item(timing.Spray, "every working path, in equal shares at each switch")
	item(timing.Best, "paths planned among the connections that are busy together")
	section("Decomposition strategies")
	item(strings.Join(balance.BoundNames(), ", "), "the bounds of decompose --bound")
	item("random", "each edge to a part at random, for comparison")
	section("Patterns (traffic.pattern)")
	for _, p := range experiments.Patterns() {
		item(p.Name, p.Summary)
	}
	section("Collectives (traffic.jobs)")
	printf(a.stdout, "  %s\n", strings.Join(traffic.CollectiveNames(), ", "))
	section("Rate mixes (traffic.rates)")
	for _, mix := range traffic.ReadyMixes() {
		item(mix.Name, mix.Summary)
	}
}
