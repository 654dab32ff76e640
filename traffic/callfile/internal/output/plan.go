package output

import (
	"bufio"
	"io"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/convert"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Plan writes a step a row, under the names from routes.PlanNames. An empty middle switch interrupts a call.
// Unless from is nil, each row also has the call's ends, its rate and the path that it leaves.
func Plan(w io.Writer, f *convert.File, steps []fabric.Step, name func(call int) string, from *fabric.Previous) error {
	ids, paths := make([]string, len(steps)), make([]fabric.Path, len(steps))
	for i, s := range steps {
		ids[i], paths[i] = name(s.Call), s.Path
	}
	columns := append([]addedColumn{textColumn("id", ids)}, stepColumns(f.Topology(), paths)...)
	if from != nil {
		if err := from.Check(len(f.Calls.Calls)); err != nil {
			return err
		}
		columns = append(columns, callColumns(f, steps, from)...)
		columns = append(columns, fromColumns(f.Topology(), steps, from)...)
		columns = append(columns, unitColumn(f, len(steps))...)
		columns = append(columns, actionColumn(f, steps)...)
	}
	var header []string
	for _, c := range columns {
		header = append(header, c.name)
	}
	out := bufio.NewWriter(w)
	_, _ = out.Write(append(scan.AppendRecord(nil, header), '\n')) // Flush reports any error
	for i := range steps {
		line := out.AvailableBuffer()
		for _, c := range columns {
			line = c.appendCell(line, i)
		}
		_, _ = out.Write(append(line[len(","):], '\n'))
	}
	return out.Flush()
}

func textColumn(name string, cells []string) addedColumn {
	column := addedColumn{name: name}
	for i, cell := range cells {
		column.values = append(column.values, int32(i))
		column.texts = append(column.texts, scan.AppendRecord(nil, []string{cell}))
	}
	return column
}

// stepColumns leaves the cells empty for a call that is on no path.
func stepColumns(t *fabric.Topology, list []fabric.Path) []addedColumn {
	paths := t.NewPaths(len(list))
	for i, path := range list {
		if path.Middle < 0 && path.Middle != fabric.Local {
			path = fabric.Path{Middle: blank, Uplink: blank, Downlink: blank}
		}
		paths.Set(i, path)
	}
	return pathColumns(t, paths)
}

// callColumns gives the rate that a call holds while the plan runs, since only that one is safe on the way.
func callColumns(f *convert.File, steps []fabric.Step, from *fabric.Previous) []addedColumn {
	own := rowWriter{File: f, rateTexts: map[int64][]byte{}}
	var ingresses, egresses, rates []string
	for _, s := range steps {
		call := f.Calls.Calls[s.Call]
		ingresses = append(ingresses, f.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: call.Ingress}))
		egresses = append(egresses, f.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: call.Egress}))
		rates = append(rates, string(own.rateText(from.Held(f.Calls, s.Call))))
	}
	return []addedColumn{textColumn("ingress", ingresses), textColumn("egress", egresses), textColumn("rate", rates)}
}

// fromColumns gives where each call is just before its step, which for its second step is not its old route.
func fromColumns(t *fabric.Topology, steps []fabric.Step, from *fabric.Previous) []addedColumn {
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
		columns[i].name = "from_" + columns[i].name
	}
	columns[0].name = "from"
	return columns
}

// actionColumn returns none unless some call turns at its edge switch. Its middle switch is then empty, as that of an interrupted call is.
func actionColumn(f *convert.File, steps []fabric.Step) []addedColumn {
	if !slices.ContainsFunc(f.Calls.Calls, f.Topology().IsLocal) {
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
	return []addedColumn{textColumn("action", actions)}
}

// unitColumn returns none unless the rates are speeds.
func unitColumn(f *convert.File, rows int) []addedColumn {
	if f.LinkSpeed == nil || f.LinkSize == nil {
		return nil
	}
	unit := numeric.UnitName(new(big.Rat).Quo(f.LinkSpeed, f.LinkSize))
	return []addedColumn{{name: "unit", values: make([]int32, rows), texts: [][]byte{[]byte(unit)}}}
}
