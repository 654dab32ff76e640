package config

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// A Reach says what a key's value has a say in.
type Reach int

// From the widest.
const (
	ShapesTraffic Reach = iota // the calls, and so the random streams
	ShapesTrial                // a trial's result, but not its calls
	ShapesRun                  // only which trials there are
)

// A Key is one setting of a config. A point's identity leaves out what has its
// default, so a default must never change, and a new key must default to the old behavior.
type Key struct {
	Path     string
	Default  string // in YAML; "" if the key is then unset
	Parse    Parser
	Column   string      // in the results; a key without one cannot be swept
	Shown    bool        // in that column even when it is not swept, so that charts can state it
	Applies  func() bool // nil for always
	Reach    Reach
	Replaces string // a key that cannot be given with it
}

// A Setup holds a kind's own settings at one point.
type Setup interface {
	// Keys returns the kind's keys, bound to the setup and to the shared settings.
	// Their order is that of a resolved config, and part of a point's identity.
	Keys(*Settings) []Key
	// Check catches the values that are wrong only together.
	Check(*Config, *Point) error
}

// A Family is the strategies of a user's own that a kind takes.
type Family int

// A program is of any family.
const (
	NoOwn Family = iota
	Routing
	Live
	AnyFamily
)

// A Schema is what the loader knows of a kind of experiment.
type Schema struct {
	Name       string
	Strategies []string // built in
	OnRequest  []string // those of them that run only if a config lists them
	Newer      []string // those of them whose names a user's own may have, since released configs could
	// Unsuited, unless nil, keeps a strategy out of the default list, given the text of the other keys.
	Unsuited func(strategy string, valueOf func(path string) string) bool

	Takes       Family
	WholeSeries bool // one trial runs through all the snapshots of its files
	New         func() Setup
}

// redraws reports whether calls from a file are routed several times, for several draws of the failures or of ECMP.
func (schema Schema) redraws(s *Settings) bool {
	return schema.Takes == Routing && s.FailedLinks+s.FailedMiddle > 0 || s.redrawsECMP()
}

// redrawsECMP needs trials to be given, since a series has always had one for each snapshot without that.
func (s *Settings) redrawsECMP() bool {
	return s.FromFile() && s.trialsGiven && slices.Contains(s.Strategies, rearrange.ECMP)
}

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

// bind returns a point of a kind, and all its keys.
func (l *Loader) bind(schema Schema) (*Point, []Key) {
	p := &Point{Settings: Settings{Parallel: 1, Read: callfile.Options{Spell: asKey}}, Setup: schema.New()}
	s := &p.Settings
	return p, append([]Key{
		{Path: "name", Parse: folderName(&s.Name), Reach: ShapesRun},
		{Path: "kind", Parse: OneOf(&s.Kind, "kind", l.kindNames()...), Reach: ShapesTrial},
		{Path: "question", Parse: text(&s.Question), Reach: ShapesRun},
		{Path: togetherKey, Parse: groups(&s.together), Reach: ShapesRun},
		{Path: "seed", Default: "1", Parse: seed(&s.Seed)},
		{Path: "trials", Default: "10", Parse: Whole(&s.Trials, 1, MaxTrials), Reach: ShapesRun, Applies: func() bool { return !s.FromFile() || schema.redraws(s) }},
		{Path: "strategies", Parse: l.strategies(schema, s), Reach: ShapesRun},
	}, append(p.Setup.Keys(s), s.Charts.keys()...)...)
}

func (l *Loader) kindNames() (names []string) {
	for _, schema := range l.Schemas {
		names = append(names, schema.Name)
	}
	return names
}

// Paths returns the path of every key of every kind.
func (l *Loader) Paths() (paths []string) {
	for _, schema := range l.Schemas {
		_, keys := l.bind(schema)
		for _, k := range keys {
			if !slices.Contains(paths, k.Path) {
				paths = append(paths, k.Path)
			}
		}
	}
	return paths
}

// kindsWith returns the kinds that have a key.
func (l *Loader) kindsWith(path string) (names []string) {
	for _, schema := range l.Schemas {
		if _, keys := l.bind(schema); slices.ContainsFunc(keys, func(k Key) bool { return k.Path == path }) {
			names = append(names, schema.Name)
		}
	}
	return names
}

// What follows are the keys that several kinds have.

// PrecisionKeys add trials until a summary is precise enough.
func (s *Settings) PrecisionKeys() []Key {
	return []Key{
		{Path: "precision", Parse: Positive(&s.Precision, 1), Applies: s.Drawn, Reach: ShapesRun},
		{Path: "max_trials", Default: "100", Parse: Whole(&s.MaxTrials, 2, MaxTrials), Reach: ShapesRun, Applies: func() bool { return s.Drawn() && s.Adaptive() }},
		{Path: "target", Parse: Positive(&s.Target, 1), Reach: ShapesRun},
		{Path: "target_for", Default: "total", Parse: OneOf(&s.TargetFor, "choice", "total", EachClass), Reach: ShapesRun, Applies: func() bool { return s.Target != nil }},
	}
}

// PortsKey is n.
func (s *Settings) PortsKey(applies func() bool) Key {
	return Key{Path: "fabric.ports", Default: "8", Parse: Whole(&s.Fabric.Ports, 1, 1<<20), Column: "ports", Applies: applies}
}

// SwitchesKey is r.
func (s *Settings) SwitchesKey(applies func() bool) Key {
	return Key{Path: "fabric.switches", Default: "16", Parse: Whole(&s.Fabric.Switches, 1, 1<<20), Column: "switches",
		Applies: func() bool { return s.Links == "" && (applies == nil || applies()) }}
}

// MiddleKey is m.
func (s *Settings) MiddleKey() Key {
	return Key{Path: "fabric.middle", Default: "n", Parse: middle(&s.middle), Column: "middle", Reach: ShapesTrial, Applies: s.unlisted}
}

// AutoMiddleKey is m for a kind whose setup is a [Ranger], where it may also be auto.
func (s *Settings) AutoMiddleKey() Key {
	key := s.MiddleKey()
	plain := key.Parse
	key.Parse = func(node *yaml.Node) (string, error) {
		if s.AutoMiddle = node.Value == autoMiddle; s.AutoMiddle {
			return autoMiddle, nil
		}
		return plain(node)
	}
	return key
}

// A Ranger is a setup that can search for the middle switches that a target needs.
type Ranger interface {
	MiddleRange(*Point) (least, most int)
}

// Values of keys that the code refers to.
const (
	autoMiddle = "auto"
	EachClass  = "each-class"
)

func (s *Settings) unlisted() bool { return s.Links == "" }

// PodKeys give a fabric three tiers.
func (s *Settings) PodKeys() []Key {
	return []Key{
		{Path: "fabric.pod", Parse: Whole(&s.Pod, 1, fabric.MaxPorts), Column: "pod", Reach: ShapesTrial},
		{Path: "fabric.top", Parse: Whole(&s.Top, 1, fabric.MaxLinks), Column: "top", Reach: ShapesTrial},
	}
}

// CableKeys describe a real fabric. They are unset by default, so that they add no column unasked.
func (s *Settings) CableKeys() []Key {
	return []Key{
		{Path: "fabric.parallel", Parse: Whole(&s.Parallel, 1, fabric.MaxParallel), Column: "parallel", Reach: ShapesTrial},
		{Path: "fabric.links", Parse: text(&s.Links), Reach: ShapesRun}, // its content is part of a point's identity
		{Path: "fabric.tiers", Parse: texts(&s.Tiers), Applies: func() bool { return s.Links != "" }, Reach: ShapesTrial},
		{Path: "fabric.failed_middle", Parse: Whole(&s.FailedMiddle, 0, 1<<20), Column: "failed_middle", Reach: ShapesTrial},
		{Path: "fabric.failed_links", Parse: Whole(&s.FailedLinks, 0, 1<<22), Column: "failed_links", Reach: ShapesTrial},
	}
}

// PatternKey says where the calls come from.
func (s *Settings) PatternKey() Key {
	return Key{Path: "traffic.pattern", Default: "uniform", Parse: patternName(&s.Pattern), Column: "pattern"}
}

// HotspotKeys shape that pattern.
func (s *Settings) HotspotKeys() []Key {
	return []Key{
		{Path: "traffic.hotspot.share", Default: "0.25", Parse: Positive(&s.HotShare, 1), Column: "hotspot_share", Applies: s.Has("hotspot")},
		{Path: "traffic.hotspot.switches", Default: "1", Parse: Whole(&s.HotSwitches, 1, 1<<20), Column: "hotspot_switches", Applies: s.Has("hotspot")},
	}
}

// SourceKeys give the mix of a drawn pattern, or the file and how to read it.
func (s *Settings) SourceKeys() []Key {
	file := s.FromFile
	mixKeys := append([]Key{{Path: ratesKey, Default: "uniform", Parse: s.parseMix, Column: "rates"}}, s.mix.keys()...)
	for i, k := range mixKeys {
		mixKeys[i].Applies = func() bool { return s.Drawn() && s.mix.form == formOf(k.Path) }
	}
	return append(mixKeys, []Key{
		// The file's content, not its path, is part of a point's identity.
		{Path: "traffic.file", Parse: text(&s.File), Applies: file, Reach: ShapesRun},
		{Path: "traffic.format", Default: "auto", Parse: OneOf(&s.Read.Format, "format", callfile.Formats()...), Applies: file},
		{Path: "traffic.sheet", Parse: text(&s.Read.Sheet), Applies: file},
		{Path: "traffic.delimiter", Parse: text(&s.Read.Delimiter), Applies: file},
		{Path: "traffic.header", Parse: text(&s.Read.Header), Applies: file},
		{Path: "traffic.labels", Parse: OneOf(&s.Read.Labels, "labels", "none", "rows", "columns", "both"), Applies: file},
		{Path: "traffic.totals", Parse: OneOf(&s.Read.Totals, "totals", "skip", "keep"), Applies: file},
		{Path: "traffic.unit", Parse: text(&s.Read.Unit), Applies: file},
		{Path: "traffic.snapshot_column", Parse: text(&s.Read.SnapshotColumn), Applies: file},
		{Path: "traffic.id", Parse: text(&s.Read.ID), Applies: file},
		{Path: "traffic.columns", Parse: texts(&s.Read.Columns), Applies: file},
		{Path: "traffic.decimal", Default: "auto", Parse: OneOf(&s.Read.Decimal, "decimal mark", "auto", "point", "comma"), Applies: file},
		{Path: "traffic.capacity", Parse: text(&s.Read.Capacity), Applies: file},
		{Path: "traffic.split", Default: "false", Parse: Boolean(&s.Read.Split), Applies: file},
		{Path: "traffic.piece", Parse: text(&s.Read.Piece), Applies: file},
		{Path: "traffic.folded", Default: "false", Parse: Boolean(&s.Read.Folded), Applies: file},
		{Path: "traffic.ports", Parse: Whole(&s.Read.Ports, 1, 1<<20), Applies: file},
	}...)
}

// AsLinksAdvice words a setting for the links file, whose layout no key can give.
func AsLinksAdvice(s callfile.Setting) string {
	switch {
	case s.Option == callfile.Unit || s.Option == callfile.Capacity:
		return asKey(s)
	case s.Option == callfile.Tiers && s.Value != "":
		return "fabric.tiers: ['" + strings.ReplaceAll(s.Value, ",", "', '") + "']"
	case s.Option == callfile.Tiers:
		return "fabric.tiers"
	case s.Option == callfile.Status && s.Value != "none":
		return "the name status"
	case s.Option == callfile.Status:
		return "a copy of the file without it"
	}
	return "plain CSV under the header switch,middle,capacity"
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
