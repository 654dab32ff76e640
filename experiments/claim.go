package experiments

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/internal/table"
)

// claim tells a folder what it must know of a plan to decide whether to admit it.
func (p *plan) claim(opts Options) folder.Claim {
	return folder.Claim{
		Name: p.Name, Program: p.header.Program, Shipped: p.isShipped(), Shard: opts.Shard.Count > 0, Force: opts.Force,
		ChangesFrom: p.changesFrom, Against: p.against, Resembles: p.resembles,
	}
}

// isShipped reports whether the plan is that of a shipped experiment, unchanged.
func (p *plan) isShipped() bool {
	text, shipped := configs.Text(p.Name)
	if !shipped {
		return false
	}
	e, err := Strategies{}.parse(p.Name, ".", text, nil)
	return err == nil && e.YAML() == p.header.Config
}

// changesFrom returns nil if a record shares a point with the plan, and otherwise what differs.
func (p *plan) changesFrom(record journal.File) ([]string, error) {
	old, err := planOf(record)
	if err != nil {
		return nil, err
	}
	known := map[string]bool{}
	for _, id := range old.ids {
		known[id] = true
	}
	if slices.ContainsFunc(p.ids, func(id string) bool { return known[id] }) {
		return nil, nil
	}
	changes := p.Changes(old.Config)
	before, now := record.Inputs, p.header.Inputs
	if len(before) != len(now) {
		changes = append(changes, fmt.Sprintf("there were %d input files and are now %d", len(before), len(now)))
	} else {
		for i := range now {
			if now[i].SHA256 != before[i].SHA256 {
				return append(changes, "the content of "+path.Base(now[i].Path)+" has changed"), nil
			}
		}
	}
	if changes == nil {
		changes = []string{"its sweep has no point in common with this one"}
	}
	return changes, nil
}

// against says what would become of a record's finished results, if the plan's took their place.
func (p *plan) against(record journal.File) (next folder.Succession, err error) {
	old, err := planOf(record)
	if err != nil {
		return next, err
	}
	next.Loses = p.lacks(old)
	for _, own := range old.header.Own {
		if p.header.Label(own.Strategy) != old.header.Label(own.Strategy) {
			next.Revises = "strategy " + own.Strategy + " has changed"
		}
	}
	switch {
	case old.header.Program != p.header.Program:
		next.Revises = "the program has changed"
	case old.Adaptive() && old.aim() != p.aim():
		next.Revises = "the target or the precision has changed"
	}
	return next, nil
}

// lacks words what an older plan has, and this one has not.
func (p *plan) lacks(old *plan) (lacking []string) {
	known := map[string]bool{}
	for _, id := range p.ids {
		known[id] = true
	}
	if point := slices.IndexFunc(old.ids, func(id string) bool { return !known[id] }); point >= 0 {
		lacking = append(lacking, "the point with "+cmp.Or(describePoint(old.Config, old.Points[point]), "other settings")+" is left out")
	}
	for _, strategy := range old.Strategies {
		if !slices.Contains(p.Strategies, strategy) {
			lacking = append(lacking, "strategy "+strategy+" is left out")
		}
	}
	before, _ := old.trialRange()
	if now, _ := p.trialRange(); now < before {
		lacking = append(lacking, fmt.Sprintf("there were %d trials and are now %d", before, now))
	}
	return lacking
}

// aim is all that decides how many trials an adaptive plan adds.
func (p *plan) aim() string {
	return fmt.Sprint(config.Float(p.Precision), config.Float(p.Target), p.TargetFor, p.MaxTrials, p.AutoMiddle)
}

func (p *plan) resembles(summary *table.Table) (samePoints, sameKind bool) {
	all := p.columns(p.kind.Summary...) // of which an older summary lacks the last few
	sameColumns := len(summary.Columns) >= len(p.columns(p.kind.Required()...)) && len(summary.Columns) <= len(all) && slices.Equal(summary.Columns, all[:len(summary.Columns)])
	samePoints = sameColumns && len(summary.Rows) == len(p.Points)*len(p.Strategies)
	for i := 0; samePoints && i < len(summary.Rows); i++ {
		lead := p.lead(i/len(p.Strategies), i%len(p.Strategies))
		samePoints = slices.Equal(summary.Rows[i][:len(lead)], lead)
	}
	k, err := kinds.ThatWrote(summary)
	return samePoints, err == nil && k.Name == p.Kind
}
