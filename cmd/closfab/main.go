// Closfab simulates Clos fabrics of two or three tiers that carry calls of different rates.
// Run "closfab help" for its commands.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/shell"
	"github.com/closfab/closfab/rearrange"
)

func main() { os.Exit(closfab(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// Exit statuses. A command that a signal stops exits with 128 + its number.
const (
	exitNo  = 1 // the answer is no
	exitBad = 2 // bad usage or input, or a file could not be read or written
)

// An exitError carries an exit status that its type alone would not give.
type exitError struct {
	status int
	error
}

func (e exitError) Unwrap() error { return e.error }

// An app is one invocation. Results go to stdout; progress and warnings to stderr.
type app struct {
	args   []string
	stdin  io.Reader
	stdout *checkedWriter
	stderr io.Writer
}

func closfab(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	a := &app{args, stdin, &checkedWriter{Writer: stdout}, stderr}
	defer func() {
		if fault := recover(); fault != nil {
			a.warnf("internal error: %v", fault)
			status = exitBad
		}
	}()
	err := a.root().Execute()
	if err == nil {
		err = a.stdout.err
	}
	if err == nil {
		return 0
	}
	a.warn(word(err))
	return statusOf(err)
}

func statusOf(err error) int {
	if exit, ok := errors.AsType[exitError](err); ok {
		return exit.status
	}
	if _, broken := errors.AsType[*rearrange.StrategyError](err); broken {
		return exitBad
	}
	_, notRouted := errors.AsType[*rearrange.NotRoutedError](err)
	_, overloaded := errors.AsType[*fabric.OverloadError](err)
	_, incomplete := errors.AsType[*experiments.IncompleteError](err)
	_, refused := errors.AsType[refusal](err)
	if refused || notRouted || overloaded || incomplete {
		return exitNo
	}
	return exitBad
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "closfab",
		Short: "Size, route and simulate Clos fabrics of two or three tiers that carry multirate calls",
		Example: `  closfab run bounds                        chart the strategies against the known bounds
  closfab route calls.csv --out routes.csv  route your own calls on the fewest middle switches
  closfab list                              strategies, patterns and shipped experiments`,
		SilenceUsage: true, SilenceErrors: true,
	}
	if slices.Contains(a.args, "--version") || slices.Contains(a.args, "-v") {
		root.Version = experiments.Version() // which may have to read the executable
	}
	root.Flags().BoolP("version", "v", false, "print the program's version")
	addCommands(root, "For planners, with calls and cables of their own:",
		a.routeCommand(), a.surviveCommand(), a.timeCommand(), a.verifyCommand(), a.compareCommand(), a.inspectCommand(), a.exportCommand())
	addCommands(root, "For students and researchers, who run experiments:",
		a.listCommand(), a.initCommand(), a.runCommand(), a.plotCommand(), a.generateCommand(), a.worstCommand(), a.decomposeCommand())
	addCommands(root, "For those who run them on many machines:", a.submitCommand(), a.mergeCommand())
	groupFlags(root)
	makeIntegersDecimal(root.Commands())
	root.SetFlagErrorFunc(explainFlagError)
	root.SetArgs(append([]string{}, a.args...))
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	return root
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		return suggest.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		wanted := map[string]string{"duration": "a time such as 500ms, 10s or 2m", "bool": "true or false"}[invalid.GetFlag().Value.Type()]
		if wanted == "" {
			wanted = "a whole number in range"
		}
		return fmt.Errorf("--%s %q is not %s", invalid.GetFlag().Name, invalid.GetValue(), wanted)
	}
	return err
}

// oneArgument is cobra.ExactArgs(1) with a message that shows the usage.
func oneArgument(cmd *cobra.Command, args []string) error {
	if len(args) == 1 {
		return nil
	}
	return fmt.Errorf("%s takes one %s, not %d; see closfab %[1]s --help", cmd.Name(), strings.Fields(cmd.Use)[1], len(args))
}

// command returns the one that is running, ready to paste.
func (a *app) command() string { return shell.Join(append([]string{"closfab"}, a.args...)...) }
