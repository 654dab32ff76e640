package report

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/table"
)

// These bound the page, however long the plan is.
const (
	mostPlayedSteps = 500
	mostListedLinks = 12
)

// A focus is what one frame points at.
type focus struct {
	call  int         // or noCall
	left  fabric.Path // by that call, if isStep
	marks map[fabric.Hop]class

	isStep bool
}

func (f focus) mark(hops []fabric.Hop, c class) {
	for _, hop := range hops {
		f.marks[hop] = c
	}
}

// A planPlayer makes a frame for the start of a plan, for each step, and for the end.
type planPlayer struct {
	*playback
	player
	paint func(focus) // brings the sheets up to the playback
}

// addPlan gives the page a player for its plan.
func (page *routePage) addPlan() error {
	anyLoad := fabric.Share{Load: fabric.MaxLoad, Capacity: 1} // the steps need only make sense
	if _, err := page.Cabling.Replay(page.Calls, page.Plan.From, page.Plan.Steps, page.Paths, anyLoad); err != nil {
		return err
	}
	p := &planPlayer{playback: page.newPlayback()}
	p.Heading, p.Scale = "The plan, step by step", page.scale()
	played := page.Plan.Steps[:min(len(page.Plan.Steps), mostPlayedSteps)]
	out := p.firstShutOut()
	if p.isSmall() {
		p.useDrawing(played)
		page.Drawing = nil // the last frame shows the same
	} else {
		p.useMaps(played, out)
	}
	p.shootStart(out)
	for i := range played {
		p.shootStep(i)
	}
	p.shootEnd(out, len(played))
	p.Notes = append(p.Notes, "Calls that have left are already released. Until the end, a call carries the lower of its two rates, "+
		"and new calls wait. A call takes its new path before it gives up the old, and each step shows the loads after both.")
	page.Player = &p.player
	return nil
}

func (p *planPlayer) shootStart(out shutOut) {
	at := focus{call: out.call, marks: map[fabric.Hop]class{}}
	at.mark(out.by, shut)
	p.paint(at)
	f := frame{Position: "Before", Title: "Before", Caption: p.startCaption(out)}
	if out.call != noCall {
		f.Title = fmt.Sprintf("Before: call %s does not fit", p.callName(out.call))
		f.Links = &table.Table{Columns: []string{"link in the way", "load", "room"}}
		for _, hop := range out.by[:min(len(out.by), mostListedLinks)] {
			f.Links.Rows = append(f.Links.Rows, []string{p.hopName(hop), p.number(p.loads[hop]), p.room(hop)})
		}
		f.LinksNote = p.roomNote()
		if len(out.by) > mostListedLinks {
			f.LinksNote += fmt.Sprintf(" These are the first %d of %d links.", mostListedLinks, len(out.by))
		}
	}
	p.shoot(f)
}

func (p *planPlayer) shootStep(i int) {
	step := p.Plan.Steps[i]
	f := frame{Position: fmt.Sprintf("Step %d of %d", i+1, len(p.Plan.Steps))}
	f.Title, f.Caption = p.stepWords(i)

	at := focus{call: step.Call, left: p.path(step.Call), marks: map[fabric.Hop]class{}, isStep: true}
	old, wanted := p.carried(step.Call), p.hopsOn(step.Call, step.Path)
	at.mark(p.hopsOn(step.Call, at.left), vacated)
	at.mark(wanted, taken)

	shared := func(hop fabric.Hop) bool { return slices.Contains(old, hop) }
	hops := slices.Concat(old, slices.DeleteFunc(wanted, shared))
	var rows [][]string
	for _, hop := range hops {
		rows = append(rows, []string{p.hopName(hop), p.number(p.loads[hop])})
	}
	p.take(step)
	for row, hop := range hops {
		rows[row] = append(rows[row], p.number(p.loads[hop]), p.room(hop))
	}
	if rows != nil {
		f.Links = &table.Table{Columns: []string{"link", "before", "after", "room"}, Rows: rows}
		f.LinksNote = "The load before and after, and the room that is left. " + p.roomNote()
	}
	p.paint(at)
	p.shoot(f)
}

func (p *planPlayer) shootEnd(out shutOut, played int) {
	p.finish()
	at := focus{call: out.call, marks: map[fabric.Hop]class{}}
	if out.call != noCall {
		at.mark(p.carried(out.call), taken)
	}
	p.paint(at)
	f := frame{Position: "After", Title: "After", Caption: p.endCaption(out)}
	if steps := len(p.Plan.Steps); played < steps {
		f.Title = fmt.Sprintf("After all %d steps", steps)
		f.Caption = fmt.Sprintf("This is after all %d steps; those past %d are not shown. ", steps, played) + f.Caption
		const note = "Only the first %d of the %d steps are played, and then the end. The plan's CSV has them all."
		p.Notes = append(p.Notes, fmt.Sprintf(note, played, steps))
	}
	p.shoot(f)
}

// useMaps shows the plan on heat maps. Of a large tier they keep what the played steps touch most.
func (p *planPlayer) useMaps(played []fabric.Step, out shutOut) {
	interest := map[fabric.Hop]float64{}
	for _, hop := range out.by {
		interest[hop] += mostPlayedSteps
	}
	for i, s := range played {
		for _, hop := range slices.Concat(p.hopsOn(s.Call, p.Plan.From.At(s.Call)), p.hopsOn(s.Call, s.Path)) {
			interest[hop] += 1 + 1/float64(1+i) // a reader starts with the first steps
		}
	}
	maps, isCut := p.layerMaps(interest, func(fabric.Device) bool { return true }, mapSize{mostMapLines, mostMapLines})
	for _, m := range maps {
		p.Last = append(p.Last, &m.sheet)
	}
	p.paint = func(at focus) {
		for _, m := range maps {
			m.paint(p.loads, at.marks)
		}
	}
	p.Notes = append(p.Notes, p.layersNote()+
		" A red outline marks a link that shuts the call out, a black one a link that it takes, and a dashed one a link that it leaves.")
	if isCut {
		const note = "A map has at most %d rows and %[1]d columns: those that the steps touch most. A step's table has all its links."
		p.Notes = append(p.Notes, fmt.Sprintf(note, mostMapLines))
	}
}
