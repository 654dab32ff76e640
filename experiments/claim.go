package experiments

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/table"
)

// claim tells a folder what it must know of a plan to decide whether to admit it.
func (p *plan) claim(opts Options) folder.Claim {
	return folder.Claim{
		Name: p.Name, Program: p.header.Program, Shipped: p.isShipped(), Shard: opts.Shard.Count > 0, Force: opts.Force,
		ChangesFrom: p.changesFrom, Resembles: p.resembles,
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
				return append(changes, "the content of "+now[i].Path+" has changed"), nil
			}
		}
	}
	if changes == nil {
		changes = []string{"its sweep has no point in common with this one"}
	}
	return changes, nil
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
