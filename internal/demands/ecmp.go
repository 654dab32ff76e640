package demands

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/paths"
)

// An Outcome is what ECMP, even or weighted, makes of some traffic.
type Outcome struct {
	Today    State
	Failures []State  // the switches, and then the cables
	Strains  []Strain // of each cable that ever carries some, the fullest first
}

// A State is the fabric with one part down, or with none.
type State struct {
	Failed  fabric.Part // or nil
	Fullest float64     // load ÷ capacity; infinite if some end is cut off
	Hop     fabric.Hop  // that is so full
	CutOff  []string
}

// A Strain is the most that a cable carries, in either direction and after any one failure.
type Strain struct {
	Hop          fabric.Hop
	Capacity     int64
	Today, Worst float64     // load ÷ capacity
	Without      fabric.Part // nil if no failure makes it fuller
}

// A sweep is today's loads, from which each failure starts. It does not change.
type sweep struct {
	*Traffic
	isWeighted bool

	byEnd   [2][][]fabric.Call // each end's demands, by side; those of one pair are summed
	atEdge  [][2][]int32       // each edge switch's ends, by side
	load    []float64          // of each link, in units
	byShare []int32            // the links in use, the fullest first
}

// Survive finds the fullest link under ECMP, today and after each single failure. Progress hears how many are done.
func (t *Traffic) Survive(ctx context.Context, isWeighted bool, progress func(done, total int)) (*Outcome, error) {
	s, failures := t.newSweep(isWeighted), t.failures()
	o := &Outcome{Today: s.spreadAll(), Failures: make([]State, len(failures))}
	workers := make([]*worker, min(runtime.GOMAXPROCS(0), 1+len(failures)))
	var group errgroup.Group
	var next atomic.Int64
	for i := range workers {
		workers[i] = s.newWorker(o.Today.CutOff)
		group.Go(halt.Guard(func() error {
			for place := int(next.Add(1) - 1); place < len(failures) && ctx.Err() == nil; place = int(next.Add(1) - 1) {
				o.Failures[place] = workers[i].undergo(failures[place], place)
				progress(place+1, len(failures))
			}
			return ctx.Err()
		}))
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	o.Strains = s.strains(workers, failures)
	return o, nil
}

func (t *Traffic) newSweep(isWeighted bool) *sweep {
	s := &sweep{Traffic: t, isWeighted: isWeighted, load: make([]float64, len(t.net.Units))}
	s.atEdge = make([][2][]int32, t.Topology.Count(fabric.EdgeTier))
	for side, ends := range t.ends {
		s.byEnd[side] = make([][]fabric.Call, len(ends))
		for index, end := range ends {
			for _, edge := range t.net.EdgesOf(nil, end, fabric.Direction(side)) {
				s.atEdge[edge][side] = append(s.atEdge[edge][side], int32(index))
			}
		}
	}
	for _, d := range t.byPair() {
		s.byEnd[fabric.Ingress][d.Ingress] = append(s.byEnd[fabric.Ingress][d.Ingress], d)
		s.byEnd[fabric.Egress][d.Egress] = append(s.byEnd[fabric.Egress][d.Egress], d)
	}
	return s
}

// byPair sums the demands that have the same ends, and leaves out the loops.
func (t *Traffic) byPair() (sums []fabric.Call) {
	list := slices.DeleteFunc(slices.Clone(t.List), t.isLoop)
	slices.SortFunc(list, func(a, b fabric.Call) int { return int(cmp.Or(a.Egress-b.Egress, a.Ingress-b.Ingress)) })
	for _, d := range list {
		last := len(sums) - 1
		if last >= 0 && sums[last].Ingress == d.Ingress && sums[last].Egress == d.Egress && sums[last].Rate <= fabric.MaxLoad {
			sums[last].Rate += d.Rate
		} else {
			sums = append(sums, d)
		}
	}
	return sums
}

// A spreader spreads demands on one network.
type spreader struct {
	*sweep
	router  *paths.Router
	sources []paths.Source
}

func (s *sweep) newSpreader(net *paths.Network) *spreader {
	router := net.NewRouter()
	router.IsWeighted, router.IsUnfolded = s.isWeighted, s.isUnfolded
	return &spreader{sweep: s, router: router}
}

// spread returns the loads of some demands to one end, and appends the names of the ends that are cut off.
func (s *spreader) spread(demands []fabric.Call, cutOff []string) ([]paths.Use, []string) {
	if len(demands) == 0 {
		return nil, cutOff
	}
	s.sources = s.sources[:0]
	for _, d := range demands {
		s.sources = append(s.sources, paths.Source{End: s.ends[fabric.Ingress][d.Ingress], Amount: float64(d.Rate)})
	}
	uses, stranded := s.router.Spread(s.sources, s.ends[fabric.Egress][demands[0].Egress])
	for _, place := range stranded {
		cutOff = s.cutOff(cutOff, s.router.Network, demands[place])
	}
	return uses, cutOff
}

// spreadAll finds today's loads.
func (s *sweep) spreadAll() (today State) {
	whole := s.newSpreader(s.net)
	for _, demands := range s.byEnd[fabric.Egress] {
		var uses []paths.Use
		uses, today.CutOff = whole.spread(demands, today.CutOff)
		for _, use := range uses {
			s.load[use.Link] += use.Weight
		}
	}
	for link, load := range s.load {
		if load > 0 {
			s.byShare = append(s.byShare, int32(link))
		}
	}
	slices.SortStableFunc(s.byShare, func(a, b int32) int { return cmp.Compare(s.share(b, 0), s.share(a, 0)) })
	if len(s.byShare) > 0 {
		today.Fullest, today.Hop = s.share(s.byShare[0], 0), s.net.Hop(s.byShare[0])
	}
	if today.CutOff != nil {
		today.Fullest = math.Inf(1)
	}
	return today
}

// share is a link's load ÷ capacity with some more on it, and without the noise of rounding, so that equal links tie.
func (s *sweep) share(link int32, more float64) float64 {
	const finest = 1e12
	return math.Round((s.load[link]+more)/float64(s.net.Units[link])*finest) / finest
}

// strains joins what the workers saw. Of failures that tie, it names the first.
func (s *sweep) strains(workers []*worker, failures []failure) (strains []Strain) {
	for link, units := range s.net.Units {
		if units == 0 {
			continue
		}
		worst := peak{s.share(int32(link), 0), -1}
		strain := Strain{Hop: s.net.Hop(int32(link)), Capacity: units, Today: worst.share}
		for _, w := range workers {
			worst.raise(w.worst[link])
		}
		if strain.Worst = worst.share; worst.place >= 0 {
			strain.Without = failures[worst.place].part
		}
		switch last := len(strains) - 1; {
		case strain.Worst == 0:
		case last < 0 || strains[last].Hop.CableID != strain.Hop.CableID:
			strains = append(strains, strain)
		case strain.Worst > strains[last].Worst:
			strains[last] = strain
		}
	}
	slices.SortStableFunc(strains, func(a, b Strain) int { return cmp.Compare(b.Worst, a.Worst) })
	return strains
}
