package config

import (
	"cmp"
	"fmt"
	"os"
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

	source   string
	entries  []entry
	rateForm string
}

// An entry is a key that has a value or a sweep of them.
type entry struct {
	key
	index     int // among the keys
	origin    value
	nodes     []*yaml.Node
	canonical []string
	swept     bool
	used      bool // at some point
}

// Load reads a config. Source names it in messages, and paths in it are relative
// to the folder dir. Each of sets is KEY=VALUE, and overrides the text.
func Load(source, dir string, text []byte, sets []string) (*Config, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%s: the config is past the limit of %d MiB", source, MaxBytes>>20)
	}
	text, guessed, err := callfile.DecodeText(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	c, err := load(source, dir, text, sets)
	if err != nil {
		return nil, cmp.Or(blameSpaces(source, text, err, func(mended []byte) error {
			_, err := load(source, dir, mended, sets)
			return err
		}), err)
	}
	if guessed {
		c.Warnings = slices.Insert(c.Warnings, 0, source+": not UTF-8, so read as Windows-1252")
	}
	return c, nil
}

func load(source, dir string, text []byte, sets []string) (*Config, error) {
	l, err := readLayers(source, text, sets)
	if err != nil {
		return nil, err
	}
	c := &Config{source: source}
	var scratch Settings
	if err := c.fillDefaults(l, dir, &scratch); err != nil {
		return nil, err
	}
	if c.rateForm, err = chooseRateForm(l); err != nil {
		return nil, err
	}
	if err := c.readEntries(l, &scratch); err != nil {
		return nil, err
	}
	if err := c.expand(); err != nil {
		return nil, err
	}
	for _, e := range c.entries {
		if !e.used && e.origin.layer != fromDefault && !overridden(l, e) {
			c.Warnings = append(c.Warnings, e.origin.errorf(e.path, "has no effect with these settings").Error())
		}
	}
	return c, nil
}

// overridden reports whether a flag set the alternative to a key of the file.
func overridden(l layers, e entry) bool {
	return e.origin.layer == fromFile && slices.ContainsFunc(KeyPaths(), func(path string) bool {
		v, _ := l.find(path)
		return v.layer == fromFlag && (strings.HasPrefix(path, ratesKey) && strings.HasPrefix(e.path, ratesKey) ||
			path == "traffic.occupancy" && e.path == "traffic.load")
	})
}

// fillDefaults reads the kind, on which the other defaults depend, and sets them.
func (c *Config) fillDefaults(l layers, dir string, s *Settings) error {
	kind, ok := l.find("kind")
	if !ok {
		return fmt.Errorf("%s:1: kind is missing: it is %s, %s, %s or %s", c.source, Sizing, Blocking, Congestion, Decomposition)
	}
	setDefault := func(path, text string) {
		node, _ := parseYAML([]byte(text))
		l.SetDefault(path, value{node: node, source: c.source})
	}
	all := keys(s)
	if _, err := all[slices.IndexFunc(all, func(k key) bool { return k.path == "kind" })].parse(kind.node); err != nil {
		return kind.errorf("kind", "%w", err)
	}
	for _, k := range all {
		if k.fallback != "" && k.allows(s.Kind) {
			setDefault(k.path, k.fallback)
		}
	}
	setDefault("name", quote(strings.TrimSuffix(filepath.Base(c.source), filepath.Ext(c.source))))
	setDefault("strategies", strings.Join(slices.DeleteFunc(StrategyNames(s.Kind), func(name string) bool { return name == "exact" }), ","))
	if file, ok := l.find("traffic.file"); ok {
		setDefault("traffic.pattern", FromFile)
		if file.layer == fromFlag {
			dir = "."
			if pattern, _ := l.find("traffic.pattern"); pattern.layer == fromFile {
				l.Set("traffic.pattern", value{scalarNode(FromFile, 1), fromFlag, file.source})
			}
		}
		return anchor(file.node, dir)
	}
	return nil
}

// anchor makes a path or glob absolute, so that a resolved config works anywhere.
func anchor(node *yaml.Node, dir string) error {
	if node.Value == "" || filepath.IsAbs(node.Value) {
		return nil
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	relative := node.Value
	for _, candidate := range []string{relative, strings.ReplaceAll(relative, `\`, "/")} { // as written on Windows
		if _, err := os.Stat(filepath.Join(dir, candidate)); err == nil {
			node.Value = filepath.Join(dir, candidate)
			return nil
		}
	}
	node.Value = filepath.Join(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(dir), relative)
	return nil
}

// chooseRateForm returns the one form in which the highest layer gives the mix.
func chooseRateForm(l layers) (string, error) {
	form, chosen := ratesKey, value{}
	for _, path := range KeyPaths() {
		v, _ := l.find(path)
		if !strings.HasPrefix(path, ratesKey) || v.layer == fromDefault || v.layer < chosen.layer {
			continue
		}
		own := strings.Join(strings.Split(path, ".")[:min(3, strings.Count(path, ".")+1)], ".")
		if v.layer == chosen.layer && own != form {
			return "", v.errorf(own, "%s is given too, and there is only one mix", form)
		}
		form, chosen = own, v
	}
	return form, nil
}

func (c *Config) readEntries(l layers, scratch *Settings) error {
	all := keys(scratch)
	load, _ := l.find("traffic.load")
	occupancy, _ := l.find("traffic.occupancy")
	if load.layer == occupancy.layer && l.given("traffic.load") {
		return occupancy.errorf("traffic.occupancy", "takes the place of traffic.load, so give only one")
	}
	for index, k := range all {
		v, ok := l.find(k.path)
		if !ok || k.path == "traffic.occupancy" && load.layer > v.layer {
			continue
		}
		if !k.allows(scratch.Kind) {
			if l.given(k.path) && !slices.ContainsFunc(all, func(twin key) bool { return twin.path == k.path && twin.allows(scratch.Kind) }) {
				return v.errorf(k.path, "is for kind %s, not %s", strings.Join(k.kinds, " or "), scratch.Kind)
			}
			continue
		}
		e := entry{key: k, index: index, origin: v}
		if err := e.read(); err != nil {
			return v.errorf(k.path, "%w", err)
		}
		c.entries = append(c.entries, e)
	}
	return nil
}

func (e *entry) read() (err error) {
	e.nodes = []*yaml.Node{e.origin.node}
	if e.swept = e.column != "" && e.origin.node.Kind != yaml.ScalarNode; e.swept {
		if e.nodes, err = sweep(e.origin.node); err != nil {
			return err
		}
	}
	if len(e.nodes) > MaxPoints {
		return fmt.Errorf("the list is past the limit of %d points", MaxPoints)
	}
	for _, node := range e.nodes {
		canonical, err := e.parse(node)
		if err != nil {
			return at(node, err)
		}
		e.canonical = append(e.canonical, canonical)
	}
	return nil
}

// Errorf returns an error that is placed at a key.
func (c *Config) Errorf(path, format string, args ...any) error {
	for _, e := range c.entries {
		if e.path == path {
			return e.origin.errorf(path, format, args...)
		}
	}
	return value{node: &yaml.Node{}, source: c.source}.errorf(path, format, args...)
}

func (c *Config) given(path string) bool {
	return slices.ContainsFunc(c.entries, func(e entry) bool { return e.path == path && e.origin.layer != fromDefault })
}
