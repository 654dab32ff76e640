package callfile

import (
	"fmt"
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
	}
	return slices.IndexFunc(old.header(), isPlainID)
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
	m := matcher{File: f, old: old, before: before, paths: paths}
	id := f.idColumn()
	if id < 0 || f.counterpart(old, id) < 0 {
		if id >= 0 && f.id != "" && old.header() != nil {
			return nil, old.voice().errorf(1, "there is no column %q for %s", f.header()[id], ID)
		}
		from := m.byEnds()
		return from, m.checkRivals(from, -1, false)
	}
	ids, err := f.pair(old, id)
	if err != nil {
		return nil, err
	}
	from, counts := m.by(ids), ids.countsRows()
	switch name := f.header()[id]; {
	case f.id != "":
	case from.Kept() == 0 && m.byEnds().Kept() > 0:
		return nil, m.ask(id, -1, "has no value in common with the ids of %s, though some calls have the same ends")
	case counts && !strings.EqualFold(name, "id") && slices.Contains(from.Middle, fabric.Relocated):
		return nil, m.ask(id, -1, "only counts the rows, here and in %s, and would give some calls other ends")
	}
	return from, m.checkRivals(from, id, !counts)
}

// A matcher pairs a file's calls with those of an older one.
type matcher struct {
	*File
	old    *File
	before []fabric.Call
	paths  fabric.Paths
}

func (m matcher) byEnds() *fabric.Previous {
	return fabric.Carry(m.before, m.paths, m.Calls.Calls, fabric.Match(m.before, m.Calls.Calls))
}

func (m matcher) by(p pairing) *fabric.Previous {
	return fabric.Carry(m.before, m.paths, m.Calls.Calls, matchByID(m.before, m.Calls.Calls, p.old, p.now))
}

// ask offers a match by one column, or by another, which is -1 for the calls' ends.
func (m matcher) ask(column, other int, doubt string) error {
	by := func(column int) Remedy {
		if column < 0 {
			return remedy("a match by ends and rates", ID.set(noColumn))
		}
		return remedy("a match by that", ID.set(Column{column + 1, m.header()[column]}.String()))
	}
	name := Column{column + 1, m.header()[column]}.describe()
	return m.voice().advise(m.voice().errorf(0, "%s "+doubt, name, m.old.voice().path), by(column), by(other))
}

// checkRivals looks for a column that could be the id, and tells another story. Only another plain id can rival a sure one.
func (m matcher) checkRivals(from *fabric.Previous, id int, sure bool) error {
	for column, name := range m.header() {
		ours := slices.Contains(m.source.rows.columns, column) || slices.Contains(routeColumns, strings.ToLower(name)) || strings.HasPrefix(name, displaced)
		if m.id != "" || ours || column == id || m.counterpart(m.old, column) < 0 || sure && !isPlainID(name) {
			continue
		}
		rival, err := m.pair(m.old, column)
		if err != nil {
			return err
		}
		var differs bool
		if rival.identifies(m.demandOf != nil) {
			differs = !samePast(from, m.by(rival))
		} else if twins := m.withEnds(rival); !rival.countsRows() && !rival.measures() && twins.identifies(m.demandOf != nil) {
			differs = swaps(from, m.by(twins)) // it tells apart only the calls that have the same ends
		}
		if differs {
			return m.ask(column, id, "tells the calls apart, here and in %s, and would match them differently")
		}
	}
	return nil
}

func (m matcher) withEnds(p pairing) pairing {
	qualify := func(values []string, calls []fabric.Call) (keys []string) {
		for i, value := range values {
			keys = append(keys, fmt.Sprintf("%d>%d %s", calls[i].Ingress, calls[i].Egress, value))
		}
		return keys
	}
	return pairing{qualify(p.old, m.before), qualify(p.now, m.Calls.Calls)}
}

// swaps reports whether two matches give a call different old paths.
func swaps(a, b *fabric.Previous) bool {
	for call := range a.Middle {
		if a.Middle[call] != fabric.NewCall && b.Middle[call] != fabric.NewCall && a.At(call) != b.At(call) {
			return true
		}
	}
	return false
}

// measures reports whether the column holds amounts such as 0.25, which no id is.
func (p pairing) measures() bool {
	return slices.ContainsFunc(p.now, func(value string) bool { return cellOf([]byte(value)).kind == fractionCell })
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
			} else if seen[value]&(1<<file) != 0 {
				return false
			}
			shared = shared || seen[value] != 0
			seen[value] |= 1 << file
		}
	}
	return shared && !p.countsRows() && !p.measures()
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
