package formats

import (
	"bytes"
	"cmp"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// readHtsim reads a connection matrix. All flows count as simultaneous, each at an equal
// share of its source's cable or of its destination's, whichever is less.
func readHtsim(p *ledger.Pass) error {
	ports := p.Opts.Ports
	if ports < 0 {
		return p.Errorf(0, "%s is negative", msg.Set(msg.Ports, strconv.Itoa(ports)))
	}
	switch {
	case p.Opts.Hosts != nil && ports > 0:
		return p.Errorf(0, "the cables say where each host is, so leave %s out", msg.Ports)
	case p.Opts.Hosts == nil && ports == 0:
		ports = 1
		p.Assumef("each host is an edge switch (%s groups them)", msg.Ports)
	}
	flows, err := htsimFlows(p)
	if err != nil {
		return err
	}
	leaving, entering := map[int]int64{}, map[int]int64{}
	for _, f := range flows {
		leaving[f.Src]++
		entering[f.Dst]++
	}
	s := p.Begin()
	for _, f := range flows {
		from, fromErr := endOf(p, f.Src, ports, f.Line)
		to, toErr := endOf(p, f.Dst, ports, f.Line)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return err
		}
		share := new(big.Rat).Quo(from.Share, big.NewRat(leaving[f.Src], 1))
		if taken := new(big.Rat).Quo(to.Share, big.NewRat(entering[f.Dst], 1)); taken.Cmp(share) < 0 {
			share = taken
		}
		if _, err := p.Add(s, []byte(from.Name), []byte(to.Name), numeric.ShareOfLink(share), f.Line); err != nil {
			return err
		}
	}
	return nil
}

var wholeLink = big.NewRat(1, 1)

// endOf returns the host of a number if the cables have hosts, and otherwise its edge switch.
func endOf(p *ledger.Pass, number, ports, line int) (ledger.Host, error) {
	if p.Opts.Hosts == nil {
		return ledger.Host{Name: strconv.Itoa(number / ports), Share: wholeLink}, nil
	}
	host, known := p.Opts.Hosts[number]
	if !known {
		return host, p.Errorf(line, "the cables have no host %d; theirs must go by numbers, or by names such as h0 that count from 0", number)
	}
	return host, nil
}

// htsimFlows returns the flows of a connection matrix, and says what else it passed over.
func htsimFlows(p *ledger.Pass) (flows []HtsimLine, err error) {
	passedOver := map[string]int{}
	_, err = ScanHtsim(p, func(l HtsimLine) error {
		if l.Kind == HtsimFlow {
			l.Words = nil // which would keep the line in memory
			flows = append(flows, l)
		}
		passedOver[l.Kind]++
		return nil
	})
	if n := passedOver["trigger"]; n > 0 {
		p.Assumef("passed over %s, so all flows run at once", msg.Count(n, "trigger"))
	}
	if n := passedOver["failure"]; n > 0 {
		p.Assumef("passed over %s, so the fabric is whole", msg.Count(n, "failure"))
	}
	return flows, err
}

// HtsimStart finds a connection matrix by its first line, or by its two counts.
var HtsimStart = regexp.MustCompile(`(?im)\A(\s*#.*\n)*\s*((nodes|connections)\s+\d+\s*(#.*)?$|\d+\s*->\s*\d+[ \t]+[a-z])|` +
	`^\s*Nodes\s+\d+\s*$(?s:.*)^\s*Connections\s+\d+\s*$`)

// An HtsimLine is a flow, a trigger, a failure, or the count of the triggers or of the failures.
type HtsimLine struct {
	Kind     string // its first word, or HtsimFlow
	Src, Dst int
	Words    []string // the rest, in lower case
	Line     int
}

// HtsimFlow is the kind of a line such as 3->7.
const HtsimFlow = "->"

// ScanHtsim shows visit the lines of a connection matrix. It returns the hosts that it declares, or 0.
func ScanHtsim(p *ledger.Pass, visit func(HtsimLine) error) (hosts int, err error) {
	line, flows, declared, declaredAt := 0, 0, -1, 1
	for text := range bytes.Lines(p.Text) {
		line++
		content, _, hasComment := strings.Cut(strings.ToLower(string(text)), "#")
		words := strings.Fields(strings.Replace(content, "->", " -> ", 1))
		l, kind, ok := HtsimLine{Line: line}, ledger.HeaderLine, true
		switch {
		case len(words) == 0 && hasComment:
			kind = ledger.CommentLine
		case len(words) == 0:
			kind = ledger.BlankLine
		case len(words) == 2 && words[0] == "nodes":
			hosts, ok = WholeNumber(words[1])
		case len(words) == 2 && words[0] == "connections":
			declared, ok = WholeNumber(words[1])
			declaredAt = line
		case words[0] == "triggers" || words[0] == "failures":
			l.Kind, l.Words = words[0], words[1:]
		case words[0] == "trigger" || words[0] == "failure":
			l.Kind, l.Words, kind = words[0], words[1:], ledger.OtherLine
		default:
			l, ok = htsimFlow(words, line)
			kind, flows = ledger.DataLine, flows+1
		}
		switch {
		case !ok:
			return 0, p.Errorf(line, "expected Nodes N, Connections N, a flow such as 3->7, a trigger or a failure, not %q", msg.Excerpt(scan.Trim(text)))
		case hosts > 0 && max(l.Src, l.Dst) >= hosts:
			return 0, p.Errorf(line, "host %d is not among the %d of the Nodes line", max(l.Src, l.Dst), hosts)
		case flows > fabric.MaxCalls:
			return 0, p.Errorf(line, "the input is past the limit of %d flows", fabric.MaxCalls)
		case l.Kind != "":
			if err := visit(l); err != nil {
				return 0, err
			}
		}
		p.Lines.Record(kind, line, text)
	}
	if declared >= 0 && declared != flows {
		return 0, p.Errorf(declaredAt, "%d connections are declared, but the file holds %d", declared, flows)
	}
	return hosts, nil
}

func htsimFlow(words []string, line int) (HtsimLine, bool) {
	if len(words) < 3 || words[1] != HtsimFlow {
		return HtsimLine{}, false
	}
	src, hasSrc := WholeNumber(words[0])
	dst, hasDst := WholeNumber(words[2])
	return HtsimLine{HtsimFlow, src, dst, words[3:], line}, hasSrc && hasDst
}

// WholeNumber reads one that an int32 holds.
func WholeNumber(text string) (int, bool) {
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, false
	}
	return int(number), true
}
