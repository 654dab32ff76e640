//go:build unix

package program

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/experiments/blocking"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// testSize returns the size of an everyday run, or that of the long ones which .ci/run asks for.
func testSize[T any](everyday, long T) T {
	if os.Getenv("CLOSFAB_TEST_LONG") == "1" {
		return long
	}
	return everyday
}

func script(text string) Program {
	return Program{Name: "mine", Command: []string{"sh", "-c", text}, Timeout: 20 * time.Second}
}

func route(ctx context.Context, p Program, middle int) (*rearrange.Routing, error) {
	problem, err := rearrange.NewProblem(&fabric.CallSet{Capacity: 6, Calls: []fabric.Call{{Rate: 3}, {Egress: 1, Rate: 2}, {Rate: 3}}})
	if err != nil {
		return nil, err
	}
	if middle > 0 {
		return problem.OverloadWith(ctx, p.Routing(), rearrange.Options{Middle: middle, Seed: 7})
	}
	return problem.RouteWith(ctx, p.Routing(), rearrange.Options{})
}

const header = "echo ingress,egress,rate,middle; "

func TestRowsComeBackInAnyOrderAndSpelling(t *testing.T) {
	r, err := route(t.Context(), script(`printf 'middle,rate,egress,ingress,note\r\n900,2/6,1,0,x\r\n5.0,0.50,0,0,\r\n5,1/2,0,0,'`), 0)
	if err != nil || !slices.Equal(r.Middle, []int32{0, 1, 0}) {
		t.Errorf("%+v, %v", r, err)
	}
	r, err = route(t.Context(), script(`test $CLOSFAB_GOAL$CLOSFAB_SEED = congestion7 && sed "1s/$/,middle/; 2,\$s/$/,$((CLOSFAB_MIDDLE - 1))/"`), 3)
	if err != nil || !slices.Equal(r.Middle, []int32{2, 2, 2}) || r.Fullest.Load != 8 {
		t.Errorf("%+v, %v", r, err)
	}
}

func checkFailure(t *testing.T, text string, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*rearrange.StrategyError](err); !ok || !strings.Contains(err.Error(), want) || !strings.HasSuffix(err.Error(), "last words") {
		t.Errorf("%s gave %v, want %q", text, err, want)
	}
}

const lastWords = "seq 5000 >&2; echo last words >&2; "

func TestBadRoutings(t *testing.T) {
	for text, want := range map[string]string{
		"exit 3":     "exit status 3",
		"kill -9 $$": "killed",
		"echo hello": `starts with "hello"`,
		"yes":        "far more than its rows",
		header + "echo 0,0,0.5,0; echo 0,0,0.5,0":                         `lacks the row for "0,1,1/3", on line 3`,
		header + "echo 0,0,0.5,0; echo 0,0,0.5,1; echo 0,0,0.5,2":         "line 4 of its output: \"0,0,0.5\" comes more often",
		header + "echo 0,1,0.333,0":                                       "not one of the calls",
		header + "echo 0,0,0.5,-1":                                        `middle "-1"`,
		header + "echo 0,0,0.5":                                           "not CSV",
		header + "echo 0,0,0.5,0; echo 0,0,0.5,0; echo 0,1,1/3,0":         "carries 4/3 of its capacity",
		header + "echo 0,0,0.5,0; echo 0,0,0.5,0; echo 0,1,1/3,1; exit 1": "exit status 1",
	} {
		_, err := route(t.Context(), script(lastWords+text), 0)
		checkFailure(t, text, err, want)
	}
	_, err := route(t.Context(), script(lastWords+header+"echo 0,0,0.5,0; echo 0,0,0.5,0; echo 0,1,1/3,2"), 2)
	checkFailure(t, "a middle switch too many", err, "there are only 2")
}

func simulate(ctx context.Context, strategy online.Strategy, arrivals int64) (*blocking.Tally, error) {
	return simulateOn(ctx, 8, strategy, arrivals)
}

func simulateOn(ctx context.Context, middle int, strategy online.Strategy, arrivals int64) (*blocking.Tally, error) {
	return blocking.Run(ctx, &blocking.Model{
		Fabric: fabric.Fabric{Ports: 8, Switches: 16, Middle: middle}, Strategy: strategy, Mix: traffic.ReadyMixes()[2].Mix, Load: 0.7,
		Arrivals: arrivals, Warmup: blocking.None, MoveCap: new(1),
	}, blocking.SeedsOf(1, 0))
}

func TestBadRules(t *testing.T) {
	const each = `while read word id rest; do [ $word = call ] || continue; `
	for text, want := range map[string]string{
		"exit 3":                                         "at call 1, ",
		"read line":                                      "ended with no answer",
		each + "echo none; done":                         `answered "none", but an answer is`,
		each + "echo 8; done":                            "no middle switch 8",
		each + "echo 0; done":                            "would carry",
		each + "echo 0 $id 1; done":                      "no live call has this ID",
		each + "echo 0 1 1 2 2; done":                    "the cap on moves is 1",
		each + "echo -1; done; echo bye":                 "more lines than",
		each + "echo -1; done; exit 4":                   "exit status 4",
		"dd if=/dev/zero bs=1024 count=5000 2>/dev/null": "has no end",
	} {
		_, err := simulate(t.Context(), script(lastWords+text).Live(), 300)
		checkFailure(t, text, err, want)
	}
}

// alive asks ps, since a killed process that nobody has reaped still takes a signal.
func alive(pid string) bool {
	state, _ := exec.Command("ps", "-o", "stat=", "-p", pid).Output()
	return len(state) > 0 && !strings.HasPrefix(strings.TrimSpace(string(state)), "Z")
}

func TestNoChildOutlivesItsTrial(t *testing.T) {
	t.Parallel()
	const good = header + "echo 0,0,0.5,0; echo 0,0,0.5,0; echo 0,1,1/3,1"
	for name, run := range map[string]func(Program) error{
		"a hang": func(p Program) error {
			p.Timeout = time.Second
			_, err := route(t.Context(), p, 0)
			_, liveErr := simulate(t.Context(), p.Live(), 10)
			if _, ok := errors.AsType[*TimeoutError](err); ok && strings.Contains(liveErr.Error(), "flush") {
				return nil
			}
			return errors.Join(errors.New("no time limit"), err, liveErr)
		},
		"a success": func(p Program) error {
			p.Command[2] = strings.Replace(p.Command[2], "wait", good, 1)
			_, err := route(t.Context(), p, 0)
			return err
		},
	} {
		p := script("sleep 600 & echo $! >>pids; wait")
		p.Dir = t.TempDir()
		if err := run(p); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		pids, err := os.ReadFile(filepath.Join(p.Dir, "pids"))
		if err != nil {
			t.Fatal(err)
		}
		for pid := range strings.FieldsSeq(string(pids)) {
			for start := time.Now(); alive(pid); time.Sleep(10 * time.Millisecond) {
				if time.Since(start) > time.Minute {
					t.Fatalf("after %s, process %s lives on", name, pid)
				}
			}
		}
	}
}

func python(t testing.TB, arguments ...string) Program {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	return Program{Name: "mine", Command: append([]string{"python3"}, arguments...)}
}

// This rule ignores the room that it is told, and keeps its own from the calls and their ends.
const firstFit = `
import os, sys
from collections import Counter
m, capacity, load, live = int(os.environ["CLOSFAB_MIDDLE"]), int(os.environ["CLOSFAB_CAPACITY"]), Counter(), {}
for line in sys.stdin:
    word, id, *numbers = line.split()
    if word == "end":
        load.subtract(live.pop(id))
        continue
    i, e, rate = map(int, numbers[:3])
    fit = next((k for k in range(m) if max(load[0, i, k], load[1, e, k]) + rate <= capacity), -1)
    if fit >= 0:
        live[id] = {(0, i, fit): rate, (1, e, fit): rate}
        load.update(live[id])
    print(fit, flush=True)
`

func TestAProgramMeetsTheSameCalls(t *testing.T) {
	t.Parallel()
	arrivals := testSize[int64](3000, 20_000)
	builtIn, _ := online.Lookup(online.FirstFit)
	want, wantErr := simulateOn(t.Context(), 4, builtIn, arrivals)
	got, err := simulateOn(t.Context(), 4, python(t, "-c", firstFit).Live(), arrivals)
	if err := errors.Join(err, wantErr); err != nil || !slices.Equal(got.Classes, want.Classes) || got.Total().FabricLost == 0 {
		t.Errorf("%+v, want %+v: %v", got, want, err)
	}
}

func TestDigestFollowsTheSources(t *testing.T) {
	p := Program{Command: []string{"sh", "-c", "sh mine.sh --table=table.txt"}, Dir: t.TempDir(), Files: []string{"lib*.sh"}}
	seen := map[string]bool{}
	for _, name := range []string{"lib1.sh", "mine.sh", "table.txt", "lib1.sh", "lib2.sh", "mine.sh"} {
		if err := os.WriteFile(filepath.Join(p.Dir, name), []byte(strings.Repeat("x", len(seen))), 0o600); err != nil {
			t.Fatal(err)
		}
		digest, err := p.Digest()
		if err != nil || seen[digest] {
			t.Fatalf("writing %s went unnoticed: %v", name, err)
		}
		seen[digest] = true
	}
}

// BenchmarkPythonRule includes the start of Python. Only the arrivals that find ports are answered.
func BenchmarkPythonRule(b *testing.B) {
	const arrivals = 100_000
	rule, asked := python(b, filepath.Join("..", "..", "configs", "examples", "snug.py")).Live(), int64(0)
	for b.Loop() {
		tally, err := simulate(b.Context(), rule, arrivals)
		if err != nil {
			b.Fatal(err)
		}
		asked += arrivals - tally.Total().PortLost
	}
	b.ReportMetric(float64(b.N)*arrivals/b.Elapsed().Seconds(), "arrivals/s")
	b.ReportMetric(float64(asked)/b.Elapsed().Seconds(), "answers/s")
}
