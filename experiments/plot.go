package experiments

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/internal/table"
)

// Plot is [PlotWith] in the folder itself, with no choices.
//
// Deprecated: Use [PlotWith].
func Plot(dir string) (*Outcome, error) { return PlotWith(dir, "", Charts{}) }

// PlotWith draws a folder's charts and report again from its result files, into
// another folder unless out is "". The summary alone is enough for most.
func PlotWith(dir, out string, choices Charts) (*Outcome, error) {
	return PlotContext(context.Background(), dir, choices, Options{Dir: out})
}

// PlotContext is [PlotWith] for the options Dir, which is where to draw, Force and Notify. If it is canceled, it writes nothing.
func PlotContext(ctx context.Context, dir string, choices Charts, opts Options) (*Outcome, error) {
	from := folder.Folder{Dir: dir}
	to := folder.Folder{Dir: cmp.Or(opts.Dir, dir), Notify: orSilence(opts.Notify)}
	d, err := drawingOf(from)
	if err != nil {
		return nil, err
	}
	d.choices, d.inPlace = choices, from.Is(to.Dir)
	if err := d.draw(ctx); err != nil {
		return nil, err
	}
	if d.outcome.Files, err = to.Receive(d.files, from, opts.Force); err != nil {
		return nil, err
	}
	return &d.outcome, nil
}

// drawingOf finds what a folder says of the experiment that made it.
func drawingOf(f folder.Folder) (*drawing, error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(f.Path(folder.SummaryFile)); err != nil && len(h.Journals) > 0 {
		return nil, fmt.Errorf("%s has trials but no %s yet; finish the run, or merge its shards", f.Dir, folder.SummaryFile)
	}
	absolute, err := filepath.Abs(f.Dir)
	if err != nil {
		return nil, err
	}
	d := &drawing{from: f, title: filepath.Base(absolute), program: Version()}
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
	return d, nil
}
