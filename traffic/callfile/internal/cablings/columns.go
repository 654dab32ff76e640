package cablings

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/input"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
	"github.com/closfab/closfab/traffic/callfile/internal/vocab"
)

// cableRows reads the other columns of a links file: a cable's side, its state and its ports.
type cableRows struct {
	*Links
	msg.Voice
	rows   []ledger.Demand // by cable
	header []string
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
	return slices.Contains([]string{"side", "direction"}, vocab.ColumnName(column))
}

func namesACount(column string) bool {
	return slices.Contains([]string{"count", "cables", "qty", "quantity"}, vocab.ColumnName(column))
}

func (l *Links) takeOtherColumns(source *ledger.Snapshot, ends []input.Column, status []string) error {
	if source.Rows == nil {
		return nil
	}
	r := &cableRows{Links: l, Voice: source.Voice, rows: source.Demands, header: source.Rows.Header}
	r.cells = make([][]string, len(r.header))
	var splitter scan.Scanner
	for cable := range l.cables {
		for column, cell := range source.RowOf(cable, &splitter) {
			if !slices.Contains(source.Rows.Columns, column) && !strings.HasPrefix(r.header[column], vocab.Displaced) {
				r.cells[column] = append(r.cells[column], string(cell))
			}
		}
	}
	if err := r.takeSidesAndCounts(); err != nil {
		return err
	}
	if err := r.takeStates(status); err != nil {
		return err
	}
	if err := r.dropRepeats(ends); err != nil {
		return err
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

func (r *cableRows) lineOf(cable int) int { return int(r.rows[cable].Line) }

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
				r.cables[cable].serves[fabric.Egress] = false
			case slices.Contains(sideNames[fabric.Egress], word):
				r.cables[cable].serves[fabric.Ingress] = false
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
