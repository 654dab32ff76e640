package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/table"
)

// A Route is the page of one routing.
type Route struct {
	Title, Finding   string
	Facts            [][2]string
	Command, Program string

	Calls   *fabric.CallSet
	Cabling *fabric.Topology
	fabric.Paths
	Gbps float64 // in a link, or 0

	Sized fabric.Pods // the Middle and Top that a routing on pods needs; the zero value shows all

	// To explain Feige and Singh's algorithm: its palette, and the step that routed each call.
	Palette        int
	IsPaletteShort bool // of what the theorem asks for
	Step           []int32

	Plan *Plan // or nil

	// ForcedBy forces the lower bound, and Why completes the sentence that names it.
	ForcedBy fabric.Switch
	Why      string

	short *shortNames // nil until a picture needs them
}

type routePage struct {
	*Route
	Forcing *forcing
	Maps    []*sheet
	MapNote string
	Drawing []*sheet
	Scale   []*sheet
	Player  *player

	Tiers *table.Table
}

type forcing struct{ Text, Rates string }

// Write writes the page.
func (r *Route) Write(w io.Writer) error {
	page := &routePage{Route: r}
	if len(r.Calls.Calls) > 0 {
		if err := page.addLoads(); err != nil {
			return err
		}
	}
	if err := page.addPlayer(); err != nil {
		return err
	}
	return render(w, "route.tmpl", page)
}

func (p *routePage) addPlayer() error {
	switch {
	case len(p.Calls.Calls) == 0:
	case p.Plan != nil && p.Cabling.Middle() > 0:
		return p.addPlan()
	case p.Step != nil:
		p.Player = p.explanation()
	}
	return nil
}

// inGbps is an aside that gives an amount as a speed, if links have one.
func (r *Route) inGbps(load int64) string {
	if r.Gbps == 0 {
		return ""
	}
	return " (" + r.withUnit(load) + ")"
}

// middleCount returns how many middle switches to show.
func (r *Route) middleCount() int {
	used := int(slices.Max(r.Middle)) + 1
	if r.Cabling.Listed() || r.Cabling.Middle() <= 2*used+mostMapColumns {
		return max(used, r.Cabling.Middle())
	}
	return used
}

func (r *Route) forcing() *forcing {
	var rates []int64
	var total int64
	for _, c := range r.Calls.Calls {
		atIngress := r.ForcedBy.Side == fabric.Ingress && c.Ingress == r.ForcedBy.Index
		atEgress := (r.ForcedBy.Side == fabric.Egress || r.Calls.General) && c.Egress == r.ForcedBy.Index
		if atIngress || atEgress {
			rates, total = append(rates, c.Rate), total+c.Rate
		}
	}
	slices.SortFunc(rates, func(a, b int64) int { return cmp.Compare(b, a) })
	calls := suggest.Plural(len(rates), "call", "calls")
	return &forcing{
		Text:  fmt.Sprintf("At %s, the load is %s, in %s. That %s.", r.Calls.Describe(r.ForcedBy), r.withUnit(total), calls, r.Why),
		Rates: r.listRates(rates),
	}
}

// byName returns a side's switches in order of name, with 9 before 10, so that the two sides line up.
func (r *Route) byName(side fabric.Side, count int) []fabric.Switch {
	switches := make([]fabric.Switch, count)
	for i := range switches {
		switches[i] = fabric.Switch{Side: side, Index: int32(i)}
	}
	slices.SortFunc(switches, func(a, b fabric.Switch) int {
		x, y := r.Calls.Name(a), r.Calls.Name(b)
		return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y))
	})
	return switches
}
