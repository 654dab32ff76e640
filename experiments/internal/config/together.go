package config

import (
	"errors"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file has the keys that are swept side by side, and not in every combination.

const togetherKey = "together"

// groups takes a list of lists of keys, or one such list.
func groups(field *[][]string) Parser {
	return func(node *yaml.Node) (string, error) {
		lists := []*yaml.Node{node}
		if node.Kind == yaml.SequenceNode && len(node.Content) > 0 && node.Content[0].Kind == yaml.SequenceNode {
			lists = node.Content
		}
		*field = make([][]string, len(lists))
		canonical := make([]string, len(lists))
		for i, list := range lists {
			var err error
			if canonical[i], err = texts(&(*field)[i])(list); err != nil {
				return "", err
			} else if len((*field)[i]) < 2 {
				return "", at(list, errors.New("takes lists of two keys or more, as in [[fabric.ports, fabric.switches]]"))
			}
		}
		return "[" + strings.Join(canonical, ", ") + "]", nil
	}
}

// pairUp has each key of a group follow the one that comes first among the entries.
func (c *Config) pairUp(together [][]string) error {
	seen := map[string]bool{}
	for _, group := range together {
		for _, path := range group {
			switch e, first := c.entry(path), c.entry(group[0]); {
			case !slices.Contains(c.loader.Paths(), path):
				return c.Errorf(togetherKey, "%w", paths(c.loader.Paths()).unknownKey(path))
			case seen[path]:
				return c.Errorf(togetherKey, "%s is listed twice", path)
			case e == nil || !e.swept:
				return c.Errorf(togetherKey, "%s is not swept; give it a list of values", path)
			case len(e.nodes) != len(first.nodes):
				return c.Errorf(togetherKey, "%s has %d values and %s has %d; give them as many", first.Path, len(first.nodes), path, len(e.nodes))
			}
			seen[path] = true
		}
		leader := slices.IndexFunc(c.entries, func(e entry) bool { return slices.Contains(group, e.Path) })
		for _, path := range group {
			c.entry(path).pairedWith = &c.entries[leader]
		}
	}
	return nil
}

// follows reports whether another entry picks this one's value.
func (e *entry) follows() bool { return e.pairedWith != nil && e.pairedWith.Path != e.Path }

// choices returns the place of each entry's value in a combination, with the last key changing fastest.
func (c *Config) choices(combination int) map[*entry]int {
	chosen := map[*entry]int{}
	for i := range slices.Backward(c.entries) {
		if e := &c.entries[i]; e.swept && !e.follows() {
			chosen[e], combination = combination%len(e.nodes), combination/len(e.nodes)
		}
	}
	for i := range c.entries {
		if e := &c.entries[i]; e.follows() {
			chosen[e] = chosen[e.pairedWith]
		}
	}
	return chosen
}
