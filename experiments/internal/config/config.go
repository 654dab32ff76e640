package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/traffic/callfile"
)

// A Config is a checked experiment, expanded into its points.
type Config struct {
	*Settings // of the first point; those that cannot be swept hold for all

	Points   []*Point
	Columns  []string // that tell the points apart in the results
	Warnings []string

	loader   *Loader
	schema   Schema
	source   string
	entries  []entry
	rateForm string
}

// An entry is a key that has a value or a sweep of them.
type entry struct {
	Key
	index     int // among the keys
	origin    value
	nodes     []*yaml.Node
	canonical []string
	swept     bool
	used      bool   // at some point
	remark    string // on how it was read

	pairedWith *entry // the first of the keys that it is swept together with, or nil
}

// A Loader reads configs of some kinds, which may name its caller's own strategies.
type Loader struct {
	Schemas []Schema
	Own     []Own

	// Recorded is for the config of stored results. It has run, so what it meant is not asked.
	Recorded bool
}

// Load reads a config. Source names it in messages, and paths in it are relative
// to the folder dir. Each of sets is KEY=VALUE, and overrides the text.
func (loader *Loader) Load(source, dir string, text []byte, sets []string) (*Config, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%s: the config is past the limit of %d MiB", source, MaxBytes>>20)
	}
	text, guessed, err := callfile.DecodeText(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	c, err := loader.load(source, dir, text, sets)
	if err != nil {
		return nil, cmp.Or(blameSpaces(source, text, err, func(mended []byte) error {
			_, err := loader.load(source, dir, mended, sets)
			return err
		}), err)
	}
	if guessed {
		c.Warnings = slices.Insert(c.Warnings, 0, source+": not UTF-8, so read as Windows-1252")
	}
	return c, nil
}

func (loader *Loader) load(source, dir string, text []byte, sets []string) (*Config, error) {
	l, err := readLayers(loader.Paths(), source, text, sets)
	if err != nil {
		return nil, err
	}
	c := &Config{loader: loader, source: source, Warnings: l.idleHolders()}
	if err := c.fillDefaults(l, dir); err != nil {
		return nil, err
	}
	if c.rateForm, err = chooseRateForm(l); err != nil {
		return nil, err
	}
	if err := c.readEntries(l); err != nil {
		return nil, err
	}
	if err := c.expand(); err != nil {
		return nil, err
	}
	for _, e := range c.entries {
		switch {
		case !e.used && e.pairedWith != nil:
			return nil, c.Errorf(togetherKey, "%s has no effect with these settings", e.Path)
		case !e.used && e.origin.layer != fromDefault && !c.overridden(e):
			c.Warn(e.Path, "has no effect with these settings")
		case e.remark != "":
			c.Warn(e.Path, e.remark)
		}
	}
	if err := c.checkLabels(); err != nil {
		return nil, err
	}
	return c, nil
}

// overridden reports whether an override set the alternative to a key of the file.
func (c *Config) overridden(e entry) bool {
	return e.origin.layer == fromFile && slices.ContainsFunc(c.entries, func(other entry) bool {
		return other.origin.layer == fromOverride && (strings.HasPrefix(other.Path, ratesKey) && strings.HasPrefix(e.Path, ratesKey) || other.Replaces == e.Path)
	})
}

// fillDefaults reads the kind, on which the other defaults depend, and sets them.
func (c *Config) fillDefaults(l layers, dir string) error {
	kinds := c.loader.kindNames()
	kind, ok := l.find("kind")
	if !ok {
		return &Error{Source: c.source, Line: 1, Err: fmt.Errorf("kind is missing: it is %s or %s", strings.Join(kinds[:len(kinds)-1], ", "), kinds[len(kinds)-1])}
	}
	name, err := OneOf(new(string), "kind", kinds...)(kind.node)
	if err != nil {
		return kind.errorf("kind", "%w", err)
	}
	c.schema = c.loader.Schemas[slices.Index(kinds, name)]
	setDefault := func(path, text string) {
		node, _ := parseYAML([]byte(text))
		l.SetDefault(path, value{node: node, source: c.source})
	}
	_, keys := c.loader.bind(c.schema)
	for _, k := range keys {
		if k.Default != "" {
			setDefault(k.Path, k.Default)
		}
	}
	setDefault("name", quote(strings.TrimSuffix(filepath.Base(c.source), filepath.Ext(c.source))))
	strategies, err := c.loader.defaultStrategies(c.schema)
	if err != nil {
		return err
	}
	if c.schema.Unsuited != nil {
		strategies = slices.DeleteFunc(strategies, func(name string) bool {
			return c.schema.Unsuited(name, func(path string) string {
				if v, ok := l.find(path); ok {
					return strings.ToLower(v.node.Value)
				}
				return ""
			})
		})
	}
	setDefault("strategies", strings.Join(strategies, ","))
	if file, ok := l.find("traffic.file"); ok {
		setDefault("traffic.pattern", FromFile)
		if file.layer == fromOverride {
			if pattern, _ := l.find("traffic.pattern"); pattern.layer == fromFile {
				l.Set("traffic.pattern", value{scalarNode(FromFile, 1), fromOverride, file.source})
			}
		}
	}
	return l.anchorPaths(dir)
}

// chooseRateForm returns the one form in which the highest layer gives the mix.
func chooseRateForm(l layers) (string, error) {
	form, chosen := ratesKey, value{}
	for _, path := range l.paths {
		v, _ := l.find(path)
		if !strings.HasPrefix(path, ratesKey) || v.layer == fromDefault || v.layer < chosen.layer {
			continue
		}
		own := formOf(path)
		if v.layer == chosen.layer && own != form {
			return "", v.errorf(own, "%s is given too, and there is only one mix", form)
		}
		form, chosen = own, v
	}
	return form, nil
}

func (c *Config) readEntries(l layers) error {
	read, keys := c.loader.bind(c.schema)
	for _, path := range l.paths {
		if v, _ := l.find(path); l.given(path) && !slices.ContainsFunc(keys, func(k Key) bool { return k.Path == path }) {
			return v.errorf(path, "is for kind %s, not %s", strings.Join(c.loader.kindsWith(path), " or "), c.schema.Name)
		}
	}
	for index, k := range keys {
		v, ok := l.find(k.Path)
		rival, _ := l.find(k.Replaces)
		if !ok || rival.layer > v.layer {
			continue
		}
		if rival.layer == v.layer && l.given(k.Replaces) {
			return v.errorf(k.Path, "takes the place of %s, so give only one", k.Replaces)
		}
		e := entry{Key: k, index: index, origin: v}
		err := e.read()
		if err == nil && !c.loader.Recorded {
			err = doubtAmounts(k.Path[strings.LastIndex(k.Path, ".")+1:], v.node)
		}
		if isPaired := slices.Contains(slices.Concat(read.together...), k.Path); err == nil && !c.loader.Recorded && !isPaired {
			err = e.doubtRepeats()
		}
		if err != nil {
			return v.errorf(k.Path, "%w", err)
		}
		c.entries = append(c.entries, e)
	}
	if err := c.checkMixNames(); err != nil {
		return err
	}
	return c.pairUp(read.together)
}

func (e *entry) read() (err error) {
	e.nodes = []*yaml.Node{e.origin.node}
	e.swept = e.Column != "" && e.origin.node.Kind != yaml.ScalarNode
	if e.swept {
		if e.nodes, err = e.sweep(); err != nil {
			return err
		}
	}
	if node := e.origin.node; cutByComment(node) {
		e.remark = fmt.Sprintf("is %q, since YAML takes %q for a comment; put it in quotes to keep that", node.Value, node.LineComment)
	}
	for _, node := range e.nodes {
		canonical, err := e.Parse(node)
		if err != nil {
			return at(node, err)
		}
		e.canonical = append(e.canonical, canonical)
	}
	return nil
}

// entry returns nil for a key that has no value.
func (c *Config) entry(path string) *entry {
	for i := range c.entries {
		if c.entries[i].Path == path {
			return &c.entries[i]
		}
	}
	return nil
}

// Errorf returns an error that is placed at a key.
func (c *Config) Errorf(path, format string, args ...any) error {
	if e := c.entry(path); e != nil {
		return e.origin.errorf(path, format, args...)
	}
	return value{node: &yaml.Node{}, source: c.source}.errorf(path, format, args...)
}

// Warn adds a warning about a key, once, if the user has set it.
func (c *Config) Warn(path, remark string) {
	if !c.Given(path) {
		return
	}
	if warning := c.Errorf(path, "%s", remark).Error(); !slices.Contains(c.Warnings, warning) {
		c.Warnings = append(c.Warnings, warning)
	}
}

// WarnUnlessRuns warns of a key that only some built-in strategies heed, if the config has none of them and none of its own.
func (c *Config) WarnUnlessRuns(p *Point, path string, heeding ...string) {
	heeds := func(name string) bool {
		return slices.Contains(heeding, name) || p.IsOwn(name)
	}
	if !slices.ContainsFunc(p.Strategies, heeds) && !c.isAtDefault(path) {
		c.Warn(path, "has no effect, since it is for "+strings.Join(heeding, " and "))
	}
}

// isAtDefault is true of what a resolved config merely spells out.
func (c *Config) isAtDefault(path string) bool {
	e := c.entry(path)
	return e == nil || e.text() == e.Default
}

// TrialsOf returns how many trials the snapshots of traffic.file make.
func (c *Config) TrialsOf(snapshots int) int {
	if c.schema.WholeSeries {
		return 1
	} else if slices.ContainsFunc(c.Points, func(p *Point) bool { return c.schema.redraws(&p.Settings) }) {
		return snapshots * c.Trials
	}
	return snapshots
}

// Given reports whether the user set a key.
func (c *Config) Given(path string) bool {
	e := c.entry(path)
	return e != nil && e.origin.layer != fromDefault
}
