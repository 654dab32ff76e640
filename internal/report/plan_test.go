package report

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html"
	"maps"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(t *testing.T, r *Route) string {
	t.Helper()
	var page strings.Builder
	if err := r.Write(&page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func played(t *testing.T, r *Route) *player {
	t.Helper()
	page := &routePage{Route: r}
	if err := page.addPlayer(); err != nil {
		t.Fatal(err)
	}
	return page.Player
}

// everyPath lists a call's paths, working or not, without the help of the code under test.
func everyPath(t *fabric.Topology, c fabric.Call) (paths []fabric.Path) {
	pods, isPods := t.Pods()
	if !isPods {
		cables := int32(t.Parallel())
		for i := range int32(t.Middle()) * cables * cables {
			paths = append(paths, fabric.Path{Middle: i / cables / cables, Uplink: i / cables % cables, Downlink: i % cables})
		}
		return paths
	}
	planes, tops := int32(pods.Middle), int32(pods.Top)
	near, far := c.Ingress/int32(pods.Pod), c.Egress/int32(pods.Pod)
	for i := range planes * tops {
		path := fabric.Path{Middle: near*planes + i/tops}
		if near != far {
			path.Over = fabric.Crossing{Taken: true, Top: i, FarMiddle: far*planes + i/tops}
		}
		paths = append(paths, path)
	}
	return paths
}

func works(t *fabric.Topology, c fabric.Call, path fabric.Path) bool {
	return !slices.ContainsFunc(t.Hops(nil, c, path), func(hop fabric.Hop) bool { return t.CapacityOf(hop) == 0 })
}

// randomPlan has calls that are new, down, or at another rate, on links of 10 units. It may overload them.
func randomPlan(seed uint64, t *fabric.Topology, switches int32, count int) *Route {
	random := rand.New(rand.NewPCG(seed, 0))
	t = t.Fail(fabric.Device{Tier: fabric.MiddleTier, Index: 1})
	from := &fabric.Previous{Paths: t.NewPaths(count), Rates: make([]int64, count)}
	r := &Route{Calls: &fabric.CallSet{Capacity: 10}, Cabling: t, Paths: t.NewPaths(count), Plan: &Plan{From: from, Name: strconv.Itoa}}
	for call := range count {
		c := fabric.Call{Ingress: random.Int32N(switches), Egress: random.Int32N(switches), Rate: 1 + random.Int64N(10)}
		r.Calls.Calls = append(r.Calls.Calls, c)
		paths := everyPath(t, c)
		from.Set(call, paths[random.IntN(len(paths))])
		from.Rates[call] = 1 + random.Int64N(10)
		paths = slices.DeleteFunc(paths, func(path fabric.Path) bool { return !works(t, c, path) })
		r.Set(call, paths[random.IntN(len(paths))])
		switch random.IntN(5) {
		case 0:
			from.Set(call, fabric.Path{Middle: fabric.NewCall})
			continue
		case 1:
			r.Plan.Steps = append(r.Plan.Steps, fabric.Step{Call: call, Path: fabric.Path{Middle: fabric.Interrupted}})
		}
		r.Plan.Steps = append(r.Plan.Steps, fabric.Step{Call: call, Path: r.At(call)})
	}
	return r
}

func smallPlans() (plans []*Route) {
	pods := fabric.Pods{Edges: 4, Pod: 2, Middle: 2, Top: 2, Parallel: 1}
	for seed := range uint64(15) {
		for _, t := range []*fabric.Topology{must(fabric.Uniform(3, 1, 10)), must(fabric.Uniform(2, 2, 10)), must(pods.Topology(10))} {
			plans = append(plans, randomPlan(seed, t, 4, 16))
		}
	}
	return plans
}

// verifiedLoads asks the verifier for the loads in a frame.
func verifiedLoads(r *Route, frame int) map[fabric.Hop]int64 {
	calls, paths := &fabric.CallSet{Capacity: r.Calls.Capacity}, r.Cabling.NewPaths(len(r.Middle))
	for call, c := range r.Calls.Calls {
		path := r.At(call)
		if frame <= len(r.Plan.Steps) {
			path, c.Rate = r.Plan.From.At(call), min(c.Rate, r.Plan.From.Rates[call])
			for _, s := range r.Plan.Steps[:frame] {
				if s.Call == call {
					path = s.Path
				}
			}
		}
		if path.Middle >= 0 && works(r.Cabling, c, path) {
			paths.Set(len(calls.Calls), path)
			calls.Calls = append(calls.Calls, c)
		}
	}
	kept := r.Cabling.NewPaths(len(calls.Calls))
	for call := range calls.Calls {
		kept.Set(call, paths.At(call))
	}
	loads := map[fabric.Hop]int64{}
	must(r.Cabling.Loads(calls, kept, func(hop fabric.Hop, load fabric.Share) { loads[hop] = load.Load }))
	return loads
}

func TestEveryFrameShowsTheVerifiersLoads(t *testing.T) {
	tip := regexp.MustCompile(`^(.*): (\d+) of 400 Gb/s$`)
	for i, r := range smallPlans() {
		r.Gbps = 400
		p := played(t, r)
		var tips []string
		for _, s := range p.First {
			for _, one := range s.Shapes {
				tips = append(tips, one.Text)
			}
		}
		for frame, changes := range p.Changes {
			for _, c := range changes {
				tips[c.Shape] = c.Text
			}
			got, want := map[string]string{}, map[string]string{}
			for _, text := range tips {
				if found := tip.FindStringSubmatch(text); found != nil && found[2] != "0" {
					got[found[1]] = found[2]
				}
			}
			for hop, load := range verifiedLoads(r, frame) {
				want[r.hopName(hop)] = fmt.Sprint(40 * load)
			}
			if !maps.Equal(got, want) {
				t.Fatalf("plan %d, frame %d shows %v, want %v", i, frame, got, want)
			}
		}
	}
}

func TestACallIsShutOutOnlyIfNoPathHasRoom(t *testing.T) {
	seen := map[bool]int{}
	for i, r := range smallPlans() {
		p, loads := r.newPlayback(), verifiedLoads(r, 0)
		for call, c := range r.Calls.Calls {
			if !p.isNew(call) {
				continue
			}
			isFull := func(hop fabric.Hop) bool { return loads[hop]+c.Rate > r.Cabling.CapacityOf(hop) }
			by, fits := p.inTheWay(call), false
			isNamed := func(hop fabric.Hop) bool { return slices.Contains(by, hop) && isFull(hop) }
			for _, path := range everyPath(r.Cabling, c) {
				hops := r.Cabling.Hops(nil, c, path)
				fits = fits || !slices.ContainsFunc(hops, isFull)
				if by != nil && works(r.Cabling, c, path) && !slices.ContainsFunc(hops, isNamed) {
					t.Errorf("plan %d: nothing in %v keeps call %d from %v", i, by, call, path)
				}
			}
			if seen[fits]++; fits != (by == nil) {
				t.Errorf("plan %d: call %d fits: %v, but is shut out by %v", i, call, fits, by)
			}
		}
	}
	if min(seen[true], seen[false]) < 10 {
		t.Errorf("too few cases of a kind: %v", seen)
	}
}

// growing has a call that must make way for another to grow, one whose switch is gone, and one with new ends.
func growing() *Route {
	calls := []fabric.Call{{Rate: 8}, {Egress: 1, Rate: 4}, {Ingress: 1, Rate: 1}, {Ingress: 1, Egress: 1, Rate: 1}}
	from := &fabric.Previous{Paths: fabric.Paths{Middle: []int32{0, 0, fabric.Gone, fabric.Relocated}}, Rates: []int64{3, 5, 1, 1}}
	steps := []fabric.Step{
		{Call: 3, Path: fabric.Path{Middle: fabric.Interrupted}},
		{Call: 1, Path: fabric.Path{Middle: 1}},
		{Call: 2, Path: fabric.Path{Middle: 1}},
		{Call: 2},
		{Call: 3},
	}
	return &Route{
		Calls: &fabric.CallSet{Calls: calls, Capacity: 10}, Cabling: must(fabric.Uniform(2, 1, 10)), Gbps: 100,
		Paths: fabric.Paths{Middle: []int32{0, 1, 0, 0}},
		Plan:  &Plan{From: from, Steps: steps, Name: func(call int) string { return "pqrs"[call : call+1] }},
	}
}

func TestFramesSayWhatHappens(t *testing.T) {
	want := []string{
		"Call p (0 → 0, 30 Gb/s) is to grow to 80 Gb/s, which does not fit on its path. " +
			"1 call is down, on a part that has failed or is gone. 1 call has new ends, and its old path is left out. [[edge 0 → middle 0 70 30]]",
		"Call s (1 → 1, 10 Gb/s) is torn down, since its ends have changed. It is down until step 5.",
		"Call q (0 → 1, 40 Gb/s) moves from middle 0 to middle 1. " +
			"[[edge 0 → middle 0 70 30 70] [middle 0 → edge 1 40 0 100] [edge 0 → middle 1 0 40 60] [middle 1 → edge 1 0 40 60]]",
		"Call r (1 → 0, 10 Gb/s) was down, and comes back on middle 1. It only waits there, and moves again later. " +
			"[[edge 1 → middle 1 0 10 90] [middle 1 → edge 0 0 10 90]]",
		6: "Call p (0 → 0, 80 Gb/s) is now on middle 0. 1 call takes its higher rate. In the end, the fullest link carries 0.9 of its capacity.",
	}
	for i, f := range played(t, growing()).Frames {
		got := f.Caption
		if f.Links != nil {
			got += fmt.Sprint(" ", f.Links.Rows)
		}
		if want[i] != "" && got != want[i] {
			t.Errorf("frame %d:\n got %s\nwant %s", i, got, want[i])
		}
	}
}

func TestRoomEndsAtTheFill(t *testing.T) {
	r := growing()
	r.Calls.Calls[0].Rate = 6 // it could grow on a whole link
	if start := played(t, r).Frames[0]; start.Links != nil {
		t.Errorf("without a fill: %s", start.Caption)
	}
	r.Cabling = must(r.Cabling.WithFill(big.NewRat(95, 100))) // between two units
	start := played(t, r).Frames[0]
	if start.Links == nil || fmt.Sprint(start.Links.Rows) != "[[edge 0 → middle 0 70 25]]" || !strings.Contains(start.LinksNote, "95%") {
		t.Errorf("with a fill: %+v", start)
	}
}

func TestAPlanThatLeadsElsewhereIsRefused(t *testing.T) {
	r := growing()
	r.Plan.Steps = r.Plan.Steps[:2]
	if err := r.Write(&strings.Builder{}); err == nil {
		t.Error("it was played")
	}
}

func TestOnlyOurScriptCanRun(t *testing.T) {
	const hostile = `</script><i x="'>`
	for _, middle := range []int{2, 9} { // a drawing, and maps
		r := growing()
		r.Calls.IngressNames, r.Calls.EgressNames = []string{hostile, "<!--"}, []string{hostile, "<i>"}
		r.Cabling = must(must(fabric.Uniform(middle, 1, 10)).Named(slices.Repeat([]string{hostile}, middle)))
		r.Plan.Name = func(int) string { return hostile }
		page := written(t, r)
		if strings.Count(page, "</script>") != 3 || regexp.MustCompile(`<i\b|<!--`).MatchString(page) {
			t.Error("a name became markup")
		}
		policy := "script-src"
		for _, source := range regexp.MustCompile(`(?s)<script>(.*?)</script>`).FindAllStringSubmatch(page, -1) {
			sum := sha256.Sum256([]byte(source[1]))
			policy += " 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
		}
		if !strings.Contains(html.UnescapeString(page), policy+`"`) {
			t.Errorf("the page lacks %s", policy)
		}
	}
}

func TestALongPlanIsCutAndSaysSo(t *testing.T) {
	r := randomPlan(1, must(fabric.Uniform(40, 1, 10)), 50, 5000)
	page := written(t, r)
	for _, want := range []string{fmt.Sprintf("Only the first 500 of the %d steps", len(r.Plan.Steps)), "at most 32 rows"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if len(page) > 2<<20 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestRoundingIsMarked(t *testing.T) {
	for x, want := range map[float64]string{0.25: "0.25", 0.9999: "≈1", 1.0 / 3: "≈0.333", 1200: "1200", 399.99999999999994: "400"} {
		if got := about(x, drawnDigits); got != want {
			t.Errorf("%v reads %s, want %s", x, got, want)
		}
	}
}
