package config

import (
	"fmt"
	"slices"
	"strings"
)

func (e *entry) text() string {
	if e.swept {
		return "[" + strings.Join(e.canonical, ", ") + "]"
	}
	return e.canonical[0]
}

// YAML returns the config with every key that has an effect, defaults included.
// Loading it gives the same experiment.
func (c *Config) YAML() string { return c.yaml((*entry).text) }

func (c *Config) yaml(text func(*entry) string) string {
	var out strings.Builder
	var open []string
	for _, e := range c.entries {
		if !e.used {
			continue
		}
		names := strings.Split(e.Path, ".")
		last := len(names) - 1
		for depth := range last {
			if depth >= len(open) || open[depth] != names[depth] {
				fmt.Fprintf(&out, "%*s%s:\n", 2*depth, "", names[depth])
				open = append(open[:depth], names[depth])
			}
		}
		fmt.Fprintf(&out, "%*s%s: %s\n", 2*last, "", names[last], text(&e))
	}
	return out.String()
}

// Changes names the settings in which c has nothing in common with old.
func (c *Config) Changes(old *Config) []string {
	if c.Kind != old.Kind {
		return []string{fmt.Sprintf("kind was %s and is now %s", old.Kind, c.Kind)}
	}
	var changes []string
	for _, path := range c.loader.Paths() {
		before, now := old.inEffect(path), c.inEffect(path)
		switch {
		case before == nil && now == nil:
		case before == nil:
			changes = append(changes, fmt.Sprintf("%s was not set and is now %s", path, now.text()))
		case now == nil:
			changes = append(changes, fmt.Sprintf("%s was %s and is now not set", path, before.text()))
		case !slices.ContainsFunc(now.canonical, func(v string) bool { return slices.Contains(before.canonical, v) }):
			changes = append(changes, fmt.Sprintf("%s was %s and is now %s", path, before.text(), now.text()))
		}
	}
	return changes
}

func (c *Config) inEffect(path string) *entry {
	if e := c.entry(path); e != nil && e.used && e.Reach != ShapesRun {
		return e
	}
	return nil
}
