package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"
)

// Labels are what a paper calls some strategies and mixes.
type Labels []Label

// A Label stands for a name.
type Label struct{ Name, As string }

// Of returns a name's label, or else the name.
func (labels Labels) Of(name string) string {
	for _, l := range labels {
		if l.Name == name {
			return l.As
		}
	}
	return name
}

func (labels *Labels) parse(node *yaml.Node) (string, error) {
	const form = "takes a list such as [{name: feige-singh, as: FS}]"
	if node.Kind != yaml.SequenceNode {
		return "", errors.New(form)
	}
	*labels = nil
	return list(node, func(item *yaml.Node) (string, error) {
		var l Label
		switch err := fields(item, []string{"name", "as"}, text(&l.Name), text(&l.As)); {
		case err != nil || l.Name == "" || l.As == "":
			return "", cmp.Or(err, errors.New(form))
		case slices.ContainsFunc(*labels, func(other Label) bool { return other.Name == l.Name || other.As == l.As }):
			return "", fmt.Errorf("%s or %s is listed twice", l.Name, l.As)
		}
		*labels = append(*labels, l)
		return fmt.Sprintf("{name: %s, as: %s}", quote(l.Name), quote(l.As)), nil
	})
}

// checkLabels warns of a label that renames nothing, and refuses one that would give two things one name.
func (c *Config) checkLabels() error {
	names := slices.Clone(c.Strategies)
	for _, p := range c.Points {
		if name := p.chosenMix().name; p.Drawn() && p.mix.form == ratesKey && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, l := range c.Charts.Labels {
		if !slices.Contains(names, l.Name) {
			c.Warn("charts.labels", l.Name+" is neither a strategy nor a mix of this run")
		} else if l.As != l.Name && slices.Contains(names, l.As) && c.Charts.Labels.Of(l.As) == l.As {
			return c.Errorf("charts.labels", "%s is already a name in this run", l.As)
		}
	}
	return nil
}
