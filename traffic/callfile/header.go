package callfile

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The roles of a table's columns.
const (
	ingressRole = iota
	egressRole
	rateRole

	edgeRoles = 2
	callRoles = 3
)

// A vocabulary lists each role's names. The first is ours, and wins over the others.
type vocabulary [callRoles][]string

func (v *vocabulary) names(header string, role int) bool {
	return slices.Contains(v[role], columnName(header))
}

var usualNames = &vocabulary{
	{"ingress", "src", "source", "from", "origin", "input"},
	{"egress", "dst", "dest", "destination", "target", "to", "output"},
	{"rate", "weight", "demand", "bw", "bandwidth"},
}

// Names that other columns of a table go by.
var (
	indexNames = []string{"", "id", "index", "idx", "no", "row", "edge", "unnamed: 0"}
	timeNames  = []string{"time", "timestamp", "datetime", "date", "t", "ts", "snapshot", "epoch", "interval", "slot", "hour", "day"}
	otherNames = []string{"size", "bytes", "volume", "value", "count", "packets", "share", "start", "duration", "flow", "u", "v"}
)

var (
	namePattern  = regexp.MustCompile(`^(.+?)(?:[\s_-]*[(\[](?:in )?(.*)[)\]]|[\s_-]+(\S+))$`)
	speedPattern = regexp.MustCompile(`(?i)([kmgt]i?(?:b|bits?|bytes?)(?:ps|/s)|(?:[kmgt]i?)?(?:bits?|bytes?)[ _]?per[ _]?s(?:ec|econd)?)\W*$`)
)

// splitName cuts "Rate (Mbps)" or "start_ms" into a name and what qualifies it.
func splitName(header string) (name, suffix string) {
	if strings.ContainsAny(header, " \t\n_-([") {
		if parts := namePattern.FindStringSubmatch(header); parts != nil {
			return parts[1], parts[2] + parts[3]
		}
	}
	return header, ""
}

// columnName reduces "Source_Switch" to source, and "Rate (Mbps)" to rate.
func columnName(header string) string {
	name, suffix := splitName(header)
	if suffix != "" && !isUnit([]byte(suffix)) && !slices.Contains([]string{"switch", "node", "id", "links"}, strings.ToLower(suffix)) {
		name = header
	}
	return strings.ToLower(name)
}

// columnUnit returns the unit in a column's name, or "".
func columnUnit(header string) string {
	if _, suffix := splitName(header); isUnit([]byte(suffix)) {
		return suffix
	}
	if parts := speedPattern.FindStringSubmatch(header); parts != nil {
		return parts[1]
	}
	return ""
}

func namesRole(header string, role int) bool { return usualNames.names(header, role) }

// hintsAt reports whether a name such as src_leaf has a word for one end of a call.
func hintsAt(header string, role int) bool {
	more := [edgeRoles][]string{{"sender", "tx"}, {"receiver", "rx"}}
	return slices.ContainsFunc(strings.FieldsFunc(strings.ToLower(header), func(c rune) bool { return !unicode.IsLetter(c) }), func(word string) bool {
		return slices.Contains(usualNames[role], word) || slices.Contains(more[role], word)
	})
}

func namesARate(c cell) bool {
	return namesRole(string(c.text), rateRole) || columnUnit(string(c.text)) != ""
}

// namesAColumn reports whether a label is more like a column's name than a switch's.
func namesAColumn(c cell) bool {
	name := columnName(string(c.text))
	return slices.Contains(slices.Concat(slices.Concat(usualNames[:]...), timeNames, otherNames), name) || columnUnit(string(c.text)) != ""
}

// findColumn returns the columns that a user's name or number may mean.
func findColumn(header []string, wanted string) (found []int) {
	for i, name := range header {
		if strings.EqualFold(name, wanted) {
			found = append(found, i)
		}
	}
	if n, err := strconv.Atoi(wanted); found == nil && err == nil && n >= 1 && n <= len(header) {
		return []int{n - 1}
	}
	return found
}

// candidates returns the columns of a header that could fill a role.
func (s *source) candidates(header []string, role int) []int {
	if s.stated.columns != nil {
		return findColumn(header, s.stated.columns[role])
	}
	var ours, others []int
	for i, text := range header {
		if name := columnName(text); role == rateRole && isPlainID(text) { // "Demand ID" is no demand
			continue
		} else if name == s.words[role][0] {
			ours = append(ours, i)
		} else if slices.Contains(s.words[role], name) {
			others = append(others, i)
		}
	}
	if ours != nil {
		return ours
	}
	return others
}

// namedColumns returns every way in which a header names the first so many roles.
func (s *source) namedColumns(header []string, roles int) [][]int {
	const most = 8
	ways := [][]int{nil}
	for role := 0; role < roles && ways != nil; role++ {
		var longer [][]int
		for _, column := range s.candidates(header, role) {
			for _, way := range ways {
				longer = append(longer, append(slices.Clone(way), column))
			}
		}
		ways = longer[:min(len(longer), most)]
	}
	return ways
}

// A heading is a line that names a table's columns.
type heading struct {
	record
	delimiter byte
	ways      [][]int
}

// findHeading looks for the first line that names so many roles, and returns nil
// if there is none. Prose can pass for one in a comment or between spaces, so
// those must convince, and a comment gives way to a real header below it.
func (p *parser) findHeading(roles int) (found *heading, err error) {
	const longest = 1 << 16
	first, last := 1, sampleLines
	if p.stated.header != 0 {
		first, last = p.stated.header, p.stated.header
	}
	for at := p.scanner(',').from(first); at.lines < last && len(at.rest) > 0; at = at.from(at.lines + 2) {
		line, _, _ := bytes.Cut(at.rest, []byte{'\n'})
		if len(line) > longest || p.stated.columns == nil && !bytes.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		h := p.headingAt(at, roles)
		if h == nil || h.comment && found != nil {
			continue
		}
		switch row := p.rowAbove(h); {
		case row == 0 && !h.comment:
			return h, nil
		case row == 0:
			found = h
		case !h.comment && roles == p.roles:
			return nil, p.advise(p.errorf(row, "this looks like a row, but the header is below it, on line %d", h.line),
				remedy("the rows under that header alone", Header.set(strconv.Itoa(h.line))))
		}
	}
	return found, nil
}

func (p *parser) headingAt(at scanner, roles int) *heading {
	for _, delimiter := range p.delimiters() {
		s := at
		s.delimiter = delimiter
		if !s.next() || s.width() < roles {
			continue
		}
		header := make([]string, s.width())
		for i := range header {
			header[i] = string(s.fields[i])
		}
		ways := p.namedColumns(header, roles)
		if ways != nil && (p.stated.header > 0 || !s.comment && delimiter != whitespace && roles == p.roles || convinces(&s)) {
			return &heading{recordOf(&s), delimiter, ways}
		}
	}
	return nil
}

// rowAbove returns the first line above a heading that has the shape of its rows, or 0.
func (p *parser) rowAbove(h *heading) int {
	for s := p.scanner(h.delimiter); p.stated.header == 0 && s.nextLeniently() && s.line < h.line; {
		if !s.comment && s.width() == h.width && looksNumeric(s.fields[h.width-1]) {
			return s.line
		}
	}
	return 0
}

var sentence = regexp.MustCompile(`(?i)\bfrom(\s+\S+)+?\s+to\s`)

// convinces reports whether a line that might be prose heads a table: it does not
// read "from here to there", and it is the whole file or a fitting row follows.
func convinces(header *scanner) bool {
	if header.delimiter == whitespace && sentence.Match(header.raw) {
		return false
	}
	next := header.from(0)
	if !next.scanData() {
		return header.line == 1
	}
	joinUnits(&next, header.width())
	fits := next.width() == header.width() || !header.comment && next.width() == header.width()+1 && string(next.fields[0]) == "1"
	return fits && slices.ContainsFunc(next.fields, looksNumeric)
}
