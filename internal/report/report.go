// Package report writes self-contained HTML pages that work offline: of a routing, a plan, timed flows or an
// experiment, with the works that they cite.
//
// For a page that plays steps, the Go code works out every load and word, and records each frame (player.go). The
// script only shows the frames, and the page allows it by a hash that is taken as the page is written.
package report

import (
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/closfab/closfab/internal/table"
)

//go:embed *.tmpl
var templates embed.FS

func render[Page Run | routePage | Listing | Times](w io.Writer, name string, page *Page) error {
	functions := template.FuncMap{
		"script": script, "scriptHashes": scriptHashes, "onPaper": onPaper, "leastWidth": leastWidth,
		"unfolding": func(title string, t *table.Table) unfolding { return unfolding{title, t} },
	}
	t, err := template.New("").Funcs(functions).ParseFS(templates, "*.tmpl")
	if err != nil {
		return err
	}
	return t.ExecuteTemplate(w, name, page)
}

type unfolding struct {
	Title string
	Table *table.Table
}

// onPaper folds a table for a printed page, which cannot scroll.
func onPaper(t *table.Table) [][][]string {
	const letters = 116
	rows := t.Lines()
	return table.Fold(rows, table.ColumnWidths(rows), min(t.Keys, len(t.Columns)), letters)
}

// leastWidth is how far a picture may shrink before its text is too small. On a narrower screen it scrolls.
func leastWidth(width int) int { return width * 90 / 100 }

// A Run is the page of an experiment.
type Run struct {
	Title, Question, Finding string
	Sources                  []Citation
	Figures                  []Figure
	Timeline                 *Timeline // or nil
	BriefCaption             string
	Brief, Summary           *table.Table
	Config                   string // "" if the folder has none
	Command                  string
	Program                  string
}

// A Figure is a chart.
type Figure struct {
	Description string
	SVG, Narrow []byte // the second for a phone
}

// Source embeds the chart as an image, where nothing in it can run.
func (f Figure) Source() template.URL { return asImage(f.SVG) }

// NarrowSource is [Figure.Source] for a phone.
func (f Figure) NarrowSource() template.URL { return asImage(f.Narrow) }

func asImage(svg []byte) template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
}

// Write writes the page.
func (r *Run) Write(w io.Writer) error { return render(w, "run.tmpl", r) }

// Statements returns the finding's lines, and mends those that were broken only for a terminal.
func (r *Run) Statements() []string {
	return strings.Split(strings.ReplaceAll(r.Finding, ",\n  ", ", "), "\n")
}

// IsBriefShort reports whether the short table can stand at the top, and leave the finding in sight.
func (r *Run) IsBriefShort() bool { return len(r.Brief.Rows) <= 16 }

// mostTableRows of one table keep a page light enough to open.
const mostTableRows = 2000

// An Excerpt is as much of a table as a page holds.
type Excerpt struct {
	*table.Table
	Of int // rows in all; 0 if it has them all
}

// Excerpt returns the start of a table.
func (*Run) Excerpt(t *table.Table) Excerpt {
	if len(t.Rows) <= mostTableRows {
		return Excerpt{Table: t}
	}
	return Excerpt{&table.Table{Columns: t.Columns, Rows: t.Rows[:mostTableRows], Keys: t.Keys}, len(t.Rows)}
}

// A Listing is a page with a finding and some tables.
type Listing struct {
	Title, Finding   string
	Sections         []Section
	Command, Program string
}

// A Section is part of a [Listing]. Any of its fields may be empty.
type Section struct {
	Heading        string
	Points         []string
	Caption        string
	Table, Details *table.Table // the second is longer, and is unfolded
}

// TableOf returns a table whose first row names its columns, or nil if there is no row.
func TableOf(rows [][]string) *table.Table {
	if len(rows) == 0 {
		return nil
	}
	return &table.Table{Columns: rows[0], Rows: rows[1:], Keys: 1}
}

// Write writes the page.
func (l *Listing) Write(w io.Writer) error { return render(w, "table.tmpl", l) }
