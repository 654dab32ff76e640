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

// A Stray is a call whose route names a middle switch that the cabling lacks.
type Stray struct {
	Call   int
	Middle string
}

// Paths returns the routing in a routes file, on the file's Cabling, with -1 for each stray. It returns the first of those.
func Paths(f *convert.File) (fabric.Paths, *Stray, error) {
	if f.Topology().Parallel() > 1 && f.HasColumn("middle") && (!f.HasColumn("uplink") || !f.HasColumn("downlink")) {
		return fabric.Paths{}, nil, f.Voice().Errorf(1, `the fabric has parallel cables, `+
			`so the routes need the columns "uplink" and "downlink"`)
	}
	return pathsOn(f, f.Topology())
}

func pathsOn(f *convert.File, cabling *fabric.Topology) (paths fabric.Paths, unknown *Stray, err error) {
	if !f.HasColumn("middle") {
		return paths, nil, f.Voice().Errorf(1, `there is no "middle" column`)
	}
	rows, find, count := f.Source.Rows, cabling.MiddleFinder(), len(f.Calls.Calls)
	named := cabling.MiddleNames() != nil
	paths.Middle = make([]int32, count)
	if !cabling.IsIdeal() && f.HasColumn("uplink") && f.HasColumn("downlink") {
		paths.Uplink, paths.Downlink = make([]int32, count), make([]int32, count)
	}
	middle, cables := rows.Column("middle"), [...]int{rows.Column("uplink"), rows.Column("downlink")}
	err = f.EachRow(func(call, _ int, cells [][]byte) error {
		var ok bool
		paths.Middle[call], ok = find(string(cells[middle]))
		switch {
		case !ok && !named:
			return fmt.Errorf("middle %q is not a whole number from 0 to %d; named middle switches go with a links file",
				msg.Excerpt(cells[middle]), math.MaxInt32)
		case !ok && unknown == nil:
			unknown = &Stray{call, string(cells[middle])}
			fallthrough
		case !ok:
			paths.Middle[call] = -1
		}
		for end := 0; paths.Uplink != nil && end < len(cables); end++ {
			value, err := strconv.ParseFloat(cmp.Or(string(cells[cables[end]]), "0"), 64)
			if err != nil || value < 0 || value >= fabric.MaxParallel || value != math.Trunc(value) {
				return fmt.Errorf("%s %q is not a whole number below %d",
					rows.Header[cables[end]], msg.Excerpt(cells[cables[end]]), fabric.MaxParallel)
			}
			[...][]int32{paths.Uplink, paths.Downlink}[end][call] = int32(value)
		}
		return nil
	})
	return paths, unknown, err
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
