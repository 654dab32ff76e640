package experiments

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/table"
)

// lead returns the cells that start a row in every result file.
func (p *plan) lead(point, strategy int) []string {
	return slices.Concat(p.Points[point].Cells, []string{p.Strategies[strategy]})
}

func (p *plan) columns(rest ...string) []string {
	return slices.Concat(p.Columns, []string{"strategy"}, rest)
}

func (p *plan) summaryColumns() []string { return p.columns(p.kind.SummaryColumns...) }

// publish writes the results of a complete plan. It makes them all in a folder
// of their own first, so that a failure leaves the older ones as they were.
func (f folder) publish(p *plan, took timings) (*Outcome, error) {
	old, err := f.readRun()
	if err == nil {
		err = f.checkResults(old)
	}
	if err != nil {
		return nil, err
	}
	staging := folder{dir: f.path(journalDir, ".staging")}
	if err := errors.Join(os.RemoveAll(staging.dir), os.MkdirAll(staging.dir, 0o777)); err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(staging.dir) }()

	names, err := p.writeTables(staging, f.notify)
	if err != nil {
		return nil, err
	}
	outcome, err := staging.draw(p.Name, p.header.Program)
	if err != nil {
		return nil, err
	}
	names = append(names, outcome.Files...)
	record := runRecord{Header: p.header, Machine: thisMachine(), Timings: took, Files: names}
	if err := record.write(staging.path(runFile)); err != nil {
		return nil, err
	}

	// Without summary.csv the folder shows that it is between two states.
	stale := []string{summaryFile}
	if old != nil {
		stale = append(stale, old.Files...)
	}
	for _, name := range stale {
		if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	names = append(names, runFile)
	for _, name := range slices.Backward(names) {
		if err := os.Rename(staging.path(name), f.path(name)); err != nil {
			return nil, err
		}
	}
	outcome.Ran, outcome.Reused, outcome.Files = took.TrialsRun, took.TrialsReused, f.paths(names)
	return outcome, nil
}

func (f folder) paths(names []string) []string {
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i] = filepath.Join(f.dir, name)
	}
	return paths
}

// writeTables writes the CSV files and the config, and returns their names, the
// summary first. It reads the trials in a fixed order, one at a time.
func (p *plan) writeTables(f folder, notify func(string)) ([]string, error) {
	defer p.index.Close()
	summary := &table.Table{Columns: p.summaryColumns()}
	classes := &table.Table{Columns: p.columns(kinds.ClassColumns()...)}
	imprecise := 0
	err := atomicfile.Write(f.path(trialsFile), func(file io.Writer) error {
		w := bufio.NewWriter(file)
		_ = table.WriteRow(w, p.columns(append([]string{"trial"}, p.kind.TrialColumns...)...)) // Flush reports any error
		for point := range p.Points {
			for strategy := range p.Strategies {
				sum, err := p.writeTrials(w, point, strategy)
				if err != nil {
					return err
				}
				summary.Rows = append(summary.Rows, slices.Concat(p.lead(point, strategy), sum.Cells()))
				for _, class := range sum.Classes() {
					classes.Rows = append(classes.Rows, slices.Concat(p.lead(point, strategy), class))
				}
				if p.Precision != nil && !p.FromFile() && !sum.Precise() {
					imprecise++
				}
			}
		}
		return w.Flush()
	})
	if err != nil {
		return nil, err
	}
	if imprecise > 0 {
		notify(fmt.Sprintf("precision: %d of %d rows reached max_trials before their interval was that tight", imprecise, len(summary.Rows)))
	}
	names := []string{summaryFile, trialsFile}
	err = errors.Join(atomicfile.Write(f.path(summaryFile), summary.Write), atomicfile.WriteBytes(f.path(configFile), []byte(p.header.Config)))
	if p.Kind == config.Blocking {
		names, err = append(names, classesFile), errors.Join(err, atomicfile.Write(f.path(classesFile), classes.Write))
	}
	return append(names, configFile), err
}

func (p *plan) writeTrials(w io.Writer, point, strategy int) (kinds.Summary, error) {
	sum, lead := p.kind.NewSummary(p.Points[point]), p.lead(point, strategy)
	for trial := range p.wanted[point][strategy] {
		values, cells, err := p.read(p.cell(point, strategy), trial)
		if err != nil {
			return nil, err
		}
		sum.Add(values)
		if err := table.WriteRow(w, slices.Concat(lead, []string{strconv.Itoa(trial + 1)}, cells)); err != nil {
			return nil, err
		}
	}
	return sum, nil
}
