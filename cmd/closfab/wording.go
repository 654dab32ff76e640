package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/internal/shell"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/worst"
)

// word adds to a library's error the flags that would get round it.
func word(err error) string {
	text := err.Error()
	if e, ok := errors.AsType[*experiments.ConfigError](err); ok && e.Override != "" && text == e.Error() {
		return fmt.Sprintf("--set %s: %v", e.Override, e.Err)
	}
	if _, ok := errors.AsType[*experiments.InUseError](err); ok {
		return text + "; wait for that, or choose another folder with --out"
	}
	if e, ok := errors.AsType[*experiments.ConflictError](err); ok && e.OfVersion {
		return text + "; use --force to set the older trials aside"
	} else if ok {
		return text + ". Choose another folder with --out, or use --force to set those aside"
	}
	if _, ok := errors.AsType[*experiments.CommandError](err); ok {
		return text + "; if you trust it, add --allow-commands"
	}
	if e, ok := errors.AsType[*experiments.IncompleteError](err); ok && len(e.Shards) > 0 {
		return fmt.Sprintf("%s lacks %d of %d trials; run again with each of these for --shard: %s", e.Dir, e.Missing, e.Trials, shardFlags(e))
	}
	if e, ok := errors.AsType[*rearrange.GoalError](err); ok && e.Goal == rearrange.Congestion {
		return text + ", so it goes only with --middle M --overload"
	}
	return text
}

func shardFlags(e *experiments.IncompleteError) string {
	const mostListed = 20
	var flags []string
	for _, shard := range e.Shards[:min(len(e.Shards), mostListed)] {
		flags = append(flags, fmt.Sprintf("%d/%d", shard, e.Of))
	}
	if len(e.Shards) > mostListed {
		flags = append(flags, "and the rest of "+experiments.FormatShards(e.Shards))
	}
	return strings.Join(flags, " ")
}

// withGenerate adds to a strategy's failure the command that writes the trial's calls.
func withGenerate(err error, config string, sets []string) error {
	failed, ok := errors.AsType[*experiments.TrialError](err)
	if !ok {
		return err
	}
	if failure, ok := errors.AsType[*worst.FailureError](err); ok {
		return keepCalls(err, failure.Calls)
	}
	words, given := []string{"closfab", "generate", config}, ""
	for _, set := range sets {
		words = append(words, "--set", set)
	}
	if config == "-" {
		given = ", given the config on standard input"
	}
	words = append(words, "--trial", strconv.Itoa(failed.Trial), "--point", strconv.Itoa(failed.Point))
	return fmt.Errorf("%w\nThe finished trials are kept. This writes that trial's calls%s:\n  %s", err, given, shell.Join(words...))
}
