package experiments

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// CallFilePrefix starts the name of each file of calls that a trial found.
const CallFilePrefix = "calls-"

// lead returns the cells that start a row in every result file.
func (p *plan) lead(point, strategy int) []string {
	return slices.Concat(p.Points[point].Cells, []string{p.Strategies[strategy]})
}

func (p *plan) columns(rest ...string) []string {
	return slices.Concat(p.Columns, []string{"strategy"}, rest)
}

// publish writes the results of a complete plan.
func (p *plan) publish(ctx context.Context, f folder.Folder, force bool, took folder.Timings) (outcome *Outcome, err error) {
	var undrawn error
	paths, err := f.Publish(p.claim(Options{Force: force}), p.header, took, func(staging folder.Folder) ([]string, error) {
		names, err := p.writeTables(staging)
		if err != nil {
			return nil, err
		}
		// No chart may cost a run its tables, so a failure here is reported once they are in place.
		d := &drawing{from: staging, inPlace: true, program: p.header.Program, config: p.Config, inputs: p.header.Inputs}
		undrawn = d.draw(ctx)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		outcome = &d.outcome
		drawn, err := staging.Write(d.files)
		return append(names, drawn...), err
	})
	if err != nil {
		return nil, err
	}
	if undrawn != nil {
		return nil, fmt.Errorf("the tables are in %s, but there are no charts: %w", f.Dir, undrawn)
	}
	outcome.Ran, outcome.Reused, outcome.Files = took.TrialsRun, took.TrialsReused, paths
	return outcome, nil
}

// writeTables writes the CSV files and the config, and returns their names, the
// summary first. It reads the trials in a fixed order, one at a time.
func (p *plan) writeTables(f folder.Folder) ([]string, error) {
	defer p.index.Close()
	summary := &table.Table{Columns: p.columns(p.kind.Summary...)}
	classes := &table.Table{Columns: p.columns(p.kind.Classes...)}
	imprecise, trialColumns := 0, append([]string{"trial"}, p.kind.Trial...)
	if p.kind.WriteCalls != nil {
		trialColumns = append(trialColumns, "file")
	}
	var callFiles []string
	err := atomicfile.Write(f.Path(folder.TrialsFile), func(file io.Writer) error {
		w := bufio.NewWriter(file)
		_ = table.WriteRow(w, p.columns(trialColumns...)) // Flush reports any error
		for point := range p.Points {
			for strategy := range p.Strategies {
				if p.wanted[point][strategy] == 0 { // the search did not come here
					continue
				}
				sum, files, err := p.writeTrials(w, f, point, strategy)
				if err != nil {
					return err
				}
				callFiles = append(callFiles, files...)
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
		f.Notify(fmt.Sprintf("precision: %d of %d rows reached max_trials before their interval was that tight", imprecise, len(summary.Rows)))
	}
	names := []string{folder.SummaryFile, folder.TrialsFile}
	err = errors.Join(atomicfile.Write(f.Path(folder.SummaryFile), summary.Write), atomicfile.WriteBytes(f.Path(folder.ConfigFile), []byte(p.header.Config)))
	if p.kind.Classes != nil {
		names, err = append(names, classesFile(p.kind)), errors.Join(err, atomicfile.Write(f.Path(classesFile(p.kind)), classes.Write))
	}
	if p.kind.Target != nil {
		if needed := p.kind.Target(&kind.Results{Summary: summary}); needed != nil {
			names, err = append(names, folder.TargetFile), errors.Join(err, atomicfile.Write(f.Path(folder.TargetFile), needed.Write))
		}
	}
	timings, timingsErr := p.timings()
	if err = errors.Join(err, timingsErr); timings != nil {
		names, err = append(names, folder.TimingsFile), errors.Join(err, atomicfile.Write(f.Path(folder.TimingsFile), timings.Write))
	}
	return slices.Concat(names, callFiles, []string{folder.ConfigFile}), err
}

func classesFile(k *kind.Kind) string { return cmp.Or(k.ClassesFile, folder.ClassesFile) }

// timings returns how long each strategy took at each point, or nil if the journals do not say.
func (p *plan) timings() (*table.Table, error) {
	wanted := map[journal.Cell]int{}
	for point := range p.Points {
		for strategy, trials := range p.wanted[point] {
			wanted[p.firstRoundCell(point, strategy)] = trials
		}
	}
	times, err := p.index.Times(wanted)
	if len(times) == 0 {
		return nil, err
	}
	t := &table.Table{Columns: p.columns("trials", "seconds_mean")}
	for point := range p.Points {
		for strategy := range p.Strategies {
			took := times[p.firstRoundCell(point, strategy)]
			if p.wanted[point][strategy] == 0 {
				continue
			}
			t.Rows = append(t.Rows, append(p.lead(point, strategy), strconv.Itoa(took.Trials), units.Format(took.Seconds/float64(took.Trials), 4)))
		}
	}
	return t, nil
}

// writeTrials also writes any calls that the trials found, and returns those files' names.
func (p *plan) writeTrials(w io.Writer, f folder.Folder, point, strategy int) (sum kind.Summary, files []string, err error) {
	sum, lead := p.newSummary(point, strategy), p.lead(point, strategy)
	for trial := range p.wanted[point][strategy] {
		record, cells, err := p.addTo(sum, p.cell(point, strategy), trial)
		if err == nil && p.kind.WriteCalls != nil {
			name := p.callFile(point, strategy, trial)
			files, cells = append(files, name), append(cells, name)
			err = atomicfile.Write(f.Path(name), func(file io.Writer) error { return p.kind.WriteCalls(file, record) })
		}
		if err == nil {
			err = table.WriteRow(w, slices.Concat(lead, []string{strconv.Itoa(trial + 1)}, cells))
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return sum, files, nil
}

// callFile names a trial by the cells that lead its row, as in calls-exact-ports-8-trial-1.csv.
func (p *plan) callFile(point, strategy, trial int) string {
	name := CallFilePrefix + p.Strategies[strategy]
	for i, column := range p.Columns {
		name += "-" + column + "-" + p.Points[point].Cells[i]
	}
	return fmt.Sprintf("%s-trial-%d.csv", name, trial+1)
}
