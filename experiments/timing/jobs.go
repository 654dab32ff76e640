package timing

import (
	"context"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// OfJobs prepares jobs that start together. It gives the times of their [traffic.Flows], but makes
// each flow only when it is due, so that memory follows the connections and not the steps.
func OfJobs(ctx context.Context, f Fabric, jobs []traffic.Job) (*Simulation, error) {
	w := &jobList{jobs: jobs}
	hosts, connections := 0, 0
	for i, job := range jobs {
		schedules, err := job.Schedules()
		if err != nil {
			return nil, err
		}
		for _, schedule := range schedules {
			st := stage{Schedule: schedule, job: i, ranks: len(job.Hosts), first: int32(connections)}
			if connections += max(1, st.Rounds*st.ranks*st.Fan); connections > fabric.MaxCalls {
				return nil, fmt.Errorf("job %q takes the connections past the limit of %d", job.Name, fabric.MaxCalls)
			}
			w.stages = append(w.stages, st)
		}
		hosts = max(hosts, int(slices.Max(job.Hosts))+1)
	}
	s, err := newSimulation(f, hosts)
	if err != nil {
		return nil, err
	}
	s.workload, s.connections = w, make([]connection, 0, connections)
	for _, job := range jobs {
		for phase := range job.Phases {
			s.connectStage(job, w.stages[len(s.phases)])
			s.phases = append(s.phases, Phase{Job: job.Name, Name: job.PhaseName(phase)})
		}
	}
	w.connections = s.connections
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// A jobList is the workload of jobs.
type jobList struct {
	jobs        []traffic.Job
	stages      []stage // every phase of every job, in order
	connections []connection
}

// A stage is a phase with its connections: by round, rank and send. A computation has one, from a host to itself.
type stage struct {
	*traffic.Schedule
	job, ranks int
	first      int32
}

func (s *Simulation) connectStage(job traffic.Job, st stage) {
	phase := int32(len(s.phases))
	if st.Steps == 0 {
		s.connections = append(s.connections, connection{job.Hosts[0], job.Hosts[0], phase})
	}
	for round := range st.Rounds {
		for rank := range st.ranks {
			for send := range st.Fan {
				src, dst := job.Ends(rank, st.To(round, rank, send))
				s.connections = append(s.connections, connection{src, dst, phase})
				if src != dst {
					s.flows += st.Steps / st.Rounds
				}
			}
		}
	}
}

func (w *jobList) blame(connection int32, err error) error {
	return fmt.Errorf("job %q: %w", w.jobs[w.stages[w.connections[connection].phase].job].Name, err)
}

type jobScript struct {
	*jobList
	engine *engine
	states []jobState
}

// A jobState is how far a job is through its present phase.
type jobState struct {
	flowsLeft      int
	begun, arrived []int32 // steps, of each rank's sends
}

func (w *jobList) script(e *engine) script {
	s := &jobScript{jobList: w, engine: e}
	for _, job := range w.jobs {
		s.states = append(s.states, jobState{begun: make([]int32, len(job.Hosts)), arrived: make([]int32, len(job.Hosts))})
	}
	return s
}

func (s *jobScript) begin() {
	for i, st := range s.stages {
		if i == 0 || st.job != s.stages[i-1].job {
			s.beginStage(&s.stages[i])
		}
	}
}

func (s *jobScript) beginStage(st *stage) {
	state := &s.states[st.job]
	state.flowsLeft = max(1, st.Steps*st.ranks*st.Fan)
	if st.Steps == 0 {
		s.engine.send(st.first, 0, s.engine.now, st.Compute)
		return
	}
	clear(state.begun)
	clear(state.arrived)
	for rank := range st.ranks {
		s.sendStep(st, rank)
	}
}

func (s *jobScript) sendStep(st *stage, rank int) {
	begun := &s.states[st.job].begun[rank]
	step := int(*begun)
	*begun++
	first := st.first + int32((step%st.Rounds*st.ranks+rank)*st.Fan)
	for send := range int32(st.Fan) {
		s.engine.send(first+send, st.Chunk(step), s.engine.now, 0)
	}
}

func (s *jobScript) arrived(id int32) {
	phase := int(s.connections[id].phase)
	st := &s.stages[phase]
	state := &s.states[st.job]
	state.flowsLeft--
	if state.flowsLeft == 0 && phase+1 < len(s.stages) && s.stages[phase+1].job == st.job {
		s.beginStage(&s.stages[phase+1])
		return
	}
	if st.Steps < 2 {
		return
	}
	rank := int(id-st.first) % st.ranks
	state.arrived[rank]++
	step := int(state.arrived[rank])
	if step == st.Steps {
		return
	}
	receiver := st.To(step-1, rank, 0)
	for _, next := range [...]int{rank, receiver, st.From(step, receiver)} { // those that await this rank
		if state.isReady(st, step, next) {
			s.sendStep(st, next)
		}
	}
}

func (j *jobState) isReady(st *stage, step, rank int) bool {
	if int(j.begun[rank]) != step || int(j.arrived[rank]) != step {
		return false
	}
	for _, other := range st.Awaited(step, rank) {
		if int(j.arrived[other]) < step {
			return false
		}
	}
	return true
}
