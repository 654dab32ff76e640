// Package pathcells turns paths into the cells of a table, and cells into paths. Routes files, plans,
// timed flows and the answers of users' programs all have the same seven columns, of which they use those they need.
package pathcells

import (
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// A field is one part of a path.
type field int

const (
	middle field = iota
	uplink
	downlink
	top
	farMiddle
	topUplink
	topDownlink

	fields
)

// Names returns those of the columns, in the order of a routes file.
func Names() []string {
	return []string{"middle", "uplink", "downlink", "top", "far_middle", "top_uplink", "top_downlink"}
}

// Blank is the value of an empty cell.
const Blank = fabric.Local

// A Column has a value for each row.
type Column struct {
	Name   string
	Values []int32
	Texts  [][]byte // to write for the values; nil for numbers
}

// AppendCell appends a comma and a row's cell.
func (c *Column) AppendCell(line []byte, row int) []byte {
	line = append(line, ',')
	switch value := c.Values[row]; {
	case uint(value) < uint(len(c.Texts)):
		return append(line, c.Texts[value]...)
	case value == Blank:
		return line
	default:
		return strconv.AppendInt(line, int64(value), 10)
	}
}

// Columns returns those that some paths take, in the order of a routes file. Quote makes a cell of a switch's name.
func Columns(t *fabric.Topology, paths fabric.Paths, quote func(name string) []byte) (columns []Column) {
	add := func(f field, values []int32, texts [][]byte) {
		columns = append(columns, Column{Names()[f], values, texts})
	}
	above := func(value func(fabric.Crossing) int32) []int32 {
		values := slices.Repeat([]int32{Blank}, len(paths.Over))
		for call, over := range paths.Over {
			if over.Taken {
				values[call] = value(over)
			}
		}
		return values
	}
	var middles, tops [][]byte
	for index := range int32(len(t.Names(fabric.MiddleTier))) {
		middles = append(middles, quote(t.NamePath(fabric.Path{Middle: index}).Middle))
	}
	for index := range int32(len(t.Names(fabric.TopTier))) {
		tops = append(tops, quote(t.NamePath(fabric.Path{Over: fabric.Crossing{Taken: true, Top: index}}).Top))
	}
	add(middle, paths.Middle, middles)
	if paths.Uplink != nil {
		add(uplink, paths.Uplink, nil)
		add(downlink, paths.Downlink, nil)
	}
	if paths.Over != nil {
		add(top, above(func(c fabric.Crossing) int32 { return c.Top }), tops)
		add(farMiddle, above(func(c fabric.Crossing) int32 { return c.FarMiddle }), middles)
	}
	if paths.Uplink != nil && paths.Over != nil {
		add(topUplink, above(func(c fabric.Crossing) int32 { return c.Uplink }), nil)
		add(topDownlink, above(func(c fabric.Crossing) int32 { return c.Downlink }), nil)
	}
	return columns
}

// SwitchesFirst puts columns in the order of a file of timed flows: the switches, and then the cables.
func SwitchesFirst(columns []Column) []Column {
	if len(columns) == int(fields) {
		return slices.Concat(columns[:uplink], columns[top:topUplink], columns[uplink:top], columns[topUplink:])
	}
	return columns
}
