package callfile

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A pairing is a column of each of two files, by call.
type pairing struct{ old, now []string }

func pair(f, old *File, column int) (p pairing, err error) {
	if p.now, err = cellsIn(f, column); err == nil {
		p.old, err = cellsIn(old, counterpart(f, old, column))
	}
	return p, err
}

// measures reports whether the column holds amounts such as 0.25, which no id is.
func (p pairing) measures() bool {
	return slices.ContainsFunc(p.now, func(value string) bool { return scan.CellOf([]byte(value)).IsFraction() })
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
			number, ok := ledger.SmallNumber([]byte(value))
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

// matchByID pairs calls of one id. Where several share it, as the pieces
// of a demand or calls with none do, their ends and rates decide.
func matchByID(old, calls []fabric.Call, oldIDs, ids []string) []int32 {
	matches := slices.Repeat([]int32{-1}, len(calls))
	first, oldEnd, end := 0, len(old), len(calls)
	for ; first < min(oldEnd, end) && oldIDs[first] == ids[first] && old[first] == calls[first]; first++ {
		matches[first] = int32(first)
	}
	for first < min(oldEnd, end) && oldIDs[oldEnd-1] == ids[end-1] && old[oldEnd-1] == calls[end-1] {
		oldEnd, end = oldEnd-1, end-1
		matches[end] = int32(oldEnd)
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
