package formats

import (
	"bytes"
	"cmp"
	"math/big"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

type flow struct{ from, to, line int }

// ReadHtsim reads a connection matrix. All flows count as simultaneous, each at an equal
// share of its source's cable or of its destination's, whichever is less.
func ReadHtsim(p *ledger.Pass) error {
	ports := p.Opts.Ports
	if ports < 0 {
		return p.Errorf(0, "%s is negative", msg.Ports.Set(strconv.Itoa(ports)))
	}
	switch {
	case p.Opts.Hosts != nil && ports > 0:
		return p.Errorf(0, "the cables say where each host is, so leave %s out", msg.Ports)
	case p.Opts.Hosts == nil && ports == 0:
		ports = 1
		p.Assumef("each host is an edge switch (%s groups them)", msg.Ports)
	}
	flows, err := readFlows(p)
	if err != nil {
		return err
	}
	leaving, entering := map[int]int64{}, map[int]int64{}
	for _, f := range flows {
		leaving[f.from]++
		entering[f.to]++
	}
	s := p.Begin()
	for _, f := range flows {
		from, fromErr := endOf(p, f.from, ports, f.line)
		to, toErr := endOf(p, f.to, ports, f.line)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return err
		}
		share := new(big.Rat).Quo(from.Share, big.NewRat(leaving[f.from], 1))
		if taken := new(big.Rat).Quo(to.Share, big.NewRat(entering[f.to], 1)); taken.Cmp(share) < 0 {
			share = taken
		}
		if _, err := p.Add(s, []byte(from.Name), []byte(to.Name), numeric.ShareOfLink(share), f.line); err != nil {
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

func readFlows(p *ledger.Pass) ([]flow, error) {
	var flows []flow
	passedOver := map[string]int{}
	line, hosts, declared, declaredAt := 0, -1, -1, 1
	for text := range bytes.Lines(p.Text) {
		line++
		words := strings.Fields(strings.Replace(strings.ToLower(string(text)), "->", " -> ", 1))
		if len(words) == 0 {
			p.Lines.Record(ledger.BlankLine, line, text)
			continue
		}
		var err error
		kind := ledger.HeaderLine
		switch first := words[0]; {
		case strings.HasPrefix(first, "#"):
			kind = ledger.CommentLine
		case first == "triggers" || first == "failures":
		case first == "nodes" && len(words) == 2:
			hosts, err = strconv.Atoi(words[1])
		case first == "connections" && len(words) == 2:
			declared, err = strconv.Atoi(words[1])
			declaredAt = line
		case first == "trigger" || first == "failure":
			kind = ledger.OtherLine
			passedOver[first]++
		case len(words) >= 3 && words[1] == "->":
			f := flow{line: line}
			kind = ledger.DataLine
			if f.from, err = strconv.Atoi(first); err == nil {
				f.to, err = strconv.Atoi(words[2])
			}
			if err == nil && (min(f.from, f.to) < 0 || hosts >= 0 && max(f.from, f.to) >= hosts) {
				return nil, p.Errorf(line, "a host is not among the %d of the Nodes line", hosts)
			}
			flows = append(flows, f)
			if len(flows) > fabric.MaxCalls {
				return nil, p.Errorf(line, "the input is past the limit of %d calls", fabric.MaxCalls)
			}
		default:
			err = numeric.ErrNotNumber
		}
		if err != nil {
			return nil, p.Errorf(line, "expected Nodes N, Connections N or a flow such as 3->7, not %q",
				msg.Excerpt(scan.Trim(text)))
		}
		p.Lines.Record(kind, line, text)
	}
	if n := passedOver["trigger"]; n > 0 {
		p.Assumef("passed over %s, so all flows run at once", msg.Count(n, "trigger"))
	}
	if n := passedOver["failure"]; n > 0 {
		p.Assumef("passed over %s, so the fabric is whole", msg.Count(n, "failure"))
	}
	if declared >= 0 && declared != len(flows) {
		return nil, p.Errorf(declaredAt, "%d connections are declared, but the file holds %d", declared, len(flows))
	}
	return flows, nil
}
