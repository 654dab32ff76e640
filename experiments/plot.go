package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
)

// Plot is [PlotWith] in the folder itself, with no choices.
//
// Deprecated: Use [PlotWith].
func Plot(dir string) (*Outcome, error) { return PlotWith(dir, "", Charts{}) }

// PlotWith draws a folder's charts and report again from its result files, into
// another folder unless out is "". The summary alone is enough for most.
func PlotWith(dir, out string, choices Charts) (*Outcome, error) {
	f := folder.Folder{Dir: dir}
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(f.Path(folder.SummaryFile)); err != nil && len(h.Journals) > 0 {
		return nil, fmt.Errorf("%s has trials but no %s yet; finish the run, or merge its shards", dir, folder.SummaryFile)
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	d := drawing{from: f, to: folder.Folder{Dir: cmp.Or(out, dir)}, choices: choices, title: filepath.Base(absolute), program: Version()}
	if h.Run != nil {
		d.program, d.inputs = h.Run.Program, h.Run.Inputs
		d.config, _ = recordedConfig(folder.RunFile, h.Run.Header) // the tables are enough
	} else if text, shipped := configs.Text(d.title); shipped { // a fresh clone's folder has no record
		e, err := Strategies{}.parse(d.title, ".", text, nil)
		if summary, readErr := table.Read(f.Path(folder.SummaryFile)); err == nil && readErr == nil {
			if same, _ := newPlan(e.config, journal.Header{}).resembles(summary); same {
				d.config = e.config
			}
		}
	}
	outcome, err := d.draw()
	if err != nil {
		return nil, err
	}
	outcome.Files = d.to.Paths(outcome.Files)
	return outcome, nil
}

// A drawing makes charts and a report from a folder's tables.
type drawing struct {
	from, to       folder.Folder
	choices        Charts
	title, program string
	config         *config.Config // nil if the folder has no record of one
	inputs         []journal.Input
}

// readResults takes a nil kind for a folder that has no record of one.
func readResults(f folder.Folder, k *kind.Kind) (*kind.Kind, *kind.Results, error) {
	summary, err := table.Read(f.Path(folder.SummaryFile))
	if err != nil {
		return nil, nil, err
	}
	if k == nil {
		k, err = kinds.ThatWrote(summary)
	} else if i := slices.IndexFunc(append([]string{"strategy"}, k.Required()...), func(column string) bool { return !summary.Has(column) }); i >= 0 {
		err = fmt.Errorf("it lacks a column that kind %s has", k.Name)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.Path(folder.SummaryFile), err)
	}
	results := &kind.Results{Summary: summary}
	const mostHeld = 64 << 20 // bytes of trials
	if info, statErr := os.Stat(f.Path(folder.TrialsFile)); statErr == nil && (info.Size() <= mostHeld || figure.IsOverTime(summary)) {
		results.All, err = table.Read(f.Path(folder.TrialsFile))
	}
	if k.Classes != nil && err == nil {
		results.Classes, err = table.Read(f.Path(classesFile(k)))
	} else if figure.IsOverTime(summary) {
		results.Trials = figure.FirstDraws(results.All, summary)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return k, results, err
}

// draw writes all that is made from the tables. The outcome has the files' names, not their paths, even with an error.
func (d drawing) draw() (outcome *Outcome, err error) {
	outcome = &Outcome{}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error in the charts: %v", fault)
		}
	}()
	k, results, err := d.read()
	if err != nil {
		return outcome, err
	}
	write := func(name string, content func(io.Writer) error) {
		if err == nil {
			err = atomicfile.Write(d.to.Path(name), content)
		}
		if err == nil {
			outcome.Files = append(outcome.Files, name)
		}
	}
	inPlace := d.to.Dir == d.from.Dir // elsewhere, only what was asked for is wanted
	if pairs := k.Pairs(results); pairs != nil && inPlace {
		write(folder.PairsFile, pairs.Write)
	}
	brief := k.Brief(results)
	outcome.Finding, outcome.Caption, outcome.Table = strings.TrimSpace(k.Finding(results)), k.Caption, append([][]string{brief.Columns}, brief.Rows...)
	if slices.Contains(d.choices.Formats, texFormat) {
		write(folder.TeXFile, func(w io.Writer) error { return brief.WriteTeX(w, k.Caption) })
	}
	if err != nil {
		return outcome, err
	}
	charts := d.choices.chartsOf(k, results)
	figures, names, err := d.choices.write(d.to, charts)
	if err != nil {
		return outcome, err
	}
	outcome.Files, outcome.Warnings = append(outcome.Files, names...), missingGlyphs(charts)
	page := &report.Run{Title: d.title, Finding: outcome.Finding, Program: d.program, Figures: figures, BriefCaption: k.Caption, Brief: brief, Summary: results.Summary}
	if k.Timeline != nil {
		page.Timeline = k.Timeline(results)
	}
	if text, err := os.ReadFile(d.from.Path(folder.ConfigFile)); err == nil {
		page.Config, page.Command = string(text), "closfab run "+folder.ConfigFile+"   # the config above"
	}
	if inPlace {
		write(folder.ReportFile, page.Write)
	}
	return outcome, err
}

// read loads the tables, completes and checks the choices, and makes the folder to draw in.
func (d *drawing) read() (*kind.Kind, *kind.Results, error) {
	var k *kind.Kind
	if d.config != nil {
		k, d.title, d.choices = kinds.Named(d.config.Kind), d.config.Name, d.choices.or(d.config.Charts)
	}
	k, results, err := readResults(d.from, k)
	if err != nil {
		return nil, nil, err
	}
	if d.config != nil {
		results.Traffic = d.config.DescribeTraffic()
		for _, input := range d.inputs {
			if input.Path != d.config.Links {
				results.Files = append(results.Files, filepath.Base(input.Path))
			}
		}
	}
	if err := d.choices.check(results.Summary.Distinct("strategy"), figure.Swept(results.Summary)); err != nil {
		return nil, nil, err
	}
	return k, results, os.MkdirAll(d.to.Dir, 0o777)
}
