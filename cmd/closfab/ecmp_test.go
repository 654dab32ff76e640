package main

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/internal/summary"
)

// A drawnSite is the files of a random site: its cables as closfab reads them and as check_ecmp.py does, and its demands.
type drawnSite struct{ export, links, demands string }

// drawSite has two or three tiers, with parallel, unequal, missing and failed cables. Its ends are racks, leaves, and hosts with up to three cables.
func drawSite(t *testing.T, random *rand.Rand) drawnSite {
	export, links, dir := "lower,upper,capacity,lower rack,status\n", "lower,upper,capacity\n", t.TempDir()
	cable := func(lower, upper, rack string, mayFail bool) {
		speed := []string{"40G", "100G", "100G", "400G"}[random.IntN(4)]
		if mayFail && random.IntN(8) == 0 {
			export += fmt.Sprintf("%s,%s,%s,%s,down\n", lower, upper, speed, rack)
			return
		}
		export += fmt.Sprintf("%s,%s,%s,%s,up\n", lower, upper, speed, rack)
		links += fmt.Sprintf("%s,%s,%s\n", lower, upper, speed)
	}
	join := func(lower, upper, rack string) {
		for range []int{1, 1, 1, 2, 3}[random.IntN(5)] {
			cable(lower, upper, rack, true)
		}
	}
	var ends, leaves []string
	pods, spines, isMeshed := 1+random.IntN(3), 2+random.IntN(2), random.IntN(2) == 0
	for pod := range pods {
		for leaf := range 2 + random.IntN(3) {
			name, rack := fmt.Sprintf("leaf%d-%d", pod, leaf), fmt.Sprintf("R%d-%d", pod, leaf/2)
			for spine := range spines {
				join(name, fmt.Sprintf("spine%d-%d", pod, spine), rack)
			}
			leaves, ends, links = append(leaves, name), append(ends, rack), links+rack+","+name+",\n"
		}
		for i := range 2 * spines * min(1, pods-1) {
			core := fmt.Sprint("core", i)
			if isMeshed {
				core = fmt.Sprint("core", i%2)
			}
			join(fmt.Sprintf("spine%d-%d", pod, i/2), core, "")
		}
	}
	for host := range random.IntN(5) {
		name := fmt.Sprint("host", host)
		for range 1 + random.IntN(3) {
			cable(name, leaves[random.IntN(len(leaves))], "", false)
		}
		ends = append(ends, name, name)
	}
	ends = append(ends, leaves[random.IntN(len(leaves))])
	demands := "ingress,egress,rate\n"
	for range 2 + random.IntN(8) {
		demands += fmt.Sprintf("%s,%s,%dG\n", ends[random.IntN(len(ends))], ends[random.IntN(len(ends))], 1+random.IntN(30))
	}
	write := func(name, text string) string { return save(t, filepath.Join(dir, name), text) }
	return drawnSite{write("export.csv", export), write("links.csv", links), write("demands.csv", demands)}
}

func (s drawnSite) run(command, file string, more ...string) (status int, stdout, stderr string) {
	return attempt(append([]string{command, file, "--links", s.export}, more...)...)
}

func (s drawnSite) failures(t *testing.T, more ...string) (list []summary.Failure) {
	t.Helper()
	status, stdout, stderr := s.run("survive", s.demands, append(more, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &list); err != nil || strings.Contains(stderr, "internal") {
		t.Fatalf("status %d: %s\n%s%s", status, stderr, content(t, s.export), content(t, s.demands))
	}
	return list
}

// byChecker lists each state for each site as its name, and its fullest link under both kinds of ECMP. That is -1 for no path.
const byChecker = `
import json, sys
sys.path.insert(0, sys.argv[1])
from check_ecmp import *
def states(links, demands):
    cables, demands = read(links, demands)
    hosts = hosts_of(cables)
    for name, left in [("none", cables), *failures(cables, hosts, demands)]:
        peaks = [fullest(left, hosts, demands, weighted) if demands else 0 for weighted in (False, True)]
        yield {"Name": name, "Peaks": [-1 if peak == math.inf else float(peak) for peak in peaks]}
print(json.dumps([list(states(*sys.argv[i:i + 2])) for i in range(2, len(sys.argv), 2)]))`

type checkedState struct {
	Name  string
	Peaks [2]float64
}

func sitesToDraw(short, long int) int {
	if isLong() {
		return long
	}
	return short
}

func TestECMPAgreesWithTheIndependentChecker(t *testing.T) {
	need(t, "python3")
	random, args := rand.New(rand.NewPCG(33, 1)), []string{"-B", "-c", byChecker, reference(t, "tools")}
	var sites []drawnSite
	for range sitesToDraw(10, 60) {
		s := drawSite(t, random)
		sites, args = append(sites, s), append(args, s.links, s.demands)
	}
	output, err := exec.CommandContext(t.Context(), "python3", args...).Output()
	var want [][]checkedState
	if err != nil || json.Unmarshal(output, &want) != nil {
		t.Fatal(err, string(output))
	}
	for i, s := range sites {
		rest := want[i]
		for _, f := range s.failures(t, "--routing", "ecmp") {
			got := checkedState{regexp.MustCompile(`^\w+ |,\d+$`).ReplaceAllString(f.Failure, ""), [2]float64{-1, -1}}
			if f.Even != nil {
				got.Peaks = [2]float64{*f.Even, *f.Weighted}
			}
			place := slices.IndexFunc(rest[1:], got.isLike) + 1
			if place > 0 {
				rest = slices.Delete(rest, place, place+1)
			} else if !got.isLike(rest[0]) || (f.Even == nil) != (f.CutOff != nil) {
				t.Fatalf("site %d: %v is not among %v\n%s%s", i, got, rest, content(t, s.export), content(t, s.demands))
			}
		}
		for _, state := range rest[1:] { // the checker also fails the leaves that nothing uses
			if !strings.HasPrefix(state.Name, "leaf") || strings.Contains(state.Name, ",") || state.Peaks != rest[0].Peaks {
				t.Fatalf("site %d: %v was not tried\n%s%s", i, state, content(t, s.export), content(t, s.demands))
			}
		}
	}
}

func (s checkedState) isLike(other checkedState) bool {
	return s.Name == other.Name && math.Abs(s.Peaks[0]-other.Peaks[0]) < 1e-9 && math.Abs(s.Peaks[1]-other.Peaks[1]) < 1e-9
}

// Each failure in the list, given as a flag, makes the whole fabric anew and cuts the demands anew. It must come to the same.
func TestAFailureInTheListIsTheSameAsOneGivenByName(t *testing.T) {
	random := rand.New(rand.NewPCG(33, 2))
	for range sitesToDraw(6, 60) {
		s := drawSite(t, random)
		routes := s.demands + ".routes"
		if status, _, _ := s.run("route", s.demands, "--steps", "20000", "--out", routes); status != 0 {
			continue
		}
		if status, _, said := s.run("verify", routes); status != 0 {
			t.Fatal(said)
		}
		for i, f := range s.failures(t, "--from", routes, "--steps", "20000") {
			flag := []string{"--fail-switch", f.Failure}
			if cable, isCable := strings.CutPrefix(f.Failure, "link "); isCable && i%3 > 0 {
				continue
			} else if isCable {
				flag = []string{"--fail-link", cable}
			}
			s.checkAgainstFlag(t, f, routes, flag)
		}
	}
}

func (s drawnSite) checkAgainstFlag(t *testing.T, f summary.Failure, routes string, flag []string) {
	t.Helper()
	all := s.failures(t, append(flag, "--routing", "wcmp")...)
	today := all[slices.IndexFunc(all, func(f summary.Failure) bool { return f.Failure == "none" })]
	if (today.Even == nil) != (f.Even == nil) || f.Even != nil && math.Abs(*today.Even-*f.Even)+math.Abs(*today.Weighted-*f.Weighted) > 1e-9 {
		t.Fatalf("%s: ECMP differs\n%s%s", f.Failure, content(t, s.export), content(t, s.demands))
	}
	after := routes + ".after"
	status, stdout, said := s.run("route", s.demands, append(flag, "--from", routes, "--steps", "20000", "--json", "--out", after)...)
	isProvedLost := strings.Contains(said, "routing is proved impossible")
	if status == exitBad || f.Routed && isProvedLost || status == 0 && f.Proved && !f.Routed {
		t.Fatalf("%+v, but route says %s%s\n%s%s", f, stdout, said, content(t, s.export), content(t, s.demands))
	}
	if status == 0 {
		if status, _, said := s.run("verify", after, flag...); status != 0 {
			t.Fatal(said)
		}
	}
}

// The page says that with the speeds that it gives, no cable passes the limit. With any of them a little less, one must.
func TestTheUpgradesOnThePageAreJustEnough(t *testing.T) {
	dir := t.TempDir()
	const plant = "../../configs/examples/site/"
	page, export := filepath.Join(dir, "page.html"), content(t, plant, "export.csv")
	survive := func(cables string) int {
		status, _, _ := attempt("survive", plant+"demands.csv", "--links", save(t, filepath.Join(dir, "export.csv"), cables),
			"--fill", "35%", "--routing", "ecmp", "--report", page)
		return status
	}
	survive(export)
	row := regexp.MustCompile(`<tr><td>(\S+) → (\S+)</td>.*<td>([\d.]+) Gb/s</td></tr>`)
	needs := row.FindAllStringSubmatch(html.UnescapeString(content(t, page)), -1)
	upgraded := func(short string) string {
		lines := strings.Split(export, "\n")
		for _, need := range needs {
			speed, _ := strconv.ParseFloat(need[3], 64)
			if need[0] == short {
				speed *= 0.998
			}
			for i, line := range lines {
				if cells := strings.Split(line, ","); slices.Contains(cells, need[1]) && slices.Contains(cells, need[2]) {
					lines[i] = strings.Join(cells[:len(cells)-1], ",") + fmt.Sprintf(",%.3fG", speed)
				}
			}
		}
		return strings.Join(lines, "\n")
	}
	if len(needs) < 2 || survive(upgraded("")) != 0 {
		t.Fatalf("not enough: %q", needs)
	}
	for _, need := range needs {
		if survive(upgraded(need[0])) != exitNo {
			t.Errorf("more than enough: %s", need[0])
		}
	}
}

func TestThePageOfFailuresPrintsWhole(t *testing.T) {
	needBrowser(t)
	const plant = "../../configs/examples/site/"
	page := filepath.Join(t.TempDir(), "page.html")
	attempt("survive", plant+"demands.csv", "--links", plant+"export.csv", "--fill", "80%", "--report", page)
	paper := printed(t, page)
	cells := regexp.MustCompile(`<(?:td|li)>([^<]+)<`).FindAllStringSubmatch(content(t, page), -1)
	for _, cell := range cells {
		if text := html.UnescapeString(cell[1]); !strings.Contains(paper, text) {
			t.Errorf("the paper lacks %q", text)
		}
	}
	if len(cells) < 200 {
		t.Errorf("only %d cells", len(cells))
	}
}
