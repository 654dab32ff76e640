package workload

import (
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// Links returns fabric.links with its hosts, or nil.
func (w *Workload) Links() *callfile.Links { return w.withHosts }

// Whole returns a trial's fabric for traffic that may be at any edge switch, with its failures. Listed is that of [Workload.Links], or nil.
func (w *Workload) Whole(p *config.Point, trial int, capacity int64, listed *fabric.Topology) (*fabric.Topology, error) {
	last := int32(w.Fabric(p).Switches - 1)
	t, err := w.Topology(p, trial, &fabric.CallSet{Calls: []fabric.Call{{Ingress: last, Egress: last}}, Capacity: capacity}, listed)
	if err == nil && t.IsIdeal() {
		return fabric.Uniform(p.Fabric.Middle, 1, capacity)
	}
	return t, err
}
