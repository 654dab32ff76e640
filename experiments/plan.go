package experiments

import (
	"context"
	"iter"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds"
)

// A plan is the trials that an experiment wants, beside those that are recorded.
type plan struct {
	*config.Config
	header journal.Header
	kind   *kind.Kind
	ids    []string // of the points

	index  *journal.Index
	wanted [][]int // trials, for each point and strategy
}

func newPlan(c *config.Config, header journal.Header) *plan {
	p := &plan{Config: c, header: header, kind: kinds.Named(c.Kind)}
	var inputs strings.Builder
	for _, input := range header.Inputs {
		inputs.WriteString(input.SHA256)
	}
	for _, point := range c.Points {
		p.ids = append(p.ids, point.ID(inputs.String()))
	}
	return p
}

// planOf rebuilds the plan that a header was written for.
func planOf(f journal.File) (*plan, error) {
	c, err := recordedConfig(f.Path, f.Header)
	if err != nil {
		return nil, err
	}
	return newPlan(c, f.Header), nil
}

func (p *plan) cell(point, strategy int) journal.Cell {
	cell := p.firstRoundCell(point, strategy)
	if p.header.Rivals != "" {
		cell.Strategy += "+" + p.header.Rivals
	}
	return cell
}

// trialRange returns how many trials each strategy gets at each point, at least and at most.
func (p *plan) trialRange() (least, most int) {
	switch {
	case p.FromFile():
		return p.TrialsOf(p.header.Snapshots), p.TrialsOf(p.header.Snapshots)
	case p.Adaptive():
		return max(p.Trials, 2), max(p.Trials, p.MaxTrials)
	}
	return p.Trials, p.Trials
}

// survey looks through the journals, and works out how many trials are wanted.
func (p *plan) survey(ctx context.Context, files []journal.File) (err error) {
	var cells []journal.Cell
	for point := range p.Points {
		for strategy := range p.Strategies {
			cells = append(cells, p.cell(point, strategy), p.firstRoundCell(point, strategy))
		}
	}
	_, most := p.trialRange()
	if p.index, err = journal.NewIndex(ctx, files, cells, most); err != nil {
		return err
	}
	defer p.index.Close()
	p.wanted = make([][]int, len(p.Points))
	for point := range p.Points {
		p.wanted[point] = make([]int, len(p.Strategies))
	}
	least, _ := p.trialRange()
	for point := range p.Points {
		for strategy := 0; strategy < len(p.Strategies) && p.firstOfRange(point) == point; strategy++ {
			if p.AutoMiddle {
				err = p.searchMiddle(point, strategy)
			} else {
				_, err = p.want(point, strategy, least, true)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// want asks for so many trials, and if they may, grows them by half until the interval is tight enough. It looks only at fixed
// counts, in order, so the answer does not depend on what else happens to be recorded. With a precision or a
// target it returns their summary, or nil while some are missing.
func (p *plan) want(point, strategy, trials int, mayGrow bool) (kind.Summary, error) {
	_, most := p.trialRange()
	summary, cell := p.newSummary(point, strategy), p.cell(point, strategy)
	for seen := 0; ; trials = min(most, trials+(trials+1)/2) {
		p.wanted[point][strategy] = trials
		for ; seen < trials; seen++ {
			if !p.Adaptive() || !p.index.Has(cell, seen) {
				return nil, nil
			}
			if _, _, err := p.addTo(summary, cell, seen); err != nil {
				return nil, err
			}
		}
		if !mayGrow || trials == most || summary.Precise() && summary.Decided() {
			return summary, nil
		}
	}
}

func (p *plan) newSummary(point, strategy int) kind.Summary {
	at := p.Points[point]
	if p.header.Switches > 0 { // fabric.links, which a merge does not read
		at = new(*at)
		at.Fabric.Switches = p.header.Switches
	}
	return kind.SetupOf(at).NewSummary(at, p.Strategies[strategy])
}

// addTo adds a recorded trial to a summary, and returns it with its cells in trials.csv.
func (p *plan) addTo(summary kind.Summary, cell journal.Cell, trial int) (kind.Record, []string, error) {
	record, err := p.index.Values(cell, trial)
	if err != nil {
		return nil, nil, err
	}
	cells, err := summary.Add(record)
	return record, cells, err
}

// shardOf deals the trials out in turn, so that each shard gets its share of
// every point. With a precision, a strategy's trials at a point stay together,
// since only all of them can tell when to stop.
func (p *plan) shardOf(point, strategy, trial, shards int) int {
	least, most := p.trialRange()
	turn := point*least + trial
	if count := len(p.Strategies); p.AutoMiddle { // and so do its points, since each decides the next
		turn = p.firstOfRange(point)/p.rangeSize(0)*count + strategy
	} else if least != most {
		turn = point*count + (strategy+point)%count
	}
	return 1 + turn%max(1, shards)
}

// A task is one trial's traffic, and the strategies that have yet to meet it.
type task struct {
	point, trial int
	strategies   []int
}

// eachWanted shows visit every trial that is wanted of a shard, in order of point and trial.
func (p *plan) eachWanted(shard Shard, visit func(point, trial, strategy int, recorded bool) bool) {
	for point, wanted := range p.wanted {
		for trial, more := 0, true; more; trial++ {
			more = false
			for strategy, trials := range wanted {
				more = more || trial+1 < trials
				mine := shard.Count == 0 || p.shardOf(point, strategy, trial, shard.Count) == shard.Index
				if trial < trials && mine && !visit(point, trial, strategy, p.index.Has(p.cell(point, strategy), trial)) {
					return
				}
			}
		}
	}
}

func (p *plan) tasks(shard Shard) iter.Seq[task] {
	return func(yield func(task) bool) {
		var next task
		going := true
		p.eachWanted(shard, func(point, trial, strategy int, recorded bool) bool {
			if next.strategies != nil && (next.point != point || next.trial != trial) {
				going, next = yield(next), task{}
			}
			if !recorded {
				next = task{point, trial, append(next.strategies, strategy)}
			}
			return going
		})
		if going && next.strategies != nil {
			yield(next)
		}
	}
}

// A Status says how far an experiment, or a shard of it, has got. A trial here
// is one strategy on one trial's traffic.
type Status struct {
	Trials, Left int
	Points       []PointStatus

	// Unfinished lists the shards that have trials left.
	Unfinished []int
}

// A PointStatus is the part of a [Status] at one point of the sweep.
type PointStatus struct {
	Settings     string
	Trials, Left int
}

// status takes the whole experiment, divided into so many shards, unless shard names one.
func (p *plan) status(shard Shard, shards int) *Status {
	s := &Status{Points: make([]PointStatus, len(p.Points))}
	unfinished := make([]bool, shards+2)
	p.eachWanted(shard, func(point, trial, strategy int, recorded bool) bool {
		s.Trials++
		s.Points[point].Trials++
		if !recorded {
			s.Left++
			s.Points[point].Left++
			unfinished[p.shardOf(point, strategy, trial, shards)] = true
		}
		return true
	})
	for index := 1; index <= shards; index++ {
		if unfinished[index] {
			s.Unfinished = append(s.Unfinished, index)
		}
	}
	for i, point := range p.Points {
		s.Points[i].Settings = describePoint(p.Config, point)
	}
	return s
}
