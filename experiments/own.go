package experiments

import (
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/program"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

// Strategies are a Go program's own. A config that is loaded through them may list
// them by name, and runs them beside the built-in ones if it lists none.
//
// Their recorded trials are run again once the executable, or Settings, has changed.
type Strategies struct {
	Routing []rearrange.Strategy // for sizing and congestion, to plan collectives, and to recolor where a blocking config lists one
	Live    []online.Strategy    // for blocking

	// Settings describes whatever else decides their choices, such as a flag's value or a data file's digest.
	Settings string
}

func (s Strategies) loader() *config.Loader {
	l := &config.Loader{Schemas: kinds.Schemas()}
	for _, own := range s.Routing {
		l.Own = append(l.Own, config.Own{Name: own.Name, Family: config.Routing})
	}
	for _, own := range s.Live {
		l.Own = append(l.Own, config.Own{Name: own.Name, Family: config.Live})
	}
	return l
}

// A CommandError says that a config names a program, and [Options.AllowCommands] is not set.
type CommandError struct {
	Strategy string
	Command  []string
}

func (e *CommandError) Error() string {
	return fmt.Sprintf("the config would run %q for the strategy %s", strings.Join(e.Command, " "), e.Strategy)
}

// A contender is one of an experiment's strategies, ready to run.
type contender struct {
	kind.Strategy
	digest string // of the code of a user's own

	// unchanged, unless nil, fails once the program is no longer the one with that digest.
	unchanged func() error
}

func (e *Experiment) contenders(allowCommands bool) ([]contender, error) {
	var list []contender
	family := kinds.Named(e.config.Kind).Takes
	for _, name := range e.config.Strategies {
		c := contender{Strategy: kind.Strategy{Name: name}}
		if i := slices.IndexFunc(e.own.Routing, func(s rearrange.Strategy) bool { return s.Name == name }); i >= 0 && e.config.IsOwn(name) {
			c.Routing = &e.own.Routing[i]
		}
		if i := slices.IndexFunc(e.own.Live, func(s online.Strategy) bool { return s.Name == name }); i >= 0 && family == config.Live {
			c.Live = &e.own.Live[i]
		} else if c.Routing != nil {
			c.Live = new(online.Recoloring(*c.Routing))
		}
		if c.Routing != nil || c.Live != nil {
			c.digest = fmt.Sprintf("%x", sha256.Sum256([]byte(executableDigest()+e.own.Settings)))
		}
		list = append(list, c)
	}
	for _, p := range e.config.Programs {
		if !allowCommands {
			return nil, &CommandError{p.Name, p.Command}
		}
		c, err := contenderOf(p)
		if err != nil {
			return nil, e.config.Errorf("strategies", "%s: %w", p.Name, err)
		}
		if slices.Contains(e.config.Recoloring, p.Name) {
			c.Live = new(online.Recoloring(*c.Routing))
			c.digest = fmt.Sprintf("%x", sha256.Sum256([]byte(c.digest+"recolor")))
		}
		list[slices.Index(e.config.Strategies, p.Name)] = c
	}
	return list, nil
}

func contenderOf(p program.Program) (contender, error) {
	sources, err := p.Sources()
	if err != nil {
		return contender{}, err
	}
	before := stamps(sources)
	digest, err := p.Digest()
	unchanged := func() error {
		if stamps(sources) == before {
			return nil
		}
		if now, err := p.Digest(); err == nil && now == digest {
			return nil
		}
		return fmt.Errorf("strategy %s: %s changed during the run; run again, and its trials start afresh", p.Name, strings.Join(sources, " or "))
	}
	return contender{kind.Strategy{Name: p.Name, Routing: new(p.Routing()), Live: new(p.Live())}, digest, unchanged}, err
}

// stamps is cheaper than a digest, and changes whenever one of the files is written.
func stamps(paths []string) string {
	var text strings.Builder
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			fmt.Fprintln(&text, info.Size(), info.ModTime().UnixNano())
		}
	}
	return text.String()
}

func versionsOf(contenders []contender) (versions []journal.Own) {
	for _, c := range contenders {
		if c.digest != "" {
			versions = append(versions, journal.Own{Strategy: c.Name, SHA256: c.digest, InGo: c.unchanged == nil})
		}
	}
	return versions
}

// recordedConfig loads the config of a header, for which no strategy's code is needed.
func recordedConfig(path string, h journal.Header) (*config.Config, error) {
	l := Strategies{}.loader()
	l.Recorded = true
	for _, own := range h.Own {
		if own.InGo {
			l.Own = append(l.Own, config.Own{Name: own.Strategy, Family: config.AnyFamily})
		}
	}
	c, err := l.Load(path, ".", []byte(h.Config), nil)
	if err != nil {
		return nil, fmt.Errorf("the config recorded in %w", err)
	}
	return c, nil
}
