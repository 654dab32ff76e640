package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"golang.org/x/term"

	"github.com/closfab/closfab/experiments"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/internal/table"
)

// A checkedWriter keeps its first error, so that a full disk behind stdout fails the command.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

// printf is the one way in which words reach the user, so no name from a file can steer a terminal.
func printf(w io.Writer, format string, args ...any) {
	_, _ = io.WriteString(w, defused(fmt.Sprintf(format, args...)))
}

// defused spells out control characters, other than tabs and line feeds, in a way that JSON allows too.
func defused(text string) string {
	var safe strings.Builder
	for _, c := range text {
		if unicode.IsControl(c) && c != '\n' && c != '\t' || unicode.Is(unicode.Bidi_Control, c) {
			fmt.Fprintf(&safe, `\u%04x`, c)
		} else {
			safe.WriteRune(c)
		}
	}
	return safe.String()
}

func (a *app) warnf(format string, args ...any) { printf(a.stderr, "closfab: "+format+"\n", args...) }

func (a *app) warn(remark string) { a.warnf("%s", remark) }

// printRows aligns cells in columns.
func printRows(w io.Writer, flags uint, rows [][]string) {
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', flags)
	for _, row := range rows {
		printf(aligned, "%s\t\n", strings.Join(row, "\t"))
	}
	_ = aligned.Flush() // into memory
	for line := range strings.Lines(text.String()) {
		printf(w, "%s\n", strings.TrimRight(line, " \n"))
	}
}

func printFacts(w io.Writer, f summary.Facts) {
	var rows [][]string
	for _, fact := range f {
		rows = append(rows, fact[:])
	}
	printRows(w, 0, rows)
}

func printJSON[T *summary.Routing | []*summary.Routing | []summary.Failure | summary.Verdict | decomposeJSON | worstJSON | timeJSON | cablingJSON](w io.Writer, value T) error {
	text, err := json.Marshal(value)
	if err == nil {
		printf(w, "%s\n", text)
	}
	return err
}

func (a *app) warnOfCharts(o *experiments.Outcome) {
	for _, warning := range o.Warnings {
		a.warn(warning)
	}
}

func (a *app) printOutcome(o *experiments.Outcome) {
	const mostRows = 40
	a.warnOfCharts(o)
	printf(a.stdout, "%s\n\n", o.Question)
	rows := o.Table[:min(len(o.Table), 1+mostRows)]
	for _, block := range table.Fold(rows, table.ColumnWidths(rows), o.Keys, a.columns()) {
		printRows(a.stdout, tabwriter.AlignRight, block)
		if more := len(o.Table) - len(rows); more > 0 {
			printf(a.stdout, "  … and %d more points\n", more)
		}
		printf(a.stdout, "\n")
	}
	printf(a.stdout, "%s\n\n%s\n\n", o.Caption, o.Finding)
	if report := slices.IndexFunc(o.Files, func(path string) bool { return filepath.Ext(path) == ".html" }); report >= 0 {
		printf(a.stdout, "Open %s. The charts are beside it, with %s and the other tables.\n", o.Files[report], filepath.Base(o.Files[0]))
	}
	if slices.ContainsFunc(o.Files, func(path string) bool { return strings.HasPrefix(filepath.Base(path), experiments.CallFilePrefix) }) {
		printf(a.stdout, "So are the calls that were found, in the files that trials.csv names.\n")
	}
}

// columns returns the width of the terminal that stdout is, and otherwise no limit.
func (a *app) columns() int {
	if file, isFile := a.stdout.Writer.(*os.File); isFile {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return math.MaxInt
}

func printFiles(w io.Writer, paths []string) {
	printf(w, "Wrote:\n")
	for _, path := range paths {
		printf(w, "  %s\n", path)
	}
}
