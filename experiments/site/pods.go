package site

import (
	"cmp"
	"math/big"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// pods returns the three tiers that the options describe. Routes may be nil.
func (s *Site) pods(opts Options, routes *callfile.File) (*fabric.Topology, error) {
	sizes, err := fabric.Pods{Pod: opts.Pod, Middle: opts.Middle, Top: opts.Top, Parallel: opts.Parallel}.Spanning(s.Calls)
	if err != nil {
		return nil, err
	}
	if opts.Routed {
		routes = s.File
	}
	var open fabric.Pods
	if routes == nil {
		open = ample(sizes, s.Calls, opts.Fill)
	} else if open, err = routes.Pods(); err != nil {
		return nil, err
	}
	sizes.Middle, sizes.Top = cmp.Or(sizes.Middle, open.Middle), cmp.Or(sizes.Top, open.Top)
	sizes.Parallel = cmp.Or(sizes.Parallel, open.Parallel)
	t, err := sizes.Topology(s.Calls.Capacity)
	if err != nil {
		return nil, err
	}
	return t.For(s.Calls), nil
}

// ample returns sizes that meet Feige and Singh's guarantee. While that keeps the fabric small,
// they are twice as large, since a greedy strategy may need more.
func ample(given fabric.Pods, calls *fabric.CallSet, fill *big.Rat) fabric.Pods {
	const fewCables = 250_000
	open := fabric.Pods{Parallel: max(1, given.Parallel)}
	links := max(1, fabric.FeigeSingh(calls.Load(), calls.Capacity))
	if fabric.IsRate(fill) { // a smaller link takes more of them
		links = int(fabric.Units(new(big.Rat).Inv(fill), int64(links)))
	}
	open.Middle, open.Top = (links-1)/open.Parallel+1, fabric.FeigeSingh(int64(given.Pod), 1)
	if given.Top > 0 { // fewer top switches than a pod has edge switches take more planes
		open.Middle *= (given.Pod-1)/given.Top + 1
	}
	if cables := float64(given.Edges) * float64(2*open.Middle*open.Parallel) * 6; cables <= fewCables {
		open.Middle, open.Top = 2*open.Middle, 2*open.Top
	}
	return open
}
