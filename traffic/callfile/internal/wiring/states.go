package wiring

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// The words for a cable's state, in inventories and in what switches print.
var (
	upWords = []string{
		"up", "ok", "active", "connected", "enabled", "online", "working", "live", "operational", "good", "healthy",
		"installed", "linkup",
	}

	// faultWords mean a fault even in the midst of a remark. The other downWords do only as a cell's gist.
	faultWords = []string{
		"down", "failed", "faulty", "broken", "dead", "offline", "unplugged", "disconnected", "disabled", "shutdown",
		"notconnect", "cut", "damaged", "defective",
	}
	downWords = append([]string{
		"planned", "decommissioning", "decommissioned", "inactive", "maintenance", "drained", "removed", "retired",
		"fail", "fault", "errdisabled", "notconnected", "absent", "dormant", "lowerlayerdown", "linkdown", "admindown",
		"defekt", "inaktiv", "inactivo", "inactif",
	}, faultWords...)

	// In a column's name, these say what "yes" means.
	healthWords  = []string{"service", "available", "usable", "alive", "carrier", "health", "lit"}
	troubleWords = []string{"not", "out", "oos", "unavailable", "excluded", "drain", "error", "alarm"}

	// featureWords mark a column that is switched on and off, or has states, while the cable works all the same.
	featureWords = []string{
		"fec", "autoneg", "macsec", "lacp", "lldp", "pfc", "ecn", "breakout", "warranty", "billing", "mark", "date",
		"change", "since",
	}

	yesWords = []string{"yes", "y", "true", "on", "1", "x"}
	noWords  = []string{"no", "n", "false", "off", "0"}

	// stateQualifiers leave a column's name about the cable, as in "Oper Status". "Billing Status" is not.
	stateQualifiers = slices.Concat(portWords, endWords, []string{
		"oper", "operational", "operating", "admin", "administrative", "link", "cable", "line", "protocol",
		"connection", "physical", "phys", "current", "is",
	})

	codeInBrackets = regexp.MustCompile(`\(\d+\)$`)
	camel          = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

type cableState int

const (
	stateDown cableState = iota - 1
	stateUnknown
	stateUp
)

// meaningOfYes returns what "yes" says of a cable under a column's name: up under "In service", and down under "Out of service".
func meaningOfYes(column string) cableState {
	switch words := wordsOf(column); {
	case anyAmong(words, downWords...), anyAmong(words, troubleWords...):
		return stateDown
	case anyAmong(words, upWords...), anyAmong(words, healthWords...), namesAState(column):
		return stateUp
	}
	return stateUnknown
}

// stateOf reads "up/up", "Admin Down", "down(2)" or "not connected". Words such as yes and active answer the column's name.
func stateOf(cell, column string) cableState {
	gist := slices.DeleteFunc(wordsOf(codeInBrackets.ReplaceAllString(cell, "")), func(word string) bool {
		return slices.Contains([]string{"admin", "administratively", "err", "link", "lower", "layer", "in"}, word)
	})
	yes := meaningOfYes(column)
	says := func(words ...string) bool { return len(gist) == 1 && anyAmong(gist, words...) }
	switch {
	case cell == "":
		return stateUp
	case len(gist) == 0:
		return stateUnknown
	case says(yesWords...), yes == stateDown && says("active", "enabled"):
		return yes
	case says(noWords...), yes == stateDown && says("inactive", "disabled"):
		return -yes
	case allAmong(gist, upWords...), says("service"):
		return stateUp
	case anyAmong(gist, append([]string{"not", "no", "out"}, downWords...)...) &&
		allAmong(gist, slices.Concat(upWords, downWords, []string{"not", "no", "out", "of", "present", "carrier", "service"})...):
		return stateDown
	}
	return stateUnknown
}

func hintsAtFault(cell string) bool {
	return anyAmong(wordsOf(cell), faultWords...) || stateOf(cell, "") == stateDown
}

// namesAState reports whether a column is plainly the cable's state: "status", "Oper State", "enabled".
func namesAState(column string) bool {
	rest := slices.DeleteFunc(wordsOf(column), func(word string) bool { return slices.Contains(stateQualifiers, word) })
	return len(rest) == 1 && anyAmong(rest, "status", "state", "enabled", "disabled", "failed", "faulty", "working")
}

// suspect returns a cable that a column may take down, or -1, and whether the whole column reads as states.
func (r *cableRows) suspect(column int) (cable int, readable bool) {
	const fewStates = 4
	name, cells := r.header[column], r.cells[column]
	words := wordsOf(name)
	if anyAmong(words, featureWords...) {
		return -1, false
	}
	values := slices.Compact(slices.Sorted(slices.Values(cells)))
	first := func(test func(cell string) bool) int {
		if i := slices.IndexFunc(values, test); i >= 0 {
			return slices.Index(cells, values[i])
		}
		return -1
	}
	if first(func(cell string) bool { return stateOf(cell, name) == stateUnknown }) < 0 {
		return first(func(cell string) bool { return stateOf(cell, name) == stateDown }), true
	} else if cable := first(hintsAtFault); cable >= 0 {
		return cable, false
	}
	// What is left is a column that sorts the cables into a few kinds, in words that we do not know.
	hints := meaningOfYes(name) != stateUnknown || slices.Equal(words, []string{"link"}) ||
		anyAmong(words, "status", "state", "oper", "admin", "condition")
	isFlag := func(cell string) bool {
		return cell == "" || !numeric.IsNumber([]byte(cell)) && stateOf(cell, "up") != stateUnknown
	}
	fewKinds := len(values) > 1 && len(values) <= fewStates && len(values) < max(len(cells), 3)
	if fewKinds && (hints || !slices.ContainsFunc(values, func(cell string) bool { return !isFlag(cell) })) {
		return slices.IndexFunc(cells, func(cell string) bool { return cell != cells[0] }), false
	}
	return -1, false
}

// stateColumns returns the columns that are stated, or else those that plainly are states. It asks about any other that may be.
func (r *cableRows) stateColumns(stated []string) (columns []int, err error) {
	for _, name := range stated {
		found := ledger.FindColumn(r.header, strings.TrimSpace(name))
		found = slices.DeleteFunc(found, func(column int) bool { return r.cells[column] == nil })
		if len(found) == 0 && name != ledger.NoColumn {
			return nil, r.Errorf(0, "%s must name some of the other columns of %q",
				msg.Set(msg.Status, name), msg.Excerpt(strings.Join(r.header, ",")))
		}
		columns = append(columns, found...)
	}
	if stated != nil {
		return columns, nil
	}
	var plain, likely []string
	var doubt *msg.Error
	for _, column := range r.unread() {
		name := ledger.Column{Number: column + 1, Name: r.header[column]}
		if namesAState(name.Name) {
			columns, plain = append(columns, column), append(plain, name.String())
			continue
		}
		cable, readable := r.suspect(column)
		if cable >= 0 && readable {
			likely = append(likely, name.String())
		}
		if cable >= 0 && (doubt == nil || !readable) {
			doubt = r.Errorf(r.lineOf(cable), "%s says %q, which may mean that this cable is down",
				ledger.DescribeColumn(name), msg.Excerpt(r.cells[column][cable]))
			if !readable {
				doubt.Cause += "; if so, say it in a column named status, or give the cable a capacity of 0"
			}
		}
	}
	if doubt == nil {
		return columns, nil
	}
	return nil, r.Advise(doubt, stateRemedies(plain, likely)...)
}

func stateRemedies(plain, likely []string) (remedies []msg.Remedy) {
	if likely != nil {
		columns := strings.Join(slices.Concat(plain, likely), ",")
		remedies = append(remedies, msg.Suggest("the cables' states", msg.Set(msg.Status, columns)))
	}
	if plain == nil {
		plain = []string{ledger.NoColumn}
	}
	return append(remedies, msg.Suggest("a column that has no bearing on that", msg.Set(msg.Status, strings.Join(plain, ","))))
}

// takeStates takes a cable down if any column of states says so.
func (r *cableRows) takeStates(stated []string) error {
	columns, err := r.stateColumns(stated)
	if err != nil || columns == nil {
		return err
	}
	down, blank := 0, 0
	for _, column := range columns {
		name, states := r.header[column], map[string]cableState{}
		for cable, cell := range r.take(column) {
			if _, known := states[cell]; !known {
				states[cell] = stateOf(cell, name)
			}
			if cell == "" && meaningOfYes(name) == stateUp {
				blank++
			}
			if states[cell] == stateUnknown {
				return r.Errorf(r.lineOf(cable), "%s %q is not up or down; write one of those, or leave that column out of %s",
					name, msg.Excerpt(cell), msg.Status)
			} else if states[cell] == stateDown && !r.Cables[cable].Down {
				r.Cables[cable].Down, down = true, down+1
			}
		}
	}
	if blank > 0 {
		r.Notes = append(r.Notes, r.Note("took %s for up", msg.Count(blank, "empty state")))
	}
	if down > 0 {
		r.Notes = append(r.Notes, r.Note("%s of the %d marked as down", msg.Count(down, "cable"), len(r.Cables)))
	}
	return nil
}
