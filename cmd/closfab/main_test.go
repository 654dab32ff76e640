package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"

	"github.com/closfab/closfab/internal/summary"
)

var update = flag.Bool("update", false, "rewrite the golden output in testdata")

// TestMain also puts a closfab command on the PATH, which is this test binary.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"closfab": main}) }

// TestScripts runs the golden tests. In them, "exits N ARGS" runs closfab and checks its exact status.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", UpdateScripts: *update,
		Condition: func(name string) (bool, error) {
			if name != "long" {
				return false, errors.New("unknown condition " + name)
			}
			return isLong(), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := strconv.Itoa(exitStatus(ts.Exec("closfab", args[1:]...))); got != args[0] {
					ts.Fatalf("exit status %s, want %s", got, args[0])
				}
			},
		},
	})
}

// isLong asks for the runs that take too long for every day. .ci/run sets it.
func isLong() bool { return os.Getenv("CLOSFAB_TEST_LONG") == "1" }

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// succeed runs closfab in this process, and returns its standard output.
func succeed(t testing.TB, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := closfab(args, nil, &stdout, &stderr); status != 0 {
		t.Fatalf("closfab %q exited %d: %s", args, status, &stderr)
	}
	return stdout.String()
}

func content(t testing.TB, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func save(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	}
}

// reference returns a path among the reference material, and skips without it.
func reference(t testing.TB, names ...string) string {
	t.Helper()
	path := filepath.Join(append([]string{"..", "..", "..", "shared"}, names...)...)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the reference material is absent")
	}
	return path
}

func TestRealTrafficPassesTheIndependentChecker(t *testing.T) {
	need(t, "python3")
	if !isLong() {
		t.Skip("needs CLOSFAB_TEST_LONG=1")
	}
	for _, name := range []string{"meta-pods.csv", "geant.csv", "facebook-racks.csv"} {
		for _, strategy := range []string{"best", "feige-singh"} {
			calls, routes := reference(t, "data", "calls", name), filepath.Join(t.TempDir(), "routes.csv")
			var ours, theirs summary.Verdict
			oursErr := json.Unmarshal([]byte(succeed(t, "route", calls, "--strategy", strategy, "--out", routes, "--json")), &ours)
			output, err := exec.CommandContext(t.Context(), "python3", reference(t, "tools", "check_routes.py"), calls, routes).Output()
			if err := errors.Join(oursErr, err, json.Unmarshal(output, &theirs)); err != nil || ours != theirs {
				t.Errorf("%s by %s: %+v, but the checker has %+v, %v", name, strategy, ours, theirs, err)
			}
		}
	}
}

// Every flag and every command must be in the manual.
func TestManualCoversTheCommands(t *testing.T) {
	manual := content(t, "..", "..", "docs", "commands.md") + content(t, "..", "..", "docs", "input.md") + content(t, "..", "..", "docs", "fabrics.md") +
		content(t, "..", "..", "docs", "rerouting.md") + content(t, "..", "..", "docs", "figures.md") + content(t, "..", "..", "docs", "worst.md") +
		content(t, "..", "..", "docs", "slurm.md") + content(t, "..", "..", "docs", "survive.md")
	for _, cmd := range (&app{stdout: &checkedWriter{}}).root().Commands() {
		if !strings.Contains(manual, "closfab "+cmd.Name()) || cmd.Example == "" {
			t.Errorf("%s lacks a place in the manual, or an example", cmd.Name())
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(manual, "--"+f.Name) {
				t.Errorf("%s --%s is not in the manual", cmd.Name(), f.Name)
			}
		})
	}
}

func TestSubmitWithoutSlurm(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	var stderr bytes.Buffer
	dir := filepath.Join(t.TempDir(), "results")
	status := closfab([]string{"submit", "bounds", "--shards", "2", "--out", dir}, nil, io.Discard, &stderr)
	if _, err := os.Stat(dir); status != exitBad || !strings.Contains(stderr.String(), "--shard I/2") || err == nil {
		t.Errorf("status %d, and %v about its folder: %s", status, err, &stderr)
	}
}

func TestShippedPrograms(t *testing.T) {
	need(t, "python3")
	for config, sets := range map[string][]string{
		"sizing.yaml":   {"--set", "fabric.ports=4"},
		"blocking.yaml": {"--set", "arrivals=500"},
	} {
		if config == "blocking.yaml" && !isLong() { // each point starts Python again
			sets = append(sets, "--set", "fabric.middle=3")
		}
		dir, path := t.TempDir(), filepath.Join("..", "..", "configs", "examples", config)
		args := []string{"run", path, "--allow-commands", "--out", dir, "--set", "trials=2", "--set", "charts.format=svg"}
		succeed(t, append(args, sets...)...)
		if summary := content(t, dir, "summary.csv"); !strings.Contains(summary, ",busiest,") && !strings.Contains(summary, ",snug,") {
			t.Error(summary)
		}
	}
}

func TestTheWorkedExampleIsTrue(t *testing.T) {
	calls := filepath.Join("..", "..", "configs", "examples", "steps.csv")
	routes := succeed(t, "route", calls, "--strategy", "feige-singh", "--explain", "--out", "-")
	if !strings.Contains(content(t, "..", "..", "docs", "algorithms.md"), "--out -\n"+routes+"```") || strings.Count(routes, ",4\n") != 2 || !regexp.MustCompile(`(?s)0.1,\d,4\n.*0.1,\d,4\n`).MatchString(routes) {
		t.Errorf("the manual has other routes than\n%s", routes)
	}
	if summary := succeed(t, "route", calls, "--strategy", "feige-singh", "--explain", "--json"); !strings.Contains(summary, `"palette":3,"f_size":5,"step_4_calls":2`) {
		t.Error(summary)
	}
}
