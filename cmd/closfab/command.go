package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/experiments/program"
	"github.com/closfab/closfab/rearrange"
)

// commandFlags name programs of the user's own, as strategies.
type commandFlags struct {
	lines   []string
	timeout time.Duration
}

func addCommandFlags(cmd *cobra.Command, usage string) *commandFlags {
	f := &commandFlags{}
	cmd.Flags().StringArrayVar(&f.lines, "command", nil, usage)
	cmd.Flags().DurationVar(&f.timeout, "timeout", program.DefaultTimeout, "stop a --command that has not answered by then")
	return f
}

// strategies also returns the programs' files, which no output may replace.
func (f *commandFlags) strategies() (list []rearrange.Strategy, sources []string, err error) {
	taken := slices.Concat(rearrange.Strategies(rearrange.Sizing), rearrange.Strategies(rearrange.Congestion))
	for _, line := range f.lines {
		p := program.Program{Timeout: f.timeout}
		var own []string
		if p.Command, err = program.Split(line); err == nil {
			own, err = p.Sources()
		}
		if err != nil {
			return nil, nil, fmt.Errorf("--command %q: %w", line, err)
		}
		// It goes by the name of its script, or else of its executable.
		file := filepath.Base(slices.Concat(own, p.Command)[0])
		if filepath.Base(p.Command[0]) != p.Command[0] && !strings.HasPrefix(filepath.Base(p.Command[0]), "python") {
			file = filepath.Base(p.Command[0])
		}
		stem := strings.TrimSuffix(file, filepath.Ext(file))
		p.Name = stem
		for n := 2; slices.ContainsFunc(taken, func(s rearrange.Strategy) bool { return s.Name == p.Name }); n++ {
			p.Name = fmt.Sprintf("%s-%d", stem, n)
		}
		list, taken, sources = append(list, p.Routing()), append(taken, p.Routing()), append(sources, own...)
	}
	return list, sources, nil
}
