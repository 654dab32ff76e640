// Package kinds is the table of the kinds of experiment. Each has a package below this one.
package kinds

import (
	"errors"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds/blocking"
	"github.com/closfab/closfab/experiments/internal/kinds/collective"
	"github.com/closfab/closfab/experiments/internal/kinds/decomposition"
	"github.com/closfab/closfab/experiments/internal/kinds/rerouting"
	"github.com/closfab/closfab/experiments/internal/kinds/static"
	"github.com/closfab/closfab/experiments/internal/kinds/worst"
	"github.com/closfab/closfab/internal/table"
)

func all() []*kind.Kind {
	return []*kind.Kind{
		static.Sizing(),
		blocking.Kind(),
		static.Congestion(),
		decomposition.Kind(),
		rerouting.Kind(),
		worst.Kind(),
		collective.Kind(),
	}
}

// Schemas returns what the config loader needs of every kind.
func Schemas() (schemas []config.Schema) {
	for _, k := range all() {
		schemas = append(schemas, k.Schema)
	}
	return schemas
}

// Named returns the kind that a checked config names.
func Named(name string) *kind.Kind {
	kinds := all()
	return kinds[slices.IndexFunc(kinds, func(k *kind.Kind) bool { return k.Name == name })]
}

// ThatWrote is for a summary with no record of its run, such as a fresh clone's.
// It returns the kind whose columns all follow the strategy, in their order.
func ThatWrote(summary *table.Table) (*kind.Kind, error) {
	own := summary.Columns[slices.Index(summary.Columns, "strategy")+1:]
	for _, k := range all() {
		if summary.Has("strategy") && len(own) >= len(k.Required()) && slices.Equal(own[:len(k.Required())], k.Required()) {
			return k, nil
		}
	}
	return nil, errors.New("its columns are not those of any kind of experiment")
}
