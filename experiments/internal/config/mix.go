package config

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
)

// A mix is the rates of the calls, as a config gives them.
type mix struct {
	form            string // the key under which it is given
	name            string // of a ready one, or of a user's own
	uniform, pareto struct{ min, max, shape *big.Rat }
	classes         []traffic.Class

	settings string // of a user's own: those that differ from their defaults, as in a point's identity
}

// formOf returns the form to which a key under traffic.rates belongs.
func formOf(path string) string {
	return strings.Join(strings.Split(path, ".")[:min(3, strings.Count(path, ".")+1)], ".")
}

func (m *mix) keys() []Key {
	return []Key{
		{Path: uniformKey + ".min", Default: "0.05", Parse: Positive(&m.uniform.min, 1), Column: "min"},
		{Path: uniformKey + ".max", Default: "1", Parse: Positive(&m.uniform.max, 1), Column: "max"},
		{Path: paretoKey + ".min", Default: "0.01", Parse: Positive(&m.pareto.min, 1), Column: "min"},
		{Path: paretoKey + ".max", Default: "1", Parse: Positive(&m.pareto.max, 1), Column: "max"},
		{Path: paretoKey + ".shape", Default: "0.7", Parse: Positive(&m.pareto.shape, 100), Column: "shape"},
		{Path: classesKey, Parse: classes(&m.classes)},
	}
}

func (s *Settings) chosenMix() *mix {
	if s.named != nil && s.mix.form == ratesKey {
		return s.named
	}
	return &s.mix
}

var readyMixes = sync.OnceValue(traffic.ReadyMixes)

func mixNames() (names []string) {
	for _, ready := range readyMixes() {
		names = append(names, ready.Name)
	}
	return names
}

// parseMix takes one of the values of traffic.rates: the name of a ready mix, or a user's own with its name.
func (s *Settings) parseMix(node *yaml.Node) (string, error) {
	if s.named = nil; node.Kind == yaml.MappingNode {
		s.named = &mix{}
		return s.named.parseNamed(node)
	}
	if _, err := number(node); err == nil {
		return "", fmt.Errorf("%s is a rate, and not the name of a mix; for calls of given rates, write rates: {classes: [%[1]s, …]}", node.Value)
	}
	return OneOf(&s.mix.name, "mix", mixNames()...)(node)
}

func (m *mix) parseNamed(node *yaml.Node) (string, error) {
	var canonical []string
	form := func(path string) Parser {
		return func(given *yaml.Node) (string, error) {
			text, err := m.parseForm(path, given)
			canonical = append(canonical, strings.TrimPrefix(path, ratesKey+".")+": "+text)
			return "", err
		}
	}
	err := fields(node, []string{"name", "uniform", "pareto", "classes"}, text(&m.name), form(uniformKey), form(paretoKey), form(classesKey))
	switch {
	case err != nil:
		return "", err
	case m.name == "" || len(canonical) != 1:
		return "", errors.New("a mix of your own takes a name, and one of uniform, pareto and classes, as in {name: halves, classes: [0.5, 0.51]}")
	case !ownName.MatchString(m.name):
		return "", fmt.Errorf("%q cannot name a mix: %s; charts.labels takes any text", m.name, ownNameAdvice)
	case slices.Contains(mixNames(), strings.ToLower(m.name)):
		return "", fmt.Errorf("%s is already the name of a ready mix", m.name)
	}
	return fmt.Sprintf("{name: %s, %s}", quote(m.name), canonical[0]), nil
}

func (m *mix) parseForm(form string, node *yaml.Node) (string, error) {
	m.form = form
	keys := slices.DeleteFunc(m.keys(), func(k Key) bool { return formOf(k.Path) != form })
	if form == classesKey {
		canonical, err := keys[0].Parse(node)
		m.settings = classesKey + "=" + canonical + "\n"
		return canonical, err
	}
	names, values, parsers := make([]string, len(keys)), make([]string, len(keys)), make([]Parser, len(keys))
	for i, k := range keys {
		names[i] = k.Column
		values[i], _ = k.Parse(scalarNode(k.Default, node.Line)) // a default is valid
		parsers[i] = func(given *yaml.Node) (_ string, err error) {
			values[i], err = k.Parse(given)
			return "", err
		}
	}
	if node.Kind != yaml.MappingNode {
		return "", errors.New("takes the keys " + strings.Join(names, ", "))
	} else if err := fields(node, names, parsers...); err != nil {
		return "", err
	}
	for i, k := range keys {
		if values[i] != k.Default {
			m.settings += k.Path + "=" + values[i] + "\n"
		}
		values[i] = names[i] + ": " + values[i]
	}
	return "{" + strings.Join(values, ", ") + "}", nil
}

// checkMixNames refuses two different mixes of one name, whose rows could not be told apart.
func (c *Config) checkMixNames() error {
	e, byName := c.entry(ratesKey), map[string]string{}
	for i := 0; e != nil && i < len(e.nodes); i++ {
		var s Settings
		if _, err := s.parseMix(e.nodes[i]); err != nil || s.named == nil { // kind worst has rates of another form
			continue
		}
		if other, isTaken := byName[s.named.name]; isTaken && other != e.canonical[i] {
			return c.Errorf(ratesKey, "%w", at(e.nodes[i], fmt.Errorf("two mixes have the name %s", s.named.name)))
		}
		byName[s.named.name] = e.canonical[i]
	}
	return nil
}

func (m *mix) build() (*traffic.Mix, error) {
	switch m.form {
	case uniformKey:
		return traffic.Uniform(m.uniform.min, m.uniform.max)
	case paretoKey:
		return traffic.Pareto(m.pareto.min, m.pareto.max, Float(m.pareto.shape))
	case classesKey:
		return traffic.Classes(m.classes)
	}
	return readyMixes()[slices.Index(mixNames(), m.name)].Mix, nil
}

func (m *mix) describe(labels Labels) string {
	const mostListed = 6
	switch {
	case m.form == uniformKey:
		return fmt.Sprintf("rates evenly from %s to %s", fabric.FormatRate(m.uniform.min), fabric.FormatRate(m.uniform.max))
	case m.form == paretoKey:
		return fmt.Sprintf("Pareto rates from %s to %s of shape %s", fabric.FormatRate(m.pareto.min), fabric.FormatRate(m.pareto.max), fabric.FormatRate(m.pareto.shape))
	case m.form != classesKey:
		return "the " + labels.Of(m.name) + " rate mix"
	case len(m.classes) > mostListed:
		return fmt.Sprintf("%d rate classes", len(m.classes))
	}
	var rates, shares []string
	for _, class := range m.classes {
		rates, shares = append(rates, fabric.FormatRate(class.Rate)), append(shares, strconv.FormatFloat(class.Share, 'g', 3, 64))
	}
	return fmt.Sprintf("rates %s in shares %s", strings.Join(rates, ", "), strings.Join(shares, ":"))
}
