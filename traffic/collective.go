package traffic

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric/suggest"
)

// A Collective is a pattern of sends among a group of N ranks, each of which has a buffer of B bytes.
type Collective string

// The collectives.
const (
	RingAllReduce   Collective = "ring-allreduce"    // 2(N−1) steps of B/N to the next rank
	AllGather       Collective = "all-gather"        // N−1 such steps
	ReduceScatter   Collective = "reduce-scatter"    // likewise
	HalvingDoubling Collective = "halving-doubling"  // an all-reduce: B/2 to the rank 1 away, B/4 to that 2 away, and so on, and back
	AllToAllAtOnce  Collective = "all-to-all"        // B/N to every other rank
	AllToAllShifts  Collective = "all-to-all-shifts" // the same in N−1 steps: to the rank 1 ahead, 2 ahead, and so on
	Pipeline        Collective = "pipeline"          // B to the next rank, from all but the last
	RandomPeers     Collective = "permutation"       // B to another rank at random, each receiving once
)

// Collectives lists them all.
func Collectives() []Collective {
	return []Collective{RingAllReduce, AllGather, ReduceScatter, HalvingDoubling, AllToAllAtOnce, AllToAllShifts, Pipeline, RandomPeers}
}

// A Phase is a collective or, without one, a computation. A job's next phase begins when all its ranks have finished.
type Phase struct {
	Collective Collective
	Bytes      float64 // in each rank's buffer

	// It runs in every Group of ranks that lie Stride apart. A Stride of 0 is 1, and a Group of 0 is as many as there are.
	Group, Stride int

	Compute float64 // seconds
}

// Name returns the collective's name, or "compute".
func (p Phase) Name() string {
	if p.Collective == "" {
		return "compute"
	}
	return string(p.Collective)
}

// Among returns the phase for a job of so many ranks, with Group and Stride filled in, or why it cannot run there.
func (p Phase) Among(ranks int) (Phase, error) {
	if p.Collective == "" {
		if !isAmount(p.Compute) || p != (Phase{Compute: p.Compute}) {
			return p, fmt.Errorf("a phase needs a collective, or else only a time to compute")
		}
		return p, nil
	}
	if p.Stride == 0 {
		p.Stride = 1
	}
	if p.Group == 0 {
		p.Group = ranks / p.Stride
	}
	switch {
	case !slices.Contains(Collectives(), p.Collective):
		return p, suggest.Unknown("collective", string(p.Collective), CollectiveNames())
	case p.Compute != 0:
		return p, fmt.Errorf("a phase is a collective or a computation, not both")
	case !isAmount(p.Bytes) || p.Bytes == 0:
		return p, fmt.Errorf("%s needs a number of bytes above 0", p.Collective)
	case p.Group < 2 || p.Stride < 1:
		return p, fmt.Errorf("%s needs groups of at least 2 ranks, and a stride of at least 1", p.Collective)
	case p.Group > ranks/p.Stride || ranks%(p.Group*p.Stride) != 0:
		return p, fmt.Errorf("%d ranks do not divide into groups of %d that lie %d apart", ranks, p.Group, p.Stride)
	case p.Collective == HalvingDoubling && p.Group&(p.Group-1) != 0:
		return p, fmt.Errorf("%s needs a group that is a power of two, not %d", p.Collective, p.Group)
	}
	return p, nil
}

// CollectiveNames is [Collectives] as text.
func CollectiveNames() (names []string) {
	for _, c := range Collectives() {
		names = append(names, string(c))
	}
	return names
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

// BusBytes returns what, divided by the phase's time, is the bus bandwidth of nccl-tests. The phase is from [Phase.Among].
func (p Phase) BusBytes() float64 {
	others := float64(p.Group-1) / float64(p.Group)
	switch p.Collective {
	case RingAllReduce, HalvingDoubling:
		return 2 * others * p.Bytes
	case AllGather, ReduceScatter, AllToAllAtOnce, AllToAllShifts:
		return others * p.Bytes
	}
	return p.Bytes
}

// A Schedule works out a phase's sends as they are needed. In each of Steps steps, each rank makes Fan sends.
// It makes them once the step before has left it, has reached it, and has reached the rank that it sends to.
type Schedule struct {
	Phase
	Steps, Fan int
	Rounds     int // steps that are so many apart send to the same ranks

	places []int32 // of each rank in its group, which spares every step its divisions
	peers  []int32 // of each rank, in a permutation
}

func newSchedule(p Phase, ranks int, random *rand.Rand) *Schedule {
	s := &Schedule{Phase: p, Steps: 1, Fan: 1, Rounds: 1}
	for rank := 0; rank < ranks && p.Collective != ""; rank++ {
		s.places = append(s.places, int32(rank/p.Stride%p.Group))
	}
	switch p.Collective {
	case "":
		s.Steps, s.Rounds = 0, 0
	case RingAllReduce:
		s.Steps = 2 * (p.Group - 1)
	case AllGather, ReduceScatter:
		s.Steps = p.Group - 1
	case HalvingDoubling:
		s.Steps = 2 * bits.TrailingZeros(uint(p.Group))
		s.Rounds = s.Steps
	case AllToAllAtOnce:
		s.Fan = p.Group - 1
	case AllToAllShifts:
		s.Steps, s.Rounds = p.Group-1, p.Group-1
	case RandomPeers:
		s.drawPeers(ranks, random)
	}
	return s
}

func (s *Schedule) drawPeers(ranks int, random *rand.Rand) {
	s.peers = make([]int32, ranks)
	for first := range ranks {
		if s.place(first) > 0 {
			continue
		}
		for place, peer := range derangement(s.Group, random) {
			s.peers[first+place*s.Stride] = int32(first + peer*s.Stride)
		}
	}
}

// derangement takes about e draws.
func derangement(n int, random *rand.Rand) []int {
	for {
		order, fixed := random.Perm(n), false
		for i, value := range order {
			fixed = fixed || i == value
		}
		if !fixed {
			return order
		}
	}
}

func (s *Schedule) place(rank int) int { return int(s.places[rank]) }

// ahead returns the rank so many places further round a group, from 0 to its size.
func (s *Schedule) ahead(rank, places int) int {
	if s.place(rank)+places >= s.Group {
		places -= s.Group
	}
	return rank + places*s.Stride
}

// distance returns how many places apart the partners in a step of halving and doubling are.
func (s *Schedule) distance(step int) int { return 1 << min(step, s.Steps-1-step) }

// To returns the rank that gets one of a rank's sends. It is the rank itself if there is no such send.
func (s *Schedule) To(step, rank, send int) int {
	switch s.Collective {
	case HalvingDoubling:
		place := s.place(rank)
		return rank + (place^s.distance(step)-place)*s.Stride
	case AllToAllAtOnce:
		return s.ahead(rank, send+1)
	case AllToAllShifts:
		return s.ahead(rank, step+1)
	case Pipeline:
		return max(rank, s.ahead(rank, 1))
	case RandomPeers:
		return int(s.peers[rank])
	}
	return s.ahead(rank, 1)
}

// From is the inverse of [Schedule.To], where there are several steps.
func (s *Schedule) From(step, rank int) int {
	switch s.Collective {
	case HalvingDoubling:
		return s.To(step, rank, 0)
	case AllToAllShifts:
		return s.ahead(rank, s.Group-step-1)
	}
	return s.ahead(rank, s.Group-1)
}

// Awaited returns the ranks whose sends of the step before must have arrived, for a rank to send. They may repeat.
func (s *Schedule) Awaited(step, rank int) [3]int {
	return [3]int{rank, s.From(step-1, rank), s.From(step-1, s.To(step, rank, 0))}
}

// Chunk returns the bytes of each send in a step.
func (s *Schedule) Chunk(step int) float64 {
	switch s.Collective {
	case HalvingDoubling:
		return s.Bytes / float64(2*s.distance(step))
	case Pipeline, RandomPeers:
		return s.Bytes
	}
	return s.Bytes / float64(s.Group)
}
