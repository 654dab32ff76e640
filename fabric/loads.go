package fabric

import "slices"

// A ledger adds up the loads of one leg of all paths. Think of a table with a row for each
// lower device, and a column for each pair of an upper device and a cable's number that is in use.
type ledger struct {
	leg
	calls   []Call
	entries []entry // for each call in turn; twice over in a general graph
	rows    int32

	columns []column
	width   int              // more than any cable's number
	ranks   []int32          // 1 + the place of each column, by its key, while those are small
	others  map[column]int32 // the same for the rest, since a routes file may number switches as it likes
}

type column struct{ upper, number int32 }

// An entry is the cell that a call adds to. Its column is -1 if the path has no such leg.
type entry struct{ row, column int32 }

// sum shows tally the load of each hop in use, and returns how many upper devices of each tier carry any.
func (t *Topology) sum(calls *CallSet, paths Paths, tally func(Hop, int64)) (used [tiers]int) {
	l := ledger{calls: calls.Calls, entries: make([]entry, 0, len(calls.Calls)), width: 1 + int(paths.highestNumber())}
	var uppers [tiers][]int32
	for _, leg := range legs() {
		isAbsent := leg.tier == HostTier && t.counts[HostTier] == 0 || leg.tier == MiddleTier && paths.Over == nil
		if isAbsent || calls.General && leg.direction == Down {
			continue
		}
		l.open(leg)
		l.enter(t, paths, leg)
		if calls.General { // both ends of a call then load one link
			leg.direction = Down
			l.enter(t, paths, leg)
		}
		if int(l.rows)*len(l.columns) <= len(l.entries) {
			l.sumInTable(tally)
		} else {
			l.sumByRow(tally)
		}
		for _, c := range l.columns {
			uppers[leg.tier+1] = append(uppers[leg.tier+1], t.pods.place(Device{leg.tier + 1, c.upper}))
		}
	}
	for tier, list := range uppers {
		slices.Sort(list)
		used[tier] = len(slices.Compact(list))
	}
	return used
}

func (l *ledger) open(leg leg) {
	l.leg, l.entries, l.rows, l.columns = leg, l.entries[:0], 0, l.columns[:0]
	clear(l.ranks)
	clear(l.others)
}

func (l *ledger) enter(t *Topology, paths Paths, leg leg) {
	if t.counts[HostTier] == 0 && paths.Over == nil {
		l.enterLow(t, paths, Side(leg.direction))
		return
	}
	for i := range l.calls {
		path := paths.At(i)
		e := entry{column: -1}
		if cable, isTaken := t.cableOn(leg, &l.calls[i], &path); isTaken {
			// Row 0 is for a device that does not exist. One that is far out of range counts as that.
			e = entry{1 + cable.Lower.Index, l.place(column{cable.Upper, cable.Number})}
			if e.row < 0 || leg.tier == MiddleTier && int(e.row) > t.Middle() {
				e.row = 0
			}
			l.rows = max(l.rows, e.row+1)
		}
		l.entries = append(l.entries, e)
	}
}

// enterLow is enter where every path is two hops, in a third of the time.
func (l *ledger) enterLow(t *Topology, paths Paths, side Side) {
	numbers := paths.Uplink
	if side == Egress {
		numbers = paths.Downlink
	}
	start, rows := len(l.entries), l.rows
	l.entries = slices.Grow(l.entries, len(l.calls))[:start+len(l.calls)]
	entries := l.entries[start:]
	for i := range entries {
		index, c := l.calls[i].Ingress, column{upper: paths.Middle[i]}
		if side == Egress {
			index = l.calls[i].Egress
		}
		if t.ends != nil {
			index = t.End(Switch{side, index}).Index
		}
		if numbers != nil {
			c.number = numbers[i]
		}
		place := l.known(c)
		if place < 0 {
			place = l.place(c)
		}
		entries[i], rows = entry{1 + index, place}, max(rows, index+2)
	}
	l.rows = rows
}

func (l *ledger) key(c column) uint64 { return uint64(int64(c.upper)*int64(l.width) + int64(c.number)) }

// known returns the place of a column with a small key, or -1.
func (l *ledger) known(c column) int32 {
	if key := l.key(c); key < uint64(len(l.ranks)) {
		return l.ranks[key] - 1
	}
	return -1
}

func (l *ledger) place(c column) int32 {
	if place := l.known(c); place >= 0 {
		return place
	} else if rank := l.others[c]; rank > 0 {
		return rank - 1
	}
	l.columns = append(l.columns, c)
	rank := int32(len(l.columns))
	if key := l.key(c); key < uint64(len(l.calls)) {
		l.ranks = append(l.ranks, make([]int32, max(0, int(key)+1-len(l.ranks)))...)
		l.ranks[key] = rank
		return rank - 1
	}
	if l.others == nil {
		l.others = map[column]int32{}
	}
	l.others[c] = rank
	return rank - 1
}

func (l *ledger) hop(row, place int32) Hop {
	c := l.columns[place]
	return Hop{CableID{Device{l.tier, row - 1}, c.upper, c.number}, l.direction}
}

func (l *ledger) rate(entry int) int64 {
	if entry >= len(l.calls) {
		entry -= len(l.calls)
	}
	return l.calls[entry].Rate
}

func (l *ledger) sumInTable(tally func(Hop, int64)) {
	width := int32(len(l.columns))
	loads := make([]int64, l.rows*width)
	for i, e := range l.entries {
		if e.column >= 0 {
			loads[e.row*width+e.column] += l.rate(i)
		}
	}
	for cell, load := range loads {
		if load > 0 {
			tally(l.hop(int32(cell)/width, int32(cell)%width), load)
		}
	}
}

// sumByRow is for a table with far more cells than calls. It groups the calls by row with a counting sort.
func (l *ledger) sumByRow(tally func(Hop, int64)) {
	type load struct {
		rate   int64
		column int32
	}
	next := make([]int32, l.rows+1)
	for _, e := range l.entries {
		if e.column >= 0 {
			next[e.row+1]++
		}
	}
	for row := range l.rows {
		next[row+1] += next[row]
	}
	sorted := make([]load, next[l.rows])
	for i, e := range l.entries {
		if e.column >= 0 {
			sorted[next[e.row]] = load{l.rate(i), e.column}
			next[e.row]++
		}
	}
	sums, start := make([]int64, len(l.columns)), int32(0)
	for row, end := range next[:l.rows] {
		for _, one := range sorted[start:end] {
			sums[one.column] += one.rate
		}
		for _, one := range sorted[start:end] {
			if sums[one.column] > 0 {
				tally(l.hop(int32(row), one.column), sums[one.column])
				sums[one.column] = 0
			}
		}
		start = end
	}
}
