package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/closfab/closfab/rearrange"
)

func addSearchFlags(cmd *cobra.Command, opts *rearrange.Options) {
	cmd.Flags().DurationVar(&opts.Time, "time", 0, "search for this long on every core, as in 10s; runs then need not repeat")
	cmd.Flags().Int64Var(&opts.Steps, "steps", rearrange.DefaultSteps, "without --time, search for `N` steps")
	cmd.Flags().Uint64Var(&opts.Seed, "seed", 1, "the `seed` of the search and of ecmp")
}

func addSetFlag(cmd *cobra.Command) *[]string {
	return cmd.Flags().StringArray("set", nil, "override a key of the config, as `KEY=VALUE`; may be repeated")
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

// A decimal is an integer flag for which 010 is ten. pflag would read it as octal.
type decimal struct{ pflag.Value }

var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*(\d)`)

func (d decimal) Set(text string) error {
	return d.Value.Set(leadingZeros.ReplaceAllString(text, "$1$2"))
}

func makeIntegersDecimal(commands []*cobra.Command) {
	for _, cmd := range commands {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if strings.Contains(f.Value.Type(), "int") {
				f.Value = decimal{f.Value}
			}
		})
	}
}
