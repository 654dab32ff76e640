package experiments

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
)

// Plot draws a folder's charts and report again from its result files. The
// summary alone is enough for most.
func Plot(dir string) (*Outcome, error) {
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
	var recorded *kind.Kind
	title, program := filepath.Base(absolute), Version()
	if h.Run != nil {
		program = h.Run.Program
		if c, err := recordedConfig(folder.RunFile, h.Run.Header); err == nil {
			recorded, title = kinds.Named(c.Kind), c.Name
		}
	}
	outcome, err := draw(f, recorded, title, program)
	if err != nil {
		return nil, err
	}
	outcome.Files = f.Paths(outcome.Files)
	return outcome, nil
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
	if k.Classes != nil {
		results.Classes, err = table.Read(f.Path(folder.ClassesFile))
	} else if figure.IsOverTime(summary) {
		results.Trials, err = table.Read(f.Path(folder.TrialsFile))
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return k, results, err
}

// draw writes the charts and the report. The outcome has their names, not their paths.
func draw(f folder.Folder, k *kind.Kind, title, program string) (*Outcome, error) {
	k, results, err := readResults(f, k)
	if err != nil {
		return nil, err
	}
	brief := k.Brief(results)
	page := &report.Run{
		Title: title, Finding: strings.TrimSpace(k.Finding(results)), Program: program,
		BriefCaption: k.Caption, Brief: brief, Summary: results.Summary,
	}
	if text, err := os.ReadFile(f.Path(folder.ConfigFile)); err == nil {
		page.Config, page.Command = string(text), "closfab run "+folder.ConfigFile+"   # the config above"
	}
	var names []string
	folded := &kind.Results{Summary: figure.FoldPartialKeys(results.Summary), Classes: figure.FoldPartialKeys(results.Classes), Trials: results.Trials}
	if page.Figures, names, err = writeCharts(f, k.Charts(folded)); err != nil {
		return nil, err
	}
	return &Outcome{
		Finding: page.Finding, Caption: k.Caption, Table: append([][]string{brief.Columns}, brief.Rows...),
		Files: append(names, folder.ReportFile),
	}, atomicfile.Write(f.Path(folder.ReportFile), page.Write)
}

func writeCharts(f folder.Folder, charts []*chart.Chart) (figures []report.Figure, names []string, err error) {
	figures = make([]report.Figure, len(charts))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, c := range charts {
		names = append(names, c.Name+".png", c.Name+".svg")
		workers.Go(func() (err error) {
			defer func() {
				if fault := recover(); fault != nil { // gonum/plot panics on numbers that it cannot draw
					err = fmt.Errorf("drawing %s: %v", c.Name, fault)
				}
			}()
			png, pngErr := c.PNG()
			svg, svgErr := c.SVG()
			if err := errors.Join(pngErr, svgErr); err != nil {
				return err
			}
			figures[i] = report.Figure{Description: c.Title + ". " + c.Subtitle, SVG: svg}
			return errors.Join(atomicfile.WriteBytes(f.Path(c.Name+".png"), png), atomicfile.WriteBytes(f.Path(c.Name+".svg"), svg))
		})
	}
	return figures, names, workers.Wait()
}
