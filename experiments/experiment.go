// Package experiments runs the experiments that YAML configs describe, and keeps
// their results: config → sweep → trials → statistics → result files.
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
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// An Experiment is a checked config.
type Experiment struct{ config *config.Config }

// Load reads the config at a path, or else the shipped experiment of that name.
// Each override is KEY=VALUE, as in "fabric.ports=[4,8]".
func Load(pathOrName string, overrides ...string) (*Experiment, error) {
	info, err := os.Stat(pathOrName)
	if text, shipped := configs.Text(pathOrName); shipped && (err != nil || info.IsDir()) {
		return parse(pathOrName, ".", text, overrides)
	}
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(pathOrName, `./\`) {
		return nil, fmt.Errorf("no such file, and %w", suggest.Unknown("shipped experiment", pathOrName, configs.Names()))
	}
	file, err := os.Open(pathOrName)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return Read(pathOrName, file, overrides...)
}

// Read reads a config. Its name is for messages, and paths in it are relative to that name's folder.
func Read(name string, r io.Reader, overrides ...string) (*Experiment, error) {
	text, err := io.ReadAll(io.LimitReader(r, config.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return parse(name, filepath.Dir(name), text, overrides)
}

func parse(source, dir string, text []byte, overrides []string) (*Experiment, error) {
	c, err := config.Load(source, dir, text, overrides)
	if err != nil {
		return nil, err
	}
	return &Experiment{c}, nil
}

// Name returns the experiment's name.
func (e *Experiment) Name() string { return e.config.Name }

// Dir returns the folder that the results go to by default.
func (e *Experiment) Dir() string { return filepath.Join("results", e.config.Name) }

// YAML returns the resolved config: every key that has an effect, defaults included.
func (e *Experiment) YAML() string { return e.config.YAML() }

// Inputs returns the files that the experiment reads its traffic from.
func (e *Experiment) Inputs() []string {
	if !e.config.FromFile() {
		return nil
	}
	paths, _ := kinds.Expand(e.config.File) // a run reports that none matches
	return paths
}

func (e *Experiment) workload(notify func(string)) (*kinds.Workload, error) {
	for _, warning := range e.config.Warnings {
		notify(warning)
	}
	return kinds.NewWorkload(e.config, notify)
}

// Generate returns the calls of the first trial at the first point of the sweep.
// Notify, unless nil, hears any remarks.
func (e *Experiment) Generate(notify func(string)) (*fabric.CallSet, error) {
	notify = orSilence(notify)
	w, err := e.workload(notify)
	if err != nil {
		return nil, err
	}
	if points := e.config.Points; len(points) > 1 {
		notify(fmt.Sprintf("these are the calls of the first of %d points (%s); choose another with --set",
			len(points), describePoint(e.config, points[0])))
	}
	return w.Calls(e.config.Points[0], 0)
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
