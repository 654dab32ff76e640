package workload

import (
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// Series returns a trial's snapshots in one unit and one numbering, and a fabric with its number of middle
// switches. They are those of the files, or so many of traffic that drifts by a share of its calls each time.
func (w *Workload) Series(p *config.Point, trial, count int, churn float64) (snapshots []*callfile.File, cabling *fabric.Topology, err error) {
	if p.FromFile() {
		snapshots, err = w.seriesFor(p).Alike()
	} else {
		snapshots, err = w.drift(p, trial, count, churn)
	}
	if err != nil {
		return nil, nil, err
	}
	first := snapshots[0]
	if cabling, err = w.Topology(p, trial, first.Calls, first.Cabling); err == nil && cabling.IsIdeal() {
		cabling, err = fabric.Uniform(p.Fabric.Middle, 1, first.Calls.Capacity)
	}
	return snapshots, cabling, err
}

func (w *Workload) drift(p *config.Point, trial, count int, churn float64) (snapshots []*callfile.File, err error) {
	next, err := traffic.Drift(w.Fabric(p), p.TrafficPattern(), p.Mix, utilization(p), churn, p.Stream(trial, "traffic"))
	for len(snapshots) < count && err == nil {
		calls := next()
		if w.links != nil {
			err = w.suitLinks(calls)
		}
		snapshots = append(snapshots, &callfile.File{Calls: calls})
	}
	w.NoteRounding(p)
	return snapshots, err
}
