package experiments

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kinds"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
)

// Plot draws a folder's charts and report again from its result files. The
// summary alone is enough for most.
func Plot(dir string) (*Outcome, error) {
	f := folder{dir: dir}
	h, err := f.holdings()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(f.path(summaryFile)); err != nil && len(h.journals) > 0 {
		return nil, fmt.Errorf("%s has trials but no %s yet; finish the run, or merge its shards", dir, summaryFile)
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	title, program := filepath.Base(absolute), Version()
	if h.run != nil {
		program = h.run.Program
		if c, err := config.Load(runFile, ".", []byte(h.run.Config), nil); err == nil {
			title = c.Name
		}
	}
	outcome, err := f.draw(title, program)
	if err != nil {
		return nil, err
	}
	outcome.Files = f.paths(outcome.Files)
	return outcome, nil
}

func (f folder) readResults() (*kinds.Kind, *kinds.Results, error) {
	summary, err := table.Read(f.path(summaryFile))
	if err != nil {
		return nil, nil, err
	}
	kind, err := kinds.Of(summary)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.path(summaryFile), err)
	}
	results := &kinds.Results{Summary: summary}
	results.Classes, err = table.Read(f.path(classesFile))
	if errors.Is(err, fs.ErrNotExist) && kinds.OverTime(summary) {
		results.Trials, err = table.Read(f.path(trialsFile))
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return kind, results, err
}

// draw writes the charts and the report. The outcome has their names, not their paths.
func (f folder) draw(title, program string) (*Outcome, error) {
	kind, results, err := f.readResults()
	if err != nil {
		return nil, err
	}
	brief := kind.Brief(results)
	page := &report.Run{
		Title: title, Finding: strings.TrimSpace(kind.Finding(results)), Program: program,
		BriefCaption: kind.Caption, Brief: brief, Summary: results.Summary,
	}
	if text, err := os.ReadFile(f.path(configFile)); err == nil {
		page.Config, page.Command = string(text), "closfab run "+configFile+"   # the config above"
	}
	var names []string
	if page.Figures, names, err = f.writeCharts(kind.Charts(results)); err != nil {
		return nil, err
	}
	return &Outcome{
		Finding: page.Finding, Caption: kind.Caption, Table: append([][]string{brief.Columns}, brief.Rows...),
		Files: append(names, reportFile),
	}, atomicfile.Write(f.path(reportFile), page.Write)
}

func (f folder) writeCharts(charts []*chart.Chart) (figures []report.Figure, names []string, err error) {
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
			return errors.Join(atomicfile.WriteBytes(f.path(c.Name+".png"), png), atomicfile.WriteBytes(f.path(c.Name+".svg"), svg))
		})
	}
	return figures, names, workers.Wait()
}
