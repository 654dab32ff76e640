package rearrange

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// mostVariables limits calls × middle switches in an exported problem.
const mostVariables = 20_000_000

// WriteLP writes, in CPLEX LP format, the question whether the calls can be
// routed on so many middle switches: it is feasible exactly if they can.
// Variable x_i_m is 1 when call i takes middle switch m, both counted from 0,
// and the objective counts the middle switches in use. On a cabling, middle may be 0 for all of them.
func (p *Problem) WriteLP(w io.Writer, middle int) error { return p.writeLP(w, middle, nil) }

// WriteMovesLP is [Problem.WriteLP] for all of a cabling's middle switches, with the calls that
// move from an older routing for its objective. Variable moved_i is 1 when call i does.
func (p *Problem) WriteMovesLP(w io.Writer, from *fabric.Previous) error {
	if p.cables.IsIdeal() || from == nil {
		return errors.New("rerouting needs an older routing and a cabling")
	} else if err := from.Check(len(p.calls.Calls)); err != nil {
		return err
	}
	return p.writeLP(w, 0, from)
}

func (p *Problem) writeLP(w io.Writer, middle int, from *fabric.Previous) error {
	if p.cables.HasLongPaths() {
		return errors.New("an export is of two tiers, with calls between edge switches; this has three tiers, or calls between hosts")
	}
	m := lpModel{Problem: p, lpWriter: lpWriter{Writer: bufio.NewWriter(w)}, from: from}
	if fill, isSet := p.cables.Fill(); isSet {
		small, err := p.withinFill()
		if err != nil {
			return err
		}
		m.Problem, m.fill = small.Problem, fill
	}
	g := m.graph
	m.middle, m.parallel = cmp.Or(p.cables.Middle(), middle), p.cables.Parallel()
	if middle < 0 || m.middle < 1 || m.middle > mostVariables/max(1, len(g.Edges))/m.parallel {
		return fmt.Errorf("an export needs at least 1 middle switch, and at most %d calls × middle switches × parallel cables", mostVariables)
	}
	if err := p.CheckEachCall(); err != nil {
		return err
	}
	m.findJoins()
	m.writeLegend()
	m.linef("Minimize")
	m.writeObjective()
	for call := range g.Edges {
		m.termf("call_%d:", call)
		for middle := range m.middle {
			if m.isJoined(call, middle) {
				m.termf("+ x_%d_%d", call, middle)
			}
		}
		m.linef(" = 1")
	}
	m.eachChoiceOfCables(func(name string, call, middle int, cables []int) {
		m.termf("%s_%d_%d:", name, call, middle)
		for _, cable := range cables {
			m.termf("+ %s_%d_%d_%d", name, call, middle, cable)
		}
		m.linef(" - x_%d_%d = 0", call, middle)
	})
	m.writeLinks()
	m.writeTies()
	if from == nil { // old paths tell all middle switches apart
		m.writeOrder()
	}
	if middle > 0 && middle < m.middle {
		m.sumInUse("at_most")
		m.linef(" <= %d", middle)
	}
	m.linef(" range: y_0 <= 1\nBinary")
	m.writeVariables()
	m.linef("\nEnd")
	return m.Flush()
}

type lpModel struct {
	*Problem
	lpWriter
	middle, parallel int
	from             *fabric.Previous
	fill             fabric.Share // that the links have been cut down to, or the zero value
	joined           []bool       // by call and middle switch: both its ends have a working cable there
}

var cableVariables = [...]string{fabric.Ingress: "up", fabric.Egress: "down"}

func (m *lpModel) writeLegend() {
	m.linef(`\ Route %d calls on %d middle switches. A link holds %s.`, len(m.graph.Edges), m.middle, m.coefficient(m.graph.Capacity))
	m.linef(`\ x_i_m: call i takes middle switch m. y_m: middle switch m is in use.`)
	if m.parallel > 1 {
		m.linef(`\ up_i_m_k, down_i_m_k: it takes cable k to that middle switch, and from it.`)
	}
	for middle, name := range m.cables.MiddleNames() {
		m.linef(`\ Middle switch %d is %+q.`, middle, name)
	}
	if m.fill.Load > 0 {
		m.linef(`\ A link here is %s of a cable, which is the fill.`, m.fill.Percent())
	}
	if m.calls.Rounded {
		m.linef(`\ Rates are rounded up to 1e-12 of a link.`)
	}
}

func (m *lpModel) writeObjective() {
	if m.from == nil {
		m.sumInUse("middle_used")
		m.linef("\nSubject To")
		return
	}
	m.termf("moved: 0 y_0")
	for call, middle := range m.from.Middle {
		if middle != fabric.NewCall {
			m.termf("+ moved_%d", call)
		}
	}
	m.linef("\nSubject To")
	for call, middle := range m.from.Middle {
		old := m.from.At(call)
		switch {
		case middle == fabric.NewCall:
		case !m.works(call, old):
			m.linef(" stays_%d: moved_%[1]d >= 1", call)
		case m.parallel == 1:
			m.linef(" stays_%d: moved_%[1]d + x_%[1]d_%d >= 1", call, middle)
		default:
			m.linef(" stays_up_%d: moved_%[1]d + up_%[1]d_%d_%d >= 1", call, middle, old.Uplink)
			m.linef(" stays_down_%d: moved_%[1]d + down_%[1]d_%d_%d >= 1", call, middle, old.Downlink)
		}
	}
}

func (m *lpModel) sumInUse(row string) {
	m.termf("%s:", row)
	for middle := range m.middle {
		m.termf("+ y_%d", middle)
	}
}

func (m *lpModel) capacity(sw fabric.Switch, middle, cable int) int64 {
	return m.cables.Capacity(sw, int32(middle), int32(cable))
}

// working returns the cables that work between one end of a call and a middle switch.
func (m *lpModel) working(call int, side fabric.Side, middle int) (cables []int) {
	sw := fabric.Switch{Side: side, Index: [...]int32{m.calls.Calls[call].Ingress, m.calls.Calls[call].Egress}[side]}
	for cable := range m.parallel {
		if m.capacity(sw, middle, cable) > 0 {
			cables = append(cables, cable)
		}
	}
	return cables
}

func (m *lpModel) works(call int, path fabric.Path) bool {
	up, down := m.working(call, fabric.Ingress, int(path.Middle)), m.working(call, fabric.Egress, int(path.Middle))
	return slices.Contains(up, int(path.Uplink)) && slices.Contains(down, int(path.Downlink))
}

// findJoins looks at each call's cables once, and not again for each of them.
func (m *lpModel) findJoins() {
	for call := 0; !m.cables.IsIdeal() && call < len(m.calls.Calls); call++ {
		for middle := range m.middle {
			m.joined = append(m.joined, m.working(call, fabric.Ingress, middle) != nil && m.working(call, fabric.Egress, middle) != nil)
		}
	}
}

func (m *lpModel) isJoined(call, middle int) bool {
	return m.cables.IsIdeal() || m.joined[call*m.middle+middle]
}

// writeTies has each call bring its middle switch into use. The links' rows
// do that too, but a tiny rate passes them within a solver's tolerance.
func (m *lpModel) writeTies() {
	for call := range m.calls.Calls {
		for middle := range m.middle {
			if m.isJoined(call, middle) {
				m.linef(" uses_%d_%d: x_%[1]d_%[2]d - y_%[2]d <= 0", call, middle)
			}
		}
	}
}

func (m *lpModel) eachChoiceOfCables(visit func(name string, call, middle int, cables []int)) {
	for call := 0; m.parallel > 1 && call < len(m.calls.Calls); call++ {
		for middle := range m.middle {
			for side, name := range cableVariables {
				if m.isJoined(call, middle) {
					visit(name, call, middle, m.working(call, fabric.Side(side), middle))
				}
			}
		}
	}
}

func (m *lpModel) writeLinks() {
	g := m.graph
	for v := range int32(g.Vertices) {
		sw := g.Switch(v)
		for link := 0; g.Degree[v] > 0 && link < m.middle*m.parallel; link++ {
			middle, cable := link/m.parallel, link%m.parallel
			capacity := m.capacity(sw, middle, cable)
			if capacity == 0 {
				continue
			}
			variable, suffix := "x", strconv.Itoa(middle)
			if m.parallel > 1 {
				variable, suffix = cableVariables[sw.Side], fmt.Sprintf("%d_%d", middle, cable)
			}
			m.termf("%s_%d_%s:", [...]string{"ingress", "egress"}[sw.Side], sw.Index, suffix)
			for _, e := range g.Incident(v) {
				if m.isJoined(int(g.Origin[e]), middle) {
					m.termf("+ %s %s_%d_%s", m.coefficient(g.Edges[e].Weight), variable, g.Origin[e], suffix)
				}
			}
			m.linef(" - %s y_%d <= 0", m.coefficient(capacity), middle)
		}
	}
}

// writeOrder has a middle switch wait for the one before it, among those that are alike.
func (m *lpModel) writeOrder() {
	kinds := make([]int32, m.middle)
	if c := m.cables; c.Middle() > 0 {
		kinds = nil
		if c.net() != nil {
			kinds = c.net().Alike(m.graph, c.net().Capacity)
		}
	}
	latest := map[int32]int{}
	for middle, kind := range kinds {
		if before, ok := latest[kind]; ok {
			m.linef(" order_%d: y_%d - y_%d >= 0", middle, before, middle)
		}
		latest[kind] = middle
	}
}

func (m *lpModel) writeVariables() {
	for middle := range m.middle {
		m.termf("y_%d", middle)
		for call := range m.graph.Edges {
			if m.isJoined(call, middle) {
				m.termf("x_%d_%d", call, middle)
			}
		}
	}
	m.eachChoiceOfCables(func(name string, call, middle int, cables []int) {
		for _, cable := range cables {
			m.termf("%s_%d_%d_%d", name, call, middle, cable)
		}
	})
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
	if w.hasFailed() {
		return
	}
	w.terms++
	if w.terms%termsPerLine == 0 {
		_ = w.WriteByte('\n')
	}
	_, _ = fmt.Fprintf(w, " "+format, args...)
}

func (w *lpWriter) linef(format string, args ...any) {
	w.terms = 0
	if !w.hasFailed() {
		_, _ = fmt.Fprintf(w, format+"\n", args...)
	}
}

// hasFailed spares the formatting of the rest, as after Ctrl-C. Flush reports the error.
func (w *lpWriter) hasFailed() bool {
	_, err := w.Write(nil)
	return err != nil
}
