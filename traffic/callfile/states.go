package callfile

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// The words for a cable's state, in inventories and in what switches print.
var (
	upWords = []string{"up", "ok", "active", "connected", "enabled", "online", "working", "live", "operational", "good", "healthy", "installed", "linkup"}

	// faultWords mean a fault even in the midst of a remark. The other downWords do only as a cell's gist.
	faultWords = []string{"down", "failed", "faulty", "broken", "dead", "offline", "unplugged", "disconnected", "disabled", "shutdown", "notconnect"}
	downWords  = append([]string{
		"planned", "decommissioning", "decommissioned", "inactive", "maintenance", "drained", "removed", "retired",
		"fail", "fault", "errdisabled", "notconnected", "absent", "dormant", "lowerlayerdown", "linkdown", "admindown",
	}, faultWords...)

	yesWords = []string{"yes", "y", "true", "on", "1", "x"}
	noWords  = []string{"no", "n", "false", "off", "0"}

	// stateQualifiers leave a column's name about the cable, as in "Oper Status". "Billing Status" is not.
	stateQualifiers = slices.Concat(portWords, endWords, []string{
		"oper", "operational", "operating", "admin", "administrative", "link", "cable", "line", "protocol", "connection", "physical", "phys", "current", "is",
	})

	camel = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

type cableState int

const (
	stateUnknown cableState = iota
	stateUp
	stateDown
)

// stateOf reads "up/up", "Admin Down" or "not connected". Yes and no answer the column's name.
func stateOf(cell, column string) cableState {
	words := wordsOf(cell)
	yes, no := stateUp, stateDown
	if anyAmong(wordsOf(column), downWords...) {
		yes, no = no, yes
	}
	gist := slices.DeleteFunc(words, func(word string) bool {
		return slices.Contains([]string{"admin", "administratively", "err", "link", "lower", "layer", "in"}, word)
	})
	switch {
	case len(gist) == 0:
		return stateUp
	case allAmong(gist, upWords...), slices.Equal(gist, []string{"service"}):
		return stateUp
	case allAmong(gist, slices.Concat(upWords, downWords, []string{"not", "present", "out", "of", "service"})...):
		return stateDown
	case len(gist) == 1 && anyAmong(gist, yesWords...):
		return yes
	case len(gist) == 1 && anyAmong(gist, noWords...):
		return no
	}
	return stateUnknown
}

func hintsAtFault(cell string) bool {
	return anyAmong(wordsOf(cell), faultWords...) || stateOf(cell, "") == stateDown && !looksNumeric([]byte(cell))
}

// namesAState reports whether a column is plainly the cable's state: "status", "Oper State", "enabled".
func namesAState(column string) bool {
	words := wordsOf(column)
	rest := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return slices.Contains(stateQualifiers, word) })
	return len(rest) == 1 && anyAmong(rest, "status", "state", "enabled", "disabled", "failed", "faulty", "working")
}

// hintsAtState reports whether a column's name may be about the cable's state.
func hintsAtState(column string) bool {
	return anyAmong(wordsOf(column), slices.Concat(upWords, downWords, []string{"status", "state", "health", "oper", "admin", "service", "available", "usable"})...)
}

// suspect returns a cable that a column seems to take down, or -1, and whether the whole column reads as states.
func (r *cableRows) suspect(column int) (cable int, readable bool) {
	name, cells := r.header[column], r.cells[column]
	states := map[string]cableState{} // a column has few values, or else is not one of states
	readable, numeric := true, true
	for _, cell := range cells {
		if _, known := states[cell]; !known && readable {
			states[cell] = stateOf(cell, name)
			readable = states[cell] != stateUnknown
			numeric = numeric && (cell == "" || looksNumeric([]byte(cell)))
		}
	}
	switch {
	case readable && (hintsAtState(name) || !numeric && (len(states) > 1 || anyAmong(wordsOf(cells[0]), downWords...))):
		return slices.IndexFunc(cells, func(cell string) bool { return states[cell] == stateDown }), true
	case readable:
		return -1, true
	case anyAmong(wordsOf(name), "status", "state"):
		return slices.IndexFunc(cells, func(cell string) bool { return stateOf(cell, name) != stateUp }), false
	}
	return slices.IndexFunc(cells, func(cell string) bool { return len(cell) > 2 && hintsAtFault(cell) }), false
}

// stateColumns returns the columns that are stated, or else those that plainly are states. It asks about any other that may be.
func (r *cableRows) stateColumns(stated []string) (columns []int, err error) {
	for _, name := range stated {
		found := slices.DeleteFunc(findColumn(r.header, strings.TrimSpace(name)), func(column int) bool { return r.cells[column] == nil })
		if len(found) == 0 && name != noColumn {
			return nil, r.errorf(0, "%s must name some of the other columns of %q", Status.set(name), excerpt(strings.Join(r.header, ",")))
		}
		columns = append(columns, found...)
	}
	if stated != nil {
		return columns, nil
	}
	var plain, likely []string
	var doubt *Error
	for _, column := range r.unread() {
		name := Column{column + 1, r.header[column]}
		if namesAState(name.Name) {
			columns, plain = append(columns, column), append(plain, name.String())
			continue
		}
		cable, readable := r.suspect(column)
		if cable >= 0 && readable {
			likely = append(likely, name.String())
		}
		if cable >= 0 && (doubt == nil || !readable) {
			doubt = r.errorf(r.lineOf(cable), "%s says %q, which may mean that this cable is down", name.describe(), excerpt(r.cells[column][cable]))
			if !readable {
				doubt.Cause += "; if so, say it in a column named status, or give the cable a capacity of 0"
			}
		}
	}
	if doubt == nil {
		return columns, nil
	}
	return nil, r.advise(doubt, stateRemedies(plain, likely)...)
}

func stateRemedies(plain, likely []string) (remedies []Remedy) {
	if likely != nil {
		remedies = append(remedies, remedy("the cables' states", Status.set(strings.Join(slices.Concat(plain, likely), ","))))
	}
	if plain == nil {
		plain = []string{noColumn}
	}
	return append(remedies, remedy("a column that has no bearing on that", Status.set(strings.Join(plain, ","))))
}

// takeStates takes a cable down if any column of states says so.
func (r *cableRows) takeStates(stated []string) error {
	columns, err := r.stateColumns(stated)
	if err != nil || columns == nil {
		return err
	}
	dead, down := int32(len(r.speeds)), 0
	r.speeds = append(r.speeds, new(big.Rat))
	for _, column := range columns {
		name, states := r.header[column], map[string]cableState{}
		for cable, cell := range r.take(column) {
			if _, known := states[cell]; !known {
				states[cell] = stateOf(cell, name)
			}
			if states[cell] == stateUnknown {
				return r.errorf(r.lineOf(cable), "%s %q is not up or down; %s says which columns hold the cables' states", name, excerpt(cell), Status)
			} else if states[cell] == stateDown && r.cables[cable].speed != dead {
				r.cables[cable].speed, down = dead, down+1
			}
		}
	}
	if down > 0 {
		r.Notes = append(r.Notes, r.note("%s of the %d marked as down", count(down, "cable"), len(r.cables)))
	}
	return nil
}
