package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// Times is the page of one timed run.
type Times struct {
	Title, Finding   string
	Facts            [][2]string
	Timeline         *Timeline
	Command, Program string
}

// Write writes the page.
func (t *Times) Write(w io.Writer) error { return render(w, "times.tmpl", t) }

// A Timeline is lanes of phases on one axis of time, and the cables that held them up.
type Timeline struct {
	Caption, CablesCaption string
	Cables                 *table.Table

	lanes []lane
}

// A Bar is a phase, in seconds. Those of one name have one color.
type Bar struct {
	Name          string
	Began, Finish float64
}

// A lane has more than one row only where its bars overlap.
type lane struct {
	name string
	rows [][]Bar
}

// LaneName is for a job that may have no name.
func LaneName(job, strategy string) string { return strings.TrimPrefix(job+", "+strategy, ", ") }

// Add puts a bar in the lane of some name, which is new if there is none.
func (t *Timeline) Add(name string, bar Bar) {
	place := slices.IndexFunc(t.lanes, func(l lane) bool { return l.name == name })
	if place < 0 {
		place, t.lanes = len(t.lanes), append(t.lanes, lane{name: name})
	}
	l := &t.lanes[place]
	overlaps := func(other Bar) bool { return other.Began < bar.Finish && bar.Began < other.Finish }
	row := slices.IndexFunc(l.rows, func(row []Bar) bool { return !slices.ContainsFunc(row, overlaps) })
	if row < 0 {
		row, l.rows = len(l.rows), append(l.rows, nil)
	}
	l.rows[row] = append(l.rows[row], bar)
}

// A TimePicture is a timeline laid out.
type TimePicture struct {
	Width, Height int
	Labels        []label
	Grid          []string
	Boxes         []box
}

// A box is placed to a fraction of a pixel, so that a short phase is drawn as short as it is.
type box struct {
	X, Width, Fill, Tip string
	Y, Height           int
}

type label struct {
	X, Y, Size   int
	Anchor, Text string
}

// The layout, in pixels.
const (
	timelineWidth = 880
	rowPitch      = 30
	barHeight     = 20
	letterWidth   = 7
	rightMargin   = 76
)

// Picture lays the timeline out.
func (t *Timeline) Picture() *TimePicture {
	var names []string
	left, end := 0, 0.0
	for _, l := range t.lanes {
		left = max(left, min(timelineWidth/3, 16+letterWidth*utf8.RuneCountInString(l.name)))
		for _, bar := range slices.Concat(l.rows...) {
			end = max(end, bar.Finish)
			if !slices.Contains(names, bar.Name) {
				names = append(names, bar.Name)
			}
		}
	}
	if end == 0 {
		end = 1
	}
	x := func(seconds float64) float64 {
		return float64(left) + seconds/end*float64(timelineWidth-rightMargin-left)
	}
	p := &TimePicture{Width: timelineWidth}
	top := p.addLegend(names, left)
	y := top
	for _, l := range t.lanes {
		p.Labels = append(p.Labels, label{left - 10, y + 19, 13, "end", l.name})
		for _, row := range l.rows {
			p.addRow(row, names, x, y)
			y += rowPitch
		}
	}
	p.addAxis(end, x, top, y)
	return p
}

func (p *TimePicture) addBox(from, to float64, y, height, color int, tip string) {
	p.Boxes = append(p.Boxes, box{fmt.Sprintf("%.2f", from), fmt.Sprintf("%.2f", to-from), colorOf(int32(color)), tip, y, height})
}

func (p *TimePicture) addLegend(names []string, left int) (bottom int) {
	x, y := left, 4
	for color, name := range names {
		width := 36 + letterWidth*utf8.RuneCountInString(name)
		if x > left && x+width > timelineWidth {
			x, y = left, y+20
		}
		p.addBox(float64(x), float64(x+12), y, 12, color, name)
		p.Labels = append(p.Labels, label{x + 17, y + 11, 13, "start", name})
		x += width
	}
	return y + 24
}

func (p *TimePicture) addRow(row []Bar, names []string, x func(float64) float64, y int) {
	finish := 0.0
	for _, bar := range row {
		tip := fmt.Sprintf("%s: from %s to %s", bar.Name, units.Seconds(bar.Began), units.Seconds(bar.Finish))
		p.addBox(x(bar.Began), x(bar.Finish), y+(rowPitch-barHeight)/2, barHeight, slices.Index(names, bar.Name), tip)
		finish = max(finish, bar.Finish)
	}
	p.Labels = append(p.Labels, label{int(x(finish)) + 6, y + 19, 12, "start", units.Seconds(finish)})
}

func (p *TimePicture) addAxis(end float64, x func(float64) float64, top, bottom int) {
	const mostTicks = 8
	unit, perSecond := units.TimeUnit(end)
	step := math.Pow(10, math.Floor(math.Log10(end*perSecond/mostTicks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if end*perSecond/step > mostTicks {
			step *= factor
		}
	}
	for tick := 0.0; tick*step <= end*perSecond*(1+1e-9); tick++ {
		at := x(tick * step / perSecond)
		p.Grid = append(p.Grid, fmt.Sprintf("%.2f,%d %.2f,%d", at, top, at, bottom+4))
		p.Labels = append(p.Labels, label{int(math.Round(at)), bottom + 18, 12, "middle", units.Format(tick*step, 6)})
	}
	p.Labels = append(p.Labels, label{int(x(end / 2)), bottom + 38, 13, "middle", "time, in " + unit})
	p.Height = bottom + 46
}
