package callfile

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// follow returns the options with a remedy's settings added, as a user would add them.
func follow(opts Options, r Remedy) Options {
	for _, s := range r.Settings {
		if s.Option == Columns {
			opts.Columns = strings.Split(s.Value, ",")
		} else {
			reflect.ValueOf(&opts).Elem().FieldByName(string(s.Option)).SetString(s.Value)
		}
	}
	return opts
}

// A writing is random calls in one layout. Its rates are of a link of 1000.
type writing struct {
	*rand.Rand
	kind    string
	edges   bool
	want    []string // "ingress>egress=rate", of the last snapshot
	name    func(int) string
	rate    func() string
	options Options

	undecidable bool // the same text is also an ordinary file of other calls
}

func pick[T string | int](w *writing, choices ...T) T { return choices[w.IntN(len(choices))] }

func (w *writing) often() bool { return w.IntN(2) == 0 }

func newWriting(seed uint64) *writing {
	w := &writing{Rand: rand.New(rand.NewPCG(seed, 10)), options: Options{Capacity: "1000"}}
	trees := []string{"elm", "oak", "yew", "ash", "fir", "box", "bay", "lime", "pine", "teak"}
	names := pick(w, "from 0", "from 1", "sparse", "stem", "words")
	w.name = map[string]func(int) string{
		"from 0": strconv.Itoa, "from 1": func(i int) string { return strconv.Itoa(i + 1) },
		"sparse": func(i int) string { return strconv.Itoa(101 + 4*i) },
		"stem":   func(i int) string { return "leaf" + strconv.Itoa(i) }, "words": func(i int) string { return trees[i] },
	}[names]
	rates := pick(w, "whole", "small", "fractions")
	w.rate = map[string]func() string{
		"whole": func() string { return strconv.Itoa(10 + w.IntN(90)) }, "small": func() string { return strconv.Itoa(1 + w.IntN(9)) },
		"fractions": func() string { return fmt.Sprintf("%d.%d", w.IntN(9), pick(w, 25, 5, 75, 1, 9)) },
	}[rates]
	w.kind = "names " + names + ", rates " + rates
	return w
}

func (w *writing) expect(from, to, rate string) {
	amount, _ := new(big.Rat).SetString(rate)
	if amount.Quo(amount, big.NewRat(1000, 1)); w.edges {
		amount.SetInt64(1)
	}
	w.want = append(w.want, from+">"+to+"="+fabric.FormatRate(amount))
}

// table returns a header, or nil, and rows.
func (w *writing) table() (header []string, rows [][]string) {
	header = strings.Fields(pick(w, "src dst rate", "src dst size", "tor_a tor_b gbps", "a b c", "u v w", ""))
	index, extra := pick(w, 0, 0, 1), pick(w, 0, 0, 1, 2)
	if len(header) == 0 {
		index, extra = 0, 0 // without names, more columns need the user to say which
	}
	switches := 3 + w.IntN(4)
	for i := range 2 + w.IntN(6) {
		row := []string{w.name(w.IntN(switches)), w.name(w.IntN(switches)), w.rate()}
		w.expect(row[0], row[1], row[2])
		rows = append(rows, slices.Concat([]string{strconv.Itoa(i)}[:index], row, []string{fmt.Sprintf("2.%d", i+1), "100"}[:extra]))
	}
	w.kind = fmt.Sprintf("table %v, index %d, %d more columns, %s", header, index, extra, w.kind)
	if w.edges && extra == 0 && w.often() {
		for i := range rows {
			rows[i] = rows[i][:index+2]
		}
		header = header[:min(len(header), 2)]
		w.undecidable = len(header) == 0 && !numeric.IsNumber([]byte(rows[0][0])) // by the manual, the first line is then the header
	}
	if len(header) == 0 {
		return nil, rows
	}
	return slices.Concat([]string{""}[:index], header, []string{"start", "port"}[:extra]), rows
}

func (w *writing) cell(from, to string, diagonal bool, nothing string) string {
	if diagonal || w.IntN(6) == 0 {
		return nothing
	}
	rate := w.rate()
	w.expect(from, to, rate)
	return rate
}

func (w *writing) matrix(nothing string) (header []string, rows [][]string) {
	size, hollow := 3+w.IntN(6), w.IntN(4) > 0
	labels := pick(w, "none", "both", "both", "corner", "columns", "rows", "index", "totals")
	from, to := w.name, w.name
	switch labels {
	case "none":
		from, to = strconv.Itoa, strconv.Itoa
	case "columns", "index":
		from = strconv.Itoa
	}
	sums := make([]float64, size+1)
	for i := range size {
		row, sum := []string{from(i)}, 0.0
		for j := range size {
			row = append(row, w.cell(from(i), to(j), hollow && i == j, nothing))
			value, _ := strconv.ParseFloat(strings.Replace(row[j+1], "NaN", "0", 1), 64)
			sum, sums[j], sums[size] = sum+value, sums[j]+value, sums[size]+value
		}
		if labels == "totals" {
			row = append(row, fmt.Sprintf("%.2f", sum))
		}
		header, rows = append(header, to(i)), append(rows, row)
	}
	w.kind = fmt.Sprintf("matrix of %d, labels %s, hollow %v, nothing %q, %s", size, labels, hollow, nothing, w.kind)
	switch labels {
	case "none", "columns":
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	case "totals":
		header, rows = append(header, "合計"), append(rows, []string{"合計"})
		for _, sum := range sums {
			rows[size] = append(rows[size], fmt.Sprintf("%.2f", sum))
		}
	}
	w.undecidable = size == 3 && (labels == "none" && !hollow || labels == "columns" && numeric.IsNumber([]byte(to(0))) && to(0) != "0") // also a list of calls
	switch labels {
	case "none", "rows":
		return nil, rows
	case "columns":
		return header, rows
	case "corner":
		return slices.Insert(header, 0, pick(w, `from\to`, "src", "node")), rows
	}
	return slices.Insert(header, 0, ""), rows
}

func (w *writing) series(nothing string) (header []string, rows [][]string) {
	side, pandas := 2+w.IntN(2), pick(w, 0, 1)
	for i := range 2 + w.IntN(9) {
		row := []string{strconv.Itoa(i)}[:pandas]
		w.want, header = nil, []string{""}
		for j := range side * side {
			row, header = append(row, w.cell(strconv.Itoa(j/side), strconv.Itoa(j%side), j/side == j%side, nothing)), append(header, strconv.Itoa(j))
		}
		rows = append(rows, row)
	}
	w.kind = fmt.Sprintf("series of %d × %d, pandas %d, nothing %q, %s", len(rows), side, pandas, nothing, w.kind)
	w.undecidable = len(rows) == 4 && side == 2 || strings.Join(rows[0], "") == "" || strings.Join(rows[len(rows)-1], "") == "" // a matrix, or blank lines
	if w.options.Snapshot = len(rows); pandas == 0 {
		return nil, rows
	}
	return header, rows
}

func (w *writing) delimited(header []string, rows [][]string) string {
	delimiter := pick(w, ",", ",", ";", "\t", "|", " ")
	if header != nil {
		rows = slices.Insert(slices.Clone(rows), 0, header)
	}
	if delimiter == " " && slices.Contains(slices.Concat(rows...), "") {
		delimiter = ","
	}
	text := pick(w, "", "", "", "Traffic\n", "# measured in May\n", "Plan B of ours as it stood in May of last year\n\n")
	commas := delimiter == ";" && w.often()
	for _, row := range rows {
		line := strings.Join(row, delimiter)
		if commas {
			line = strings.ReplaceAll(line, ".", ",")
		}
		text += line + "\n"
	}
	return text
}

// json writes a table as pandas does, in one of its orientations.
func (w *writing) json(header []string, rows [][]string) string {
	if header[0] == "" {
		header = header[1:]
	}
	orient, rows := pick(w, "columns", "index", "split", "records"), slices.Clone(rows)
	list := func(open string, n int, item func(int) string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = item(i)
		}
		return open + strings.Join(items, ",") + map[string]string{"[": "]", "{": "}"}[open]
	}
	at := func(i, j int) string {
		text := rows[i][len(rows[i])-len(header)+j]
		if !numeric.IsNumber([]byte(text)) {
			return strconv.Quote(text)
		}
		return text
	}
	record := func(i int) string {
		return list("{", len(header), func(j int) string { return strconv.Quote(header[j]) + ":" + at(i, j) })
	}
	switch w.kind = orient + " JSON " + w.kind; orient {
	case "records":
		return list("[", len(rows), record)
	case "index":
		return list("{", len(rows), func(i int) string { return fmt.Sprintf(`"%d":%s`, i, record(i)) })
	case "columns":
		return list("{", len(header), func(j int) string {
			return strconv.Quote(header[j]) + ":" + list("{", len(rows), func(i int) string { return fmt.Sprintf(`"%d":%s`, i, at(i, j)) })
		})
	}
	return fmt.Sprintf(`{"columns":%s,"index":%s,"data":%s}`, list("[", len(header), func(j int) string { return strconv.Quote(header[j]) }),
		list("[", len(rows), strconv.Itoa), list("[", len(rows), func(i int) string { return list("[", len(header), func(j int) string { return at(i, j) }) }))
}

func (w *writing) market() string {
	size, array, symmetric := 1+w.IntN(5), w.often(), w.often()
	var lines []string
	for j := 1; j <= size; j++ {
		for i := 1; i <= size; i++ {
			from, to := strconv.Itoa(i), strconv.Itoa(j)
			if symmetric && i < j {
				continue
			}
			rate := w.cell(from, to, false, "0")
			if symmetric && i != j && rate != "0" {
				w.expect(to, from, rate)
			}
			if array {
				lines = append(lines, rate)
			} else if rate != "0" {
				lines = append(lines, from+" "+to+" "+rate)
			}
		}
	}
	w.kind = "Matrix Market"
	kind, sizes := "array", fmt.Sprint(size, size)
	if !array {
		kind, sizes = "coordinate", fmt.Sprint(size, size, len(lines))
	}
	return fmt.Sprintf("%%%%MatrixMarket matrix %s real %s\n%%\n%s\n%s\n", kind, map[bool]string{true: "symmetric", false: "general"}[symmetric], sizes, strings.Join(lines, "\n"))
}

func (w *writing) write() string {
	var header []string
	var rows [][]string
	nothing := pick(w, "0", "0", "0.0", "", "NaN", "NA", "-")
	switch shape := pick(w, "table", "table", "edges", "matrix", "matrix", "series", "mtx"); shape {
	case "mtx":
		return w.market()
	case "matrix":
		header, rows = w.matrix(nothing)
	case "series":
		header, rows = w.series(nothing)
	default:
		w.edges = shape == "edges"
		if header, rows = w.table(); header != nil && w.IntN(4) == 0 {
			return w.json(header, rows)
		}
	}
	if w.IntN(40) == 0 && nothing != "" { // a sheet has no delimiters to show empty cells at its edges
		return workbookOf(slices.DeleteFunc(slices.Insert(rows, 0, header), func(row []string) bool { return row == nil }))
	}
	return w.delimited(header, rows)
}

func (w *writing) read(text string, opts Options) (*File, error) {
	if w.edges {
		return ReadEdges("in", strings.NewReader(text), opts)
	}
	return Read("in", strings.NewReader(text), opts)
}

// adviceWorks reports whether some path through the remedies gives the calls that were written.
func (w *writing) adviceWorks(text string, opts Options, err error, depth int) bool {
	refusal, ok := errors.AsType[*Error](err)
	return ok && depth > 0 && slices.ContainsFunc(refusal.Remedies, func(r Remedy) bool {
		f, err := w.read(text, follow(opts, r))
		return err == nil && describe(f.Calls) == strings.Join(w.want, " ") || w.adviceWorks(text, follow(opts, r), err, depth-1)
	})
}

func TestEveryLayoutGivesItsCallsOrARefusal(t *testing.T) {
	const files = 5000
	refused := 0
	for seed := range uint64(files) {
		w := newWriting(seed)
		text := w.write()
		if w.undecidable {
			continue
		}
		f, err := w.read(text, w.options)
		if err != nil {
			refused++
		}
		if want := strings.Join(w.want, " "); err == nil && describe(f.Calls) != want {
			t.Errorf("seed %d, %s:\n%s\ngave other calls: %q", seed, w.kind, text, f.Notes)
		} else if err != nil && !w.adviceWorks(text, w.options, err, 2) {
			t.Errorf("seed %d, %s:\n%s\nhas no advice that works: %v", seed, w.kind, text, err)
		}
		if in, err := Inspect("in", strings.NewReader(text), w.options); err == nil && !strings.HasPrefix(text, "PK\x03\x04") {
			checkAccount(t, text, in)
		}
	}
	if t.Logf("refused %d of %d", refused, files); refused > files/2 {
		t.Errorf("refused %d of %d", refused, files)
	}
}

func checkAccount(t *testing.T, text string, in *Inspection) {
	t.Helper()
	decoded, _, _ := DecodeText([]byte(text))
	counted := 0
	for _, lines := range in.Lines {
		counted += lines
	}
	if lines := len(slices.Collect(strings.Lines(string(decoded)))); counted != lines {
		t.Errorf("%q has %d lines, but the account is %v", text, lines, in.Lines)
	}
}
