// Package slurm runs an experiment's shards as a Slurm job array, followed by a job that merges them. It relies on
// these facts from the manual of Slurm 22.05:
//
//   - "afterany" on an array is met when all its tasks have ended, however they did.
//   - At the time limit, SIGKILL follows SIGTERM after KillWait, or 30 s by default.
//   - SLURM_CPUS_PER_TASK is set only with --cpus-per-task, so tasks fall back on SLURM_CPUS_ON_NODE.
//   - An ended job is forgotten after MinJobAge, so the merge job writes its exit status to a file.
package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/internal/shell"
)

// A Job is one submission of an experiment.
type Job struct {
	Name          string
	Dir, Program  string // absolute
	Config        string // resolved YAML
	Shards        int
	Unfinished    []int
	Options       []string // the user's, for sbatch
	AllowCommands bool
}

// LogDir returns the folder of the jobs' logs.
func (j *Job) LogDir() string { return filepath.Join(j.Dir, "slurm") }

var oddInName = regexp.MustCompile(`[^A-Za-z0-9_.-]`)

// header holds the options that the user's may override.
func (j *Job) header(role string) string {
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=closfab-%s%s
#SBATCH --open-mode=append
#SBATCH --requeue
`, oddInName.ReplaceAllString(j.Name, "_"), role)
}

// arrayScript carries the config inside it. Slurm copies a script when it is
// submitted, so later edits cannot reach it. With exec, the SIGTERM at the time
// limit reaches closfab itself. SLURM_CPUS_PER_TASK is set only when asked for.
func (j *Job) arrayScript() string {
	run := []string{j.Program, "run", "-", "--out", j.Dir}
	if j.AllowCommands {
		run = append(run, "--allow-commands")
	}
	return j.header("") + fmt.Sprintf(`#SBATCH --array=%s
exec %s \
  --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" <<'END_OF_CONFIG'
%sEND_OF_CONFIG
`, experiments.FormatShards(j.Unfinished), shell.Join(run...), j.Shards, j.Config)
}

// mergeScript leaves its status in a file, since Slurm soon forgets a finished
// job and not every cluster has accounting.
func (j *Job) mergeScript() string {
	return j.header("-merge") + fmt.Sprintf(`record=%s/merge-"$SLURM_JOB_ID"
%s >"$record.txt" 2>&1
status=$?
cat "$record.txt"
echo "$status" >"$record.status"
exit "$status"
`, shell.Join(j.LogDir()), shell.Join(j.Program, "merge", j.Dir))
}

// A submission is a script and sbatch's arguments, of which the later win.
type submission struct {
	script    string
	arguments []string
}

func (j *Job) array() submission {
	return submission{j.arrayScript(), slices.Concat([]string{j.output("shard", "-%A_%a")}, j.Options, []string{"--parsable"})}
}

// merge depends on afterany, so that it also runs, and names what is missing,
// when a task has failed.
func (j *Job) merge(q Queued) submission {
	arguments := slices.Concat([]string{j.output("merge", "-%j")}, j.Options, []string{"--parsable"})
	if q.Array != "" {
		arguments = q.on(append(arguments, "--dependency=afterany:"+q.Array)...) // a dependency does not cross clusters
	}
	return submission{j.mergeScript(), arguments}
}

// output names a log. Slurm expands % anywhere in its path, unless the path
// holds a backslash; then it expands nothing, and the tasks share a log.
func (j *Job) output(name, ids string) string {
	if strings.Contains(j.LogDir(), `\`) {
		return "--output=" + strings.ReplaceAll(j.LogDir(), `\`, `\\`) + "/" + name + ".log"
	}
	return "--output=" + strings.ReplaceAll(j.LogDir(), "%", "%%") + "/" + name + ids + ".log"
}

// Listing returns the scripts, each followed by how it is submitted.
func (j *Job) Listing() string {
	show := func(s submission) string {
		command := shell.Join("mkdir", "-p", j.LogDir()) + " && " + shell.Join(append([]string{"sbatch"}, s.arguments...)...)
		return s.script + "# Submitted with: " + strings.ReplaceAll(command, "\n", "\n# ") + "\n"
	}
	if len(j.Unfinished) == 0 {
		return show(j.merge(Queued{}))
	}
	return show(j.array()) + "\n" + show(j.merge(Queued{Array: "ARRAY_JOB_ID"}))
}
