package collective

import (
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/traffic"
)

func sheet() kind.Sheet[*timing.Result] {
	type of = kind.Value[*timing.Result]
	finish := of{Name: "finish", Of: func(r *timing.Result) float64 { return r.Finish }}
	ideal := of{Name: "ideal", Of: func(r *timing.Result) float64 { return r.Ideal }}
	slowdown := of{Name: "slowdown", Of: (*timing.Result).Slowdown}
	flows := kind.Count("flows", func(r *timing.Result) int { return r.Flows })
	return kind.Sheet[*timing.Result]{
		Measures: []of{finish, ideal, slowdown, flows},
		Statistics: []kind.Statistic{
			flows.Mean(), ideal.Mean(), slowdown.Mean(), slowdown.Max(), finish.Mean(), finish.StdDev(), finish.Min(), finish.Max(),
		},
	}
}

// An outcome is what one trial found of a phase, or of a whole job.
type outcome struct {
	span, ideal timing.Span
	heldBy      string
}

// recordOf follows the sheet's measures with each phase's outcome: four times, and its cable as a count of letters and those letters.
func recordOf(r *timing.Result) kind.Record {
	record := sheet().Record(r)
	for _, p := range r.Phases {
		var letters []rune
		if p.Holdups != nil {
			letters = []rune(p.Holdups[0].String())
		}
		record = append(record, p.Span.Began, p.Span.Finish, p.Ideal.Began, p.Ideal.Finish, float64(len(letters)))
		for _, letter := range letters {
			record = append(record, float64(letter))
		}
	}
	return record
}

// cutOutcome is false if the record does not start with one.
func cutOutcome(r kind.Record) (o outcome, rest kind.Record, ok bool) {
	const numbers = 5
	if len(r) < numbers || !(r[4] >= 0 && r[4] <= float64(len(r)-numbers)) {
		return o, nil, false
	}
	o.span, o.ideal = timing.Span{Began: r[0], Finish: r[1]}, timing.Span{Began: r[2], Finish: r[3]}
	end := numbers + int(r[4])
	for _, letter := range r[numbers:end] {
		o.heldBy += string(rune(letter))
	}
	return o, r[end:], true
}

// wholeJob is the phase column of a job's own row.
const wholeJob = "all"

func jobColumns() []string {
	return []string{
		"job", "phase", "collective", "group", "buffer_bytes", "began_mean", "finish_mean", "seconds_mean",
		"ideal_mean", "slowdown_mean", "slowdown_max", "bus_bandwidth", "held_by",
	}
}

// A row of jobs.csv sums up outcomes.
type row struct {
	job, number string
	phase       traffic.Phase

	began, finish, seconds, ideal, slowdown stats.Sample
	heldBy                                  string // in the slowest trial
}

func (r *row) add(o outcome) {
	slowdown := 1.0
	if o.ideal.Seconds() > 0 {
		slowdown = o.span.Seconds() / o.ideal.Seconds()
	}
	if slowdown > r.slowdown.Max {
		r.heldBy = o.heldBy
	}
	r.began.Add(o.span.Began)
	r.finish.Add(o.span.Finish)
	r.seconds.Add(o.span.Seconds())
	r.ideal.Add(o.ideal.Seconds())
	r.slowdown.Add(slowdown)
}

func (r *row) cells() []string {
	const bytesInGB = 1e9
	name, group, bytes, bus := r.phase.Name(), math.NaN(), math.NaN(), math.NaN()
	if r.number == wholeJob {
		name = ""
	}
	if r.phase.Collective != "" {
		group, bytes = float64(r.phase.Group), r.phase.Bytes
	}
	if r.phase.Collective != "" && r.seconds.Mean() > 0 {
		bus = r.phase.BusBytes() / r.seconds.Mean() / bytesInGB
	}
	figures := kind.Cells(kind.Digits,
		group, bytes, r.began.Mean(), r.finish.Mean(), r.seconds.Mean(), r.ideal.Mean(), r.slowdown.Mean(), r.slowdown.Max, bus)
	return slices.Concat([]string{r.job, r.number, name}, figures, []string{r.heldBy})
}

type summary struct {
	kind.Summary // of the sheet
	measures     int
	finishes     []float64
	rows         []*row // each job's phases, and then the job
}

func (u *setup) NewSummary(*config.Point, string) kind.Summary {
	s := &summary{Summary: sheet().NewSummary(), measures: len(sheet().Measures)}
	for _, job := range u.jobs {
		for i, phase := range u.phasesOf(job) {
			s.rows = append(s.rows, &row{job: job.Name, number: strconv.Itoa(i + 1), phase: phase})
		}
		s.rows = append(s.rows, &row{job: job.Name, number: wholeJob})
	}
	return s
}

func (s *summary) Add(record kind.Record) ([]string, error) {
	if len(record) < s.measures {
		return nil, kind.ErrDamaged
	}
	var last outcome
	var ok bool
	rest := record[s.measures:]
	for _, r := range s.rows {
		if r.number == wholeJob {
			r.add(outcome{span: timing.Span{Finish: last.span.Finish}, ideal: timing.Span{Finish: last.ideal.Finish}})
			continue
		}
		if last, rest, ok = cutOutcome(rest); !ok {
			return nil, kind.ErrDamaged
		}
		r.add(last)
	}
	s.finishes = append(s.finishes, record[0])
	return s.Summary.Add(record[:s.measures])
}

// Cells ends with the least time that 95% of the trials keep to.
func (s *summary) Cells() []string {
	sorted := slices.Sorted(slices.Values(s.finishes))
	tail := sorted[(95*len(sorted)+99)/100-1]
	return append(s.Summary.Cells(), kind.Cells(kind.Digits, tail)...)
}

func (s *summary) Classes() (rows [][]string) {
	for _, r := range s.rows {
		rows = append(rows, r.cells())
	}
	return rows
}
