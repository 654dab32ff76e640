package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A loaded config holds absolute paths, so that it works from any folder. One that is saved
// with results holds relative ones, so that it still works once the project has moved.

// anchorPaths makes the paths absolute, given the config's folder.
func (l layers) anchorPaths(dir string) error {
	listed, _ := l.find("strategies")
	if err := anchorPrograms(listed.node, listed.folder(dir)); err != nil {
		return err
	}
	if links, ok := l.find("fabric.links"); ok && links.node.Value != "" && !filepath.IsAbs(links.node.Value) {
		absolute, err := filepath.Abs(filepath.Join(links.folder(dir), links.node.Value))
		if err != nil {
			return err
		}
		links.node.Value = absolute
	}
	if file, ok := l.find("traffic.file"); ok {
		return anchor(file.node, file.folder(dir))
	}
	return nil
}

// folder returns what a path in the value is relative to, given the config's folder.
func (v value) folder(dir string) string {
	if v.layer == fromOverride {
		return "."
	}
	return dir
}

var globSigns = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

// anchor makes a path or glob absolute.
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
	node.Value = filepath.Join(globSigns.Replace(dir), relative)
	return nil
}

// anchorPrograms gives each program an absolute folder.
func anchorPrograms(strategies *yaml.Node, dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	for _, item := range strategies.Content {
		if item.Kind != yaml.MappingNode {
			continue
		}
		own := scalarNode(".", item.Line)
		members := []*yaml.Node{scalarNode("dir", item.Line), own}
		for pair := range slices.Chunk(item.Content, 2) {
			if strings.EqualFold(pair[0].Value, "dir") {
				*own = *pair[1]
			} else {
				members = append(members, pair...)
			}
		}
		if !filepath.IsAbs(own.Value) {
			own.Value = filepath.Join(dir, own.Value)
		}
		item.Content = members
	}
	return nil
}

// Relative returns the way from a folder to an absolute path or glob, or the path itself if there is none, as to another drive.
func Relative(dir, path string) string {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return path
	}
	if _, err := os.Stat(path); err != nil { // a glob, as anchor wrote it
		dir = globSigns.Replace(dir)
	}
	relative, err := filepath.Rel(dir, path)
	if err != nil {
		return path
	}
	return filepath.ToSlash(relative)
}

// YAMLIn is [Config.YAML] for a file in a folder, to which its paths are relative.
func (c *Config) YAMLIn(dir string) string {
	return c.yaml(func(e *entry) string {
		switch e.Path {
		case "traffic.file":
			return quote(Relative(dir, c.File))
		case "fabric.links":
			return quote(Relative(dir, c.Links))
		case "strategies":
			return c.strategiesIn(dir)
		}
		return e.text()
	})
}

func (c *Config) strategiesIn(dir string) string {
	var items []string
	for _, name := range c.Strategies {
		items = append(items, quote(name))
	}
	for _, p := range c.Programs {
		p.Dir = Relative(dir, p.Dir)
		items[slices.Index(c.Strategies, p.Name)] = c.describeProgram(p)
	}
	return "[" + strings.Join(items, ", ") + "]"
}
