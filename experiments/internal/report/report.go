// Package report writes self-contained HTML pages that work offline.
package report

import (
	"embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/closfab/closfab/experiments/internal/table"
)

//go:embed *.tmpl
var templates embed.FS

func render[Page Run | routePage | Listing | Times](w io.Writer, name string, page *Page) error {
	functions := template.FuncMap{"playerScript": playerScript, "playerHash": playerHash}
	t, err := template.New("").Funcs(functions).ParseFS(templates, "*.tmpl")
	if err != nil {
		return err
	}
	return t.ExecuteTemplate(w, name, page)
}

// A Run is the page of an experiment.
type Run struct {
	Title, Finding string
	Figures        []Figure
	Timeline       *Timeline // or nil
	BriefCaption   string
	Brief, Summary *table.Table
	Config         string // "" if the folder has none
	Command        string
	Program        string
}

// A Figure is a chart.
type Figure struct {
	Description string
	SVG         []byte
}

// Source embeds the chart as an image, where nothing in it can run.
func (f Figure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.SVG))
}

// Write writes the page.
func (r *Run) Write(w io.Writer) error { return render(w, "run.tmpl", r) }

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
	return Excerpt{&table.Table{Columns: t.Columns, Rows: t.Rows[:mostTableRows]}, len(t.Rows)}
}

// A Listing is a page with a table, and perhaps a longer one to unfold.
type Listing struct {
	Title, Finding, Caption string
	Table, Details          *table.Table
	Command, Program        string
}

// Write writes the page.
func (l *Listing) Write(w io.Writer) error { return render(w, "table.tmpl", l) }
