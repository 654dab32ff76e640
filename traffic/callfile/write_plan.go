package callfile

import (
	"bufio"
	"io"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// WritePlanFrom writes a step a row, under the names from [File.PlanNames]. An empty middle switch interrupts a call.
// After the path come the call's ends, the rate that it holds during the plan, and the path that it leaves.
func (f *File) WritePlanFrom(w io.Writer, from *fabric.Previous, steps []fabric.Step, name func(call int) string) error {
	ids, paths := make([]string, len(steps)), make([]fabric.Path, len(steps))
	for i, s := range steps {
		ids[i], paths[i] = name(s.Call), s.Path
	}
	columns := append([]pathcells.Column{textColumn("id", ids)}, stepColumns(f.topology(), paths)...)
	if from != nil {
		if err := from.Check(len(f.Calls.Calls)); err != nil {
			return err
		}
		columns = append(columns, callColumns(f, steps, from)...)
		columns = append(columns, fromColumns(f.topology(), steps, from)...)
		columns = append(columns, unitColumn(f, len(steps))...)
		columns = append(columns, actionColumn(f, steps)...)
	}
	var header []string
	for _, c := range columns {
		header = append(header, c.Name)
	}
	out := bufio.NewWriter(w)
	_, _ = out.Write(append(scan.AppendRecord(nil, header), '\n')) // Flush reports any error
	for i := range steps {
		line := out.AvailableBuffer()
		for _, c := range columns {
			line = c.AppendCell(line, i)
		}
		_, _ = out.Write(append(line[len(","):], '\n'))
	}
	return out.Flush()
}

func textColumn(name string, cells []string) pathcells.Column {
	column := pathcells.Column{Name: name}
	for i, cell := range cells {
		column.Values = append(column.Values, int32(i))
		column.Texts = append(column.Texts, scan.Quote(cell))
	}
	return column
}

// stepColumns leaves the cells empty for a call that is on no path.
func stepColumns(t *fabric.Topology, list []fabric.Path) []pathcells.Column {
	paths := t.NewPaths(len(list))
	for i, path := range list {
		if path.Middle < 0 && path.Middle != fabric.Local {
			path = fabric.Path{Middle: pathcells.Blank, Uplink: pathcells.Blank, Downlink: pathcells.Blank}
		}
		paths.Set(i, path)
	}
	return pathcells.Columns(t, paths, scan.Quote)
}

// callColumns gives the rate that a call holds while the plan runs, since only that one is safe on the way.
func callColumns(f *File, steps []fabric.Step, from *fabric.Previous) []pathcells.Column {
	own := rowWriter{File: f, rateTexts: map[int64][]byte{}}
	var ingresses, egresses, rates []string
	for _, s := range steps {
		call := f.Calls.Calls[s.Call]
		ingresses = append(ingresses, f.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: call.Ingress}))
		egresses = append(egresses, f.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: call.Egress}))
		rates = append(rates, string(own.rateText(from.Held(f.Calls, s.Call))))
	}
	return []pathcells.Column{textColumn("ingress", ingresses), textColumn("egress", egresses), textColumn("rate", rates)}
}

// fromColumns gives where each call is just before its step, which for its second step is not its old route.
func fromColumns(t *fabric.Topology, steps []fabric.Step, from *fabric.Previous) []pathcells.Column {
	left, now := make([]fabric.Path, len(steps)), map[int]fabric.Path{}
	for i, s := range steps {
		path, hasMoved := now[s.Call]
		if !hasMoved {
			path = from.At(s.Call)
		}
		left[i], now[s.Call] = path, s.Path
	}
	columns := stepColumns(t, left)
	for i := range columns {
		columns[i].Name = "from_" + columns[i].Name
	}
	columns[0].Name = "from"
	return columns
}

// actionColumn returns none unless some call turns at its edge switch. Its middle switch is then empty, as that of an interrupted call is.
func actionColumn(f *File, steps []fabric.Step) []pathcells.Column {
	if !slices.ContainsFunc(f.Calls.Calls, f.topology().IsLocal) {
		return nil
	}
	actions, isDown := make([]string, len(steps)), map[int]bool{}
	for i, s := range steps {
		switch {
		case s.Middle == fabric.Interrupted:
			actions[i] = "interrupt"
		case isDown[s.Call]:
			actions[i] = "restore"
		default:
			actions[i] = "move"
		}
		isDown[s.Call] = s.Middle == fabric.Interrupted
	}
	return []pathcells.Column{textColumn("action", actions)}
}

// unitColumn returns none unless the rates are speeds.
func unitColumn(f *File, rows int) []pathcells.Column {
	if f.LinkSpeed == nil || f.linkSize == nil {
		return nil
	}
	unit := units.UnitName(new(big.Rat).Quo(f.LinkSpeed, f.linkSize))
	return []pathcells.Column{{Name: "unit", Values: make([]int32, rows), Texts: [][]byte{[]byte(unit)}}}
}
