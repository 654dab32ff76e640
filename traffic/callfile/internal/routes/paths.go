// Package routes reads the paths in a routes file, and matches its calls with those of today.
package routes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/convert"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A Stray is a call whose route names a switch that the cabling lacks.
type Stray struct {
	Call int
	*fabric.UnknownSwitchError
}

// Paths returns the routing in a routes file, on the file's Cabling, with -1 for each stray. It returns the first of those.
func Paths(f *convert.File) (fabric.Paths, *Stray, error) {
	if f.Topology().Parallel() > 1 && f.HasColumn("middle") && (!f.HasColumn("uplink") || !f.HasColumn("downlink")) {
		return fabric.Paths{}, nil, f.Voice().Errorf(1, `the fabric has parallel cables, `+
			`so the routes need the columns "uplink" and "downlink"`)
	}
	return pathsOn(f, f.Topology())
}

func checkColumns(f *convert.File, t *fabric.Topology) error {
	switch {
	case !f.HasColumn("middle"):
		return f.Voice().Errorf(1, `there is no "middle" column`)
	case t.Tiers() > 2 && (!f.HasColumn("top") || !f.HasColumn("far_middle")):
		return f.Voice().Errorf(1, `the fabric has three tiers, so the routes need the columns "top" and "far_middle"`)
	case t.Tiers() == 2 && f.HasColumn("top") && f.HasColumn("far_middle") && crossesTop(f):
		return f.Voice().Errorf(1, `these routes are on three tiers, so give that fabric's cables, or the size of its pods`)
	}
	return nil
}

func crossesTop(f *convert.File) (crosses bool) {
	top := f.Source.Rows.Column("top")
	err := f.EachRow(func(_, _ int, cells [][]byte) error {
		crosses = crosses || len(cells[top]) > 0
		return nil
	})
	return crosses || err != nil
}

func pathsOn(f *convert.File, t *fabric.Topology) (paths fabric.Paths, unknown *Stray, err error) {
	if err := checkColumns(f, t); err != nil {
		return paths, nil, err
	}
	r := newPathReader(f, t)
	paths = t.NewPaths(len(f.Calls.Calls))
	if paths.Uplink, paths.Downlink = nil, nil; !t.IsIdeal() && f.HasColumn("uplink") && f.HasColumn("downlink") {
		paths.Uplink, paths.Downlink = make([]int32, len(paths.Middle)), make([]int32, len(paths.Middle))
	}
	named := t.MiddleNames() != nil
	err = f.EachRow(func(call, _ int, cells [][]byte) error {
		path, err := r.switches(f.Calls.Calls[call], cells)
		if stray, isStray := err.(*fabric.UnknownSwitchError); isStray { //nolint:errorlint // it is never wrapped
			if !named {
				return fmt.Errorf("middle %q is not a whole number from 0 to %d; named middle switches go with a links file",
					msg.Excerpt(stray.Name), math.MaxInt32)
			}
			unknown, path = cmp.Or(unknown, &Stray{call, stray}), fabric.Path{Middle: -1}
		}
		if paths.Uplink != nil {
			if path, err = r.withCables(path, cells); err != nil {
				return err
			}
		}
		paths.Set(call, path)
		return nil
	})
	return paths, unknown, err
}

// A pathReader knows the columns of a path. One that the file lacks is -1, and reads as empty.
type pathReader struct {
	*convert.File
	find                   func(ingress, egress string, names fabric.PathNames) (fabric.Path, error)
	findMiddle             func(name string) (int32, bool)
	middle, top, farMiddle int
	numbers                [4]int // of the cables: the two low ones, and then the two high ones
}

func newPathReader(f *convert.File, t *fabric.Topology) *pathReader {
	column := f.Source.Rows.Column
	r := &pathReader{File: f, find: t.PathFinder(), findMiddle: t.MiddleFinder(), middle: column("middle"), top: -1, farMiddle: -1}
	if t.Tiers() > 2 {
		r.top, r.farMiddle = column("top"), column("far_middle")
	}
	r.numbers = [...]int{column("uplink"), column("downlink"), column("top_uplink"), column("top_downlink")}
	return r
}

func cellAt(cells [][]byte, column int) string {
	if column < 0 {
		return ""
	}
	return string(cells[column])
}

func (r *pathReader) switches(call fabric.Call, cells [][]byte) (fabric.Path, error) {
	if r.top < 0 { // the usual case needs no other name
		if middle, isKnown := r.findMiddle(string(cells[r.middle])); isKnown {
			return fabric.Path{Middle: middle}, nil
		}
	}
	ingress := r.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: call.Ingress})
	egress := r.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: call.Egress})
	names := fabric.PathNames{Middle: cellAt(cells, r.middle), Top: cellAt(cells, r.top), FarMiddle: cellAt(cells, r.farMiddle)}
	return r.find(ingress, egress, names)
}

func (r *pathReader) withCables(path fabric.Path, cells [][]byte) (fabric.Path, error) {
	fields := []*int32{&path.Uplink, &path.Downlink, &path.Over.Uplink, &path.Over.Downlink}
	if !path.Over.Taken {
		fields = fields[:2]
	}
	for i, field := range fields {
		text := cellAt(cells, r.numbers[i])
		value, err := strconv.ParseFloat(cmp.Or(text, "0"), 64)
		if err != nil || value < 0 || value >= fabric.MaxParallel || value != math.Trunc(value) {
			return path, fmt.Errorf("%s %q is not a whole number below %d", r.Source.Rows.Header[r.numbers[i]], msg.Excerpt(text), fabric.MaxParallel)
		}
		*field = int32(value)
	}
	return path, nil
}

// Pods returns the least sizes of a pod and a plane, and the fewest parallel cables, that a routes file on [fabric.Pods] implies.
func Pods(f *convert.File) (sizes fabric.Pods, err error) {
	sizes = fabric.Pods{Middle: 1, Top: 1, Parallel: 1}
	if !f.HasColumn("middle") {
		return sizes, f.Voice().Errorf(1, `there is no "middle" column`)
	}
	column := f.Source.Rows.Column
	columns := map[*int][]int{
		&sizes.Middle:   {column("middle"), column("far_middle")},
		&sizes.Top:      {column("top")},
		&sizes.Parallel: {column("uplink"), column("downlink"), column("top_uplink"), column("top_downlink")},
	}
	err = f.EachRow(func(_, _ int, cells [][]byte) error {
		for size, list := range columns {
			for _, c := range list {
				if number, err := strconv.ParseFloat(cellAt(cells, c), 64); err == nil && number < fabric.MaxLinks {
					*size = max(*size, int(number)+1)
				}
			}
		}
		return nil
	})
	return sizes, err
}

// Fabric returns the middle switches that a routes file uses, with 9 before 10, and the cables of a pair that it implies.
func Fabric(f *convert.File) (middle []string, parallel int, err error) {
	if !f.HasColumn("middle") {
		return nil, 0, f.Voice().Errorf(1, `there is no "middle" column`)
	}
	rows, seen, parallel := f.Source.Rows, ledger.NewNames(), 1
	column := rows.Column("middle")
	cables := slices.DeleteFunc([]int{rows.Column("uplink"), rows.Column("downlink")}, func(c int) bool { return c < 0 })
	err = f.EachRow(func(_, _ int, cells [][]byte) error {
		if len(cells[column]) == 0 {
			return errors.New("the middle switch is missing")
		}
		seen.Intern(cells[column])
		for _, c := range cables {
			if number, ok := ledger.SmallNumber(cells[c]); ok {
				parallel = max(parallel, number+1)
			}
		}
		return nil
	})
	slices.SortFunc(seen.List, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	return seen.List, parallel, err
}
