package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/closfab/closfab/internal/summary"
)

// A verdict is a command, its exit status, and words that its output must have.
type verdict struct {
	args   string
	status int
	says   string
}

func checkVerdicts(t *testing.T, dir string, verdicts []verdict) {
	t.Helper()
	t.Chdir(filepath.Join("testdata", "faults", dir))
	scratch := t.TempDir()
	for _, v := range verdicts {
		status, stdout, stderr := attempt(strings.Fields(strings.ReplaceAll(v.args, "$TMP", scratch))...)
		if status != v.status || !strings.Contains(stdout+stderr, v.says) {
			t.Errorf("%s: status %d, want %d and %q:\n%s%s", v.args, status, v.status, v.says, stdout, stderr)
		}
	}
}

func TestWorkbooksAreReadAsTheirAuthorsSeeThem(t *testing.T) {
	const route = "route --json --capacity 400G "
	checkVerdicts(t, "workbooks", []verdict{
		{route + "formula-zero.xlsx", exitBad, "cell C2 has a formula but no value"},
		{"route uncalculated-iferror.xlsx", exitBad, "cell D2 has a formula but no value"},
		{route + "format-percent-padded.xlsx", 0, `"load_gbps":200,`},
		{route + "format-percent-spaced.xlsx", 0, `"load_gbps":200,`},
		{route + "format-mbps-padded.xlsx", 0, `"load_gbps":0.2,`},
		{route + "format-general-mbps.xlsx", 0, `"load_gbps":0.2,`},
		{route + "format-mibs.xlsx", 0, `"load_gbps":1.6777216,`},
		{"route date-rate.xlsx --load 2 --split", exitBad, "cell C2 is a date"},
		{"route date-column.xlsx --out -", 0, "a,b,0.5,2024-01-02 03:00:00,"},
		{route + "merged-matrix.xlsx", exitBad, "cell D2 is merged"},
		{route + "groupby.xlsx", 0, `"calls":4,"load":1.25,`},
		{route + "hidden-rows.xlsx", 0, "2 hidden rows"},
		{"route error-names.xlsx", exitBad, `"#N/A"`},
		{route + "hidden-sheet.xlsx", 0, `"calls":4,"load":1.25,`},
		{route + "total-row.xlsx", exitBad, "use --totals skip"},
		{route + "total-row.xlsx --totals skip", 0, `"calls":4,"load":1.25,`},
		{route + "margin-note.xlsx", 0, `"calls":3,"load":1.25,`},
		{route + "demands.ods", exitBad, "OpenDocument spreadsheet (ods), which closfab does not read; save it as xlsx"},
	})
}

func TestMemoryFollowsTheFilledCells(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	checkVerdicts(t, "workbooks", []verdict{
		{"inspect far-empty-cells.xlsx", 0, "2000, at load 5.5"},
		{"inspect sparse-matrix-2000.xlsx", 0, "3999, at load 499.75"},
	})
	runtime.ReadMemStats(&after)
	if megabytes := (after.TotalAlloc - before.TotalAlloc) >> 20; megabytes > 1000 {
		t.Errorf("allocated %d MB", megabytes)
	}
}

func TestCablesAreThoseThatTheUserHas(t *testing.T) {
	checkVerdicts(t, "cables", []verdict{
		{"route one.csv --links cables-before.csv --out $TMP/r.csv", 0, ""},
		{"verify $TMP/r.csv --links cables-before.csv", 0, "(300 of 400 Gb/s)"},
		{"verify $TMP/r.csv --links cables-after.csv", exitNo, "(300 of 1 Gb/s)"},
		{"verify $TMP/r.csv --capacity 250000M", exitBad, "above one link"},
		{"route $TMP/r.csv --capacity 400000M --out -", 0, "ingress,egress,rate,middle,unit\nleaf1,leaf2,300000,0,Mbps\n"},
		{"survive one.csv --links oper-status.csv", exitNo, "2 cables of the 4 marked as down"},
		{"survive one.csv --links oper-status.csv --links-status none", 0, "planned paths, the traffic survives all"},
		{"route two.csv --links decommissioning.csv", exitNo, "1 cable of the 3 marked as down"},
		{"route two.csv --links speed-mbps.csv", exitBad, "--unit Mbps"},
		{"route two.csv --links speed-mbps.csv --unit Mbps", exitNo, "need at least 2"},
		{"route two.csv --capacity 40", exitBad, "--capacity 40Gbps"},
		{"route two.csv --capacity 400000", exitBad, "--capacity 400000Mbps"},
		{"route two.csv --links speed-gb.csv", exitBad, "write 400G for bits"},
		{"route two.csv --capacity 400GB", exitBad, "write 400G for bits"},
		{"route two.csv --links same-port-twice.csv", exitNo, "skipped 2 rows"},
		{"route one.csv --links fqdn.csv", 0, "only by a domain"},
		{"route two.csv --links either-order.csv --links-columns 1,2,3", 0, "2 (optimal)"},
		{"route two.csv --links either-order.csv", 0, "2 (optimal)"},
		{"survive one.csv --links server-as-spine.csv --links-columns 1,2,3", exitBad, "use --tiers 'leaf*,spine*'"},
		{"survive one.csv --links server-as-spine.csv --tiers leaf*,spine*", exitNo, "1 host"},
		{"route one.csv --links no-speed.csv --capacity 400G", 0, "1 (optimal)"},
		{"route one.csv --links no-speed.csv", exitBad, "as in --capacity 400G"},
		{"route one.csv --links netbox.csv --capacity 400G", 0, "1 (optimal)"},
		{"route ns3-calls.csv --links ns3-topology.txt", 0, "2 (optimal)"},
		{"route one.csv --tiers leaf*,spine*", exitBad, "give --links"},
		{"inspect --links ns3-topology.txt --json", 0, `{"hosts":2,"tiers":[2,2],"cables":4,`},
		{"inspect --links oper-status.csv", 0, "2 cables: "},
		{"inspect ns3-calls.csv --links ns3-topology.txt", 0, "2, at load 1.5"},
		{"inspect netbox.csv", 0, "lists cables and not calls"},
		{"inspect one.csv --json", exitBad, "--links FILE"},
	})
}

func TestOtherInputsThatMisled(t *testing.T) {
	const reroute = "route ids-calls.csv --from ids-routes.csv --middle 2 --fail-middle 1 --plan -"
	checkVerdicts(t, "other", []verdict{
		{reroute, 0, "\nD2,0,a,x,0.5,1\n"},
		{reroute + " --id none", 0, "\n2,0,a,x,0.5,1\n"},
		{reroute + " --id name", exitBad, "--id name must name one of the other columns"},
		{"route net2plan.n2p", exitBad, "Net2Plan"},
		{"route total-row.csv --totals skip --json", 0, `"calls":2,"load":0.75,`},
		{"route flows-with-notes.txt --columns 1,2,5 --capacity 10000 --json", 0, `"calls":3,"load":1.3,`},
		{"export tiny-rate.csv --links tiny-rate-links.csv --middle 2", 0, "x_2_2 - y_2 <= 0"},
		{"run no-paired-test.yaml --out $TMP", 0, "9 paired trials support"},
		{"run no-paired-test.yaml --out $TMP", 0, "leaves those points out"},
	})
}

func TestEveryFailureCanBeNamedBack(t *testing.T) {
	t.Chdir(filepath.Join("testdata", "faults", "other"))
	var failures []summary.Failure
	if err := json.Unmarshal([]byte(succeed(t, "survive", "comma.csv", "--links", "comma-links.csv", "--json")), &failures); err != nil || len(failures) != 4 {
		t.Fatal(failures, err)
	}
	for _, f := range failures {
		part, name, _ := strings.Cut(f.Failure, " ")
		succeed(t, "route", "comma.csv", "--links", "comma-links.csv", "--fail-"+part, name)
	}
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "calls.csv", "src,dst,rate\na\x1b[2J,b\u009b,0.5\n")
	save(t, "links.csv", "switch,middle,capacity\na\x1b[2J,s\x1b]0;x\a,1\nb\u009b,s\x1b]0;x\a,1\n")
	for _, args := range []string{"survive", "survive --json", "route --fail-middle none", "route --fail-link x,y", "route"} {
		_, stdout, stderr := attempt(strings.Fields(args + " calls.csv --links links.csv")...)
		if strings.ContainsAny(stdout+stderr, "\x1b\a\u009b") || !strings.Contains(stdout+stderr, `\`) {
			t.Errorf("%s: %q", args, stdout+stderr)
		}
	}
}

// Two calls on two middle switches meet with chance 1/2, so the fullest link averages 3/4.
func TestECMPIsDrawnManyTimes(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "calls.csv", "ingress,egress,rate\na,x,0.5\na,y,0.5\n")
	var j summary.Routing
	err := json.Unmarshal([]byte(succeed(t, "route", "calls.csv", "--middle", "2", "--overload", "--json")), &j)
	if err != nil || math.Abs(*j.ECMPMean-0.75) > 0.03 || *j.ECMPMin != 0.5 || *j.ECMPMax != 1 {
		t.Errorf("%v, from %v to %v: %v", *j.ECMPMean, *j.ECMPMin, *j.ECMPMax, err)
	}
	save(t, "c.yaml", "{kind: congestion, trials: 20, fabric: {middle: 2}, traffic: {file: calls.csv}, strategies: [ecmp, best]}")
	if said := succeed(t, "run", "c.yaml", "--out", "r"); strings.Contains(said, "snapshots") || !strings.Contains(said, "20 paired trials") {
		t.Error(said)
	}
	if trials := content(t, "r", "trials.csv"); !strings.Contains(trials, ",0.5,0.5,1\n") || !strings.Contains(trials, ",0.5,1,0\n") {
		t.Errorf("every draw is the same:\n%s", trials)
	}
}

func TestNoChartCostsARunItsTables(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "c.yaml", `{kind: sizing, trials: 1, fabric: {ports: 2}, strategies: [first-fit], charts: {format: [png, svg, pdf], title: "🚀 <&> 日本\u0001"}}`)
	if status, _, stderr := attempt("run", "c.yaml", "--out", "odd"); status != 0 || !strings.Contains(stderr, `no glyph for "日本🚀"`) {
		t.Error(status, stderr)
	}
	if svg := content(t, "odd", "middle.svg"); !strings.Contains(svg, "🚀 &lt;&amp;&gt; 日本") || strings.Contains(svg, "\x01") {
		t.Error("the SVG has lost the title, or is not well formed")
	}
	status, _, stderr := attempt("run", "c.yaml", "--out", "low", "--set", "charts.height=1.5in", "--set", "charts.width=3.3in")
	if _, err := os.Stat(filepath.Join("low", "summary.csv")); status != exitBad || err != nil || !strings.Contains(stderr, "the tables are in low") {
		t.Error(status, err, stderr)
	}
}

func TestRealCablingIsReadRightlyOrAskedAbout(t *testing.T) {
	const inspect = "inspect --capacity 100G --json --links "
	const advised = " --tiers leaf*,spine*"
	checkVerdicts(t, "sites", []verdict{
		{"survive two80.csv --links nas.csv", exitBad, "use --tiers 'leaf*,spine*'"},
		{"survive two80.csv --links nas.csv" + advised, exitNo, ""},
		{"route two80.csv --links br.clab.yml --capacity 100G", exitNo, "proved impossible"},
		{"route two60.csv --links breakout.csv --capacity 100G", exitBad, "breakout.csv:2: this cable has several terminations"},
		{"route two300.csv --links multi.csv --capacity 400G", exitBad, "multi.csv:2: this cable has several terminations"},
		{"route two60.csv --links chassis.dot --capacity 400G", 0, "2 edge, 2 middle and 1 top switch"},
		{"route director-calls.csv --links director.txt", 0, "2 edge, 2 middle and 1 top switch"},
		{"route two300.csv --links panels.csv --capacity 400G", exitBad, "patch panel"},
		{"route two300.csv --links panels.csv --capacity 400G" + advised, exitBad, "patch panel"},
		{inspect + "avd-empty.csv", 0, "1 cable for management or outside the fabric"},
		{inspect + "circuit.csv", 0, `"tiers":[2,1],"cables":2,`},
		{inspect + "powerfeed.csv", 0, `"tiers":[2,2],"cables":4,`},
		{inspect + "nospeed.csv", 0, "took --capacity 100G for 1 cable"},
		{"route two60.csv --links nospeed.csv --overload", 0, "120 of 100 Gb/s"},
		{"route two60.csv --links console.csv --overload", 0, "120 of 100 Gb/s"},
		{"route two60.csv --links console.csv --overload --capacity 400G", 0, "120 of 100 Gb/s"},
		{"route srv1.csv --links nospeed.csv", exitBad, `nospeed.csv:4: the cable between "srv1" and "leaf1" has no speed`},
		{"route srv1.csv --links nospeed.csv --capacity 25G", 0, "20 of 25 Gb/s"},
		{inspect + "oneend.csv --links-status 7", 0, `"cables":3,"pods":1,"down":1,`},
		{inspect + "colour.csv", 0, `"cables":4,`},
		{inspect + "sides.csv", 0, `"cables":3,"pods":1,"down":1,`},
		{inspect + "macvlan.clab.yml", 0, `"tiers":[2,2],"cables":4,`},
		{inspect + "gen.clab.yml", 0, `"tiers":[2,2],"cables":4,`},
		{inspect + "border.csv", exitBad, `"border1" is an edge switch that hangs from the top switch "ss1"`},
		{inspect + "topology.conf", exitBad, "Slurm's topology.conf"},
		{inspect + "reuse.dot", 0, `"cables":5,`},
		{"inspect --links reuse2.dot", 0, "1 cable of 100 Gb/s, 1 cable of 400 Gb/s"},
		{"inspect --json --links export.csv --tiers *leaf*,*spine*,*core*", 0, `{"hosts":8,"tiers":[8,8,8],`},
	})
}

func TestFlowsAreNotGuessedInSilence(t *testing.T) {
	const fabric = " --ports 4 --middle 2 --capacity 400G"
	checkVerdicts(t, "flows", []verdict{
		{"time unitcol.csv --json" + fabric, 0, `"finish":0.04,`},
		{"time start1.cm" + fabric, 0, "use --start-unit us"},
		{"time start1.cm --start-unit us" + fabric, 0, "505 µs"},
		{"time start1.cm --start-unit ms" + fabric, exitBad, "--start-unit ms is neither"},
		{"time unitcol.csv --start-unit us" + fabric, exitBad, "is for an htsim connection matrix"},
		{"time unitcol.csv --unit MB" + fabric, exitBad, "--unit is for capacities"},
		{"time semi.csv --json" + fabric, 0, `"finish":0.02,`},
		{"time title.csv --json" + fabric, 0, `"finish":0.02,`},
		{"time ms.csv --json" + fabric, 0, `"finish":0.025,`},
		{"time pandas-after.csv --json" + fabric, 0, `"finish":4e-8,`},
		{"time inline-and-value.xlsx --links hosts.csv --columns src,dst,rate --json", 0, `"flows":2,"finish":9.2e-9,`},
		{"time b.cm --json" + fabric, 0, `"flows":1,`},
		{"route b.cm --json --ports 4", 0, `"calls":1,`},
		{"time size0.cm" + fabric, 0, "took 1 flow of size 0 for empty, the first on line 3"},
		{"time endless.cm" + fabric, exitBad, "every flow has size 0"},
		{"time below.csv --ports 4 --middle 1 --capacity 400G", 0, "0.889; it can be below 1"},
		{"route inline-and-value.xlsx --capacity 10000 --out -", 0, "a,b,40,"},
		{"route macro-sheet.xlsx --capacity 400G", 0, "calls"},
		{"generate huge-ring.yaml --out $TMP/big.csv", exitBad, "536838144 flows"},
		{"generate rails.yaml", 0, "gpu1 mlx5_0,gpu2 mlx5_0,250000000,"},
		{"generate rails.yaml", 0, "gpu1 mlx5_0,gpu1 mlx5_0,0,"},
		{"generate rails.yaml --set fabric.server=4", exitBad, `give the machine "gpu1" 2 hosts`},
		{"generate rails.yaml --set fabric.server=1", 0, `"gpu1" has 2 ports`},
	})
	if _, _, stderr := attempt("generate", "worst"); strings.Count(stderr, "\n") != 1 {
		t.Errorf("a refusal comes with remarks on what it did not write:\n%s", stderr)
	}
}

func TestWhatTheVerifierAcceptsIsTaken(t *testing.T) {
	checkVerdicts(t, "engine", []verdict{
		{"verify crash/old.csv --links crash/links.csv", 0, ""},
		{"survive crash/calls.csv --links crash/links.csv --from crash/old.csv", exitNo, "the calls do not fit"},
		{"route crash/calls.csv --links crash/links.csv --from crash/old.csv --overload", 0, "moved"},
		{"survive crash-local/calls.csv --links crash-local/links.csv --tiers leaf*,agg* --steps 1", 0, "planned paths, the traffic survives all"},
		{"verify detour/without-agg3.csv --links detour/overlap.csv --fail-middle agg3", 0, ""},
		{"route detour/calls.csv --links detour/overlap.csv --fail-middle agg3 --out -", 0, "agg1,core1,agg4"},
		{"survive detour/calls.csv --links detour/overlap.csv", 0, "planned paths, the traffic survives all"},
		{"route detour/one.csv --links detour/slow.csv --out -", 0, "core1,agg3"},
		{"route detour/one.csv --links detour/slow.csv --from detour/r1.csv --json", 0, `"moved":0,`},
		{"route plan/calls.csv --links plan/links.csv --from plan/old.csv --plan -", 0, ",Gbps,interrupt\na,,h1,h2,100,,Gbps,restore\n"},
	})
	if _, _, said := attempt("survive", "crash-local/calls.csv", "--links", "crash-local/links.csv"); strings.Contains(said, "timed") {
		t.Errorf("survive times no flows:\n%s", said)
	}
}
