package kinds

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

// A Workload supplies the calls of an experiment's trials. It is safe for concurrent use.
type Workload struct {
	Inputs    []journal.Input
	Snapshots int // in the inputs

	config *config.Config
	series map[*big.Rat]*callfile.Series // by each point's traffic.load
	trace  *callfile.File
	spans  []callfile.Span

	mutex  sync.Mutex
	notify func(string)
	told   map[string]bool
}

// NewWorkload reads and checks any input files. Notify hears each kind of remark once.
func NewWorkload(c *config.Config, notify func(string)) (*Workload, error) {
	w := &Workload{config: c, series: map[*big.Rat]*callfile.Series{}, notify: notify, told: map[string]bool{}}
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
	series, err := callfile.ReadSeries(paths, w.config.Read)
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
	if w.Snapshots = series.Len(); w.config.Kind != config.Blocking {
		return nil
	}
	if w.Snapshots > 1 {
		return errors.New("a trace is one file of calls with start and duration columns")
	}
	if w.trace, err = series.At(0); err == nil {
		w.spans, err = w.trace.Spans()
	}
	for _, p := range w.config.Points {
		if err == nil && int64(len(w.spans)) <= max(0, p.Warmup) {
			err = fmt.Errorf("the trace has %d calls, so none is left after a warmup of %d", len(w.spans), max(0, p.Warmup))
		}
	}
	return err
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
			w.tell(topic, note)
		}
	}
	return nil
}

func (w *Workload) tell(topic, remark string) {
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
	seed := p.Stream(trial, "traffic")
	switch p.Pattern.Name {
	case "":
		return randomGraph(p, seed), nil
	case config.WorstLoad:
		return traffic.WorstLoad(p.Fabric.Ports), nil
	case config.WorstPorts:
		return traffic.WorstPorts(p.Fabric.Ports), nil
	case config.Planted:
		return traffic.Planted(p.Fabric, p.Pieces, seed)
	case config.FromFile:
		file, err := w.seriesFor(p).At(trial)
		if err != nil {
			return nil, err
		}
		return file.Calls, nil
	}
	wanted := 1.0
	if p.Utilization != nil {
		wanted = config.Float(p.Utilization)
	}
	calls, err := traffic.Fill(p.Fabric, p.TrafficPattern(), p.Mix, wanted, seed)
	if err != nil {
		return nil, err
	}
	if reached := filled(p, calls); p.Utilization != nil && reached < wanted-0.02 {
		w.tell("utilization", fmt.Sprintf("traffic.utilization: the mix filled only %.3g of the ports, not %g; the filled column has what each trial reached", reached, wanted))
	}
	w.noteRounding(p)
	return calls, nil
}

func (w *Workload) noteRounding(p *config.Point) {
	if p.Mix.Rounded() {
		w.tell("rounding", "traffic.rates: the rates share no unit of 10⁻¹² of a link or coarser, so they are rounded up to that")
	}
}

// filled is the share of the ports' capacity that calls take. Where the config
// sets no fabric, the busiest switch stands for the ports.
func filled(p *config.Point, calls *fabric.CallSet) float64 {
	var total float64
	for _, c := range calls.Calls {
		total += float64(c.Rate)
	}
	if p.Pattern.Drawn || p.Pattern.Name == config.Planted {
		return total / float64(calls.Capacity) / float64(p.Fabric.Ports*p.Fabric.Switches)
	}
	ingresses, egresses := calls.Switches()
	return total / max(1, float64(calls.Load())*float64(max(ingresses, egresses)))
}

// describeCalls fills the columns source and n_means.
func describeCalls(p *config.Point) []string {
	switch p.Pattern.Name {
	case config.FromFile:
		return []string{"file", "load"}
	case config.WorstLoad:
		return []string{"generated", "load"}
	}
	return []string{"generated", "ports"}
}
