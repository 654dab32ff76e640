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
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
)

// A drawing makes charts, a report and the finding from a folder's tables. It writes nothing.
type drawing struct {
	from           folder.Folder
	inPlace        bool // elsewhere, only what was asked for is wanted
	choices        Charts
	title, program string
	config         *config.Config // nil if the folder has no record of one
	inputs         []journal.Input
	labels         labeler

	outcome Outcome
	files   []folder.File // those that were ready, even after an error
	err     error         // the first in making one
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
	question, caption := d.heading(k, results)
	pairs, brief := k.Pairs(results), k.Brief(results)
	d.outcome = Outcome{Question: question, Finding: strings.TrimSpace(k.Finding(results)), Caption: caption, Table: brief.Lines(), Keys: brief.Keys}
	labeled := d.labels.mixes(*results)
	shown := d.choices.selected(*labeled)
	charts, remarks := d.choices.chartsOf(k, shown)
	if labeled.Summary != results.Summary { // a file keeps the mix's own name
		unlabeled, _ := d.choices.chartsOf(k, d.choices.selected(*results))
		for i := range min(len(charts), len(unlabeled)) {
			charts[i].Name = unlabeled[i].Name
		}
	}
	if err := trials.Err(); err != nil {
		return err
	}
	if pairs != nil && d.inPlace {
		d.add(folder.PairsFile, pairs.Write)
	}
	works := d.sources(k, shown)
	if slices.Contains(d.choices.Formats, texFormat) {
		d.addTeX(k, *shown)
	}
	if d.inPlace || slices.Contains(d.choices.Formats, texFormat) {
		d.add(folder.BibFile, func(w io.Writer) error { return report.WriteBibTeX(w, works) })
	}
	for _, one := range charts {
		d.labels.chart(one)
	}
	figures, files, err := d.choices.render(ctx, charts)
	if err != nil {
		return err
	}
	d.files = append(d.files, files...)
	d.outcome.Warnings = slices.Concat(remarks, missingGlyphs(charts))
	if d.inPlace {
		page := d.page(k, labeled, shown)
		page.Figures, page.Sources = figures, works
		d.add(folder.ReportFile, page.Write)
	}
	return cmp.Or(d.err, trials.Err())
}

func (d *drawing) heading(k *kind.Kind, r *kind.Results) (question, caption string) {
	question, caption = k.Question, k.Caption
	if k.Heading != nil {
		question, caption = k.Heading(r)
	}
	if d.config != nil {
		question = cmp.Or(d.config.Question, question)
	}
	return question, caption
}

func (d *drawing) addTeX(k *kind.Kind, shown kind.Results) {
	const narrowestColumn = 229 // points, as in a LaTeX article of two columns
	shown.ForPaper = true
	_, comment := d.heading(k, &shown)
	brief, comment := d.labels.brief(k.Brief(&shown)), strings.ReplaceAll(comment, "\n", " ")
	if slices.ContainsFunc(slices.Concat(brief.Rows...), func(cell string) bool { return strings.Contains(cell, " ± ") }) {
		comment += " ± is Student's 95% interval; there is none where all trials agreed."
	}
	d.add(folder.TeXFile, func(w io.Writer) error { return brief.WriteTeX(w, comment, cmp.Or(d.choices.Width, narrowestColumn)) })
}

func (d *drawing) sources(k *kind.Kind, r *kind.Results) []report.Citation {
	builtIn := slices.DeleteFunc(r.Summary.Distinct("strategy"), func(name string) bool { return d.config != nil && d.config.IsOwn(name) })
	hasNgoVu := slices.Contains(r.Summary.Distinct("pattern"), config.WorstPorts) || strings.HasPrefix(r.Traffic, config.WorstPorts)
	return report.WorksBehind{Kind: k.Name, Strategies: builtIn, NgoVu: hasNgoVu, Version: d.program}.Works()
}

// page has the finding on all the strategies, and the table of those that are shown.
func (d *drawing) page(k *kind.Kind, all, shown *kind.Results) *report.Run {
	page := &report.Run{Title: d.title, Question: d.outcome.Question, Finding: d.outcome.Finding, Program: d.program, BriefCaption: d.outcome.Caption}
	if d.labels.Labels != nil {
		page.Finding = d.labels.text(strings.TrimSpace(k.Finding(all)))
	}
	page.Brief, page.Summary = d.labels.brief(k.Brief(shown)), d.labels.summary(shown.Summary)
	if k.Timeline != nil {
		page.Timeline = k.Timeline(shown)
	}
	if text, err := os.ReadFile(d.from.Path(folder.ConfigFile)); err == nil {
		page.Config, page.Command = string(text), "closfab run "+folder.ConfigFile+"   # the config above"
	}
	return page
}

func (d *drawing) add(name string, write func(io.Writer) error) {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		d.err = cmp.Or(d.err, err)
	} else {
		d.files = append(d.files, folder.File{Name: name, Content: content.Bytes()})
	}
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
		d.labels = labeler{d.config.Charts.Labels, summary.Distinct("strategy")}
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
