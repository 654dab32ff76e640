package flowfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// exactly writes the fewest digits that read back as the same number.
func exactly(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Write writes flows as a table. Their ids count from 1.
func Write(file io.Writer, flows iter.Seq[traffic.Flow], host func(int32) string) error {
	w, id := bufio.NewWriter(file), 0
	_, _ = w.WriteString("id,src,dst,bytes,start,after,delay,job,phase\n") // Flush reports any error
	for f := range flows {
		id++
		after := make([]string, len(f.After))
		for i, other := range f.After {
			after[i] = strconv.Itoa(int(other) + 1)
		}
		line := scan.AppendRecord(w.AvailableBuffer(), []string{
			strconv.Itoa(id), host(f.Src), host(f.Dst), exactly(f.Bytes),
			exactly(f.Start), strings.Join(after, " "), exactly(f.Delay), f.Job, f.Phase,
		})
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return w.Flush()
}

// Times are what a run found of each flow.
type Times struct {
	Span  func(flow int) (began, finish float64)
	Paths func(flow int) []fabric.Path // of its parts; nil if it takes every path
}

// WriteTimes writes the flows back, with a row for each part of each.
func (f *File) WriteTimes(file io.Writer, t *fabric.Topology, times Times) error {
	header, rows := f.htsimRows(times)
	if f.table != nil {
		header, rows = f.table.ownRows()
	}
	hasParts, columns := len(times.Paths(0)) > 1, f.pathColumns(t, times)
	if hasParts {
		header = append(header, "queue_pair")
	}
	for _, c := range columns {
		header = append(header, c.Name)
	}
	w, row := bufio.NewWriter(file), 0
	_, _ = w.Write(append(scan.AppendRecord(nil, append(header, "began", "finish")), '\n')) // Flush reports any error
	for flow, cells := range rows {
		began, finish := times.Span(flow)
		parts := len(times.Paths(flow))
		for part := range max(1, parts) {
			line := scan.AppendRecord(w.AvailableBuffer(), cells)
			if hasParts {
				line = fmt.Append(line, ",", part)
			}
			for i := range columns {
				if parts == 0 {
					line = append(line, ",*"...)
				} else {
					line = columns[i].AppendCell(line, row+part)
				}
			}
			if _, err := w.Write(fmt.Appendf(line, ",%s,%s\n", exactly(began), exactly(finish))); err != nil {
				return err
			}
		}
		row += parts
	}
	return w.Flush()
}

// pathColumns has a row for each part of each flow that has a path of its own.
func (f *File) pathColumns(t *fabric.Topology, times Times) []pathcells.Column {
	var all []fabric.Path
	for flow := range f.Flows {
		all = append(all, times.Paths(flow)...)
	}
	paths := t.NewPaths(len(all))
	for i, path := range all {
		if path.Middle == fabric.Local {
			path.Uplink, path.Downlink = pathcells.Blank, pathcells.Blank
		}
		paths.Set(i, path)
	}
	return pathcells.SwitchesFirst(pathcells.Columns(t, paths, scan.Quote))
}

// ownRows returns the table without the columns of any earlier run.
func (t *table) ownRows() ([]string, iter.Seq2[int, []string]) {
	stale := append(pathcells.Names(), "queue_pair", "began", "finish")
	var header []string
	var kept []int
	for column, name := range t.header {
		if !slices.Contains(stale, name) {
			header, kept = append(header, name), append(kept, column)
		}
	}
	return header, func(yield func(int, []string) bool) {
		var splitter scan.Scanner
		for flow := range t.Demands {
			row, cells := t.RowOf(flow, &splitter), make([]string, len(kept))
			for i, column := range kept {
				cells[i] = string(row[column])
			}
			if !yield(flow, cells) {
				return
			}
		}
	}
}

// htsimRows gives a flow that waited for only some of several the one that released it.
func (f *File) htsimRows(times Times) ([]string, iter.Seq2[int, []string]) {
	id := func(flow int32) string { return cmp.Or(f.IDs[flow], "line"+strconv.Itoa(f.Lines[flow])) }
	return []string{"id", "src", "dst", "bytes", "start", "after"}, func(yield func(int, []string) bool) {
		for i, flow := range f.Flows {
			began, _ := times.Span(i)
			var after []string
			for _, other := range flow.After {
				if _, finish := times.Span(int(other)); flow.Quorum == len(flow.After) || finish == began {
					after = append(after, id(other))
				}
			}
			cells := []string{id(int32(i)), f.Hosts[flow.Src], f.Hosts[flow.Dst], exactly(flow.Bytes), exactly(flow.Start), strings.Join(after, " ")}
			if !yield(i, cells) {
				return
			}
		}
	}
}
