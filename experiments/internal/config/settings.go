// Package config reads an experiment's YAML, checks it, and expands its sweep.
package config

import (
	"math/big"
	"slices"

	"github.com/closfab/closfab/experiments/program"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// The patterns that are not a [traffic.Shape].
const (
	WorstLoad  = "worst-load"
	WorstPorts = "worst-ports"
	Planted    = "planted"
	FromFile   = "file"
)

// A Pattern is a value of traffic.pattern.
type Pattern struct {
	Name, Summary string
	Shape         traffic.Shape
	Drawn         bool // from a mix, so that it also makes a stream of arrivals
}

// Patterns lists the values of traffic.pattern.
func Patterns() []Pattern {
	return []Pattern{
		{"uniform", "any ingress port to any egress port", traffic.UniformPairs, true},
		{"permutation", "each ingress switch to one egress switch", traffic.Permutation, true},
		{"hotspot", "a share of the calls to a few egress switches", traffic.Hotspot, true},
		{"all-to-all", "every pair of switches in turn", traffic.AllToAll, true},
		{Name: WorstLoad, Summary: "load n that needs 2n−1 middle switches"},
		{Name: WorstPorts, Summary: "n ports that need about 5n/4 (Ngo–Vu)"},
		{Name: Planted, Summary: "full links with a hidden routing on exactly n"},
		{Name: FromFile, Summary: "the calls, series or trace in traffic.file"},
	}
}

// Settings are the values of the shared keys at one point of a sweep. A key that does
// not apply there keeps its default.
type Settings struct {
	Name, Kind        string
	Question          string // that opens the output and the report
	together          [][]string
	Seed              uint64
	Trials            int
	trialsGiven       bool
	Strategies        []string
	Charts            Charts
	Programs          []program.Program // among the strategies
	Recoloring        []string          // those of them that size a fabric, in a blocking experiment
	own               []string          // the strategies that are the user's
	Precision, Target *big.Rat
	TargetFor         string
	MaxTrials         int

	Fabric fabric.Fabric
	middle middleRule

	PortsGiven bool // by the user

	// AutoMiddle makes a point of every m in a range, in order. Only those that a search visits get trials.
	AutoMiddle bool

	Parallel, FailedLinks, FailedMiddle int
	Pod, Top                            int      // 0 on two tiers
	Links                               string   // a path
	Tiers                               []string // patterns for its switches

	Pattern     Pattern
	Utilization *big.Rat
	HotShare    *big.Rat
	HotSwitches int
	Pieces      int

	mix   mix
	named *mix         // a user's own among the values of traffic.rates, which then stands in for that
	Mix   *traffic.Mix // nil unless the pattern is drawn

	File string // a path or a glob
	Read callfile.Options
}

// Float converts a setting for the arithmetic that need not be exact; nil is 0.
func Float(r *big.Rat) float64 {
	if r == nil {
		return 0
	}
	f, _ := r.Float64()
	return f
}

// TrafficPattern returns the pattern, if it is drawn.
func (s *Settings) TrafficPattern() traffic.Pattern {
	return traffic.Pattern{Shape: s.Pattern.Shape, HotShare: Float(s.HotShare), HotSwitches: s.HotSwitches}
}

// IsOwn reports whether one of the strategies is the user's.
func (s *Settings) IsOwn(strategy string) bool { return slices.Contains(s.own, strategy) }

// FromFile reports whether the calls come from traffic.file.
func (s *Settings) FromFile() bool { return s.Pattern.Name == FromFile }

// Drawn reports whether the calls are drawn from a mix.
func (s *Settings) Drawn() bool { return s.Pattern.Drawn }

// Has returns a test of whether the pattern is that of a name.
func (s *Settings) Has(pattern string) func() bool {
	return func() bool { return s.Pattern.Name == pattern }
}

// Adaptive reports whether the trials so far decide how many more there are.
func (s *Settings) Adaptive() bool { return s.Precision != nil || s.Target != nil }

// Ideal reports whether one whole link joins every pair of switches.
func (s *Settings) Ideal() bool {
	return s.Links == "" && s.Pod == 0 && s.Parallel <= 1 && s.FailedLinks+s.FailedMiddle == 0
}

// DrawsDiffer reports whether one trial's failures can cost more than another's.
func (s *Settings) DrawsDiffer() bool {
	return s.FailedLinks > 0 || s.FailedMiddle > 0 && s.Links != ""
}

// MiddleFollowsPorts reports whether fabric.middle is a rule such as 2n-1.
func (s *Settings) MiddleFollowsPorts() bool { return s.middle.perPort != nil && s.Links == "" }

// HasFixedCalls reports whether every trial at a point meets the same calls on the same fabric.
func (c *Config) HasFixedCalls() bool {
	return !slices.ContainsFunc(c.Points, func(p *Point) bool {
		return !slices.Contains([]string{FromFile, WorstLoad, WorstPorts}, p.Pattern.Name) || p.FailedLinks+p.FailedMiddle > 0
	})
}
