package flowfile

import (
	"bufio"
	"cmp"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A rowWriter keeps its first error for Flush.
type rowWriter struct {
	*bufio.Writer
	line      []byte
	hasFailed bool
}

func (w *rowWriter) write(cells []string) {
	w.line = append(scan.AppendRecord(w.line[:0], cells), '\n')
	_, err := w.Write(w.line)
	w.hasFailed = err != nil
}

// exactly writes the fewest digits that read back as the same number.
func exactly(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Write writes flows as a table. Their ids count from 1.
func Write(file io.Writer, flows iter.Seq[traffic.Flow], host func(int32) string) error {
	w, id := rowWriter{Writer: bufio.NewWriter(file)}, 0
	w.write([]string{"id", "src", "dst", "bytes", "start", "after", "delay", "job", "phase"})
	for f := range flows {
		if w.hasFailed {
			break
		}
		id++
		after := make([]string, len(f.After))
		for i, other := range f.After {
			after[i] = strconv.Itoa(int(other) + 1)
		}
		w.write([]string{
			strconv.Itoa(id), host(f.Src), host(f.Dst), exactly(f.Bytes),
			exactly(f.Start), strings.Join(after, " "), exactly(f.Delay), f.Job, f.Phase,
		})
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
	hasParts := len(times.Paths(0)) > 1
	added := pathHeader(t)
	if hasParts {
		added = append([]string{"queue_pair"}, added...)
	}
	header, rows := f.htsimRows(times)
	if f.table != nil {
		header, rows = f.table.ownRows()
	}
	w := rowWriter{Writer: bufio.NewWriter(file)}
	w.write(slices.Concat(header, added, []string{"began", "finish"}))
	for flow, cells := range rows {
		if w.hasFailed {
			break
		}
		began, finish := times.Span(flow)
		span, paths := []string{exactly(began), exactly(finish)}, times.Paths(flow)
		if paths == nil {
			w.write(slices.Concat(cells, slices.Repeat([]string{"*"}, len(added)), span))
		}
		for part, path := range paths {
			way := pathCells(t, path)
			if hasParts {
				way = append([]string{strconv.Itoa(part)}, way...)
			}
			w.write(slices.Concat(cells, way, span))
		}
	}
	return w.Flush()
}

// pathHeader has the columns of a routes file.
func pathHeader(t *fabric.Topology) []string {
	return thoseNeeded(t, [...]string{"middle", "top", "far_middle", "uplink", "downlink", "top_uplink", "top_downlink"})
}

func pathCells(t *fabric.Topology, path fabric.Path) []string {
	number := func(cable int32, isTaken bool) string {
		if !isTaken {
			return ""
		}
		return strconv.Itoa(int(cable))
	}
	names, leaves := t.NamePath(path), path.Middle != fabric.Local
	return thoseNeeded(t, [...]string{
		names.Middle, names.Top, names.FarMiddle,
		number(path.Uplink, leaves), number(path.Downlink, leaves),
		number(path.Over.Uplink, path.Over.Taken), number(path.Over.Downlink, path.Over.Taken),
	})
}

func thoseNeeded(t *fabric.Topology, all [7]string) []string {
	switch hasTop, hasParallel := t.Tiers() > 2, t.Parallel() > 1; {
	case hasTop && hasParallel:
		return all[:]
	case hasTop:
		return all[:3]
	case hasParallel:
		return []string{all[0], all[3], all[4]}
	}
	return all[:1]
}

// ownRows returns the table without the columns of any earlier run.
func (t *table) ownRows() ([]string, iter.Seq2[int, []string]) {
	stale := strings.Fields("queue_pair middle top far_middle uplink downlink top_uplink top_downlink began finish")
	var header []string
	var kept []int
	for column, name := range t.header {
		if !slices.Contains(stale, name) {
			header, kept = append(header, name), append(kept, column)
		}
	}
	return header, func(yield func(int, []string) bool) {
		rows := t.rows
		for flow := 0; rows.NextData(); flow++ {
			cells := make([]string, len(kept))
			for i, column := range kept {
				if column < len(rows.Fields) {
					cells[i] = string(rows.Fields[column])
				}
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
