package rearrange

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// mostVariables limits calls × middle switches in an exported problem.
const mostVariables = 20_000_000

// WriteLP writes, in CPLEX LP format, the question whether the calls can be
// routed on so many middle switches: it is feasible exactly if they can.
// Variable x_i_m is 1 when call i takes middle switch m, both counted from 0,
// and the objective counts the middle switches in use.
func (p *Problem) WriteLP(w io.Writer, middle int) error {
	g := p.graph
	if middle < 1 || middle > mostVariables/max(1, len(g.Edges)) {
		return fmt.Errorf("an export needs at least 1 middle switch, and at most %d calls × middle switches", mostVariables)
	}
	out := lpWriter{Writer: bufio.NewWriter(w)}
	out.linef(`\ Route %d calls on %d middle switches. A link holds %s.`, len(g.Edges), middle, p.coefficient(g.Capacity))
	out.linef(`\ x_i_m: call i takes middle switch m. y_m: middle switch m is in use.`)
	if p.calls.Rounded {
		out.linef(`\ Rates are rounded up to 1e-12 of a link.`)
	}
	out.linef("Minimize")
	out.termf("middle_used:")
	for m := range middle {
		out.termf("+ y_%d", m)
	}
	out.linef("\nSubject To")
	for call := range g.Edges {
		out.termf("call_%d:", call)
		for m := range middle {
			out.termf("+ x_%d_%d", call, m)
		}
		out.linef(" = 1")
	}
	p.writeLinks(&out, middle)
	for m := 1; m < middle; m++ {
		out.linef(" order_%d: y_%d - y_%d >= 0", m, m-1, m)
	}
	out.linef(" range: y_0 <= 1\nBinary")
	for m := range middle {
		out.termf("y_%d", m)
		for call := range g.Edges {
			out.termf("x_%d_%d", call, m)
		}
	}
	out.linef("\nEnd")
	return out.Flush()
}

func (p *Problem) writeLinks(out *lpWriter, middle int) {
	g := p.graph
	for v := range int32(g.Vertices) {
		if g.Degree[v] == 0 {
			continue
		}
		sw := g.Switch(v)
		for m := range middle {
			out.termf("%s_%d_%d:", [...]string{"ingress", "egress"}[sw.Side], sw.Index, m)
			for _, e := range g.Incident(v) {
				out.termf("+ %s x_%d_%d", p.coefficient(g.Edges[e].Weight), g.Origin[e], m)
			}
			out.linef(" - %s y_%d <= 0", p.coefficient(g.Capacity), m)
		}
	}
}

// largestWhole is the finest capacity whose rows are written in whole units.
// Those are exact, but solvers misjudge rows with large coefficients.
const largestWhole = 10_000

// coefficient writes a rate in units, or in links where the units are too fine.
func (p *Problem) coefficient(units int64) string {
	if p.graph.Capacity <= largestWhole {
		return strconv.FormatInt(units, 10)
	}
	return strconv.FormatFloat(p.calls.InLinks(units), 'f', -1, 64)
}

// An lpWriter wraps long rows, which some solvers refuse. Flush reports its errors.
type lpWriter struct {
	*bufio.Writer
	terms int
}

func (w *lpWriter) termf(format string, args ...any) {
	const termsPerLine = 6
	w.terms++
	if w.terms%termsPerLine == 0 {
		_ = w.WriteByte('\n')
	}
	_, _ = fmt.Fprintf(w, " "+format, args...)
}

func (w *lpWriter) linef(format string, args ...any) {
	w.terms = 0
	_, _ = fmt.Fprintf(w, format+"\n", args...)
}
