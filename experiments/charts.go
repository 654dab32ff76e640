package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric/suggest"
)

// Charts are choices of how results are drawn. A zero leaves one to the config, or else to closfab.
type Charts struct {
	Formats       []string // of png, svg, pdf, and tex for the short table; the first two by default
	Width, Height float64  // in points; a chart is laid out for them
	Title, X      string   // X is the column of a swept key
	Strategies    []string
	LogX, LogY    *bool
	NoTitle       bool // leaves out the title and the subtitle, for a figure that has a caption
}

// ParseLength returns a length such as 3.3in, 8.4cm, 84mm or 240pt in points.
func ParseLength(text string) (float64, error) { return config.ParseLength(text) }

func (c Charts) or(other config.Charts) Charts {
	if c.Formats == nil {
		c.Formats = other.Formats
	}
	if c.Strategies == nil {
		c.Strategies = other.Strategies
	}
	if c.Title == "" && !c.NoTitle {
		c.Title, c.NoTitle = other.Title, other.NoTitle
	}
	c.Width, c.Height, c.X = cmp.Or(c.Width, other.Width), cmp.Or(c.Height, other.Height), cmp.Or(c.X, other.X)
	c.LogX, c.LogY = cmp.Or(c.LogX, other.LogX), cmp.Or(c.LogY, other.LogY)
	return c
}

// texFormat asks for the short table, and not for charts.
const texFormat = "tex"

// check takes the strategies that ran, and the columns of the keys that were swept.
func (c Charts) check(strategies, swept []string) error {
	var problems []error
	among := func(what string, chosen, valid []string) {
		for _, name := range chosen {
			if !slices.Contains(valid, name) {
				problems = append(problems, suggest.Unknown(what, name, valid))
			}
		}
	}
	among("chart format", c.Formats, append(chart.Formats(), texFormat))
	among("strategy", c.Strategies, strategies)
	if c.X != "" {
		among("swept key", []string{c.X}, swept)
	}
	return errors.Join(problems...)
}

// chartsOf applies the choices to a kind's charts.
func (c Charts) chartsOf(k *kind.Kind, r *kind.Results) []*chart.Chart {
	chosen := func(t *table.Table) *table.Table {
		if t == nil || c.Strategies == nil {
			return t
		}
		column := slices.Index(t.Columns, "strategy")
		return &table.Table{Columns: t.Columns, Rows: slices.DeleteFunc(slices.Clone(t.Rows), func(row []string) bool { return !slices.Contains(c.Strategies, row[column]) })}
	}
	list := k.Charts(&kind.Results{
		Summary: figure.FoldPartialKeys(chosen(r.Summary)), Classes: figure.FoldPartialKeys(chosen(r.Classes)), Trials: chosen(r.Trials),
		All: figure.FoldPartialKeys(chosen(r.All)), X: c.X, Traffic: r.Traffic,
	})
	for _, one := range list {
		one.Title, one.LogX = cmp.Or(c.Title, one.Title), *cmp.Or(c.LogX, &one.LogX)
		if r.Traffic != "" {
			one.Subtitle = figure.Sentences(strings.ToUpper(r.Traffic[:1])+r.Traffic[1:]+".", one.Subtitle)
		}
		if c.NoTitle {
			one.Title, one.Subtitle = "", ""
		}
		if c.LogY != nil {
			one.LogY, one.Ratios, one.YLabel = *c.LogY, one.Ratios && *c.LogY, strings.TrimSuffix(one.YLabel, " (log scale)")
		}
	}
	return list
}

// write returns the charts for a report too, and the names of their files. It writes none unless all can be drawn.
func (c Charts) write(f folder.Folder, charts []*chart.Chart) (figures []report.Figure, names []string, err error) {
	formats := slices.DeleteFunc(chart.Formats(), func(format string) bool {
		return c.Formats == nil && format == "pdf" || c.Formats != nil && !slices.Contains(c.Formats, format)
	})
	figures = make([]report.Figure, len(charts))
	files := make([][]byte, len(charts)*len(formats))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, one := range charts {
		for _, format := range formats {
			names = append(names, one.Name+"."+format)
		}
		workers.Go(func() (err error) {
			defer func() {
				if fault := recover(); fault != nil { // gonum/plot panics on numbers that it cannot draw
					err = fmt.Errorf("drawing %s: %v", one.Name, fault)
				}
			}()
			figures[i].Description = figure.Sentences(cmp.Or(one.Title, one.YLabel)+".", one.Subtitle)
			figures[i].SVG, err = one.Render("svg", chart.Size{})
			for j := 0; j < len(formats) && err == nil; j++ {
				files[i*len(formats)+j], err = one.Render(formats[j], chart.Size{Width: c.Width, Height: c.Height})
			}
			return err
		})
	}
	err = workers.Wait()
	for i := 0; i < len(names) && err == nil; i++ {
		err = atomicfile.WriteBytes(f.Path(names[i]), files[i])
	}
	return figures, names, err
}

// missingGlyphs returns a warning, if the charts' font lacks any of their characters.
func missingGlyphs(charts []*chart.Chart) []string {
	var missing []rune
	for _, one := range charts {
		missing = append(missing, one.MissingGlyphs()...)
	}
	if missing == nil {
		return nil
	}
	slices.Sort(missing)
	return []string{fmt.Sprintf("the charts' font has no glyph for %.20q, so PNG and PDF show U+FFFD there; SVG leaves it to the reader's fonts", string(slices.Compact(missing)))}
}
