package experiments

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// An Experiment is a checked config.
type Experiment struct {
	config *config.Config
	own    *Strategies // by pointer, so that experiments can be compared
}

// Load reads the config at a path, or else the shipped experiment of that name.
// Each override is KEY=VALUE, as in "fabric.ports=[4,8]".
func Load(pathOrName string, overrides ...string) (*Experiment, error) {
	return Strategies{}.Load(pathOrName, overrides...)
}

// Read reads a config. Its name is for messages, and paths in it are relative to that name's folder.
func Read(name string, r io.Reader, overrides ...string) (*Experiment, error) {
	return Strategies{}.Read(name, r, overrides...)
}

// Load is the function [Load], with these strategies.
func (s Strategies) Load(pathOrName string, overrides ...string) (*Experiment, error) {
	info, err := os.Stat(pathOrName)
	if text, shipped := configs.Text(pathOrName); shipped && (err != nil || info.IsDir()) {
		return s.parse(pathOrName, ".", text, overrides)
	}
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(pathOrName, `./\`) {
		return nil, fmt.Errorf("no such file, and %w", suggest.Unknown("shipped experiment", pathOrName, configs.Names()))
	}
	file, err := os.Open(pathOrName)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return s.Read(pathOrName, file, overrides...)
}

// Read is the function [Read], with these strategies.
func (s Strategies) Read(name string, r io.Reader, overrides ...string) (*Experiment, error) {
	text, err := io.ReadAll(io.LimitReader(r, config.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return s.parse(name, folder.Home(filepath.Dir(name)), text, overrides)
}

func (s Strategies) parse(source, dir string, text []byte, overrides []string) (*Experiment, error) {
	c, err := s.loader().Load(source, dir, text, overrides)
	if err != nil {
		return nil, err
	}
	return &Experiment{c, &s}, nil
}

// Name returns the experiment's name.
func (e *Experiment) Name() string { return e.config.Name }

// Dir returns the folder that the results go to by default.
func (e *Experiment) Dir() string { return filepath.Join("results", e.config.Name) }

// YAML returns the resolved config: every key that has an effect, defaults included.
func (e *Experiment) YAML() string { return e.config.YAML() }

// Inputs returns the files that the experiment reads its traffic and its cables from.
func (e *Experiment) Inputs() (paths []string) {
	if e.config.FromFile() {
		paths, _ = workload.Expand(e.config.File) // a run reports that none matches
	}
	if e.config.Links != "" {
		paths = append(paths, e.config.Links)
	}
	return paths
}

func (e *Experiment) workload(notify func(string)) (*workload.Workload, error) {
	for _, warning := range e.config.Warnings {
		notify(warning)
	}
	return workload.New(e.config, notify)
}

// Points describes each point of the sweep, in order.
func (e *Experiment) Points() (settings []string) {
	for _, p := range e.config.Points {
		settings = append(settings, describePoint(e.config, p))
	}
	return settings
}

// Generate returns a call set for the first point of the sweep: that of its first
// trial or, for blocking, one of its traffic that fills the ports. Notify, unless
// nil, hears any remarks.
func (e *Experiment) Generate(notify func(string)) (*fabric.CallSet, error) {
	first := e.config.Points[0]
	if !first.Drawn() {
		return e.Calls(1, 1, notify)
	}
	w, err := e.workload(orSilence(notify))
	if err != nil {
		return nil, err
	}
	return w.Calls(first, 0)
}

// Calls returns what every strategy meets in one trial at one of the [Experiment.Points],
// both counted from 1. For blocking these are the arrivals in order, those of the warm-up first.
func (e *Experiment) Calls(point, trial int, notify func(string)) (*fabric.CallSet, error) {
	t, err := e.trial(point, trial, notify)
	if err != nil {
		return nil, err
	}
	return kind.SetupOf(t.Point).Calls(*t)
}

func (e *Experiment) trial(point, trial int, notify func(string)) (*kind.Trial, error) {
	if point < 1 || point > len(e.config.Points) {
		return nil, fmt.Errorf("point %d is not between 1 and %d", point, len(e.config.Points))
	}
	w, err := e.workload(orSilence(notify))
	if err != nil {
		return nil, err
	}
	if _, most := newPlan(e.config, journal.Header{Snapshots: w.Snapshots}).trialRange(); trial < 1 || trial > most {
		return nil, fmt.Errorf("trial %d is not between 1 and %d", trial, most)
	}
	return &kind.Trial{Point: e.config.Points[point-1], Number: trial - 1, Workload: w}, nil
}

func describePoint(c *config.Config, p *config.Point) string {
	var settings []string
	for i, column := range c.Columns {
		if p.Cells[i] != "" {
			settings = append(settings, column+" "+p.Cells[i])
		}
	}
	return strings.Join(settings, ", ")
}

func orSilence(notify func(string)) func(string) {
	if notify == nil {
		return func(string) {}
	}
	return notify
}

// A Pattern is a value of a config's traffic.pattern.
type Pattern struct{ Name, Summary string }

// Patterns lists the values of traffic.pattern.
func Patterns() []Pattern {
	var list []Pattern
	for _, p := range config.Patterns() {
		list = append(list, Pattern{p.Name, p.Summary})
	}
	return list
}
