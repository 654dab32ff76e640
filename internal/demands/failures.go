package demands

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A failure is a part, the cables that go down with it, and the edge switches beneath it.
type failure struct {
	part          fabric.Part
	cables, edges []int32
}

// failures returns each working switch above the edge, each spare edge switch, and each working cable between switches.
func (t *Traffic) failures() (list []failure) {
	cablesAt, beneath := map[fabric.Device][]int32{}, map[fabric.Device][]int32{}
	var between []int32
	for cable, id := range t.net.Cables { // those of a lower tier come first
		if t.net.Units[2*cable]+t.net.Units[2*cable+1] == 0 {
			continue
		}
		cablesAt[id.Lower], cablesAt[id.UpperEnd()] = append(cablesAt[id.Lower], int32(cable)), append(cablesAt[id.UpperEnd()], int32(cable))
		if id.Lower.Tier == fabric.EdgeTier {
			beneath[id.Lower] = []int32{id.Lower.Index}
		}
		if id.Lower.Tier != fabric.HostTier {
			between = append(between, int32(cable))
			beneath[id.UpperEnd()] = append(beneath[id.UpperEnd()], beneath[id.Lower]...)
		}
	}
	for _, tier := range []fabric.Tier{fabric.MiddleTier, fabric.TopTier} {
		for index := range int32(t.Topology.Count(tier)) {
			if d := (fabric.Device{Tier: tier, Index: index}); cablesAt[d] != nil {
				list = append(list, failure{d, cablesAt[d], beneath[d]})
			}
		}
	}
	for _, edge := range t.SpareEdges() {
		list = append(list, failure{edge, cablesAt[edge], []int32{edge.Index}})
	}
	for i, cable := range between {
		id := t.net.Cables[cable]
		list = append(list, failure{id, between[i : i+1], beneath[id.Lower]})
	}
	return list
}

// A peak is how full a link is, and the place of that link or of the failure that fills it.
type peak struct {
	share float64
	place int
}

func (p *peak) raise(other peak) {
	if other.share > p.share || other.share == p.share && other.share > 0 && other.place < p.place {
		*p = other
	}
}

// A worker tries one failure after another.
type worker struct {
	*sweep
	whole, left *spreader
	cutOffToday []string
	worst       []peak // of each link, over the failures so far

	// What the present failure changes.
	more      []float64 // on each link
	changed   []int32
	isChanged []bool
	isBeneath [2][]bool       // each end, by side
	others    [][]fabric.Call // to each end that is not beneath it, from those that are
}

func (s *sweep) newWorker(cutOffToday []string) *worker {
	links := len(s.load)
	return &worker{
		sweep: s, whole: s.newSpreader(s.net), left: s.newSpreader(s.net.Clone()), cutOffToday: cutOffToday,
		worst: make([]peak, links), more: make([]float64, links), isChanged: make([]bool, links),
		isBeneath: [2][]bool{make([]bool, len(s.ends[fabric.Ingress])), make([]bool, len(s.ends[fabric.Egress]))},
		others:    make([][]fabric.Call, len(s.ends[fabric.Egress])),
	}
}

// undergo takes the failure in some place of the list.
func (w *worker) undergo(f failure, place int) State {
	state, units := State{Failed: f.part, CutOff: slices.Clone(w.cutOffToday)}, w.left.router.Units
	for _, cable := range f.cables {
		units[2*cable], units[2*cable+1] = 0, 0
	}
	for _, demands := range w.touchedBy(f) {
		state.CutOff = w.respread(demands, state.CutOff)
	}
	if fullest := w.settle(place); fullest.share > 0 {
		state.Fullest, state.Hop = fullest.share, w.net.Hop(int32(fullest.place))
	}
	if state.CutOff != nil {
		state.Fullest = math.Inf(1)
	}
	for _, cable := range f.cables {
		copy(units[2*cable:][:2], w.net.Units[2*cable:])
	}
	return state
}

// touchedBy returns the demands that have an end beneath a failure, by their destinations. They are good until the next failure.
func (w *worker) touchedBy(f failure) (groups [][]fabric.Call) {
	var beneath [2][]int32
	for side := range beneath {
		clear(w.isBeneath[side])
		for _, edge := range f.edges {
			for _, end := range w.atEdge[edge][side] {
				if !w.isBeneath[side][end] {
					w.isBeneath[side][end], beneath[side] = true, append(beneath[side], end)
				}
			}
		}
	}
	var reached []int32
	for _, end := range beneath[fabric.Ingress] {
		for _, d := range w.byEnd[fabric.Ingress][end] {
			if w.isBeneath[fabric.Egress][d.Egress] {
				continue
			}
			if len(w.others[d.Egress]) == 0 {
				reached = append(reached, d.Egress)
			}
			w.others[d.Egress] = append(w.others[d.Egress], d)
		}
	}
	for _, end := range beneath[fabric.Egress] {
		groups = append(groups, w.byEnd[fabric.Egress][end])
	}
	for _, end := range reached {
		groups, w.others[end] = append(groups, w.others[end]), w.others[end][:0]
	}
	return groups
}

// respread takes some demands to one end off the whole fabric, and puts them on what is left.
func (w *worker) respread(demands []fabric.Call, cutOff []string) []string {
	before, _ := w.whole.spread(demands, nil)
	for _, use := range before {
		w.add(use.Link, -use.Weight)
	}
	after, cutOff := w.left.spread(demands, cutOff)
	for _, use := range after {
		w.add(use.Link, use.Weight)
	}
	return cutOff
}

func (w *worker) add(link int32, load float64) {
	if !w.isChanged[link] {
		w.isChanged[link], w.changed = true, append(w.changed, link)
	}
	w.more[link] += load
}

// settle returns the fullest link, and forgets the changes.
func (w *worker) settle(place int) (fullest peak) {
	if first := slices.IndexFunc(w.byShare, func(link int32) bool { return !w.isChanged[link] }); first >= 0 {
		fullest = peak{w.share(w.byShare[first], 0), int(w.byShare[first])}
	}
	for _, link := range w.changed {
		if w.left.router.Units[link] > 0 {
			share := w.share(link, w.more[link])
			fullest.raise(peak{share, int(link)})
			w.worst[link].raise(peak{share, place})
		}
		w.more[link], w.isChanged[link] = 0, false
	}
	w.changed = w.changed[:0]
	return fullest
}
