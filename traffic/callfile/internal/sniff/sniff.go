// Package sniff judges the layout of rows of cells from the top of a file. It proposes each layout
// that fits, with the support that it has, and asks the user unless one stands out.
// Each heuristic is a function whose comment has an example of what it finds.
package sniff

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// Support is how much speaks for a layout.
type Support int

const (
	Possible Support = iota // the file fits it, no more
	Likely                  // the file's shape or values point to it
	Declared                // the file names its columns or its switches so
)

// A Proposal is one way to read a file.
type Proposal struct {
	ledger.Layout
	Support Support
}

// LikelyIf turns a heuristic's verdict into support.
func LikelyIf(condition bool) Support {
	if condition {
		return Likely
	}
	return Possible
}

// A sniffer judges one source. It only looks, and adds no demand.
type sniffer struct{ *ledger.Source }

// Choose takes the proposal that stands out, or else asks. try reads the file under a layout.
func Choose(src *ledger.Source, proposals []Proposal, try func(ledger.Layout) error) (ledger.Layout, error) {
	slices.SortStableFunc(proposals, func(a, b Proposal) int { return cmp.Compare(b.Support, a.Support) })
	best := proposals[0]
	if best.Support > Possible && (len(proposals) == 1 || proposals[1].Support < best.Support) {
		return best.Layout, nil
	}
	return ledger.Layout{}, sniffer{src}.ask(proposals, try)
}

// ask refuses a file that has no clear layout. It tries each reading first, so
// that it advises only what works.
func (sn sniffer) ask(proposals []Proposal, try func(ledger.Layout) error) error {
	const mostOffered = 3 // of each format
	best := proposals[0]
	if sn.Inventory && best.HeaderLine > 0 { // a column of ports could pass for one of switches
		return sn.Errorf(best.HeaderLine, "%s; give the %s, %s and %s columns, in that order, by %s",
			sn.doubtAbout(best.Layout),
			sn.Words[ledger.Ingress][0], sn.Words[ledger.Egress][0], sn.Words[ledger.Rate][0], msg.Columns)
	}
	var remedies []msg.Remedy
	var failure *msg.Error
	tried := map[string]int{}
	for i, proposed := range proposals {
		outclassed := len(remedies) > 1 && proposed.Support < proposals[1].Support
		farFetched := proposed.Support == Possible && proposed.Format != ledger.TableFormat && namesItsEnds(best.Layout)
		if outclassed || remedies != nil && farFetched {
			continue
		}
		tried[proposed.Format]++
		if tried[proposed.Format] > mostOffered {
			continue
		}
		if refusal, failed := errors.AsType[*msg.Error](try(proposed.Layout)); !failed || refusal.Remedies != nil {
			remedies = append(remedies, msg.Suggest(ledger.InBrief(proposed.Layout), sn.settingsFor(proposed.Layout, proposals)...))
		} else if i == 0 {
			failure = refusal
		}
	}
	if failure == nil || remedies != nil && best.Support == Possible {
		failure = sn.Errorf(max(1, cmp.Or(best.HeaderLine, best.FirstLine)), "%s", sn.doubtAbout(best.Layout))
	}
	return sn.Advise(failure, remedies...)
}

// namesItsEnds finds a table beside which a matrix is far-fetched: "src,dst,x".
func namesItsEnds(l ledger.Layout) bool {
	names := func(role int) bool { return ledger.NamesRole(l.Columns[role].Name, role) }
	return len(l.Columns) >= ledger.EdgeRoles && names(ledger.Ingress) && names(ledger.Egress)
}

// doubtAbout says what is missing for a layout to be accepted.
func (sn sniffer) doubtAbout(l ledger.Layout) string {
	if l.Format == ledger.TableFormat && sn.Stated.Columns == nil && sn.Roles == ledger.CallRoles {
		for role, column := range l.Columns {
			if _, err := strconv.Atoi(column.String()); err != nil && !sn.Words.Names(column.Name, role) {
				return "no column has a usual name for the " + sn.Words[role][0] + " (" + strings.Join(sn.Words[role], ", ") + ")"
			}
		}
	}
	return "the layout is ambiguous"
}

// settingsFor returns what tells a layout from its rivals.
func (sn sniffer) settingsFor(l ledger.Layout, rivals []Proposal) (settings []msg.Setting) {
	alike := slices.DeleteFunc(slices.Clone(rivals), func(r Proposal) bool { return r.Format != l.Format })
	if l.Format != ledger.TableFormat {
		if sn.Stated.Format != l.Format {
			settings = append(settings, msg.Set(msg.Format, l.Format))
		}
		if len(alike) > 1 || settings == nil {
			settings = append(settings, msg.Set(msg.Labels, ledger.LabelsOf(l)))
		}
		return settings
	}
	if len(alike) == 1 && len(rivals) > 1 && l.HeaderLine == 0 && l.Width <= ledger.CallRoles && !l.JSON {
		return []msg.Setting{msg.Set(msg.Format, ledger.TableFormat)}
	}
	if sn.Stated.Columns == nil {
		settings = append(settings, msg.Set(msg.Columns, columnList(l.Columns)))
	}
	if settings == nil || slices.ContainsFunc(alike, func(r Proposal) bool { return r.HeaderLine != l.HeaderLine }) {
		header := "none"
		if l.HeaderLine > 0 {
			header = strconv.Itoa(l.HeaderLine)
		}
		settings = append(settings, msg.Set(msg.Header, header))
	}
	return settings
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_.-]*$`)

// columnList gives columns by name where that is sure to find them again.
func columnList(columns []ledger.Column) string {
	var names, numbers []string
	for _, c := range columns {
		if plainName.MatchString(c.Name) && !slices.Contains(names, c.Name) {
			names = append(names, c.Name)
		}
		numbers = append(numbers, strconv.Itoa(c.Number))
	}
	if len(names) < len(columns) {
		names = numbers
	}
	return strings.Join(names, ",")
}

// nothingFits explains a file for which there is no proposal.
func (sn sniffer) nothingFits(sm *sample) error {
	var widest Record
	for _, r := range slices.Concat(sm.records, sm.remarks) {
		if r.width > widest.width && (!r.comment || sn.Stated.Columns != nil) {
			widest = r
		}
	}
	line, header := max(1, widest.line), textsOf(widest.cells[:widest.width])
	shown := msg.Excerpt(strings.Join(header, string(sm.delimiter)))
	if !sn.Stated.Allows(ledger.TableFormat) {
		wanted := ledger.MatrixFormat
		if sn.Stated.Format == ledger.SeriesFormat {
			wanted = "series of square matrices"
		}
		return sn.Errorf(line, "found no rows of numbers that could be a %s", wanted)
	}
	for role := range sn.Roles {
		switch {
		case sn.Candidates(header, role) != nil:
		case sn.Stated.Columns != nil:
			return sn.Errorf(line, "no column %q in %q", sn.Stated.Columns[role], shown)
		default:
			return sn.Errorf(line, "no %s column (%s) in %q", sn.Words[role][0], strings.Join(sn.Words[role], ", "), shown)
		}
	}
	return sn.Errorf(line, "no row has its values in the columns wanted; the widest is %q", shown)
}
