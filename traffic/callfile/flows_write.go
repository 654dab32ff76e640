package callfile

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

// WriteFlows writes a table that [ReadFlows] reads, with a topology's names for the hosts. No flow may have a Quorum.
func WriteFlows(file io.Writer, flows iter.Seq[traffic.Flow], t *fabric.Topology) error {
	host := func(index int32) string { return t.Name(fabric.Device{Tier: fabric.HostTier, Index: index}) }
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

// WriteTimes writes the flows back with their paths, as a routes file has them, and with began and finish.
// A flow of several paths gets a row for each. One with none takes every path, which is written *.
func (f *Flows) WriteTimes(file io.Writer, t *fabric.Topology, paths func(flow int) []fabric.Path, span func(flow int) (began, finish float64)) error {
	return f.WriteTimesAt(file, t, paths, nil, span)
}

// WriteTimesAt is [Flows.WriteTimes] with the edge switches of each path, unless edges is nil.
// It adds them as src_edge and dst_edge if some host has several cables.
func (f *Flows) WriteTimesAt(file io.Writer, t *fabric.Topology, paths func(flow int) []fabric.Path, edges func(flow int) [][2]int32,
	span func(flow int) (began, finish float64)) error {
	header, rows := f.htsimRows(span)
	if f.table != nil {
		header, rows = f.table.ownRows()
	}
	hasParts, columns := len(paths(0)) > 1, append(f.edgeColumns(t, edges), f.pathColumns(t, paths)...)
	if hasParts {
		header = append(header, "queue_pair")
	}
	for _, c := range columns {
		header = append(header, c.Name)
	}
	w, row := bufio.NewWriter(file), 0
	_, _ = w.Write(append(scan.AppendRecord(nil, append(header, "began", "finish")), '\n')) // Flush reports any error
	for flow, cells := range rows {
		began, finish := span(flow)
		parts := len(paths(flow))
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

// edgeColumns returns none if each host's one cable leaves no doubt.
func (f *Flows) edgeColumns(t *fabric.Topology, edgesOf func(flow int) [][2]int32) []pathcells.Column {
	findHost := t.Finder(fabric.HostTier)
	hasSeveral := func(name string) bool {
		index, _ := findHost(name)
		cables := 0
		for range t.HopsAbove(fabric.Device{Tier: fabric.HostTier, Index: index}, fabric.Up) {
			cables++
		}
		return cables > 1
	}
	if edgesOf == nil || t.Count(fabric.HostTier) == 0 || !slices.ContainsFunc(f.hosts, hasSeveral) {
		return nil
	}
	var names [][]byte
	for _, name := range t.Names(fabric.EdgeTier) {
		names = append(names, scan.Quote(name))
	}
	columns := []pathcells.Column{{Name: "src_edge", Texts: names}, {Name: "dst_edge", Texts: names}}
	for flow := range f.flows {
		for _, edges := range edgesOf(flow) {
			columns[0].Values, columns[1].Values = append(columns[0].Values, edges[0]), append(columns[1].Values, edges[1])
		}
	}
	return columns
}

// pathColumns has a row for each part of each flow that has a path of its own.
func (f *Flows) pathColumns(t *fabric.Topology, pathsOf func(flow int) []fabric.Path) []pathcells.Column {
	var all []fabric.Path
	for flow := range f.flows {
		all = append(all, pathsOf(flow)...)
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
func (t *flowTable) ownRows() ([]string, iter.Seq2[int, []string]) {
	stale := append(pathcells.Names(), "queue_pair", "src_edge", "dst_edge", "began", "finish")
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
func (f *Flows) htsimRows(span func(flow int) (began, finish float64)) ([]string, iter.Seq2[int, []string]) {
	id := func(flow int32) string { return cmp.Or(f.ids[flow], "line"+strconv.Itoa(f.lines[flow])) }
	return []string{"id", "src", "dst", "bytes", "start", "after"}, func(yield func(int, []string) bool) {
		for i, flow := range f.flows {
			began, _ := span(i)
			var after []string
			for _, other := range flow.After {
				if _, finish := span(int(other)); flow.Quorum == len(flow.After) || finish == began {
					after = append(after, id(other))
				}
			}
			cells := []string{id(int32(i)), f.hosts[flow.Src], f.hosts[flow.Dst], exactly(flow.Bytes), exactly(flow.Start), strings.Join(after, " ")}
			if !yield(i, cells) {
				return
			}
		}
	}
}
