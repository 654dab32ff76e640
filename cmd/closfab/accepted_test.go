package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/internal/summary"
)

// A smallSite is three tiers of any wiring, with calls on any paths that lead up and down, however roundabout.
type smallSite struct {
	random *rand.Rand
	above  map[string][]string
	links  []string
	calls  []string
	routes []string
	used   map[string]bool // devices, and cables as "a,b"
}

func drawSmallSite(random *rand.Rand) *smallSite {
	s := &smallSite{random: random, above: map[string][]string{}, used: map[string]bool{}}
	const leaves, middles, tops = 3, 4, 2
	for leaf := range leaves {
		s.join(fmt.Sprint("h", 2*leaf), fmt.Sprint("leaf", leaf), 800)
		s.join(fmt.Sprint("h", 2*leaf+1), fmt.Sprint("leaf", leaf), 800)
		for _, middle := range random.Perm(middles)[:2+random.IntN(2)] {
			s.join(fmt.Sprint("leaf", leaf), fmt.Sprint("agg", middle), []int{400, 400, 100}[random.IntN(3)])
		}
	}
	for middle := range middles {
		for _, top := range random.Perm(tops)[:1+random.IntN(tops)] {
			s.join(fmt.Sprint("agg", middle), fmt.Sprint("core", top), 400)
		}
	}
	ends := []string{"leaf0", "leaf1", "leaf2"}
	if random.IntN(2) == 0 {
		ends = []string{"h0", "h1", "h2", "h3", "h4"}
	}
	for range 2 + random.IntN(4) {
		s.addCall(s.pick(ends), s.pick(ends), 50*(1+random.IntN(6)))
	}
	return s
}

func (s *smallSite) pick(names []string) string { return names[s.random.IntN(len(names))] }

func (s *smallSite) join(lower, upper string, capacity int) {
	s.above[lower] = append(s.above[lower], upper)
	s.links = append(s.links, fmt.Sprintf("%s,%s,%dG", lower, upper, capacity))
}

func (s *smallSite) leafOf(end string) string {
	if strings.HasPrefix(end, "h") {
		return s.above[end][0]
	}
	return end
}

// addCall walks up from both ends, and adds the call if the two walks meet.
func (s *smallSite) addCall(from, to string, rate int) {
	near, far := s.pick(s.above[s.leafOf(from)]), s.pick(s.above[s.leafOf(to)])
	top := s.pick(s.above[near])
	path := []string{near, top, far}
	switch {
	case near == far && s.random.IntN(4) > 0:
		path = []string{near, "", ""}
	case !slices.Contains(s.above[far], top):
		return
	}
	for _, part := range []string{near, far, path[1], s.leafOf(from) + "," + near, s.leafOf(to) + "," + far, near + "," + path[1], far + "," + path[1]} {
		s.used[part] = true
	}
	call := fmt.Sprintf("c%d,%s,%s,%dG", len(s.calls), from, to, rate)
	s.calls, s.routes = append(s.calls, call), append(s.routes, call+","+strings.Join(path, ","))
}

// idleCable returns a cable between switches that no call takes, or "".
func (s *smallSite) idleCable() string {
	for _, i := range s.random.Perm(len(s.links)) {
		if cable := s.links[i][:strings.LastIndex(s.links[i], ",")]; !s.used[cable] && cable[0] != 'h' {
			return cable
		}
	}
	return ""
}

func TestEveryCommandTakesWhatVerifyAccepts(t *testing.T) {
	t.Chdir(t.TempDir())
	random, accepted, sites := rand.New(rand.NewPCG(31, 1)), 0, 60
	if isLong() {
		sites = 500
	}
	for trial := range sites {
		s := drawSmallSite(random)
		save(t, "links.csv", "lower,upper,capacity\n"+strings.Join(s.links, "\n"))
		save(t, "calls.csv", "id,ingress,egress,rate\n"+strings.Join(s.calls, "\n"))
		save(t, "old.csv", "id,ingress,egress,rate,middle,top,far_middle\n"+strings.Join(s.routes, "\n"))
		fabric := " --links links.csv --tiers leaf*,agg*,core*"
		if cable := s.idleCable(); cable != "" {
			fabric += " --fail-link " + cable
		}
		run := func(args string, statuses ...int) string {
			status, stdout, stderr := attempt(strings.Fields(args + fabric)...)
			if !slices.Contains(statuses, status) || strings.Contains(stderr, "internal error") {
				t.Fatalf("site %d: %s: status %d\n%s%s\n%s\n%s", trial, args+fabric, status, stdout, stderr, content(t, "links.csv"), content(t, "old.csv"))
			}
			return stdout
		}
		if status, _, _ := attempt(strings.Fields("verify old.csv" + fabric)...); status != 0 || s.calls == nil {
			continue
		}
		accepted++
		const again = "route calls.csv --from old.csv --steps 20000 --json --plan plan.csv"
		if said := run(again+" --max-moves 0", 0); !strings.Contains(said, `"moved":0,`) {
			t.Fatalf("site %d: %s", trial, said)
		}
		run(again+" --overload", 0)
		run(again+" --overload --max-moves 0", 0)
		run("route calls.csv --strategy exact --steps 2000000", 0)
		var failures []summary.Failure
		if err := json.Unmarshal([]byte(run("survive calls.csv --from old.csv --steps 5000 --json", 0, exitNo)), &failures); err != nil {
			t.Fatal(err)
		}
		for _, f := range failures {
			if _, name, _ := strings.Cut(f.Failure, " "); !s.used[name] && !f.Routed {
				t.Fatalf("site %d: no call uses %s, but %+v", trial, name, f)
			}
		}
	}
	if accepted < sites/5 {
		t.Errorf("verify accepted only %d of %d routings", accepted, sites)
	}
}
