package rearrange

import (
	"bufio"
	"fmt"
	"io"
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
	out.linef(`\ Route %d calls on %d middle switches. A link holds %d units.`, len(g.Edges), middle, g.Capacity)
	out.linef(`\ x_i_m: call i takes middle switch m. y_m: middle switch m is in use.`)
	if p.calls.Rounded {
		out.linef(`\ Rates are rounded up to whole units.`)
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
				out.termf("+ %d x_%d_%d", g.Edges[e].Weight, g.Origin[e], m)
			}
			out.linef(" - %d y_%d <= 0", g.Capacity, m)
		}
	}
}

// An lpWriter wraps long rows, which some solvers refuse. Flush reports its errors.
type lpWriter struct {
	*bufio.Writer
	terms int
}

func (w *lpWriter) termf(format string, args ...any) {
	const termsPerLine = 6
	if w.terms++; w.terms%termsPerLine == 0 {
		_ = w.WriteByte('\n')
	}
	_, _ = fmt.Fprintf(w, " "+format, args...)
}

func (w *lpWriter) linef(format string, args ...any) {
	w.terms = 0
	_, _ = fmt.Fprintf(w, format+"\n", args...)
}
