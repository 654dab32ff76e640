//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// testCluster points Slurm's commands at the cluster that .ci/slurm starts. It
// never falls back on SLURM_CONF, which may be a real one's.
func testCluster(t *testing.T) {
	conf := os.Getenv("CLOSFAB_TEST_SLURM_CONF")
	if conf == "" || testing.Short() {
		t.Skip("no test cluster is set up")
	}
	t.Setenv("SLURM_CONF", conf)
}

func slurmCommand(t *testing.T, words ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v: %s", words, err, output)
	}
	return strings.TrimSpace(string(output))
}

// submitAndWait starts submit --wait. It returns the jobs' ids, and what waits for its status and output.
func submitAndWait(t *testing.T, args ...string) (array, merge string, wait func() (int, string)) {
	t.Helper()
	stdout, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	submit := exec.CommandContext(t.Context(), "closfab", append([]string{"submit", "--wait"}, args...)...)
	submit.Stdout, submit.Stderr = stdout, &stderr
	if err := submit.Start(); err != nil {
		t.Fatal(err)
	}
	var ids []string
	eventually(t, "the jobs are submitted", func() bool {
		ids = regexp.MustCompile(`array job (\d+).*\n.*merge job (\d+)\n`).FindStringSubmatch(content(t, stdout.Name()))
		return ids != nil
	})
	return ids[1], ids[2], func() (int, string) {
		status := exitStatus(submit.Wait())
		_ = stdout.Close()
		return status, content(t, stdout.Name()) + stderr.String()
	}
}

func TestSlurmCanceledTaskAndSecondSubmission(t *testing.T) {
	testCluster(t)
	dir := filepath.Join(t.TempDir(), `it's "100%j" of $HOME`)
	config := save(t, filepath.Join(t.TempDir(), "my sweep.yaml"), longSweep)

	array, merge, wait := submitAndWait(t, config, "--shards", "3", "--out", dir, "--", "--hold")
	if output, err := exec.CommandContext(t.Context(), "closfab", "submit", config, "--shards", "3", "--out", dir).CombinedOutput(); !strings.Contains(string(output), "still at work") {
		t.Errorf("beside a queued array: %v: %s", err, output)
	}
	save(t, config, "kind: edited after submitting")
	slurmCommand(t, "scancel", array+"_2")
	slurmCommand(t, "scontrol", "release", array+"_1,"+array+"_3,"+merge)
	if status, output := wait(); status != exitNo || !strings.Contains(output, "--shard: 2/3\n") {
		t.Fatalf("with a task canceled: status %d: %s", status, output)
	}
	if log := content(t, dir, "slurm", "shard-"+array+"_3.log"); !strings.Contains(log, "Shard 3/3 is done") {
		t.Errorf("the log has %q", log)
	}

	save(t, config, longSweep)
	_, _, wait = submitAndWait(t, config, "--shards", "3", "--out", dir, "--", "--cpus-per-task=2")
	if status, output := wait(); status != 0 || !strings.Contains(output, "shards 2 of 3") {
		t.Fatalf("the second submission: status %d: %s", status, output)
	}
	sameTables(t, dir, config)
}

func TestSlurmIgnoresTheUsersDefaults(t *testing.T) {
	testCluster(t)
	dir, config := filepath.Join(t.TempDir(), "results"), save(t, filepath.Join(t.TempDir(), "sweep.yaml"), longSweep)
	status, _, stderr := attempt("submit", config, "--shards", "2", "--out", dir, "--", "--partition=none")
	if _, err := os.Stat(dir); status != exitBad || err == nil {
		t.Errorf("a refused submission exited %d, and %v about its folder: %s", status, err, stderr)
	}
	for name, value := range map[string]string{"SQUEUE_PARTITION": "other", "SQUEUE_NAMES": "other", "SBATCH_ARRAY_INX": "5-6", "SBATCH_WAIT": "1"} {
		t.Setenv(name, value)
	}
	array, merge, wait := submitAndWait(t, config, "--shards", "2", "--out", dir, "--", "--quiet", "--hold")
	if _, _, stderr := attempt("submit", config, "--shards", "2", "--out", dir); !strings.Contains(stderr, "still at work") {
		t.Errorf("beside a queued array: %s", stderr)
	}
	slurmCommand(t, "scontrol", "release", array+","+merge)
	if status, output := wait(); status != 0 {
		t.Errorf("status %d: %s", status, output)
	}
}

func TestSlurmRunsAUsersProgram(t *testing.T) {
	testCluster(t)
	dir, config := t.TempDir(), filepath.Join("..", "..", "configs", "examples", "sizing.yaml")
	_, _, wait := submitAndWait(t, config, "--shards", "2", "--out", dir, "--allow-commands", "--set", "fabric.ports=2")
	if status, output := wait(); status != 0 || !strings.Contains(content(t, dir, "summary.csv"), ",busiest,") {
		t.Errorf("status %d: %s", status, output)
	}
}

func TestSlurmRequeueAndCanceledMerge(t *testing.T) {
	testCluster(t)
	dir, config := filepath.Join(t.TempDir(), `back\slash %j`), save(t, filepath.Join(t.TempDir(), "sweep.yaml"), longSweep)
	array, merge, wait := submitAndWait(t, config, "--shards", "1", "--out", dir, "--set", "trials=100000")
	eventually(t, "a trial is recorded", func() bool { return recorded(dir) > 0 })

	// Requeueing signals a task as the time limit does.
	slurmCommand(t, "scontrol", "requeue", array+"_1")
	eventually(t, "the task is pending again", func() bool { return slurmCommand(t, "squeue", "-h", "-o%T", "-j", array) == "PENDING" })
	if log := content(t, dir, "slurm", "shard.log"); !strings.Contains(log, "finished trials are kept") {
		t.Errorf("the log has %q", log)
	}
	before := recorded(dir)
	slurmCommand(t, "scontrol", "update", "JobId="+array+"_1", "StartTime=now+2") // within the same second, slurmd would refuse its credential
	eventually(t, "the task goes on", func() bool { return recorded(dir) > before })

	slurmCommand(t, "scancel", merge)
	slurmCommand(t, "scancel", array)
	if status, output := wait(); status != exitNo || !strings.Contains(output, "merge job was canceled") {
		t.Errorf("status %d: %s", status, output)
	}
}
