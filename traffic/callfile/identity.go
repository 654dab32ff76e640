package callfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// noColumn is the value of an option that names columns, for none at all.
const noColumn = "none"

// routeColumns are those that a routes file adds.
var routeColumns = []string{"middle", "uplink", "downlink", "step", "unit"}

var plainID = regexp.MustCompile(`(?i)^((call|demand|flow|circuit|connection|request|lsp|tunnel)[ _.-]?(id|identifier|uuid|no\.?|number|#)|id|identifier|uuid|guid)$`)

// isPlainID reports whether a column's name says that it identifies a call. "Tenant ID" does not.
func isPlainID(name string) bool { return plainID.MatchString(name) }

// checkID refuses an [Options.ID] that the calls lack.
func (s *Series) checkID(source *snapshot) error {
	id := s.opts.ID
	if id == "" || id == noColumn || len(source.demands) == 0 {
		return nil
	} else if source.rows == nil {
		return source.errorf(0, "%s names a column, and only a table in CSV or a workbook keeps its columns", ID.set(id))
	} else if found := findColumn(source.rows.header, id); len(found) != 1 || slices.Contains(source.rows.columns, found[0]) {
		return source.errorf(0, "%s must name one of the other columns of %q", ID.set(id), excerpt(strings.Join(source.rows.header, ",")))
	}
	return nil
}

// idColumn returns the column that identifies a call, or -1.
func (f *File) idColumn() int {
	switch header := f.header(); {
	case header == nil || f.id == noColumn:
		return -1
	case f.id != "":
		return append(findColumn(header, f.id), -1)[0]
	case f.HasColumn("id"):
		return f.source.rows.column("id")
	default:
		return slices.IndexFunc(header, isPlainID)
	}
}

// counterpart returns the column of an older file that stands for one of this file's, or -1.
func (f *File) counterpart(old *File, column int) int {
	name := f.header()[column]
	if old.HasColumn(name) {
		return old.source.rows.column(name)
	} else if isPlainID(name) {
		return slices.IndexFunc(old.header(), isPlainID)
	}
	return -1
}

// cellsIn returns each call's cell in a column.
func (f *File) cellsIn(column int) ([]string, error) {
	cells := &names{list: make([]string, 0, len(f.Calls.Calls))}
	err := f.eachRow(func(_, _ int, row [][]byte) error {
		cells.push(row[column])
		return nil
	})
	return cells.list, err
}

// A pairing is a column of each of two files, by call.
type pairing struct{ old, now []string }

func (f *File) pair(old *File, column int) (p pairing, err error) {
	if p.now, err = f.cellsIn(column); err == nil {
		p.old, err = old.cellsIn(f.counterpart(old, column))
	}
	return p, err
}

// match says where the calls were, given an older file's calls in this one's units and numbering.
// Unless the user has said what identifies a call, it asks where another column tells another story.
func (f *File) match(old *File, before []fabric.Call, paths fabric.Paths) (*fabric.Previous, error) {
	calls, id := f.Calls.Calls, f.idColumn()
	by := func(p pairing) *fabric.Previous {
		return fabric.Carry(before, paths, calls, matchByID(before, calls, p.old, p.now))
	}
	var from *fabric.Previous
	otherwise, sure := remedy("a match by ends and rates", ID.set(noColumn)), false
	switch {
	case id >= 0 && f.counterpart(old, id) >= 0:
		ids, err := f.pair(old, id)
		if err != nil {
			return nil, err
		}
		from, sure = by(ids), !ids.countsRows()
		otherwise = remedy("a match by that", ID.set(f.header()[id]))
	case id >= 0 && f.id != "" && old.header() != nil:
		return nil, old.voice().errorf(1, "there is no column %q for %s", f.header()[id], ID)
	default:
		from = fabric.Carry(before, paths, calls, fabric.Match(before, calls))
	}
	for column, name := range f.header() {
		if f.id != "" || column == id || !f.mayIdentify(column) || f.counterpart(old, column) < 0 || sure && !isPlainID(name) {
			continue
		}
		rival, err := f.pair(old, column)
		if err != nil {
			return nil, err
		}
		if rival.identifies(f.demandOf != nil) && !samePast(from, by(rival)) {
			doubt := f.voice().errorf(0, "the column %q is in %s too, has a value of its own for each call, and would match the calls differently", name, old.voice().path)
			return nil, f.voice().advise(doubt, remedy("a match by it", ID.set(name)), otherwise)
		}
	}
	return from, nil
}

func (f *File) mayIdentify(column int) bool {
	name := strings.ToLower(f.header()[column])
	return name != "" && !slices.Contains(f.source.rows.columns, column) && !slices.Contains(routeColumns, name) && !strings.HasPrefix(name, displaced)
}

// identifies reports whether a column could be an id: no two calls share a value, but for the
// pieces of one demand, some value is in both files, and it is neither a measure nor a count of the rows.
func (p pairing) identifies(inPieces bool) bool {
	if inPieces {
		p.old, p.now = slices.Compact(slices.Clone(p.old)), slices.Compact(slices.Clone(p.now))
	}
	seen, shared := map[string]uint8{}, false // a bit for each file
	for file, values := range [][]string{p.old, p.now} {
		for _, value := range values {
			if value == "" {
				continue
			} else if seen[value]&(1<<file) != 0 || cellOf([]byte(value)).kind == fractionCell {
				return false
			}
			shared = shared || seen[value] != 0
			seen[value] |= 1 << file
		}
	}
	return shared && !p.countsRows()
}

// countsRows reports whether the column only numbers the rows, in both files.
func (p pairing) countsRows() bool {
	for _, values := range [][]string{p.old, p.now} {
		first := 0
		for row, value := range values {
			number, ok := smallNumber([]byte(value))
			if row == 0 {
				first = number
			}
			if !ok || first > 1 || number != first+row {
				return false
			}
		}
	}
	return true
}

func samePast(a, b *fabric.Previous) bool {
	return slices.Equal(a.Middle, b.Middle) && slices.Equal(a.Uplink, b.Uplink) && slices.Equal(a.Downlink, b.Downlink) && slices.Equal(a.Rates, b.Rates)
}

// matchByID pairs calls of one id. Where several share it, as the pieces of a demand or calls with none do, their ends and rates decide.
func matchByID(old, calls []fabric.Call, oldIDs, ids []string) []int32 {
	matches := slices.Repeat([]int32{-1}, len(calls))
	first, oldEnd, end := 0, len(old), len(calls)
	for ; first < min(oldEnd, end) && oldIDs[first] == ids[first] && old[first] == calls[first]; first++ {
		matches[first] = int32(first)
	}
	for ; first < min(oldEnd, end) && oldIDs[oldEnd-1] == ids[end-1] && old[oldEnd-1] == calls[end-1]; oldEnd, end = oldEnd-1, end-1 {
		matches[end-1] = int32(oldEnd - 1)
	}
	// Each id's calls are chained, in each file.
	heads, next := make(map[string]int32, oldEnd-first), [2][]int32{make([]int32, oldEnd), make([]int32, end)}
	var chains [][2]int32
	for file, list := range [2][]string{oldIDs[:oldEnd], ids[:end]} {
		for i := len(list) - 1; i >= first; i-- {
			chain, known := heads[list[i]]
			if !known {
				chain, chains = int32(len(chains)), append(chains, [2]int32{-1, -1})
				heads[list[i]] = chain
			}
			next[file][i], chains[chain][file] = chains[chain][file], int32(i)
		}
	}
	for _, chain := range chains {
		if min(chain[0], chain[1]) < 0 {
			continue
		} else if max(next[0][chain[0]], next[1][chain[1]]) < 0 && ids[chain[1]] != "" {
			matches[chain[1]] = chain[0]
			continue
		}
		var places [2][]int32
		var members [2][]fabric.Call
		for file, list := range [2][]fabric.Call{old, calls} {
			for i := chain[file]; i >= 0; i = next[file][i] {
				places[file], members[file] = append(places[file], i), append(members[file], list[i])
			}
		}
		for i, match := range fabric.Match(members[0], members[1]) {
			if match >= 0 {
				matches[places[1][i]] = places[0][match]
			}
		}
	}
	return matches
}
