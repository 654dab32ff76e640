package experiments

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
)

// In a kind with a rematch, a trial has two rounds. Each strategy's first is recorded under its
// own label, and serves whatever its rivals are. Its result is recorded under theirs too.

// rivalsOf identifies an experiment's strategies, in any order.
func rivalsOf(header journal.Header, strategies []string) string {
	var labels []string
	for _, strategy := range strategies {
		labels = append(labels, header.Label(strategy))
	}
	slices.Sort(labels)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", labels))
	return fmt.Sprintf("%x", sum[:6])
}

func (p *plan) firstRoundCell(point, strategy int) journal.Cell {
	return journal.Cell{Point: p.ids[point], Strategy: p.header.Label(p.Strategies[strategy])}
}

// playFirstRound makes any first rounds that a trial lacks, and returns what measures a strategy on all their findings.
func (r *runner) playFirstRound(ctx context.Context, t task, trial kind.Trial, first kind.Measure) (kind.Measure, error) {
	found := map[string]kind.Record{}
	for strategy, c := range r.contenders {
		cell := r.firstRoundCell(t.point, strategy)
		record, err := r.recorded(cell, t.trial)
		if record == nil && err == nil {
			record, err = r.measureOnce(ctx, t, strategy, first, cell)
		}
		if err != nil {
			return nil, err
		}
		found[c.Name] = record
	}
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		var others []kind.Record
		for _, name := range slices.Sorted(slices.Values(r.Strategies)) {
			if name != s.Name {
				others = append(others, found[name])
			}
		}
		return r.kind.Rematch(ctx, trial, s, found[s.Name], others)
	}, nil
}

// recorded returns nil for a trial that is not.
func (r *runner) recorded(cell journal.Cell, trial int) (kind.Record, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !r.index.Has(cell, trial) {
		return nil, nil
	}
	defer r.index.Close()
	return r.index.Values(cell, trial)
}
