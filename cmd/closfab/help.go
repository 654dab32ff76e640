package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCommands lists commands under a heading, in the order given.
func addCommands(root *cobra.Command, heading string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: heading, Title: heading})
	for _, cmd := range commands {
		cmd.GroupID = heading
		root.AddCommand(cmd)
	}
}

// flagGroups are for the commands that read calls, and have many flags. A flag that none lists goes under "Other".
var flagGroups = []struct{ heading, flags string }{
	{"The question", "shares bound edges middle overload routing strategy queue-pairs latency command timeout"},
	{"The fabric", "links tiers pod top parallel fill fail-switch fail-middle fail-link"},
	{"Starting from an older routing", "from plan max-moves id"},
	{"Output", "out report json explain"},
	{"The search", "time steps seed"},
	{"Other", ""},
	{"Turning demands into calls", "capacity unit load split piece folded general ports snapshot start-unit"},
	{"Reading the links file, where closfab asks", "links-columns links-status links-sheet links-header links-delimiter links-decimal"},
	{"Reading the calls, where closfab asks", "format sheet delimiter header columns labels totals decimal snapshot-column"},
}

func groupedFlags(flags *pflag.FlagSet) string {
	if flags.Lookup("links-columns") == nil && flags.Lookup("columns") == nil {
		return "Flags:\n" + flags.FlagUsages()
	}
	var listed, sections []string
	for _, group := range flagGroups {
		listed = append(listed, strings.Fields(group.flags)...)
	}
	for _, group := range flagGroups {
		members := pflag.NewFlagSet(group.heading, pflag.ContinueOnError)
		members.SortFlags = false
		for name := range strings.FieldsSeq(group.flags) {
			if f := flags.Lookup(name); f != nil {
				members.AddFlag(f)
			}
		}
		flags.VisitAll(func(f *pflag.Flag) {
			if group.flags == "" && !slices.Contains(listed, f.Name) {
				members.AddFlag(f)
			}
		})
		if members.HasFlags() {
			if members.Lookup("capacity") != nil && flags.Lookup("queue-pairs") != nil {
				group.heading = "Hosts and speeds"
			}
			sections = append(sections, group.heading+":\n"+members.FlagUsages())
		}
	}
	return strings.Join(sections, "\n")
}

func init() {
	cobra.EnableCommandSorting = false
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
}

// groupFlags puts the groups in the place of cobra's one list.
func groupFlags(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "Flags:\n{{.LocalFlags.FlagUsages", "{{groupedFlags .LocalFlags", 1))
}
