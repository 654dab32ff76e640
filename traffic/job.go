package traffic

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// A Job is ranks that go through phases together.
type Job struct {
	Name   string
	Hosts  []int32 // of each rank
	Server int     // ranks 0 to Server−1 share a server, and so on; 0 is 1
	Phases []Phase
	Seed   uint64 // of its permutations
}

// Schedules returns that of each phase.
func (j Job) Schedules() ([]*Schedule, error) {
	if len(j.Hosts) == 0 || len(j.Phases) == 0 {
		return nil, fmt.Errorf("job %q needs hosts and phases", j.Name)
	}
	var schedules []*Schedule
	for i, phase := range j.Phases {
		phase, err := phase.Among(len(j.Hosts))
		if err != nil {
			return nil, fmt.Errorf("job %q, phase %d: %w", j.Name, i+1, err)
		}
		schedules = append(schedules, newSchedule(phase, len(j.Hosts), rand.New(rand.NewPCG(j.Seed, uint64(i)))))
	}
	return schedules, nil
}

// Ends returns the hosts of a send between two ranks. Within a server it needs no fabric, so both are the sender's.
func (j Job) Ends(from, to int) (src, dst int32) {
	if server := max(1, j.Server); from/server == to/server {
		to = from
	}
	return j.Hosts[from], j.Hosts[to]
}

// PhaseName returns a phase's number and name, as in "2 compute". They are counted from 0, and numbered from 1.
func (j Job) PhaseName(phase int) string { return fmt.Sprint(phase+1, " ", j.Phases[phase].Name()) }

// Flows yields every send of some jobs. Flows of no bytes from a host to itself stand for
// the rest: a send within a server, a computation, and the wait between two collectives.
func Flows(jobs []Job) (iter.Seq[Flow], error) {
	schedules, count := make([][]*Schedule, len(jobs)), 0
	for i, job := range jobs {
		var err error
		if schedules[i], err = job.Schedules(); err != nil {
			return nil, err
		}
		for _, s := range schedules[i] {
			count += 1 + s.Steps*s.Fan*len(job.Hosts)
		}
	}
	if count > math.MaxInt32 {
		return nil, fmt.Errorf("%d flows are too many to list", count)
	}
	return func(yield func(Flow) bool) {
		l := &lister{yield: yield}
		for i, job := range jobs {
			l.job, l.last = job, nil
			for phase, s := range schedules[i] {
				l.addPhase(job.PhaseName(phase), s)
			}
		}
	}, nil
}

type lister struct {
	yield     func(Flow) bool
	isStopped bool
	count     int32

	job  Job
	last []int32 // the flows that end the phase before
}

func (l *lister) add(f Flow) (place int32) {
	f.Job = l.job.Name
	l.isStopped = l.isStopped || !l.yield(f)
	l.count++
	return l.count - 1
}

func (l *lister) addPhase(name string, s *Schedule) {
	if s.Steps == 0 || len(l.last) > 1 {
		host := l.job.Hosts[0]
		l.last = []int32{l.add(Flow{Src: host, Dst: host, After: l.last, Delay: s.Compute, Phase: name})}
	}
	for step := 0; step < s.Steps && !l.isStopped; step++ {
		var sent []int32 // by rank, if there is another step
		for rank := range l.job.Hosts {
			after := l.last
			if step > 0 {
				after = awaitedFlows(s.Awaited(step, rank), l.last)
			}
			sent = l.addSends(sent, Flow{After: after, Phase: name}, s, step, rank)
		}
		l.last = sent
	}
}

func awaitedFlows(ranks [3]int, sentBy []int32) []int32 {
	flows := []int32{sentBy[ranks[0]], sentBy[ranks[1]], sentBy[ranks[2]]}
	slices.Sort(flows)
	return slices.Compact(flows)
}

func (l *lister) addSends(sent []int32, f Flow, s *Schedule, step, rank int) []int32 {
	for send := range s.Fan {
		to := s.To(step, rank, send)
		if to == rank {
			continue
		}
		f.Src, f.Dst = l.job.Ends(rank, to)
		f.Bytes = s.Chunk(step)
		if f.Src == f.Dst {
			f.Bytes = 0
		}
		sent = append(sent, l.add(f))
	}
	return sent
}
