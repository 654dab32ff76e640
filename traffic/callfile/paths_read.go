package callfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A strayCall is a call whose route names a switch that the cabling lacks.
type strayCall struct {
	Call int
	*fabric.UnknownSwitchError
}

// readPaths returns the routing in a routes file, on the file's Cabling, with -1 for each stray. It returns the first of those.
func readPaths(f *File) (fabric.Paths, *strayCall, error) {
	if f.topology().Parallel() > 1 && f.HasColumn("middle") && (!f.HasColumn("uplink") || !f.HasColumn("downlink")) {
		return fabric.Paths{}, nil, f.reporter().Errorf(1, `the fabric has parallel cables, `+
			`so the routes need the columns "uplink" and "downlink"`)
	}
	return pathsOn(f, f.topology())
}

func checkColumns(f *File, t *fabric.Topology) error {
	switch {
	case !f.HasColumn("middle"):
		return f.lacksMiddle()
	case t.Tiers() > 2 && (!f.HasColumn("top") || !f.HasColumn("far_middle")):
		return f.reporter().Errorf(1, `the fabric has three tiers, so the routes need the columns "top" and "far_middle"`)
	case t.Tiers() == 2 && f.HasColumn("top") && f.HasColumn("far_middle") && crossesTop(f):
		return f.reporter().Errorf(1, `these routes are on three tiers, so give that fabric's cables, or the size of its pods`)
	}
	return nil
}

func crossesTop(f *File) (crosses bool) {
	top := f.source.Rows.Column("top")
	err := f.eachRow(func(_, _ int, cells [][]byte) error {
		crosses = crosses || len(cells[top]) > 0
		return nil
	})
	return crosses || err != nil
}

func pathsOn(f *File, t *fabric.Topology) (paths fabric.Paths, unknown *strayCall, err error) {
	if err := checkColumns(f, t); err != nil {
		return paths, nil, err
	}
	r := pathcells.NewReader[[]byte](f.header(), t)
	paths = t.NewPaths(len(f.Calls.Calls))
	if paths.Uplink, paths.Downlink = nil, nil; !t.IsIdeal() && f.HasColumn("uplink") && f.HasColumn("downlink") {
		paths.Uplink, paths.Downlink = make([]int32, len(paths.Middle)), make([]int32, len(paths.Middle))
	}
	named := t.MiddleNames() != nil
	err = f.eachRow(func(call, _ int, cells [][]byte) error {
		path, err := r.Switches(cells, func() (ingress, egress string) {
			c := f.Calls.Calls[call]
			return f.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: c.Ingress}), f.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: c.Egress})
		})
		if stray, isStray := err.(*fabric.UnknownSwitchError); isStray { //nolint:errorlint // it is never wrapped
			if !named {
				return fmt.Errorf("middle %q is not a whole number from 0 to %d; named middle switches go with a links file",
					msg.Excerpt(stray.Name), math.MaxInt32)
			}
			unknown, path = cmp.Or(unknown, &strayCall{call, stray}), fabric.Path{Middle: -1}
		}
		if paths.Uplink != nil {
			if path, err = r.WithCables(path, cells); err != nil {
				return err
			}
		}
		paths.Set(call, path)
		return nil
	})
	return paths, unknown, err
}

func cellAt(cells [][]byte, column int) string {
	if column < 0 {
		return ""
	}
	return string(cells[column])
}

// Pods returns the least Middle, Top and Parallel that a routes file on [fabric.Pods] implies.
func (f *File) Pods() (sizes fabric.Pods, err error) {
	defer publish(&err)
	sizes = fabric.Pods{Middle: 1, Top: 1, Parallel: 1}
	if !f.HasColumn("middle") {
		return sizes, f.lacksMiddle()
	}
	column := f.source.Rows.Column
	columns := map[*int][]int{
		&sizes.Middle:   {column("middle"), column("far_middle")},
		&sizes.Top:      {column("top")},
		&sizes.Parallel: {column("uplink"), column("downlink"), column("top_uplink"), column("top_downlink")},
	}
	err = f.eachRow(func(_, _ int, cells [][]byte) error {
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
func (f *File) Fabric() (middle []string, parallel int, err error) {
	defer publish(&err)
	if !f.HasColumn("middle") {
		return nil, 0, f.lacksMiddle()
	}
	rows, seen, parallel := f.source.Rows, ledger.NewNames(), 1
	column := rows.Column("middle")
	cables := slices.DeleteFunc([]int{rows.Column("uplink"), rows.Column("downlink")}, func(c int) bool { return c < 0 })
	err = f.eachRow(func(_, _ int, cells [][]byte) error {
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

func (f *File) lacksMiddle() error { return f.reporter().Errorf(1, `there is no "middle" column`) }
