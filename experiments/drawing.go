package experiments

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/internal/halt"
)

// A drawing makes charts, a report and the finding from a folder's tables. It writes nothing.
type drawing struct {
	from           folder.Folder
	inPlace        bool // elsewhere, only what was asked for is wanted
	choices        Charts
	title, program string
	config         *config.Config // nil if the folder has no record of one
	inputs         []journal.Input

	outcome Outcome
	files   []folder.File // those that were ready, even after an error
}

func (d *drawing) draw(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	own := *d // which may be left to end by itself
	drawn, err := halt.Promptly(ctx, func() (*drawing, error) { return &own, own.makeAll(ctx) })
	if drawn != nil {
		*d = *drawn
	}
	return cmp.Or(ctx.Err(), err)
}

func (d *drawing) makeAll(ctx context.Context) error {
	trials := table.NewStream(ctx, d.from.Path(folder.TrialsFile))
	k, results, err := d.read(trials)
	if err != nil {
		return err
	}
	pairs, brief := k.Pairs(results), k.Brief(results)
	d.outcome = Outcome{Finding: strings.TrimSpace(k.Finding(results)), Caption: k.Caption, Table: append([][]string{brief.Columns}, brief.Rows...)}
	if err := trials.Err(); err != nil {
		return err
	}
	if pairs != nil && d.inPlace {
		err = d.add(folder.PairsFile, pairs.Write)
	}
	if slices.Contains(d.choices.Formats, texFormat) && err == nil {
		err = d.add(folder.TeXFile, func(w io.Writer) error { return brief.WriteTeX(w, k.Caption) })
	}
	charts, remarks := d.choices.chartsOf(k, results)
	if err := cmp.Or(err, trials.Err()); err != nil {
		return err
	}
	figures, files, err := d.choices.render(ctx, charts)
	if err != nil {
		return err
	}
	d.files = append(d.files, files...)
	d.outcome.Warnings = slices.Concat(remarks, missingGlyphs(charts))
	if !d.inPlace {
		return nil
	}
	page := &report.Run{Title: d.title, Finding: d.outcome.Finding, Program: d.program, Figures: figures, BriefCaption: k.Caption, Brief: brief, Summary: results.Summary}
	if k.Timeline != nil {
		page.Timeline = k.Timeline(results)
	}
	if text, err := os.ReadFile(d.from.Path(folder.ConfigFile)); err == nil {
		page.Config, page.Command = string(text), "closfab run "+folder.ConfigFile+"   # the config above"
	}
	return d.add(folder.ReportFile, page.Write)
}

func (d *drawing) add(name string, write func(io.Writer) error) error {
	var content bytes.Buffer
	err := write(&content)
	if err == nil {
		d.files = append(d.files, folder.File{Name: name, Content: content.Bytes()})
	}
	return err
}

// read loads the tables, and completes and checks the choices.
func (d *drawing) read(trials *table.Stream) (*kind.Kind, *kind.Results, error) {
	summary, err := table.Read(d.from.Path(folder.SummaryFile))
	if err != nil {
		return nil, nil, err
	}
	k, err := d.kindOf(summary)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", d.from.Path(folder.SummaryFile), err)
	}
	results := &kind.Results{Summary: summary, All: trials.Rows(), Config: d.config}
	if k.Classes != nil {
		if results.Classes, err = table.Read(d.from.Path(classesFile(k))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, err
		}
	} else if figure.IsOverTime(summary) {
		results.Trials = figure.FirstDraws(results.All, summary)
	}
	if d.config != nil {
		d.title, d.choices = d.config.Name, d.choices.or(d.config.Charts)
		results.Traffic = d.config.DescribeTraffic()
		for i, input := range d.inputs {
			if isLinks := i == 0 && d.config.Links != ""; !isLinks {
				results.Files = append(results.Files, filepath.Base(input.Path))
			}
		}
	}
	_, err = d.choices.check(summary.Distinct("strategy"), figure.Swept(summary))
	return k, results, err
}

func (d *drawing) kindOf(summary *table.Table) (*kind.Kind, error) {
	if d.config == nil {
		return kinds.ThatWrote(summary)
	}
	k := kinds.Named(d.config.Kind)
	if !summary.Has("strategy") || slices.ContainsFunc(k.Required(), func(column string) bool { return !summary.Has(column) }) {
		return nil, fmt.Errorf("it lacks a column that kind %s has", k.Name)
	}
	return k, nil
}
