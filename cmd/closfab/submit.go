package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/cmd/closfab/internal/slurm"
	"github.com/closfab/closfab/experiments"
)

type submitFlags struct {
	experiments.Options
	shards      int
	wait, print bool
}

func (a *app) submitCommand() *cobra.Command {
	var f submitFlags
	cmd := &cobra.Command{
		Use:   "submit CONFIG --shards N [flags] [-- SBATCH-OPTIONS]",
		Short: "Run an experiment on a Slurm cluster, as a job array and a merge job",
		Long: `Run an experiment on a Slurm cluster, as a job array and a merge job.

The results folder must be on a file system that the nodes share. The jobs keep
their own copy of the config and of the program. Submitting again runs only the
unfinished shards.`,
		Example: "  closfab submit sweep.yaml --shards 50 --wait -- --partition=short --time=2:00:00 --cpus-per-task=4",
	}
	addFolderFlags(cmd, &f.Options)
	sets := addSetFlag(cmd)
	cmd.Flags().IntVar(&f.shards, "shards", 0, "divide the trials among `N` array tasks")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "follow progress, and exit with the merge's status")
	cmd.Flags().BoolVar(&f.print, "print", false, "only print the scripts")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var sbatchOptions []string
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args, sbatchOptions = args[:dash], args[dash:]
		}
		if err := oneArgument(cmd, args); err != nil {
			return err
		}
		if f.shards < 1 || f.shards > experiments.MaxShards {
			return fmt.Errorf("submit needs --shards N, from 1 to %d", experiments.MaxShards)
		}
		e, err := a.loadExperiment(args[0], *sets)
		if err != nil {
			return err
		}
		return a.submit(e, &f, sbatchOptions)
	}
	return cmd
}

func (a *app) submit(e *experiments.Experiment, f *submitFlags, sbatchOptions []string) error {
	dir, dirErr := filepath.Abs(cmp.Or(f.Dir, e.Dir()))
	program, programErr := os.Executable()
	job := &slurm.Job{Name: e.Name(), Dir: dir, Program: program, Config: e.YAML(), Shards: f.shards, Options: sbatchOptions, AllowCommands: f.AllowCommands}
	if err := errors.Join(dirErr, programErr, job.CheckOptions()); err != nil {
		return err
	}
	f.Notify = a.warn
	if f.print {
		status, err := e.Status(f.Options, f.shards)
		if err == nil {
			job.Unfinished = status.Unfinished
			printf(a.stdout, "%s", job.Listing())
		}
		return err
	}

	ctx, release := interruptible()
	defer release()
	if err := job.CheckCluster(ctx); err != nil {
		return err
	}
	var queued slurm.Queued
	var partly error
	_, err := e.DivideFor(f.Options, f.shards, func(status *experiments.Status) (err error) {
		job.Unfinished = status.Unfinished
		if queued, err = job.Submit(ctx, experiments.Version()); queued != (slurm.Queued{}) {
			partly, err = err, nil // what is queued needs the folder
		}
		return err
	})
	if err := cmp.Or(err, partly); err != nil {
		return err
	}
	if queued.Array == "" {
		printf(a.stdout, "Every shard is done already.\n")
	} else {
		printf(a.stdout, "Submitted array job %s: shards %s of %d\n", queued.Array, experiments.FormatShards(job.Unfinished), f.shards)
	}
	printf(a.stdout, "Submitted merge job %s\nLogs go to %s\n", queued.Merge, job.LogDir())
	if !f.wait {
		return nil
	}
	return a.waitFor(ctx, job, queued)
}

func (a *app) waitFor(ctx context.Context, job *slurm.Job, queued slurm.Queued) error {
	bar := a.showProgress(job.Name, 100*time.Millisecond)
	status, log, err := job.Wait(ctx, queued, func() {
		if s, err := experiments.Inspect(job.Dir); err == nil {
			bar.set(s.Trials-s.Left, s.Trials)
		}
	})
	bar.stop()
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("%w; the jobs go on", context.Cause(ctx))
	case errors.Is(err, slurm.ErrNoStatus):
		return exitError{exitNo, err}
	case err != nil:
		return err
	case status != 0:
		printf(a.stderr, "%s", log)
		return exitError{status, fmt.Errorf("merge job %s failed; see the logs in %s, and submit again to run what is missing", queued.Merge, job.LogDir())}
	}
	printf(a.stdout, "\n%s", log)
	return nil
}
