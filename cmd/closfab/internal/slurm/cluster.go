package slurm

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/closfab/closfab/experiments/atomicfile"
)

// Queued holds the ids of a submission's jobs. Array is "" if only the merge was needed.
type Queued struct {
	Array   string `json:"array"`
	Merge   string `json:"merge"`
	Cluster string `json:"cluster"` // "" for the default one
}

func (j *Job) latestPath() string { return filepath.Join(j.LogDir(), "latest.json") }

func call(ctx context.Context, input, program string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, arguments...)
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr, cmd.Env = strings.NewReader(input), &complaint, environment(program)
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(complaint.String()))
	}
	return string(output), nil
}

func (q Queued) on(arguments ...string) []string {
	if q.Cluster != "" {
		arguments = append(arguments, "--clusters="+q.Cluster)
	}
	return arguments
}

var statePattern = regexp.MustCompile(`(?m)^state=(\w+)`)

// states returns those of a job's tasks that have not ended.
func (q Queued) states(ctx context.Context, id string) ([]string, error) {
	output, err := call(ctx, "", "squeue", q.on("--noheader", "--all", "--states=all", "--jobs="+id, "--format=state=%T")...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // it ended more than MinJobAge ago
		return nil, nil
	}
	ended := []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}
	var states []string
	for _, match := range statePattern.FindAllStringSubmatch(output, -1) {
		if !slices.Contains(ended, match[1]) {
			states = append(states, match[1])
		}
	}
	return states, err
}

var arraySizePattern = regexp.MustCompile(`MaxArraySize\s*=\s*(\d+)`)

// CheckCluster finds what would stop the submission, before anything is written.
func (j *Job) CheckCluster(ctx context.Context) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return fmt.Errorf("sbatch is not on the PATH, so there is no Slurm to submit to; on any machines that share the folder, use closfab run --shard I/%d for each I, and then closfab merge", j.Shards)
	}
	if err := j.checkArraySize(ctx); err != nil {
		return err
	}
	var earlier Queued
	if text, err := os.ReadFile(j.latestPath()); err == nil && json.Unmarshal(text, &earlier) == nil && earlier.Array != "" {
		states, err := earlier.states(ctx, earlier.Array)
		if err != nil {
			return fmt.Errorf("cannot tell whether array job %s is still at work on %s; if it is not, remove %s: %w", earlier.Array, j.Dir, j.latestPath(), err)
		}
		if slices.ContainsFunc(states, func(state string) bool { return state != "COMPLETING" }) {
			return fmt.Errorf("array job %s is still at work on %s; wait for it, or end it with scancel %[1]s", earlier.Array, j.Dir)
		}
	}
	return nil
}

// checkArraySize uses that the highest index is MaxArraySize − 1. Where scontrol
// will not tell, or the cluster is still to be chosen, sbatch does.
func (j *Job) checkArraySize(ctx context.Context) error {
	arguments, named := []string{"show", "config"}, j.namedClusters()
	if len(named) > 1 || slices.Contains(named, "all") {
		return nil
	} else if len(named) == 1 {
		arguments = slices.Insert(arguments, 0, "--clusters="+named[0])
	}
	config, _ := call(ctx, "", "scontrol", arguments...)
	if match := arraySizePattern.FindStringSubmatch(config); match != nil {
		if size, _ := strconv.Atoi(match[1]); j.Shards >= size {
			return fmt.Errorf("this cluster's MaxArraySize of %d allows at most %d shards", size, max(0, size-1))
		}
	}
	return nil
}

var jobIDPattern = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)

// Submit queues the jobs, with a copy of the program, since the original may be
// rebuilt or, under "go run", removed.
func (j *Job) Submit(ctx context.Context, version string) (q Queued, err error) {
	copied, err := j.copyProgram(version)
	defer func() {
		if copied && q == (Queued{}) { // no job needs it; the folders go only if they are empty
			_, _, _ = os.Remove(j.Program), os.Remove(filepath.Dir(j.Program)), os.Remove(j.LogDir())
		}
	}()
	if err != nil {
		return q, err
	}
	sbatch := func(s submission) (string, error) {
		output, err := call(ctx, s.script, "sbatch", s.arguments...)
		if err != nil {
			return "", err
		}
		match := jobIDPattern.FindStringSubmatch(output)
		if match == nil {
			return "", fmt.Errorf("sbatch printed no job id, but %q", output)
		}
		q.Cluster = cmp.Or(match[2], q.Cluster)
		return match[1], nil
	}
	if len(j.Unfinished) > 0 {
		if q.Array, err = sbatch(j.array()); err != nil {
			return q, err
		}
	}
	if q.Merge, err = sbatch(j.merge(q)); err != nil && q.Array == "" {
		return q, err
	} else if err != nil {
		err = fmt.Errorf("array job %s is queued, but not its merge, so run closfab merge when it ends: %w", q.Array, err)
	}
	text, jsonErr := json.Marshal(q)
	return q, errors.Join(err, jsonErr, atomicfile.WriteBytes(j.latestPath(), text))
}

func (j *Job) copyProgram(version string) (copied bool, err error) {
	original := j.Program
	j.Program = filepath.Join(j.LogDir(), version, "closfab")
	if info, err := os.Stat(j.Program); err == nil && info.Mode()&0o100 != 0 {
		return false, nil
	}
	content, err := os.ReadFile(original)
	if err := errors.Join(err, os.MkdirAll(filepath.Dir(j.Program), 0o777)); err != nil {
		return false, err
	}
	if err := atomicfile.WriteBytes(j.Program, content); err != nil {
		return true, err
	}
	return true, os.Chmod(j.Program, 0o755)
}

// ErrNoStatus says that the merge job ended without running to its end.
var ErrNoStatus = errors.New("the merge job was canceled or killed; run closfab merge, or submit again")

// Wait follows the merge job to its end, calling poll now and then, and returns
// its exit status and its output.
func (j *Job) Wait(ctx context.Context, q Queued, poll func()) (status int, output string, err error) {
	const (
		longestPause = 20 * time.Second // a shared controller should not be asked more often for long
		outage       = 10 * time.Minute // of the controller, that is sat out
		fileLag      = 5 * time.Second  // before a shared file system must show the status
	)
	record := filepath.Join(j.LogDir(), "merge-"+q.Merge)
	answered, gone := time.Now(), time.Time{}
	for pause := time.Second / 2; ; pause = min(pause+pause/10, longestPause) {
		poll()
		states, err := q.states(ctx, q.Merge)
		switch {
		case err != nil && time.Since(answered) > outage:
			return 0, "", err
		case err != nil:
		case len(states) > 0:
			answered, gone = time.Now(), time.Time{}
		default:
			_, _ = os.ReadDir(j.LogDir()) // which makes NFS look again
			text, _ := os.ReadFile(record + ".status")
			if status, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
				text, _ = os.ReadFile(record + ".txt")
				return status, string(text), nil
			}
			if gone.IsZero() {
				gone = time.Now()
			} else if time.Since(gone) > fileLag {
				return 0, "", ErrNoStatus
			}
		}
		select {
		case <-ctx.Done():
			return 0, "", ctx.Err()
		case <-time.After(pause):
		}
	}
}
