package callfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// fingerprint tells whether the caller has changed the calls.
func fingerprint(calls *fabric.CallSet) uint64 {
	const odd = 0x9e3779b97f4a7c15
	sum := uint64(calls.Capacity) + uint64(len(calls.Calls))<<40
	for _, c := range calls.Calls {
		sum = (sum ^ uint64(c.Ingress)<<32 ^ uint64(c.Egress)) * odd
		sum = (sum ^ sum>>32 ^ uint64(c.Rate)) * odd
		sum ^= sum >> 32
	}
	return sum
}

// origins are the demands that calls came from, with -1 for a call that is the
// caller's own. Nil means that they correspond one to one.
type origins []int32

func (o origins) of(call int) int32 {
	if o == nil {
		return int32(call)
	}
	return o[call]
}

// origins matches the calls to those that were read, if the caller has changed
// them: first to an equal one, and else to one with the same ends.
func (f *File) origins() (o origins, changed bool, err error) {
	if fingerprint(f.Calls) == f.fingerprint {
		return f.demandOf, false, nil
	}
	first, err := f.reread()
	if err != nil {
		return nil, true, err
	}
	o = make(origins, len(f.Calls.Calls))
	matched, taken := make([]bool, len(o)), make([]bool, len(first.Calls.Calls))
	for _, rateMask := range []int64{-1, 0} {
		waiting := map[fabric.Call][]int{}
		for i, c := range first.Calls.Calls {
			c.Rate &= rateMask
			if !taken[i] {
				waiting[c] = append(waiting[c], i)
			}
		}
		for i, c := range f.Calls.Calls {
			c.Rate &= rateMask
			if queue := waiting[c]; !matched[i] && len(queue) > 0 {
				o[i], waiting[c] = origins(first.demandOf).of(queue[0]), queue[1:]
				matched[i], taken[queue[0]] = true, true
			} else if !matched[i] {
				o[i] = -1
			}
		}
	}
	return o, true, nil
}

func (f *File) voice() voice {
	if f.source == nil {
		return voice{}
	}
	return f.source.voice
}

// header returns nil unless the calls came from a table.
func (f *File) header() []string {
	if f.source == nil || f.source.rows == nil || f.Calls == nil {
		return nil
	}
	return f.source.rows.header
}

// eachRow shows visit the cells of each call's row. The file has a header.
func (f *File) eachRow(visit func(call, line int, cells [][]byte) error) error {
	origins, _, err := f.origins()
	var splitter scanner
	for call := 0; err == nil && call < len(f.Calls.Calls); call++ {
		demand := origins.of(call)
		if demand < 0 {
			return f.voice().errorf(0, "call %d is not one of the file's", call)
		}
		line := int(f.source.demands[demand].line)
		if err := visit(call, line, splitter.splitRow(f.source.rows.at(demand))); err != nil {
			return f.voice().errorf(line, "%v", err)
		}
	}
	return err
}

// HasColumn reports whether the calls came from a table with a column of that name.
func (f *File) HasColumn(name string) bool {
	return f.header() != nil && f.source.rows.column(name) >= 0
}

// Locate puts the file's name and a call's line before an error about that call.
func (f *File) Locate(call int, err error) error {
	origins, _, failed := f.origins()
	if failed != nil || origins.of(call) < 0 {
		return err
	}
	return fmt.Errorf("%s:%d: %w", f.source.path, f.source.demands[origins.of(call)].line, err)
}

// Middle returns the "middle" column of a routes file.
func (f *File) Middle() ([]int32, error) {
	paths, err := f.Paths()
	return paths.Middle, err
}

// An UnknownMiddleError says that a route names a middle switch that the cabling lacks.
type UnknownMiddleError struct{ Name string }

func (e *UnknownMiddleError) Error() string {
	return fmt.Sprintf("the fabric has no middle switch %q", excerpt(e.Name))
}

// Paths returns the routing in a routes file, on the file's Cabling. Without one, it has only middle
// switches. With an [*UnknownMiddleError] the paths are whole, and have -1 for each such.
func (f *File) Paths() (fabric.Paths, error) {
	if f.topology().Parallel() > 1 && f.HasColumn("middle") && (!f.HasColumn("uplink") || !f.HasColumn("downlink")) {
		return fabric.Paths{}, f.voice().errorf(1, `the fabric has parallel cables, so the routes need the columns "uplink" and "downlink"`)
	}
	return f.pathsOn(f.topology())
}

func (f *File) topology() *fabric.Topology { return f.Cabling.OrIdeal(f.Calls.Capacity) }

func (f *File) pathsOn(cabling *fabric.Topology) (paths fabric.Paths, err error) {
	if !f.HasColumn("middle") {
		return paths, f.voice().errorf(1, `there is no "middle" column`)
	}
	rows, find, count := f.source.rows, cabling.MiddleFinder(), len(f.Calls.Calls)
	named := cabling.MiddleNames() != nil
	paths.Middle = make([]int32, count)
	if !cabling.IsIdeal() && f.HasColumn("uplink") && f.HasColumn("downlink") {
		paths.Uplink, paths.Downlink = make([]int32, count), make([]int32, count)
	}
	middle, cables := rows.column("middle"), [...]int{rows.column("uplink"), rows.column("downlink")}
	var unknown error
	err = f.eachRow(func(call, _ int, cells [][]byte) error {
		var ok bool
		paths.Middle[call], ok = find(string(cells[middle]))
		switch {
		case !ok && !named:
			return fmt.Errorf("middle %q is not a whole number from 0 to %d; named middle switches go with a links file", excerpt(cells[middle]), math.MaxInt32)
		case !ok && unknown == nil:
			unknown = f.Locate(call, &UnknownMiddleError{string(cells[middle])})
			fallthrough
		case !ok:
			paths.Middle[call] = -1
		}
		for end := 0; paths.Uplink != nil && end < len(cables); end++ {
			value, err := strconv.ParseFloat(cmp.Or(string(cells[cables[end]]), "0"), 64)
			if err != nil || value < 0 || value >= fabric.MaxParallel || value != math.Trunc(value) {
				return fmt.Errorf("%s %q is not a whole number below %d", rows.header[cables[end]], excerpt(cells[cables[end]]), fabric.MaxParallel)
			}
			[...][]int32{paths.Uplink, paths.Downlink}[end][call] = int32(value)
		}
		return nil
	})
	return paths, cmp.Or(err, unknown)
}

func checkWritable(calls *fabric.CallSet) error {
	if calls == nil || calls.Capacity < 1 {
		return errors.New("there is no call set with a positive capacity to write")
	}
	for i, c := range calls.Calls {
		if min(c.Ingress, c.Egress) < 0 || c.Rate < 0 {
			return fmt.Errorf("call %d has a negative switch or rate", i)
		}
	}
	return nil
}
