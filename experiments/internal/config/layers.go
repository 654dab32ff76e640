package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric/suggest"
)

// Limits on a config's text.
const (
	MaxBytes    = 1 << 20
	mostNesting = 16
	mostAliases = 100
)

// The layers of a config, of which the later win.
const (
	fromDefault = iota
	fromFile
	fromOverride
)

// An Error is a fault in a config, at a line of its file or in an override.
type Error struct {
	Source   string
	Line     int    // 0 for a default
	Override string // KEY=VALUE, if the fault is there
	Err      error
}

func (e *Error) Error() string {
	switch {
	case e.Override != "":
		return fmt.Sprintf("override %s: %v", e.Override, e.Err)
	case e.Line > 0:
		return fmt.Sprintf("%s:%d: %v", e.Source, e.Line, e.Err)
	}
	return fmt.Sprintf("%s: %v", e.Source, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// A value is a key's YAML and where it came from. Keeping the node, and not what
// YAML would make of it, keeps both its line and its exact digits.
type value struct {
	node   *yaml.Node
	layer  int
	source string // the file's name, or the override
}

func (v value) errorf(path, format string, args ...any) error {
	err, line := fmt.Errorf(format, args...), v.node.Line
	if placed, ok := errors.AsType[placedError](err); ok {
		line = placed.line
	}
	if path != "" {
		err = fmt.Errorf("%s: %w", path, err)
	}
	switch v.layer {
	case fromOverride:
		return &Error{Override: v.source, Err: err}
	case fromFile:
		return &Error{Source: v.source, Line: max(line, 1), Err: err}
	}
	return &Error{Source: v.source, Err: err}
}

// layers stacks the defaults, the file and the overrides with viper. Keys are
// whole dotted paths, so that traffic.rates can be a name or hold further keys.
type layers struct {
	*viper.Viper
	paths   paths
	holders []holder
}

// A holder is a top-level key of the user's own, which is there for its anchor.
type holder struct {
	name string
	value
}

// paths are those of all keys.
type paths []string

func (l layers) find(path string) (value, bool) {
	v, ok := l.Get(path).(value)
	return v, ok
}

func (l layers) given(path string) bool {
	v, _ := l.find(path)
	return v.layer != fromDefault
}

// A decoder is the YAML reader that viper uses for a file.
type decoder struct {
	paths
	source  string
	holders []holder
	err     error // as it was before viper wrapped it
}

func (d *decoder) Decoder(string) (viper.Decoder, error) { return d, nil }

func (d *decoder) Decode(text []byte, into map[string]any) error {
	root, err := parseYAML(text)
	top := value{node: root, layer: fromFile, source: d.source}
	if err != nil {
		top.node = &yaml.Node{}
		d.err = top.errorf("", "%w", err)
		return d.err
	}
	d.setHoldersApart(root)
	d.err = d.flatten("", top, func(path string, v value) error {
		if earlier, twice := into[path].(value); twice {
			return v.errorf(path, "already given on line %d", earlier.node.Line)
		}
		into[path] = v
		return nil
	})
	return d.err
}

func (d *decoder) setHoldersApart(root *yaml.Node) {
	if root.Kind != yaml.MappingNode {
		return
	}
	var rest []*yaml.Node
	for pair := range slices.Chunk(root.Content, 2) {
		if name := strings.ToLower(pair[0].Value); pair[1].Anchor == anchorInUse && !d.knows(name) {
			d.holders = append(d.holders, holder{name, value{pair[1], fromFile, d.source}})
		} else {
			rest = append(rest, pair...)
		}
	}
	root.Content = rest
}

// idleHolders warns of each holder that has the name of a key, which it does not set.
func (l layers) idleHolders() (warnings []string) {
	for _, h := range l.holders {
		path := l.paths.endingIn(h.name)
		if path == "" {
			continue
		}
		set, _ := l.find(path)
		isPassedOn := set.layer == fromOverride || set.layer == fromFile && set.node.Value == h.node.Value && slices.Equal(set.node.Content, h.node.Content)
		if !isPassedOn {
			warnings = append(warnings, h.errorf(h.name, "only holds an anchor here, and sets nothing; the key is %s", path).Error())
		}
	}
	return warnings
}

func readLayers(all paths, source string, text []byte, sets []string) (layers, error) {
	d := &decoder{paths: all, source: source}
	l := layers{viper.NewWithOptions(viper.KeyDelimiter("\x00"), viper.WithDecoderRegistry(d)), all, nil}
	l.SetConfigType("yaml")
	if err := l.ReadConfig(bytes.NewReader(text)); err != nil {
		return l, d.err
	}
	l.holders = d.holders
	for _, set := range sets {
		path, written, ok := strings.Cut(set, "=")
		if !ok {
			return l, &Error{Override: cmp.Or(set, `""`), Err: errors.New("expected KEY=VALUE")}
		}
		path = strings.ToLower(strings.TrimSpace(path))
		node, err := parseOverride(written, all.namesUnder(path) != nil)
		if err != nil {
			return l, &Error{Override: set, Err: err}
		}
		err = all.flatten(path, value{node, fromOverride, set}, func(path string, v value) error {
			l.Set(path, v)
			return nil
		})
		if err != nil {
			return l, err
		}
	}
	return l, nil
}

// parseOverride reads brackets, quotes and a section's keys as YAML, and anything else as the text
// that it is. YAML would cut Run #3 short, and find an alias in *.csv.
func parseOverride(written string, isSection bool) (*yaml.Node, error) {
	text := strings.TrimSpace(written)
	node, err := parseYAML([]byte(written))
	switch {
	case strings.IndexAny(text, "[{") == 0:
		return node, err
	case err != nil:
		return scalarNode(text, 1), nil //nolint:nilerr // so it is text
	case node.Kind != yaml.ScalarNode && (isSection || strings.Contains(text, "\n")):
		return node, nil
	case node.Kind == yaml.ScalarNode && (node.Value == text || strings.IndexAny(text, `"'`) == 0 && node.LineComment == ""):
		return node, nil
	}
	return scalarNode(text, 1), nil
}

// flatten walks the sections under path, and puts each key that it finds.
func (all paths) flatten(path string, v value, put func(string, value) error) error {
	below := all.namesUnder(path)
	isKey, empty := slices.Contains(all, path), v.node.Tag == "!!null" || v.node.Kind == yaml.MappingNode && len(v.node.Content) == 0
	switch {
	case path == ratesKey && hasMember(v.node, "name"): // a lone mix of the user's own
		return put(path, value{&yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{v.node}, Line: v.node.Line}, v.layer, v.source})
	case isKey && (below == nil || v.node.Kind != yaml.MappingNode || empty):
		return put(path, v)
	case below == nil:
		return v.errorf("", "%w", all.unknownKey(path))
	case empty && (path == uniformKey || path == paretoKey):
		return put(path+".max", value{scalarNode("1", v.node.Line), v.layer, v.source}) // the form, with its defaults
	case empty:
		return nil
	case v.node.Kind != yaml.MappingNode:
		return v.errorf(path, "expected the keys %s", strings.Join(below, ", "))
	}
	for pair := range slices.Chunk(v.node.Content, 2) {
		child := strings.TrimPrefix(path+"."+strings.ToLower(pair[0].Value), ".")
		if pair[0].Value == "" || !all.knows(child) {
			return value{pair[0], v.layer, v.source}.errorf("", "%w", cmp.Or(strayDigits(pair[0].Value), all.unknownKey(child)))
		}
		if err := all.flatten(child, value{pair[1], v.layer, v.source}, put); err != nil {
			return err
		}
	}
	return nil
}

func hasMember(node *yaml.Node, name string) bool {
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		if strings.EqualFold(node.Content[i].Value, name) {
			return true
		}
	}
	return false
}

// knows reports whether a path is that of a key or of a section.
func (all paths) knows(path string) bool {
	return slices.Contains(all, path) || all.namesUnder(path) != nil
}

// endingIn returns the first key that has a name, in any section, or "".
func (all paths) endingIn(name string) string {
	for _, known := range all {
		if known == name || strings.HasSuffix(known, "."+name) {
			return known
		}
	}
	return ""
}

// namesUnder returns the keys and sections directly inside a section.
func (all paths) namesUnder(section string) []string {
	var names []string
	for _, path := range all {
		if rest, ok := strings.CutPrefix(path, section+"."); ok || section == "" {
			if name, _, _ := strings.Cut(rest, "."); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (all paths) unknownKey(path string) error {
	section, name := "", path
	for i, c := range path {
		if c == '.' && all.namesUnder(path[:i]) != nil {
			section, name = path[:i], path[i+1:]
		}
	}
	if known := all.endingIn(name); known != "" {
		return fmt.Errorf("unknown key %q; did you mean %q?", path, known)
	}
	valid := all.namesUnder(section)
	for i := range valid {
		valid[i] = strings.TrimPrefix(section+"."+valid[i], ".")
	}
	return suggest.Unknown("key", path, valid)
}
