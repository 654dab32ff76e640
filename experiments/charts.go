package experiments

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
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

// columnWidth is that of a paper's column, in points, and suits a phone too.
const columnWidth = 3.3 * 72

// texFormat asks for the short table, and not for charts.
const texFormat = "tex"

// check takes the strategies that ran, and the columns of the keys that were swept. It also returns the key that is at fault.
func (c Charts) check(strategies, swept []string) (key string, err error) {
	among := func(path, what string, chosen, valid []string) {
		for _, name := range chosen {
			if !slices.Contains(valid, name) && err == nil {
				key, err = path, suggest.Unknown(what, name, valid)
			}
		}
	}
	among("charts.format", "chart format", c.Formats, append(chart.Formats(), texFormat))
	among("charts.strategies", "strategy", c.Strategies, strategies)
	if c.X != "" {
		among("charts.x", "swept key", []string{c.X}, swept)
	}
	return key, err
}

// selected returns the results of the strategies that were chosen.
func (c Charts) selected(r kind.Results) *kind.Results {
	chosen := func(t *table.Table) *table.Table {
		if t == nil || c.Strategies == nil {
			return t
		}
		return t.Filter(func(row int) bool { return slices.Contains(c.Strategies, t.Text(row, "strategy")) })
	}
	r.Summary, r.Classes, r.Trials, r.X = chosen(r.Summary), chosen(r.Classes), chosen(r.Trials), c.X
	return &r
}

// chartsOf applies the choices to a kind's charts, and remarks on those that cannot apply.
func (c Charts) chartsOf(k *kind.Kind, r *kind.Results) (list []*chart.Chart, remarks []string) {
	list = k.Charts(figure.Relabel(r))
	for _, one := range list {
		one.Title = cmp.Or(c.Title, one.Title)
		if r.Traffic != "" {
			one.Subtitle = figure.Sentences(strings.ToUpper(r.Traffic[:1])+r.Traffic[1:]+".", one.Subtitle)
		}
		if c.NoTitle {
			one.Title, one.Subtitle = "", ""
		}
		for _, remark := range c.setScales(one) {
			if !slices.Contains(remarks, remark) {
				remarks = append(remarks, remark)
			}
		}
		if c.LogY == nil {
			one.CutFarSeries()
		}
	}
	return list, remarks
}

func (c Charts) setScales(one *chart.Chart) (remarks []string) {
	one.LogX = *cmp.Or(c.LogX, &one.LogX)
	if why := one.WhyNoLogX(); why != "" && c.LogX != nil && *c.LogX {
		remarks = append(remarks, fmt.Sprintf("the x axis %q is not drawn on a log scale: %s", one.XLabel, why))
	}
	if c.LogY == nil {
		return remarks
	}
	if *c.LogY && !one.LogY && one.HasZero() {
		const note = "Values of 0 have no place on a log scale, and are not drawn."
		one.Notes = append(one.Notes, note)
		remarks = append(remarks, fmt.Sprintf("%q has values of 0, which a log scale cannot show", one.YLabel))
	}
	one.LogY, one.Ratios = *c.LogY, one.Ratios && *c.LogY
	one.YLabel = strings.TrimSuffix(one.YLabel, " (log scale)")
	return remarks
}

// render returns the charts for a report, and as files.
func (c Charts) render(ctx context.Context, charts []*chart.Chart) ([]report.Figure, []folder.File, error) {
	formats := slices.DeleteFunc(chart.Formats(), func(format string) bool {
		return c.Formats == nil && format == "pdf" || c.Formats != nil && !slices.Contains(c.Formats, format)
	})
	figures, files := make([]report.Figure, len(charts)), make([]folder.File, len(charts)*len(formats))
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, one := range charts {
		workers.Go(halt.Guard(func() (err error) {
			if err = working.Err(); err == nil {
				figures[i], err = c.renderOne(one, formats, files[i*len(formats):])
			}
			return err
		}))
	}
	return figures, files, workers.Wait()
}

// renderOne fills in a file for each format.
func (c Charts) renderOne(one *chart.Chart, formats []string, files []folder.File) (f report.Figure, err error) {
	defer func() {
		if fault := recover(); fault != nil { // gonum/plot panics on numbers that it cannot draw
			err = fmt.Errorf("drawing %s: %v", one.Name, fault)
		}
	}()
	size := chart.Size{Width: c.Width, Height: c.Height}
	f.Description = figure.Sentences(cmp.Or(one.Title, one.YLabel)+".", one.Subtitle)
	f.SVG, err = one.Render("svg", chart.Size{})
	if err == nil {
		f.Narrow, err = one.Render("svg", chart.Size{Width: columnWidth})
	}
	for i := 0; i < len(formats) && err == nil; i++ {
		files[i] = folder.File{Name: one.Name + "." + formats[i], Content: f.SVG}
		if formats[i] != "svg" || size != (chart.Size{}) {
			files[i].Content, err = one.Render(formats[i], size)
		}
	}
	return f, err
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
