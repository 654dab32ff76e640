package blocking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// testSize returns the size of an everyday run, or that of the long ones which .ci/run asks for.
func testSize[T any](everyday, long T) T {
	if os.Getenv("CLOSFAB_TEST_LONG") == "1" {
		return long
	}
	return everyday
}

// mixOf makes classes, equally frequent, of so many hundredths of a link.
func mixOf(t testing.TB, hundredths ...int64) *traffic.Mix {
	var classes []traffic.Class
	for _, h := range hundredths {
		classes = append(classes, traffic.Class{Rate: big.NewRat(h, 100), Share: 1})
	}
	mix, err := traffic.Classes(classes)
	if err != nil {
		t.Fatal(err)
	}
	return mix
}

func builtIn(name string) online.Strategy {
	strategy, _ := online.Lookup(name) // a model refuses the zero one
	return strategy
}

func run(t testing.TB, m Model, seed uint64) *Tally {
	t.Helper()
	if m.Strategy.Start == nil {
		m.Strategy = builtIn(online.Rearrange)
	}
	tally, err := Run(t.Context(), &m, Seeds{seed, seed, seed})
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func totals(tally *Tally) (offered, port, inside float64) {
	for _, c := range tally.Classes {
		offered, port, inside = offered+float64(c.Offered), port+float64(c.PortLost), inside+float64(c.FabricLost)
	}
	return offered, port, inside
}

var (
	oneLink  = fabric.Fabric{Ports: 1, Switches: 1, Middle: 1}
	twoByTwo = fabric.Fabric{Ports: 2, Switches: 2, Middle: 2}
)

// The values come from solving the Markov chains. Erlang's holds for any holding time.
func TestExactBlocking(t *testing.T) {
	erlang := func(h *traffic.Holding) Model {
		return Model{Fabric: oneLink, Mix: mixOf(t, 10), Load: 0.8, Holding: h}
	}
	single := func(strategy string) Model {
		return Model{Fabric: twoByTwo, Mix: mixOf(t, 100), Load: 0.7, Strategy: builtIn(strategy)}
	}
	for i, c := range []struct {
		model        Model
		port, inside float64
	}{
		{erlang(nil), 0.121661, 0}, {erlang(traffic.Exponential()), 0.121661, 0}, {erlang(traffic.Deterministic()), 0.121661, 0},
		{erlang(traffic.Lognormal(1)), 0.121661, 0}, {erlang(traffic.ParetoHolding(2.5)), 0.121661, 0},
		{single("first-fit"), 0.515193, 0.010105}, {single("random"), 0.513299, 0.019511}, {single("rearrange"), 0.517212, 0},
		{Model{Fabric: twoByTwo, Mix: mixOf(t, 50, 100), Load: 0.6, Strategy: builtIn("first-fit")}, 0.454697, 0.013594},
	} {
		c.model.Arrivals = 1_000_000
		offered, port, inside := totals(run(t, c.model, 1))
		if offered != 1e6 || math.Abs(port/offered-c.port) > 0.002 || math.Abs(inside/(offered-port)-c.inside) > 0.05*c.inside {
			t.Errorf("case %d: %v at the ports and %v inside, want %v and %v", i, port/offered, inside/(offered-port), c.port, c.inside)
		}
	}
}

func TestKaufmanRoberts(t *testing.T) {
	// A link of 5 units, offered 2 erlangs of size 1 and 1 erlang of size 2.
	tally := run(t, Model{Fabric: oneLink, Mix: mixOf(t, 20, 20, 40), Load: 0.8, Arrivals: 1_500_000}, 1)
	for i, want := range []float64{26.0 / 151, 26.0 / 151, 173.0 / 453} {
		if got := float64(tally.Classes[i].PortLost) / float64(tally.Classes[i].Offered); math.Abs(got-want) > 0.003 {
			t.Errorf("class %d: %v, want %v", i, got, want)
		}
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const experiments, replications = 400, 8
	for _, c := range []struct {
		name        string
		model       Model
		truth       float64
		least, most int
	}{
		{"frequent loss", Model{Fabric: oneLink, Mix: mixOf(t, 10), Load: 0.8, Arrivals: 1000}, 0.121661, 368, 394},
		// Erlang B for 10 lines and 3 erlangs: about six losses in all, where counts are too coarse to be exact.
		{"rare loss", Model{Fabric: oneLink, Mix: mixOf(t, 10), Load: 0.3, Arrivals: 1000}, 0.00081039, 368, experiments},
	} {
		covered := 0
		for e := range uint64(experiments) {
			var p stats.Proportion
			for r := range uint64(replications) {
				offered, port, _ := totals(run(t, c.model, e*replications+r))
				p.Add(port, offered, offered)
			}
			if low, high := p.Interval(); low <= c.truth && c.truth <= high {
				covered++
			}
		}
		if t.Logf("%s: %d of %d", c.name, covered, experiments); covered < c.least || covered > c.most {
			t.Errorf("%s: covered %d of %d", c.name, covered, experiments)
		}
	}
}

// One call in 500 is sixty times the rest, and it bears nearly all the loss, which most runs never see.
// The truth is from Kaufman and Roberts's recursion.
func TestBandwidthIntervalsAllowForRareLargeCalls(t *testing.T) {
	const truth, experiments = 0.00188, 200
	mix, err := traffic.Classes([]traffic.Class{{Rate: big.NewRat(1, 100), Share: 500}, {Rate: big.NewRat(60, 100), Share: 1}})
	if err != nil {
		t.Fatal(err)
	}
	covered, highs := 0, 0.0
	for e := range uint64(experiments) {
		var s Summary
		for r := range uint64(10) {
			s.Add(run(t, Model{Fabric: oneLink, Mix: mix, Load: 0.1, Arrivals: 2000}, 10*e+r))
		}
		low, high := s.Bandwidth().Low, s.Bandwidth().High
		if highs += high; low <= truth && truth <= high {
			covered++
		}
	}
	if t.Logf("%d of %d, with a mean upper limit of %.4f", covered, experiments, highs/experiments); covered < 188 || highs/experiments > 10*truth {
		t.Error("the intervals miss the truth, or say nothing")
	}
}

func TestImpossibleModels(t *testing.T) {
	for i, m := range []Model{
		{Load: -1}, {Occupancy: 1}, {MaxMoves: -2}, {MoveCap: new(-1)}, {Warmup: -2}, {Holding: traffic.ParetoHolding(0.5)}, {Holding: traffic.Lognormal(math.NaN())},
		{Pattern: traffic.Pattern{Shape: traffic.Hotspot, HotShare: 25, HotSwitches: 1}}, {Pattern: traffic.Pattern{Shape: 9}},
	} {
		m.Fabric, m.Mix, m.Load, m.Arrivals, m.Strategy = oneLink, mixOf(t, 10), cmp.Or(m.Load, 0.5), 10, builtIn(online.FirstFit)
		if _, err := Run(t.Context(), &m, Seeds{}); err == nil {
			t.Errorf("case %d ran", i)
		}
	}
}

func TestTheOldCapOnMovesMeansWhatItDid(t *testing.T) {
	moves := map[int64]bool{}
	for old, same := range map[int]*int{0: nil, None: new(0), 1: new(1)} {
		m := headline(t, 3000)
		m.Fabric.Middle, m.Strategy = 4, builtIn(online.Rearrange)
		before, now := m, m
		before.MaxMoves, now.MoveCap = old, same
		want, got := run(t, before, 1), run(t, now, 1)
		if got.Moves != want.Moves || got.Total() != want.Total() {
			t.Errorf("MaxMoves %d gives %+v, and its MoveCap %+v", old, want, got)
		}
		moves[got.Moves] = true
	}
	if len(moves) != 3 || !moves[0] {
		t.Errorf("the caps made %v moves", moves)
	}
}

// From an empty start these would come out far too low, inside tight intervals.
func TestHeavyTailsStartInTheSteadyState(t *testing.T) {
	for _, holding := range []*traffic.Holding{traffic.ParetoHolding(1.1), traffic.Lognormal(3)} {
		var p stats.Proportion
		for seed := range uint64(400) {
			offered, port, _ := totals(run(t, Model{Fabric: oneLink, Mix: mixOf(t, 10), Load: 0.8, Holding: holding, Arrivals: 1000}, seed))
			p.Add(port, offered, offered)
		}
		if low, high := p.Interval(); math.Abs(p.Value()-0.121661) > high-low || high-low > 0.06 {
			t.Errorf("%v, from %v to %v, is not Erlang's 0.121661", p.Value(), low, high)
		}
	}
}

func TestOccupancyIsHeld(t *testing.T) {
	m := Model{Fabric: fabric.Fabric{Ports: 4, Switches: 4, Middle: 4}, Mix: mixOf(t, 10, 40, 100), Strategy: builtIn("random"), Arrivals: 100_000}
	for _, m.Holding = range []*traffic.Holding{nil, traffic.Deterministic()} {
		for _, m.Occupancy = range []float64{0.1, 0.5, 0.8} {
			tally := run(t, m, 1)
			if offered, port, _ := totals(tally); offered != 100_000 || port > 0 || math.Abs(tally.Occupancy/m.Occupancy-1) > 0.01 {
				t.Errorf("wanted %v, and reached %v with %v lost at the ports", m.Occupancy, tally.Occupancy, port)
			}
		}
	}
	m.Mix, m.Occupancy = mixOf(t, 60), 0.7
	_, err := Run(t.Context(), &m, Seeds{})
	if _, ok := errors.AsType[*UnreachableError](err); !ok {
		t.Errorf("0.7 with calls of 0.6: %v", err)
	}
}

func TestReplay(t *testing.T) {
	// Out of order on purpose. The last call fits only if one moves, and the one before finds no port.
	const trace = "ingress,egress,rate,start,duration\na,y,1,0.3,9\na,x,1,0,9\nb,y,1,0.1,0.2\nb,y,1,0.2,9\nb,y,0.5,0.25,9\n"
	file, err := callfile.Read("trace", strings.NewReader(trace), callfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	spans, err := file.Spans()
	if err != nil {
		t.Fatal(err)
	}
	for strategy, want := range map[string][3]float64{"first-fit": {1, 1, 0}, "rearrange": {1, 0, 1}} {
		tally, err := Replay(t.Context(), &Model{Fabric: twoByTwo, Strategy: builtIn(strategy), Verify: true}, Seeds{}, file.Calls, spans)
		if err != nil {
			t.Fatal(err)
		}
		if _, port, inside := totals(tally); [3]float64{port, inside, float64(tally.Moves)} != want || math.Abs(tally.Occupancy*4*9.3-(27.2-9*inside)) > 1e-9 {
			t.Errorf("%s: %+v", strategy, tally)
		}
	}
}

func headline(t testing.TB, arrivals int64) Model {
	return Model{Fabric: fabric.Fabric{Ports: 8, Switches: 16, Middle: 8}, Mix: mixOf(t, 5, 20, 50), Load: 0.7, Strategy: builtIn("first-fit"), Arrivals: arrivals}
}

func TestNoAllocationForACall(t *testing.T) {
	for _, holding := range []*traffic.Holding{nil, traffic.Deterministic()} {
		m := headline(t, 200_000)
		m.Holding = holding
		if allocations := testing.AllocsPerRun(1, func() { run(t, m, 1) }); allocations > 200 {
			t.Errorf("%v allocations", allocations)
		}
	}
}

// bareLoop is the headline model with nothing else: fixed sizes, no statistics, no checks.
func bareLoop(arrivals int) (live int) {
	const n, r, m = 8, 16, 8
	type call struct{ in, out, middle, rate uint8 }
	var (
		ports  [2][n * r]uint8
		links  [2][r][m]uint8
		calls  [n * r * 20]call
		random = rand.NewPCG(1, 1)
	)
	for rate := 0.7 * n * r / 0.25; arrivals > 0; {
		if pick := int(float64(int64(random.Uint64()>>11)) * ((rate + float64(live)) / (1 << 53))); pick < live {
			c := calls[pick]
			live--
			calls[pick] = calls[live]
			ports[0][c.in] -= c.rate
			ports[1][c.out] -= c.rate
			links[0][c.in/n][c.middle] -= c.rate
			links[1][c.out/n][c.middle] -= c.rate
			continue
		}
		arrivals--
		word := random.Uint64()
		c := call{in: uint8(word % (n * r)), out: uint8(word >> 8 % (n * r)), rate: [...]uint8{1, 4, 10}[word>>32*3>>32]}
		if max(ports[0][c.in], ports[1][c.out])+c.rate > 20 {
			continue
		}
		for in, out := &links[0][c.in/n], &links[1][c.out/n]; c.middle < m; c.middle++ {
			if max(in[c.middle], out[c.middle])+c.rate <= 20 {
				in[c.middle] += c.rate
				out[c.middle] += c.rate
				ports[0][c.in] += c.rate
				ports[1][c.out] += c.rate
				calls[live] = c
				live++
				break
			}
		}
	}
	return live
}

// BenchmarkHeadline takes turns between the simulator and the bare loop, so that
// both meet the same machine.
func BenchmarkHeadline(b *testing.B) {
	const arrivals = 2_000_000
	var full, bare time.Duration
	for b.Loop() {
		start := time.Now()
		run(b, headline(b, arrivals), 1)
		full += time.Since(start)
		start = time.Now()
		bareLoop(arrivals)
		bare += time.Since(start)
	}
	b.ReportMetric(float64(b.N)*arrivals/full.Seconds()/1e6, "M-arrivals/s")
	b.ReportMetric(float64(b.N)*arrivals/bare.Seconds()/1e6, "bare-M-arrivals/s")
	b.ReportMetric(bare.Seconds()/full.Seconds(), "of-bare")
}

func BenchmarkAllCores(b *testing.B) {
	const arrivals = 2_000_000
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			run(b, headline(b, arrivals), 1)
		}
	})
	b.ReportMetric(float64(b.N)*arrivals/b.Elapsed().Seconds()/1e6, "M-arrivals/s")
	b.ReportMetric(float64(runtime.GOMAXPROCS(0)), "cores")
}

// BenchmarkRearrange starves the fabric, so that many arrivals need moves and many fail.
func BenchmarkRearrange(b *testing.B) {
	for _, middle := range []int{4, 5} {
		for _, limit := range []int{1, 3, 0} {
			b.Run(fmt.Sprintf("middle=%d/max_moves=%d", middle, limit), func(b *testing.B) {
				m := headline(b, 100_000)
				m.Fabric.Middle, m.Strategy = middle, builtIn(online.Rearrange)
				if limit > 0 {
					m.MoveCap = &limit
				}
				for b.Loop() {
					offered, port, inside := totals(run(b, m, 1))
					b.ReportMetric(inside/(offered-port), "fabric-blocking")
				}
				b.ReportMetric(float64(b.N)*float64(m.Arrivals)/b.Elapsed().Seconds()/1e6, "M-arrivals/s")
			})
		}
	}
}

// BenchmarkCrowded is rearrangement on large fabrics with fewer middle switches than ports.
func BenchmarkCrowded(b *testing.B) {
	mix, mixErr := traffic.Classes([]traffic.Class{{Rate: big.NewRat(1, 10), Share: 4}, {Rate: big.NewRat(4, 10), Share: 2}, {Rate: big.NewRat(1, 1), Share: 1}})
	strategy, err := online.Lookup(online.Rearrange)
	if err := errors.Join(err, mixErr); err != nil {
		b.Fatal(err)
	}
	for _, f := range []fabric.Fabric{{Ports: 32, Switches: 64, Middle: 28}, {Ports: 64, Switches: 128, Middle: 55}} {
		b.Run(f.String(), func(b *testing.B) {
			var pooled Summary
			for seed := 0; b.Loop(); seed++ {
				tally, err := Run(b.Context(), &Model{Fabric: f, Strategy: strategy, Mix: mix, Occupancy: 0.8, Arrivals: 20_000}, SeedsOf(1, seed))
				if err != nil {
					b.Fatal(err)
				}
				pooled.Add(tally)
			}
			_, most := pooled.Moves()
			b.ReportMetric(pooled.Total().Fabric.Value, "blocking")
			b.ReportMetric(float64(most), "most-moves")
		})
	}
}

// BenchmarkManyMiddle sets an arrival's cost on 512 middle switches against that on 8, each as full as the other.
func BenchmarkManyMiddle(b *testing.B) {
	const arrivals = 2_000_000
	for _, switches := range []int{4, 16} {
		b.Run(fmt.Sprint("r=", switches), func(b *testing.B) {
			var took [2]time.Duration
			for b.Loop() {
				for i, size := range []int{8, 512} {
					m := headline(b, arrivals)
					m.Fabric, m.Warmup = fabric.Fabric{Ports: size, Switches: switches, Middle: size}, 200_000
					start := time.Now()
					run(b, m, 1)
					took[i] += time.Since(start)
				}
			}
			b.ReportMetric(took[0].Seconds()/float64(b.N)/(arrivals+200_000)*1e9, "ns-on-8")
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "times-on-512")
		})
	}
}

// BenchmarkRecoloring is C(8, 8, 10) at full load, with hunting.
func BenchmarkRecoloring(b *testing.B) {
	for _, mix := range traffic.ReadyMixes() {
		for _, name := range []string{rearrange.FeigeSingh, rearrange.Best} {
			b.Run(name+"/"+mix.Name, func(b *testing.B) {
				m := &Model{Fabric: fabric.Fabric{Ports: 8, Switches: 8, Middle: 10}, Strategy: builtIn(name), Mix: mix.Mix, Load: 1, Hunt: true, Arrivals: 100_000}
				for b.Loop() {
					tally, err := Run(b.Context(), m, SeedsOf(1, 0))
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(tally.Recolorings), "recolorings")
					b.ReportMetric(float64(tally.Total().FabricLost), "lost")
				}
				b.ReportMetric(float64(b.N)*float64(m.Arrivals)/b.Elapsed().Seconds(), "arrivals/s")
			})
		}
	}
}
