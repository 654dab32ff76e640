package callfile

import (
	"bytes"
	"math/big"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

type flow struct{ from, to, line int }

// readHtsim reads a connection matrix. All flows count as simultaneous, each
// at 1 ÷ the larger of the flows leaving its source and entering its destination.
func (p *parser) readHtsim() error {
	ports := p.opts.Ports
	if ports < 0 {
		return p.errorf(0, "%s is negative", Ports.set(strconv.Itoa(ports)))
	}
	if ports == 0 {
		ports = 1
		p.assumef("each host is an edge switch (%s groups them)", Ports)
	}
	flows, err := p.readFlows()
	if err != nil {
		return err
	}
	leaving, entering := map[int]int64{}, map[int]int64{}
	for _, f := range flows {
		leaving[f.from]++
		entering[f.to]++
	}
	s := p.begin()
	for _, f := range flows {
		share := number{mantissa: 1, factor: big.NewRat(1, max(leaving[f.from], entering[f.to])), form: form{measure: ofLink}}
		if _, err := p.add(s, []byte(strconv.Itoa(f.from/ports)), []byte(strconv.Itoa(f.to/ports)), share, f.line); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readFlows() ([]flow, error) {
	var flows []flow
	passedOver := map[string]int{}
	line, hosts, declared, declaredAt := 0, -1, -1, 1
	for text := range bytes.Lines(p.text) {
		line++
		words := strings.Fields(strings.Replace(strings.ToLower(string(text)), "->", " -> ", 1))
		if len(words) == 0 {
			p.lines.record(BlankLine, line, text)
			continue
		}
		var err error
		kind := HeaderLine
		switch first := words[0]; {
		case strings.HasPrefix(first, "#"):
			kind = CommentLine
		case first == "triggers" || first == "failures":
		case first == "nodes" && len(words) == 2:
			hosts, err = strconv.Atoi(words[1])
		case first == "connections" && len(words) == 2:
			declared, err = strconv.Atoi(words[1])
			declaredAt = line
		case first == "trigger" || first == "failure":
			kind = OtherLine
			passedOver[first]++
		case len(words) >= 3 && words[1] == "->":
			f := flow{line: line}
			kind = DataLine
			if f.from, err = strconv.Atoi(first); err == nil {
				f.to, err = strconv.Atoi(words[2])
			}
			if err == nil && (min(f.from, f.to) < 0 || hosts >= 0 && max(f.from, f.to) >= hosts) {
				return nil, p.errorf(line, "a host is not among the %d of the Nodes line", hosts)
			}
			flows = append(flows, f)
			if len(flows) > fabric.MaxCalls {
				return nil, p.errorf(line, "the input is past the limit of %d calls", fabric.MaxCalls)
			}
		default:
			err = errNotNumber
		}
		if err != nil {
			return nil, p.errorf(line, "expected Nodes N, Connections N or a flow such as 3->7, not %q", excerpt(trim(text)))
		}
		p.lines.record(kind, line, text)
	}
	if n := passedOver["trigger"]; n > 0 {
		p.assumef("passed over %s, so all flows run at once", count(n, "trigger"))
	}
	if n := passedOver["failure"]; n > 0 {
		p.assumef("passed over %s, so the fabric is whole", count(n, "failure"))
	}
	if declared >= 0 && declared != len(flows) {
		return nil, p.errorf(declaredAt, "%d connections are declared, but the file holds %d", declared, len(flows))
	}
	return flows, nil
}
