// Package workload supplies the calls of an experiment's trials, from its files or its generators.
package workload

import (
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// A Workload is one experiment's traffic. It is safe for concurrent use.
type Workload struct {
	Inputs    []journal.Input
	Snapshots int // in the inputs

	config *config.Config
	series map[*big.Rat]*callfile.Series // by each point's traffic.load
	trace  func() (*Trace, error)

	links            *callfile.Links // nil without fabric.links
	withHosts        *callfile.Links // the same, even where calls leave the hosts out
	switches, middle int             // that it has

	mutex  sync.Mutex
	notify func(string)
	told   map[string]bool
}

// New reads and checks any input files. Notify hears each kind of remark once.
func New(c *config.Config, notify func(string)) (*Workload, error) {
	w := &Workload{config: c, series: map[*big.Rat]*callfile.Series{}, notify: notify, told: map[string]bool{}}
	w.trace = sync.OnceValues(w.readTrace)
	if c.Links != "" {
		if err := w.readLinks(); err != nil {
			return nil, c.Errorf("fabric.links", "%w", err)
		}
	}
	if !c.FromFile() {
		return w, nil
	}
	if err := w.readFiles(); err != nil {
		return nil, c.Errorf("traffic.file", "%w", err)
	}
	return w, nil
}

func (w *Workload) readFiles() error {
	paths, err := Expand(w.config.File)
	if err != nil {
		return err
	}
	// The files are read once, since a pipe can be read no more than that.
	opts := w.config.Read
	opts.Links = w.links
	series, err := callfile.ReadSeries(paths, opts)
	if err != nil {
		return err
	}
	for i, sum := range series.Digests() {
		w.Inputs = append(w.Inputs, journal.Input{Path: paths[i], SHA256: sum})
	}
	for _, p := range w.config.Points {
		if w.seriesFor(p) != nil {
			continue
		}
		if w.series[p.Read.Load], err = series.WithLoad(p.Read.Load); err == nil {
			err = w.checkSnapshots(w.series[p.Read.Load])
		}
		if err != nil {
			return err
		}
	}
	w.Snapshots = series.Len()
	return nil
}

// A Trace is calls with the times for which they last.
type Trace struct {
	Calls   *fabric.CallSet
	Spans   []callfile.Span
	Cabling *fabric.Topology // of fabric.links
}

// Trace returns the input file as a trace.
func (w *Workload) Trace() (*Trace, error) { return w.trace() }

func (w *Workload) readTrace() (*Trace, error) {
	if w.Snapshots > 1 {
		return nil, errors.New("a trace is one file of calls with start and duration columns")
	}
	file, err := w.seriesFor(w.config.Points[0]).At(0)
	if err != nil {
		return nil, err
	}
	spans, err := file.Spans()
	return &Trace{file.Calls, spans, file.Cabling}, err
}

// Errorf returns an error that is placed at a key of the config.
func (w *Workload) Errorf(path, format string, args ...any) error {
	return w.config.Errorf(path, format, args...)
}

func (w *Workload) seriesFor(p *config.Point) *callfile.Series {
	for load, series := range w.series {
		if load == nil || load.Cmp(p.Read.Load) == 0 {
			return series
		}
	}
	return nil
}

// checkSnapshots finds a bad snapshot before any trial is recorded.
func (w *Workload) checkSnapshots(series *callfile.Series) error {
	for i := range series.Len() {
		file, err := series.At(i)
		if err != nil {
			return err
		}
		for _, note := range file.Notes {
			_, said, _ := strings.Cut(note, ": ")
			topic := digitRuns.ReplaceAllString(said, "")
			if i > 0 {
				note = fmt.Sprintf("%s (first seen in snapshot %d)", note, i+1)
			}
			w.Tell(topic, note)
		}
	}
	return nil
}

// Tell passes on a remark, unless one on its topic has gone before.
func (w *Workload) Tell(topic, remark string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !w.told[topic] {
		w.told[topic] = true
		w.notify(remark)
	}
}

var digitRuns = regexp.MustCompile(`\d+`)

// Expand returns the files that a path or glob names, with t2 before t10.
func Expand(pattern string) ([]string, error) {
	if _, err := os.Stat(pattern); err == nil {
		return []string{pattern}, nil
	}
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	padded := map[string]string{}
	for _, path := range paths {
		padded[path] = digitRuns.ReplaceAllStringFunc(path, func(run string) string { return fmt.Sprintf("%030s", run) })
	}
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(padded[a], padded[b]) })
	return paths, nil
}

// Calls returns the call set of one trial.
func (w *Workload) Calls(p *config.Point, trial int) (*fabric.CallSet, error) {
	calls, _, err := w.Site(p, trial)
	return calls, err
}

func (w *Workload) generate(p *config.Point, trial int) (*fabric.CallSet, error) {
	seed := p.Stream(trial, "traffic")
	switch p.Pattern.Name {
	case config.WorstLoad:
		return traffic.WorstLoad(p.Fabric.Ports), nil
	case config.WorstPorts:
		return traffic.WorstPorts(p.Fabric.Ports), nil
	case config.Planted:
		return traffic.Planted(w.Fabric(p), p.Pieces, seed)
	}
	wanted := utilization(p)
	calls, err := traffic.Fill(w.Fabric(p), p.TrafficPattern(), p.Mix, wanted, seed)
	if err != nil {
		return nil, err
	}
	if reached := w.Filled(p, calls); p.Utilization != nil && reached < wanted-0.02 {
		w.Tell("utilization", fmt.Sprintf("traffic.utilization: the mix filled only %.3g of the ports, not %g; the filled column has what each trial reached", reached, wanted))
	}
	w.NoteRounding(p)
	return calls, nil
}

func utilization(p *config.Point) float64 {
	if p.Utilization == nil {
		return 1
	}
	return config.Float(p.Utilization)
}

// NoteRounding tells if a point's mix had to be rounded.
func (w *Workload) NoteRounding(p *config.Point) {
	if p.Mix.Rounded() {
		w.Tell("rounding", "traffic.rates: the rates share no unit of 10⁻¹² of a link or coarser, so they are rounded up to that")
	}
}

// Filled is the share of the ports' capacity that calls take. Where the config
// sets no fabric, the busiest switch stands for the ports.
func (w *Workload) Filled(p *config.Point, calls *fabric.CallSet) float64 {
	var total float64
	for _, c := range calls.Calls {
		total += float64(c.Rate)
	}
	if p.Pattern.Drawn || p.Pattern.Name == config.Planted {
		return total / float64(calls.Capacity) / float64(p.Fabric.Ports*w.Fabric(p).Switches)
	}
	ingresses, egresses := calls.Switches()
	return total / max(1, float64(calls.Load())*float64(max(ingresses, egresses)))
}

// CallsExpected estimates the calls that one trial generates. It is 0 for those of files, which are in memory already.
func (w *Workload) CallsExpected(p *config.Point) float64 {
	ports := float64(p.Fabric.Ports) * float64(w.Fabric(p).Switches)
	switch {
	case p.Drawn():
		const lastSmallOnes = 1.3 // full ports take more calls than the mean rate says
		return lastSmallOnes * utilization(p) * ports / p.Mix.Mean()
	case p.Pattern.Name == config.Planted:
		return ports * float64(p.Pieces)
	}
	return 0
}

// CablesExpected estimates those that a trial keeps a table of.
func (w *Workload) CablesExpected(p *config.Point) float64 {
	f := w.Fabric(p)
	return float64(f.Switches) * float64(f.Middle) * float64(p.Parallel) * (1 + float64(p.Top)/float64(max(1, p.Pod)))
}
