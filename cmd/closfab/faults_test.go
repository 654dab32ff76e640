package main

import (
	"bytes"
	"encoding/json"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/closfab/closfab/internal/summary"
)

func attempt(args ...string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = closfab(args, nil, &out, &errs)
	return status, out.String(), errs.String()
}

var firstAdvice = regexp.MustCompile(`; use (--.*?) for `)

// Each file stands for a kind that is easy to misread. Where closfab asks, the first advice must be the right one.
func TestFilesThatInviteAMisreading(t *testing.T) {
	t.Chdir(filepath.Join("testdata", "faults"))
	for _, c := range []struct {
		args  string
		asks  bool
		calls int
		load  float64
		says  string
	}{
		{"columns-first-row.csv --columns 1,2,3 --capacity 10", false, 4, 2.9, "no header"},
		{"columns-later-row.csv --columns 1,2,3 --capacity 100", false, 3, 1.3, `"gbps"`},
		{"pandas-index.csv --capacity 100", true, 5, 2.25, `"size"`},
		{"pandas.json --capacity 100", true, 5, 2.25, `"size"`},
		{"square-table.csv --capacity 100", true, 4, 1.25, `"size"`},
		{"counted-flows.txt --capacity 100", true, 5, 1.1, `the title "5"`},
		{"general.mtx --capacity 100", false, 4, 0.99, "Matrix Market"},
		{"nan-matrix.csv", false, 5, 1, "NaN counted as no demand"},
		{"nan-matrix.csv --format matrix", false, 5, 1, "NaN counted as no demand"},
		{"routing-unit.txt --capacity 622", false, 2, 1240.0 / 622, "SNDlib"},
		{"series.txt --snapshot 010", false, 6, 0.2, "series of 3 × 3"},
		{"folded-unmatched.csv --folded", false, 6, 0.5, "dropped 3 demands"},
		{"long-series.csv", false, 6, 2.7, "--snapshot-column time"},
		{"long-series.csv --snapshot-column time --snapshot 3", false, 2, 0.9, ""},
		{"name-case.csv", false, 2, 0.6, `"Elm" and "elm"`},
		{"totals.csv", true, 6, 0.5, `left out the totals in row "Summe" and column "Summe"`},
		{"unit-column.csv --capacity 400G", false, 2, 0.10025, "units from column"},
		{"pandas-series.csv --snapshot 4", true, 6, 0.8, "series of 3 × 3"},
		{"pandas-no-index.csv --capacity 10 --format matrix", false, 12, 1, "column labels"},
		{"comment-header.csv", true, 5, 1.25, `"share"`},
		{"percent-comments.txt", false, 4, 0.75, "2 comments"},
		{"savetxt-tenths.txt --middle 1", false, 10, 1, "float64's spelling of 0.1"},
	} {
		args := strings.Fields("route --json " + c.args)
		status, stdout, stderr := attempt(args...)
		if advice := firstAdvice.FindStringSubmatch(stderr); c.asks != (status == exitBad && advice != nil) {
			t.Errorf("%s: status %d: %s", c.args, status, stderr)
		} else if c.asks {
			_, stdout, stderr = attempt(append(args, strings.Fields(advice[1])...)...)
		}
		var got summary.Routing
		if err := json.Unmarshal([]byte(stdout), &got); err != nil || got.Calls != c.calls || math.Abs(got.Load-c.load) > 1e-12 || !strings.Contains(stderr, c.says) {
			t.Errorf("%s: %s%s", c.args, stdout, stderr)
		}
	}
	if got := succeed(t, "decompose", "pandas-edges.csv", "--shares", "1,1", "--json"); !strings.Contains(got, `"edges":4,`) {
		t.Error(got)
	}
	for file, want := range map[string]string{"epoch-ns.csv": ",first-fit,1,3,0,1,", "trace-names.csv": ",first-fit,1,1,0,0,"} {
		dir := t.TempDir()
		if succeed(t, "run", "epoch-ns.yaml", "--set", "traffic.file="+file, "--out", dir); !strings.Contains(content(t, dir, "trials.csv"), want) {
			t.Errorf("%s: %s", file, content(t, dir, "trials.csv"))
		}
	}
}

func TestIntegerFlagsAreDecimal(t *testing.T) {
	for _, cmd := range (&app{stdout: &checkedWriter{}}).root().Commands() {
		for _, name := range []string{"middle", "steps", "seed", "ports", "snapshot", "jobs", "shards"} {
			for text, want := range map[string]string{"010": "10", "009": "9", "00": "0"} {
				if f := cmd.Flag(name); f != nil && (f.Value.Set(text) != nil || f.Value.String() != want) {
					t.Errorf("%s --%s %s is %s", cmd.Name(), name, text, f.Value)
				}
			}
		}
	}
}
