package callfile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A grid is a block of numbers in delimited text, with any labels around it.
type grid struct {
	body         scanner // just before the first row of numbers
	firstLine    int
	rows, width  int // of the numbers
	corner       string
	columnLabels []string
	rowLabels    []string
	numbered     bool // the column labels are numbers

	zeroDiagonal     bool // read as one matrix
	zeroFlatDiagonal bool // read as a flattened matrix a line
	wholeEnds        bool // the first two columns hold whole numbers, as switches' numbers are
	wholeThird       bool
}

func isBlank(cell []byte) bool { return len(cell) == 0 || string(cell) == "-" || string(cell) == "–" }

func isAmount(cell []byte) bool { return isBlank(cell) || looksNumeric(cell) }

func isZero(cell []byte) bool {
	n, err := (&numberReader{}).read(cell, 0)
	return isBlank(cell) || err == nil && n.mantissa == 0
}

func isWhole(cell []byte) bool {
	return len(bytes.Trim(bytes.TrimSuffix(cell, []byte(".0")), "0123456789")) == 0
}

// squareRoot returns k if n is k², and 0 otherwise.
func squareRoot(n int) int {
	if k := int(math.Round(math.Sqrt(float64(n)))); k*k == n {
		return k
	}
	return 0
}

// surveyGrid finds the first delimiter under which the text is a grid.
func (p *parser) surveyGrid() (*grid, bool) {
	for _, delimiter := range delimiters {
		if g := findGrid(scanner{rest: p.text, delimiter: delimiter}); g != nil && !g.cutsATable() {
			g.measure()
			return g, true
		}
	}
	return nil, false
}

// cutsATable reports whether the grid is only a table's rows, cut in the wrong
// places, such as at their decimal commas.
func (g *grid) cutsATable() bool {
	first, _ := g.body.peek()
	if g.body.delimiter == whitespace && first.width() == roles+1 && parseUnit(string(first.fields[roles])) != nil {
		return true
	}
	return g.rowLabels != nil && (g.width == 1 || len(first.fields) > 0 && !bytes.Contains(first.raw, []byte(`"`)) && bytes.ContainsAny(first.fields[0], ";\t|,"))
}

// findGrid stops at the first row of numbers, and sorts out the labels.
func findGrid(s scanner) *grid {
	var above []string
	for before := s; scanLeniently(&s); before = s {
		if s.comment {
			continue
		}
		if len(s.fields) < 2 || s.width() < 2 && len(above) != len(s.fields) || !mostlyAmounts(s.fields[1:]) {
			above = cellsOf(&s)
			continue
		}
		g := &grid{body: before, firstLine: s.line, width: len(s.fields)}
		if len(above) >= s.width() && len(above) < g.width {
			g.width = len(above) // every line ends in a delimiter
		}
		labeled := !isAmount(s.fields[0])
		if next, ok := s.peek(); ok && len(above) < g.width-1 && numbersAreLabels(&s, &next) {
			above, g.body, g.firstLine, g.width = cellsOf(&s), s, next.line, max(next.width(), s.width())
			labeled, g.numbered = true, true
		}
		g.body.fields = nil
		g.takeLabels(above, labeled)
		return g
	}
	return nil
}

// mostlyAmounts lets a row with a bad cell count as data, so that it is refused
// for that cell and not passed over as a title.
func mostlyAmounts(cells [][]byte) bool {
	lead := 0
	for _, cell := range cells {
		if looksNumeric(cell) {
			lead++
		} else if !isBlank(cell) {
			lead--
		}
	}
	return lead > 0 || !slices.ContainsFunc(cells, func(cell []byte) bool { return !isAmount(cell) })
}

// numbersAreLabels reports whether a first row of numbers heads the columns:
// its corner is missing, empty, or unlike what starts the next row.
func numbersAreLabels(first, next *scanner) bool {
	if len(next.fields) == len(first.fields)+1 {
		return true
	}
	corner := first.fields[0]
	if len(corner) > 0 {
		name, _ := columnName(string(corner))
		return !isAmount(corner) && (looksNumeric(next.fields[0]) || isCorner(string(corner)) || slices.Contains(usualNames[ingressRole], name))
	}
	// An empty first cell may also start a blank diagonal, which the next row then goes on with.
	labels := first.fields[1:max(2, first.width())]
	return !slices.ContainsFunc(labels, isBlank) &&
		(countsUp(labels) || !isAmount(next.fields[0]) || len(next.fields) > 1 && !isBlank(next.fields[1]))
}

// isCorner reports whether a cell can only be the corner of a labeled matrix.
func isCorner(cell string) bool { return cell == "" || strings.ContainsAny(cell, `\/`) }

func countsUp(cells [][]byte) bool {
	first, err := strconv.Atoi(string(cells[0]))
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil
}

func (g *grid) takeLabels(above []string, labeled bool) {
	switch {
	case len(above) == g.width-1 && (labeled || g.body.delimiter == whitespace && len(above) > 2):
		g.columnLabels, labeled = above, true
	case len(above) == g.width && (labeled || isCorner(above[0])):
		g.corner, g.columnLabels, labeled = above[0], above[1:], true
	case len(above) == g.width:
		g.columnLabels = above
	}
	if labeled {
		g.rowLabels = []string{}
		g.width--
	}
}

// measure counts the rows, and notes what tells the kinds of grid apart.
func (g *grid) measure() {
	if g.columnLabels == nil && g.rowLabels == nil {
		rows, filled := 0, 0
		for s := g.body; s.scanData(); rows++ {
			filled = max(filled, s.width())
		}
		if rows != g.width {
			g.width = min(g.width, filled) // every line ends in a delimiter
		}
	}
	g.zeroDiagonal, g.wholeEnds, g.wholeThird = true, true, true
	side := squareRoot(g.width)
	g.zeroFlatDiagonal = side > 1
	for s := g.body; s.scanData(); g.rows++ {
		cells := s.fields
		if g.rowLabels != nil {
			if cells = cells[1:]; g.rows <= g.width {
				g.rowLabels = append(g.rowLabels, string(s.fields[0]))
			}
		}
		if len(cells) < g.width {
			continue
		}
		g.zeroDiagonal = g.zeroDiagonal && (g.rows >= g.width || isZero(cells[g.rows]))
		for i := 0; g.zeroFlatDiagonal && i < g.width; i += side + 1 {
			g.zeroFlatDiagonal = isZero(cells[i])
		}
		if g.width == roles {
			g.wholeEnds = g.wholeEnds && isWhole(cells[0]) && isWhole(cells[1])
			g.wholeThird = g.wholeThird && isWhole(cells[2])
		}
	}
}
