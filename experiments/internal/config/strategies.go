package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/experiments/program"
	"github.com/closfab/closfab/fabric/suggest"
)

// An Own is a strategy that the loader's caller has written in Go.
type Own struct {
	Name   string
	Family Family
}

// ownNames returns the caller's strategies of a family.
func (l *Loader) ownNames(family Family) (names []string) {
	for _, own := range l.Own {
		if own.Family == family || own.Family == AnyFamily {
			names = append(names, own.Name)
		}
	}
	return names
}

// reserved returns the names that a user's own strategy cannot have.
func (schema Schema) reserved() []string {
	return slices.DeleteFunc(slices.Clone(schema.Strategies), func(name string) bool { return slices.Contains(schema.Newer, name) })
}

const ownNameAdvice = "use a letter, and then up to 39 letters, digits and _.+-"

var ownName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.+-]{0,39}$`)

// checkOwnName keeps a name fit for a journal, a table and a legend.
func checkOwnName(name string, taken []string) error {
	if !ownName.MatchString(name) {
		return fmt.Errorf("%q cannot name a strategy: %s", name, ownNameAdvice)
	}
	if slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(name, other) }) {
		return fmt.Errorf("%s is already a strategy's name", name)
	}
	return nil
}

// defaultStrategies are the built-in ones and the caller's own.
func (l *Loader) defaultStrategies(schema Schema) ([]string, error) {
	own := l.ownNames(schema.Takes)
	for i, name := range own {
		if err := checkOwnName(name, slices.Concat(schema.reserved(), own[:i])); err != nil {
			return nil, err
		}
	}
	builtIn := slices.DeleteFunc(slices.Clone(schema.Strategies), func(name string) bool { return slices.Contains(schema.OnRequest, name) })
	return append(builtIn, own...), nil
}

// strategies takes names, and mappings that describe programs.
func (l *Loader) strategies(schema Schema, s *Settings) Parser {
	own := l.ownNames(schema.Takes)
	known := slices.Concat(own, schema.Strategies)
	if schema.Takes == Live { // where a sizing strategy recolors
		known = append(known, l.ownNames(Routing)...)
	}
	byName := func(item *yaml.Node) (name, canonical string, err error) {
		name, err = scalar(item)
		if i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); i >= 0 {
			if i < len(own) || i >= len(own)+len(schema.Strategies) {
				s.own = append(s.own, known[i])
			}
			return known[i], quote(known[i]), nil
		}
		return "", "", cmp.Or(err, suggest.Unknown(schema.Name+" strategy", name, known))
	}
	byCommand := func(item *yaml.Node) (name, canonical string, err error) {
		if schema.Takes == NoOwn {
			return "", "", fmt.Errorf("kind %s takes no program", schema.Name)
		}
		p, recolors, err := parseProgram(item)
		if err == nil {
			err = checkOwnName(p.Name, append(schema.reserved(), own...))
		}
		if recolors && schema.Takes == Live {
			s.Recoloring = append(s.Recoloring, p.Name)
		}
		s.Programs, s.own = append(s.Programs, p), append(s.own, p.Name)
		return p.Name, s.describeProgram(p), err
	}
	return func(node *yaml.Node) (string, error) {
		s.Strategies, s.Programs, s.Recoloring, s.own = nil, nil, nil, nil
		return list(node, func(item *yaml.Node) (string, error) {
			parse := byName
			if item.Kind == yaml.MappingNode {
				parse = byCommand
			}
			name, canonical, err := parse(item)
			if err == nil && slices.Contains(s.Strategies, name) {
				err = fmt.Errorf("%s is listed twice", name)
			}
			s.Strategies = append(s.Strategies, name)
			return canonical, err
		})
	}
}

func parseProgram(node *yaml.Node) (p program.Program, recolors bool, err error) {
	err = fields(node, []string{"name", "command", "timeout", "files", "dir", "recolor"},
		text(&p.Name), command(&p.Command), duration(&p.Timeout), texts(&p.Files), text(&p.Dir), Boolean(&recolors))
	if err == nil && (p.Name == "" || p.Command == nil) {
		err = errors.New("a program needs a name and a command, as in {name: mine, command: [python3, mine.py]}")
	}
	return p, recolors, err
}

func (s *Settings) describeProgram(p program.Program) string {
	quoted := func(words []string) string {
		list := make([]string, len(words))
		for i, word := range words {
			list[i] = quote(word)
		}
		return "[" + strings.Join(list, ", ") + "]"
	}
	text := fmt.Sprintf("{name: %s, command: %s, timeout: %v, ", quote(p.Name), quoted(p.Command), cmp.Or(p.Timeout, program.DefaultTimeout))
	if p.Files != nil {
		text += "files: " + quoted(p.Files) + ", "
	}
	if slices.Contains(s.Recoloring, p.Name) {
		text += "recolor: true, "
	}
	return text + "dir: " + quote(p.Dir) + "}"
}

// command takes a list of words, or a line to cut into them.
func command(field *[]string) Parser {
	return func(node *yaml.Node) (canonical string, err error) {
		if node.Kind == yaml.ScalarNode {
			*field, err = program.Split(node.Value)
			return "", err
		}
		return list(node, func(item *yaml.Node) (string, error) {
			*field = append(*field, item.Value)
			if item.Kind != yaml.ScalarNode {
				return "", errors.New("takes words; quote one that holds a colon or a bracket")
			}
			return "", nil
		})
	}
}

// duration takes a time such as 2m, or a number of seconds.
func duration(field *time.Duration) Parser {
	return func(node *yaml.Node) (string, error) {
		d, err := time.ParseDuration(node.Value)
		if err != nil {
			d, err = time.ParseDuration(node.Value + "s")
		}
		if err != nil || d <= 0 {
			return "", fmt.Errorf("%q is not a time such as 500ms, 10s or 2m", node.Value)
		}
		*field = d
		return "", nil
	}
}
