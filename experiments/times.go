package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// HasFlows reports whether the trials have flows, for [Experiment.WriteFlows], and not calls.
func (e *Experiment) HasFlows() bool {
	_, has := e.config.Points[0].Setup.(kind.FlowWriter)
	return has
}

// WriteFlows writes what every strategy meets in one trial at one of the [Experiment.Points], both counted from 1.
func (e *Experiment) WriteFlows(w io.Writer, point, trial int, notify func(string)) error {
	t, err := e.trial(point, trial, notify)
	if err != nil {
		return err
	}
	writer, has := t.Setup.(kind.FlowWriter)
	if !has {
		return errors.New("only kind collective has flows")
	}
	return writer.WriteFlows(w, *t)
}

// FormatSeconds writes a time to four digits, in the unit that suits it.
func FormatSeconds(seconds float64) string { return units.Seconds(seconds) }

// A TimeReport is a self-contained HTML page about one timed run.
type TimeReport struct {
	Title, Strategy string
	Facts           [][2]string // names and values, to list at the top
	Command         string      // that repeats the run
	Result          *timing.Result
}

// Write writes the page.
func (r *TimeReport) Write(w io.Writer) error {
	finding := fmt.Sprintf("With %s the flows finished in %s. That is %.3f times the %s that they would take on one switch that never blocks.",
		r.Strategy, units.Seconds(r.Result.Finish), r.Result.Slowdown(), units.Seconds(r.Result.Ideal))
	page := &report.Times{Title: r.Title, Finding: finding, Facts: r.Facts, Timeline: r.timeline(), Command: r.Command, Program: Version()}
	return page.Write(w)
}

func (r *TimeReport) timeline() *report.Timeline {
	const mostPhases = 60
	t := &report.Timeline{
		Caption:       "A bar runs from the beginning of a phase's first flow to the end of its last. The columns job and phase group the flows.",
		CablesCaption: "The cables between switches that were the bottleneck for longest, summed over the flows, in each phase that lost time.",
		Cables:        &table.Table{Columns: []string{"phase", "it took", "ideal", "cable", "flows × time held"}},
	}
	phases := r.Result.Phases
	if len(phases) > mostPhases {
		t.Caption += fmt.Sprintf(" Only the first %d of %d phases are shown.", mostPhases, len(phases))
		phases = phases[:mostPhases]
	}
	for _, p := range phases {
		name := cmp.Or(p.Name, "all flows")
		t.Add(report.LaneName(p.Job, r.Strategy), report.Bar{Name: name, Began: p.Span.Began, Finish: p.Span.Finish})
		t.Add(report.LaneName(p.Job, "ideal"), report.Bar{Name: name, Began: p.Ideal.Began, Finish: p.Ideal.Finish})
		lead := []string{strings.TrimPrefix(p.Job+": "+name, ": "), units.Seconds(p.Span.Seconds()), units.Seconds(p.Ideal.Seconds())}
		for _, holdup := range p.Holdups {
			t.Cables.Rows = append(t.Cables.Rows, append(lead, holdup.String(), units.Seconds(holdup.Seconds)))
			lead = make([]string, len(lead))
		}
	}
	return t
}
