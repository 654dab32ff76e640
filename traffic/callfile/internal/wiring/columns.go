package wiring

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// cableRows reads the other columns of a table: a cable's side, state, ports and latency, and its devices' roles.
type cableRows struct {
	*List
	header []string
	ends   []ledger.Column
	cells  [][]string // by column, and then by cable
}

var sideNames = [...][]string{fabric.Ingress: {"ingress", "in", "up"}, fabric.Egress: {"egress", "out", "down"}}

// wordsOf cuts "leafPort_2" into leaf, port and 2.
func wordsOf(text string) []string {
	separates := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	return strings.FieldsFunc(strings.ToLower(camel.ReplaceAllString(text, "$1 $2")), separates)
}

func anyAmong(words []string, wanted ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) })
}

func allAmong(words []string, wanted ...string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(wanted, word) })
}

func namesASide(column string) bool {
	return slices.Contains([]string{"side", "direction"}, ledger.ColumnName(column))
}

func namesACount(column string) bool {
	return slices.Contains([]string{"count", "cables", "qty", "quantity"}, ledger.ColumnName(column))
}

func (l *List) takeOtherColumns(source *ledger.Snapshot, ends []ledger.Column, opts Options) error {
	if source.Rows == nil {
		return nil
	}
	r := &cableRows{List: l, header: source.Rows.Header, ends: ends}
	r.cells = make([][]string, len(r.header))
	var splitter scan.Scanner
	for cable := 0; cable < len(l.Cables) && len(r.header) > len(ends); cable++ {
		for column, cell := range source.RowOf(cable, &splitter) {
			if !slices.Contains(source.Rows.Columns, column) && !strings.HasPrefix(r.header[column], ledger.Displaced) {
				r.cells[column] = append(r.cells[column], string(cell))
			}
		}
	}
	if err := cmp.Or(r.takeSidesAndCounts(), r.takeRoles()); err != nil {
		return err
	}
	r.takeRacks()
	r.takeLatencies()
	if err := r.takeStates(opts.Status); err != nil {
		return err
	}
	r.takePorts()
	if len(ends) == ledger.EdgeRoles && len(opts.Columns) == 0 {
		if err := r.checkNoSpeeds(); err != nil {
			return err
		}
	}
	r.noteTheRest()
	return nil
}

// unread returns the columns that nothing has taken yet.
func (r *cableRows) unread() (columns []int) {
	for column, cells := range r.cells {
		if cells != nil {
			columns = append(columns, column)
		}
	}
	return columns
}

// take returns a column's cells, and counts it as read.
func (r *cableRows) take(column int) (cells []string) {
	cells, r.cells[column] = r.cells[column], nil
	return cells
}

func (r *cableRows) lineOf(cable int) int { return r.Cables[cable].Line }

func (r *cableRows) takeSidesAndCounts() error {
	for _, column := range r.unread() {
		name := r.header[column]
		if !namesASide(name) && !namesACount(name) {
			continue
		}
		for cable, cell := range r.take(column) {
			switch word := strings.ToLower(cell); {
			case namesACount(name) && cell != "1":
				return r.Errorf(r.lineOf(cable), "%s %q is not 1; give each cable a row of its own", name, msg.Excerpt(cell))
			case namesACount(name) || word == "" || word == "both":
			case slices.Contains(sideNames[fabric.Ingress], word):
				r.Cables[cable].Skips[fabric.Egress] = true
			case slices.Contains(sideNames[fabric.Egress], word):
				r.Cables[cable].Skips[fabric.Ingress] = true
			default:
				return r.Errorf(r.lineOf(cable), "%s %q is not ingress, egress or both", name, msg.Excerpt(cell))
			}
		}
	}
	return nil
}

func (r *cableRows) noteTheRest() {
	var unread []string
	for _, column := range r.unread() {
		if r.header[column] != "" {
			unread = append(unread, strconv.Quote(msg.Excerpt(r.header[column])))
		}
	}
	if unread != nil {
		r.Notes = append(r.Notes, r.Note("every row is one cable, whatever it says under %s", strings.Join(unread, ", ")))
	}
}
