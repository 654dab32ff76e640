package config

import (
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// A reach says what a key's value has a say in.
type reach int

const (
	shapesTraffic reach = iota // the calls, and so the random streams
	shapesTrial                // a trial's result, but not its calls
	shapesRun                  // only which trials there are
)

// A key is one setting of a config.
type key struct {
	path     string
	fallback string // the default, in YAML; "" if the key is then unset
	parse    parser
	column   string               // in the results; a key without one cannot be swept
	shown    bool                 // in that column even when it is not swept, so that charts can state it
	kinds    []string             // nil for all
	applies  func(*Settings) bool // nil for always
	reach    reach
}

func (k *key) allows(kind string) bool { return k.kinds == nil || slices.Contains(k.kinds, kind) }

// Paths that the code refers to.
const (
	ratesKey   = "traffic.rates"
	uniformKey = "traffic.rates.uniform"
	paretoKey  = "traffic.rates.pareto"
	classesKey = "traffic.rates.classes"
)

// Limits on an experiment.
const (
	MaxPoints = 10_000
	MaxTrials = 100_000_000 // over all points and strategies
)

// keys returns every key, in the order of a resolved config, bound to the fields
// of s. A point's identity leaves out what has its default, so a default must
// never change, and a new key must default to the old behavior.
func keys(s *Settings) []key {
	var (
		static      = []string{Sizing, Congestion}
		withTraffic = []string{Sizing, Congestion, Blocking}
		blocking    = []string{Blocking}
		decomposing = []string{Decomposition}

		drawn   = func(s *Settings) bool { return s.Pattern.Drawn }
		file    = (*Settings).FromFile
		pattern = func(name string) func(*Settings) bool {
			return func(s *Settings) bool { return s.Pattern.Name == name }
		}
		form = func(path string) func(*Settings) bool {
			return func(s *Settings) bool { return drawn(s) && s.rateForm == path }
		}
		holding = func(name string) func(*Settings) bool {
			return func(s *Settings) bool { return drawn(s) && s.Holding == name }
		}
	)
	return []key{
		{path: "name", parse: folderName(&s.Name), reach: shapesRun},
		{path: "kind", parse: oneOf(&s.Kind, "kind", Sizing, Blocking, Congestion, Decomposition), reach: shapesTrial},
		{path: "seed", fallback: "1", parse: seed(&s.Seed)},
		{path: "trials", fallback: "10", parse: whole(&s.Trials, 1, MaxTrials), reach: shapesRun, applies: func(s *Settings) bool { return !file(s) }},
		{path: "strategies", parse: strategies(s), reach: shapesRun},
		{path: "steps", fallback: "10000000", parse: whole(&s.Steps, 1, 1e15), column: "steps", kinds: static, reach: shapesTrial},

		{path: "arrivals", fallback: "100000", parse: whole(&s.Arrivals, 1, 1e14), column: "arrivals", kinds: blocking, applies: drawn, reach: shapesTrial},
		{path: "warmup", fallback: "auto", parse: wholeOr(&s.Warmup, "auto", 1e14), column: "warmup", kinds: blocking, reach: shapesTrial},
		{path: "max_moves", fallback: "unlimited", parse: wholeOr(&s.MaxMoves, "unlimited", math.MaxInt32), column: "max_moves", kinds: blocking, reach: shapesTrial},
		{path: "precision", parse: positive(&s.Precision, 1), kinds: blocking, applies: drawn, reach: shapesRun},
		{path: "max_trials", fallback: "100", parse: whole(&s.MaxTrials, 2, MaxTrials), kinds: blocking, reach: shapesRun,
			applies: func(s *Settings) bool { return drawn(s) && s.Precision != nil }},
		{path: "verify", fallback: "false", parse: boolean(&s.Verify), kinds: blocking, reach: shapesTrial},

		{path: "edges", fallback: "1000", parse: whole(&s.Edges, 1, fabric.MaxCalls), column: "edges", kinds: decomposing},
		{path: "shares", fallback: "[4, 2, 1]", parse: shares(&s.Shares), kinds: decomposing, reach: shapesTrial},
		{path: "general", fallback: "false", parse: boolean(&s.General), column: "general", kinds: decomposing},

		{path: "fabric.ports", fallback: "8", parse: whole(&s.Fabric.Ports, 1, 1<<20), column: "ports", kinds: withTraffic,
			applies: func(s *Settings) bool { return !file(s) || s.Kind == Blocking || s.middle.perPort != nil }},
		{path: "fabric.switches", fallback: "16", parse: whole(&s.Fabric.Switches, 1, 1<<20), column: "switches",
			applies: func(s *Settings) bool { return s.Kind == Decomposition || drawn(s) || s.Pattern.Name == Planted }},
		{path: "fabric.middle", fallback: "n", parse: middle(&s.middle), column: "middle", kinds: []string{Blocking, Congestion}, reach: shapesTrial},

		{path: "traffic.pattern", fallback: "uniform", parse: patternName(&s.Pattern), column: "pattern", kinds: withTraffic},
		{path: "traffic.utilization", parse: positive(&s.Utilization, 1), column: "utilization", shown: true, kinds: static, applies: drawn},
		{path: "traffic.load", parse: positive(&s.Read.Load, 1e6), column: "traffic_load", kinds: static, applies: file},
		{path: "traffic.load", fallback: "0.7", parse: positive(&s.Load, 1000), column: "load", shown: true, kinds: blocking,
			applies: func(s *Settings) bool { return drawn(s) && s.Occupancy == nil }},
		{path: "traffic.occupancy", parse: positive(&s.Occupancy, 1), column: "occupancy", shown: true, kinds: blocking, applies: drawn},
		{path: "traffic.holding", fallback: "exponential", parse: oneOf(&s.Holding, "holding time", "exponential", "deterministic", "lognormal", "pareto"),
			column: "holding", kinds: blocking, applies: drawn, reach: shapesTrial},
		{path: "traffic.holding_sigma", fallback: "1", parse: positive(&s.Sigma, 3), column: "holding_sigma", kinds: blocking, applies: holding("lognormal"), reach: shapesTrial},
		{path: "traffic.holding_shape", fallback: "2.5", parse: between(&s.Shape, 1, 100), column: "holding_shape", kinds: blocking, applies: holding("pareto"), reach: shapesTrial},
		{path: "traffic.hotspot.share", fallback: "0.25", parse: positive(&s.HotShare, 1), column: "hotspot_share", kinds: withTraffic, applies: pattern("hotspot")},
		{path: "traffic.hotspot.switches", fallback: "1", parse: whole(&s.HotSwitches, 1, 1<<20), column: "hotspot_switches", kinds: withTraffic, applies: pattern("hotspot")},
		{path: "traffic.planted.pieces", fallback: "3", parse: whole(&s.Pieces, 1, 1000), column: "pieces", kinds: static, applies: pattern(Planted)},

		{path: ratesKey, fallback: "uniform", parse: oneOf(&s.readyMix, "mix", mixNames()...), column: "rates", kinds: withTraffic, applies: form(ratesKey)},
		{path: uniformKey + ".min", fallback: "0.05", parse: positive(&s.uniform.min, 1), column: "min", kinds: withTraffic, applies: form(uniformKey)},
		{path: uniformKey + ".max", fallback: "1", parse: positive(&s.uniform.max, 1), column: "max", kinds: withTraffic, applies: form(uniformKey)},
		{path: paretoKey + ".min", fallback: "0.01", parse: positive(&s.pareto.min, 1), column: "min", kinds: withTraffic, applies: form(paretoKey)},
		{path: paretoKey + ".max", fallback: "1", parse: positive(&s.pareto.max, 1), column: "max", kinds: withTraffic, applies: form(paretoKey)},
		{path: paretoKey + ".shape", fallback: "0.7", parse: positive(&s.pareto.shape, 100), column: "shape", kinds: withTraffic, applies: form(paretoKey)},
		{path: classesKey, parse: classes(&s.classes), kinds: withTraffic, applies: form(classesKey)},

		// The file's content, not its path, is part of a point's identity.
		{path: "traffic.file", parse: text(&s.File), kinds: withTraffic, applies: file, reach: shapesRun},
		{path: "traffic.format", fallback: "auto", parse: oneOf(&s.Read.Format, "format", callfile.Formats()...), kinds: withTraffic, applies: file},
		{path: "traffic.sheet", parse: text(&s.Read.Sheet), kinds: withTraffic, applies: file},
		{path: "traffic.delimiter", parse: text(&s.Read.Delimiter), kinds: withTraffic, applies: file},
		{path: "traffic.header", parse: text(&s.Read.Header), kinds: withTraffic, applies: file},
		{path: "traffic.labels", parse: oneOf(&s.Read.Labels, "labels", "none", "rows", "columns", "both"), kinds: withTraffic, applies: file},
		{path: "traffic.totals", parse: oneOf(&s.Read.Totals, "totals", "skip", "keep"), kinds: withTraffic, applies: file},
		{path: "traffic.unit", parse: text(&s.Read.Unit), kinds: withTraffic, applies: file},
		{path: "traffic.snapshot_column", parse: text(&s.Read.SnapshotColumn), kinds: withTraffic, applies: file},
		{path: "traffic.columns", parse: columnNames(&s.Read.Columns), kinds: withTraffic, applies: file},
		{path: "traffic.decimal", fallback: "auto", parse: oneOf(&s.Read.Decimal, "decimal mark", "auto", "point", "comma"), kinds: withTraffic, applies: file},
		{path: "traffic.capacity", parse: text(&s.Read.Capacity), kinds: withTraffic, applies: file},
		{path: "traffic.split", fallback: "false", parse: boolean(&s.Read.Split), kinds: withTraffic, applies: file},
		{path: "traffic.folded", fallback: "false", parse: boolean(&s.Read.Folded), kinds: withTraffic, applies: file},
		{path: "traffic.ports", parse: whole(&s.Read.Ports, 1, 1<<20), kinds: withTraffic, applies: file},
	}
}

// KeyPaths returns the path of every key.
func KeyPaths() []string {
	var paths []string
	for _, k := range keys(&Settings{}) {
		paths = append(paths, k.path)
	}
	return slices.Compact(paths)
}

func mixNames() []string {
	var names []string
	for _, mix := range traffic.ReadyMixes() {
		names = append(names, mix.Name)
	}
	return names
}

// asKey words one of the reader's settings as a config gives it.
func asKey(s callfile.Setting) string {
	path := "traffic." + strings.Join(s.Option.Words(), "_")
	switch {
	case s.Value == "":
		return path
	case strings.Trim(s.Value, "0123456789") == "" || s.Option == callfile.Columns || s.Option == callfile.Capacity:
		return path + ": " + s.Value
	}
	return path + ": " + quote(s.Value)
}
