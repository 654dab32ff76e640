package collective

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

func (u *setup) Ready(p *config.Point, w *workload.Workload) error {
	_, _, err := u.draw(kind.Trial{Point: p, Workload: w})
	return err
}

// draw returns a trial's fabric with its failures, and its jobs on their hosts.
func (u *setup) draw(t kind.Trial) (timing.Fabric, []traffic.Job, error) {
	on, err := u.fabricOf(t)
	if err != nil {
		return on, nil, err
	}
	hosts := on.Topology.Count(fabric.HostTier)
	if hosts == 0 {
		hosts = on.Ports * t.Workload.Fabric(t.Point).Switches
	}
	jobs, err := u.place(hosts, on.Ports, t.Seed("placement"))
	if err != nil {
		return on, nil, t.Workload.Errorf("traffic.jobs", "%w", err)
	}
	for i := range jobs {
		jobs[i].Seed = t.Seed("job " + jobs[i].Name)
	}
	if names := on.Topology.Names(fabric.HostTier); names != nil {
		err = u.moveToMachines(t.Workload, jobs, names)
	}
	return on, jobs, err
}

// moveToMachines takes jobs that were placed as if each server's hosts followed one another, and puts them on the named hosts.
func (u *setup) moveToMachines(w *workload.Workload, jobs []traffic.Job, names []string) error {
	machines := machinesOf(names)
	if u.server == 1 {
		if first := machines[0]; first.byPort && len(first.hosts) > 1 {
			w.Tell("machines", fmt.Sprintf("%q has %d ports in fabric.links, and each counts as a server of its own; fabric.server joins them",
				first.name, len(first.hosts)))
		}
		return nil
	}
	var inOrder []int32
	for _, m := range machines {
		if len(m.hosts)%u.server != 0 && (m.byPort || len(machines) > 1) {
			return w.Errorf("fabric.server", "the hosts' names in fabric.links give the machine %q %s, which is no whole number of servers of %d; "+
				"name each host by its machine and its port, as in \"gpu1 mlx5_0\", and leave out the ports that the jobs do not use",
				m.name, suggest.Plural(len(m.hosts), "host", "hosts"), u.server)
		}
		inOrder = append(inOrder, m.hosts...)
	}
	w.Tell("machines", fmt.Sprintf("by the names in fabric.links, the first server is %q to %q",
		names[inOrder[0]], names[inOrder[u.server-1]]))
	for _, job := range jobs {
		for rank, place := range job.Hosts {
			job.Hosts[rank] = inOrder[place]
		}
	}
	return nil
}

func (u *setup) fabricOf(t kind.Trial) (on timing.Fabric, err error) {
	on.Speed = u.speed
	if t.Links != "" {
		if on, err = u.listed(t.Workload, t.PortsGiven); err != nil {
			return on, err
		}
	}
	if u.hasLatency {
		on.Latency = func(fabric.CableID) float64 { return u.latency }
	}
	on.Ports = t.Fabric.Ports
	on.Topology, err = t.Workload.Whole(t.Point, t.Number, timing.Units, on.Topology)
	return on, err
}

func (u *setup) listed(w *workload.Workload, hasPorts bool) (timing.Fabric, error) {
	for _, note := range w.Links().Notes {
		w.Tell(note, note)
	}
	on, err := site.FabricOf(w.Links())
	if errors.Is(err, site.ErrNeedsSpeed) {
		return on, w.Errorf("fabric.links", "%w, so write their units in the file, or give fabric.speed", err)
	} else if err != nil {
		return on, w.Errorf("fabric.links", "%w", err)
	}
	switch hasHosts := on.Topology.Count(fabric.HostTier) > 0; {
	case u.speed > 0 && config.InGigabits(u.speed) != config.InGigabits(on.Speed):
		return on, w.Errorf("fabric.speed", "the fastest cable of fabric.links has %s, so give that or leave this out", config.InGigabits(on.Speed))
	case hasHosts && hasPorts:
		return on, w.Errorf("fabric.ports", "%w, so leave this out", site.ErrHasHosts)
	case hasHosts && u.rails:
		return on, w.Errorf("fabric.rails", "%w, so leave this out; their names show their servers", site.ErrHasHosts)
	case !hasHosts && !hasPorts:
		return on, w.Errorf("fabric.links", "%w, so give fabric.ports", site.ErrNeedsPorts)
	}
	return on, nil
}

func (u *setup) place(hosts, ports int, seed uint64) ([]traffic.Job, error) {
	var sizes []int
	for _, job := range u.jobs {
		sizes = append(sizes, job.Hosts)
	}
	cluster := traffic.Cluster{Hosts: hosts, Ports: ports, Server: u.server, Rails: u.rails}
	placed, err := cluster.Place(sizes, u.placement == atRandom, seed)
	if err != nil {
		return nil, err
	}
	var jobs []traffic.Job
	for i, job := range u.jobs {
		jobs = append(jobs, traffic.Job{Name: job.Name, Hosts: placed[i], Server: u.server, Phases: u.phasesOf(job)})
	}
	return jobs, nil
}

// phasesOf fills in all that the config left to defaults.
func (u *setup) phasesOf(job config.Job) []traffic.Phase {
	phases := slices.Clone(job.Phases)
	for i, phase := range phases {
		if hasNoBytes(phase) {
			phase.Bytes = u.bytes
		}
		phases[i], _ = phase.Among(job.Hosts) // the config has checked it
	}
	return phases
}

// WriteFlows implements [kind.FlowWriter].
func (u *setup) WriteFlows(w io.Writer, t kind.Trial) error {
	on, jobs, err := u.draw(t)
	if err != nil {
		return err
	}
	if count := countFlows(jobs); count > fabric.MaxCalls {
		return t.Workload.Errorf("traffic.jobs", "they make about %d flows, and a file of flows holds at most %d; "+
			"run times them without listing them", count, fabric.MaxCalls)
	}
	flows, err := traffic.Flows(jobs)
	if err != nil {
		return err
	}
	var down []string
	switches, cables := on.Topology.Failed()
	for _, device := range switches {
		down = append(down, "middle switch "+on.Topology.Name(device))
	}
	for _, cable := range cables {
		down = append(down, "cable "+on.Topology.CableName(cable))
	}
	if down != nil {
		t.Workload.Tell("failures", "the flows do not say what is down in this trial: "+strings.Join(down, "; "))
	}
	return callfile.WriteFlows(w, flows, on.Topology)
}

// countFlows returns how many sends the jobs have.
func countFlows(jobs []traffic.Job) (count int) {
	for _, job := range jobs {
		schedules, _ := job.Schedules() // the config has checked them
		for _, s := range schedules {
			count += s.Steps * s.Fan * len(job.Hosts)
		}
	}
	return count
}
