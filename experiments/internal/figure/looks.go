// Package figure lays result tables out as charts and short tables, whatever their kind.
package figure

import (
	"slices"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/balance"
	"github.com/closfab/closfab/rearrange/online"
)

// fixedLook gives a built-in strategy the same look in every chart. Few that can share a chart are alike.
func fixedLook(strategy string) (look chart.Look, ok bool) {
	switch strategy {
	case rearrange.FeigeSingh, online.Rearrange, balance.Both.String(), timing.Spray:
		return chart.Blue, true
	case rearrange.FeigeSinghTight, rearrange.LeastLoaded:
		return chart.SkyBlue, true
	case rearrange.FirstFitDecreasing, rearrange.LeastLoadedDecreasing, online.BestFit, balance.Upper.String():
		return chart.Green, true
	case rearrange.FirstFit, balance.Lower.String(), timing.DModK:
		return chart.Orange, true
	case rearrange.MelenTurner, online.Pools:
		return chart.Purple, true
	case rearrange.BestFitDecreasing, online.Random, rearrange.ECMP:
		return chart.Vermillion, true
	case rearrange.Best:
		return chart.Black, true
	case rearrange.Exact, rearrange.NineFifths:
		return chart.Olive, true
	}
	return look, false
}

func isBuiltIn(strategy string) bool {
	_, fixed := fixedLook(strategy)
	return fixed
}

// LookOf returns a strategy's look among some others. A user's own take spare ones, in their order, and
// so does a live strategy that meets the sizing one whose look it shares.
func LookOf(strategy string, among []string) chart.Look {
	keepsItsLook := func(name string) bool {
		look, isFixed := fixedLook(name)
		return isFixed && (isSizing(name) || !slices.ContainsFunc(among, func(other string) bool {
			theirs, _ := fixedLook(other)
			return other != name && theirs == look && isSizing(other)
		}))
	}
	if look, _ := fixedLook(strategy); keepsItsLook(strategy) {
		return look
	}
	return chart.Spare(max(0, slices.Index(slices.DeleteFunc(slices.Clone(among), keepsItsLook), strategy)))
}

func isSizing(strategy string) bool {
	_, err := rearrange.Lookup(rearrange.Sizing, strategy)
	return err == nil
}
