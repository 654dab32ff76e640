package blocking

import (
	"cmp"
	"math"
	"slices"

	simulator "github.com/closfab/closfab/experiments/blocking"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/traffic"
)

// A record is three values for the whole trial, and then seven for each class. Splitting adds three more for each, and
// then five for each class's checks and a mark, which no other value can equal. Older records end before the checks.
// Last come the recolorings and another mark, which older records lack too.
const ofTrial, ofClass, ofRare, ofChecks, checksMark, recoloringsMark = 3, 7, 3, 5, -1, -2

func recordOf(t *simulator.Tally) kind.Record {
	record := kind.Record{float64(t.Moves), float64(t.MostMoves), t.Occupancy}
	for _, c := range t.Classes {
		record = append(record, c.MinRate, c.MaxRate, float64(c.Offered), float64(c.PortLost), float64(c.FabricLost), c.OfferedRate, c.LostRate)
	}
	for _, r := range t.Rare {
		record = append(record, r.Lost, r.Squares, r.Ceiling)
	}
	for _, r := range t.Rare {
		record = append(record, r.Checks.Pilot, r.Checks.PilotSquares, r.Checks.Closed, r.Checks.ClosedSquares, r.Checks.Share)
	}
	if t.Rare != nil {
		record = append(record, checksMark)
	}
	return append(record, float64(t.Recolorings), recoloringsMark)
}

func hasRecolorings(record kind.Record) bool {
	return len(record) > ofTrial && record[len(record)-1] == recoloringsMark
}

func tallyOf(record kind.Record, splits bool) (*simulator.Tally, error) {
	var recolorings int64
	if hasRecolorings(record) {
		record, recolorings = record[:len(record)-2], int64(record[len(record)-2])
	}
	each := ofClass
	if splits {
		each += ofRare
	}
	if last := len(record) - 1; splits && last >= 0 && record[last] == checksMark {
		record, each = record[:last], each+ofChecks
	}
	if len(record) <= ofTrial || (len(record)-ofTrial)%each != 0 {
		return nil, kind.ErrDamaged
	}
	classes := (len(record) - ofTrial) / each
	t, end := &simulator.Tally{Moves: int64(record[0]), MostMoves: int64(record[1]), Occupancy: record[2], Recolorings: recolorings}, ofTrial+classes*ofClass
	for class := 0; splits && class < classes; class++ {
		r := record[end+class*ofRare:]
		t.Rare = append(t.Rare, simulator.Rare{Lost: r[0], Squares: r[1], Ceiling: r[2]})
		if checks := record[end+classes*ofRare:]; len(checks) > 0 {
			c := checks[class*ofChecks:]
			t.Rare[class].Checks = &simulator.Checks{Pilot: c[0], PilotSquares: c[1], Closed: c[2], ClosedSquares: c[3], Share: c[4]}
		}
	}
	for c := range slices.Chunk(record[ofTrial:end], ofClass) {
		t.Classes = append(t.Classes, simulator.Count{
			MinRate: c[0], MaxRate: c[1], Offered: int64(c[2]), PortLost: int64(c[3]), FabricLost: int64(c[4]), OfferedRate: c[5], LostRate: c[6],
		})
	}
	return t, nil
}

// A row is named cells. One function gives both a file's columns and its rows, so that they cannot part.
type row struct{ columns, cells []string }

// shareDigits is how precisely the result files give an estimated proportion.
const shareDigits = 6

func (r *row) put(column string, digits int, value float64) {
	r.columns, r.cells = append(r.columns, column), append(r.cells, kind.Cells(digits, value)...)
}

func (r *row) count(column string, value int64)     { r.put(column, kind.Digits, float64(value)) }
func (r *row) rate(column string, value float64)    { r.put(column, kind.Digits, value) }
func (r *row) roughly(column string, value float64) { r.put(column, shareDigits, value) }

func (r *row) estimate(column string, e simulator.Estimate) {
	r.roughly(column, e.Value)
	r.roughly(column+"_low", e.Low)
	r.roughly(column+"_high", e.High)
}

func (r *row) losses(l simulator.Losses) {
	r.estimate("blocking", l.Blocking)
	r.estimate("port_blocking", l.Port)
	r.estimate("fabric_blocking", l.Fabric)
}

func (r *row) whether(column string, holds bool) {
	r.count(column, 0)
	if holds {
		r.cells[len(r.cells)-1] = "1"
	}
}

// blankIf empties the latest cell.
func (r *row) blankIf(isUnknown bool) {
	if isUnknown {
		r.cells[len(r.cells)-1] = ""
	}
}

func (r *row) grounds(l simulator.Losses, isCold bool) {
	r.whether("trusted", l.Trusted && (!isCold || l.NoneProved))
	r.whether("none_proved", l.NoneProved)
}

func trialRow(t *simulator.Tally, isOlder bool) (r row) {
	total := t.Total()
	r.count("offered", total.Offered)
	r.count("port_lost", total.PortLost)
	r.count("fabric_lost", total.FabricLost)
	r.rate("offered_rate", total.OfferedRate)
	r.rate("lost_rate", total.LostRate)
	r.count("moves", t.Moves)
	r.count("moves_max", t.MostMoves)
	r.rate("occupancy_reached", t.Occupancy)
	estimate := math.NaN()
	if t.Rare != nil {
		estimate = 0
	}
	for _, class := range t.Rare {
		estimate += class.Lost * float64(total.Offered) / float64(max(1, total.Offered-total.PortLost))
	}
	r.roughly("splitting_estimate", estimate)
	r.count("recolorings", t.Recolorings)
	r.blankIf(isOlder)
	return r
}

func classRow(number int, class, total simulator.Losses, mixShare float64, isCold bool) (r row) {
	r.count("class", int64(number))
	r.rate("rate_min", class.MinRate)
	r.rate("rate_max", class.MaxRate)
	r.count("offered", class.Offered)
	r.roughly("offered_share", float64(class.Offered)/float64(total.Offered))
	r.roughly("admitted_share", float64(class.Admitted())/float64(max(1, total.Admitted())))
	r.losses(class)
	r.grounds(class, isCold)
	r.roughly("mix_share", mixShare)
	return r
}

type summary struct {
	pooled  simulator.Summary
	point   *config.Point
	splits  bool
	isCold  bool // which changes what is said of the trials, and not how many there are
	isOlder bool // some trial was recorded before recolorings were counted
}

func (s *summary) row() (r row) {
	total := s.pooled.Total()
	meanMoves, mostMoves := s.pooled.Moves()
	lee, jacobaeus := math.NaN(), math.NaN()
	if len(s.pooled.Classes()) == 1 && total.MinRate == total.MaxRate && total.MinRate > 0.5 && s.point.Drawn() && s.point.Ideal() && s.point.Pattern.Shape == traffic.UniformPairs {
		busy := s.pooled.Occupancy() / total.MinRate
		lee, jacobaeus = leeEstimate(s.point.Fabric, busy), jacobaeusEstimate(s.point.Fabric, busy)
	}
	r.count("trials", int64(s.pooled.Replications()))
	r.count("offered", total.Offered)
	r.count("port_lost", total.PortLost)
	r.count("fabric_lost", total.FabricLost)
	r.losses(total)
	r.estimate("bandwidth_blocking", s.pooled.Bandwidth())
	r.roughly("moves_mean", meanMoves)
	r.count("moves_max", mostMoves)
	r.roughly("occupancy_reached", s.pooled.Occupancy())
	r.roughly("rate_mean", s.pooled.MeanRate())
	r.roughly("lee_estimate", lee)
	r.roughly("jacobaeus_estimate", jacobaeus)
	r.grounds(total, s.isCold)
	r.whether("precision_met", s.Precise())
	r.blankIf(s.point.Precision == nil || s.point.FromFile())
	r.rate("target", cmp.Or(config.Float(s.point.Target), math.NaN()))
	r.columns, r.cells = append(r.columns, "target_for"), append(r.cells, "")
	if s.point.Target != nil {
		r.cells[len(r.cells)-1] = s.point.TargetFor
	}
	r.estimate("worst_class_blocking", s.worstClass())
	draws := math.NaN()
	if s.point.DrawsDiffer() {
		draws = float64(s.pooled.Replications())
	}
	r.rate("failure_draws", draws)
	r.whether("warmed_up", !s.isCold)
	r.roughly("recolorings", s.pooled.Recolorings())
	r.blankIf(s.isOlder)
	return r
}

// worstClass returns the highest fabric blocking of any class, and limits that hold for that.
func (s *summary) worstClass() (worst simulator.Estimate) {
	for _, class := range s.pooled.Classes() {
		worst = simulator.Estimate{Value: max(worst.Value, class.Fabric.Value), Low: max(worst.Low, class.Fabric.Low), High: max(worst.High, class.Fabric.High)}
	}
	return worst
}

func columns() kind.Columns {
	return kind.Columns{
		Trial: trialRow(&simulator.Tally{}, false).columns, Summary: (&summary{point: &config.Point{}}).row().columns, Later: 11,
		Classes: classRow(0, simulator.Losses{}, simulator.Losses{}, 0, false).columns,
	}
}

func (s *summary) Add(record kind.Record) ([]string, error) {
	tally, err := tallyOf(record, s.splits)
	if err != nil {
		return nil, err
	}
	s.pooled.Add(tally)
	s.isOlder = s.isOlder || !hasRecolorings(record)
	return trialRow(tally, !hasRecolorings(record)).cells, nil
}

func (s *summary) Cells() []string { return s.row().cells }

func (s *summary) Classes() (rows [][]string) {
	total := s.pooled.Total()
	for i, class := range s.pooled.Classes() {
		share := math.NaN()
		if s.point.Drawn() {
			share = s.point.Mix.Shares()[i]
		}
		rows = append(rows, classRow(i+1, class, total, share, s.isCold).cells)
	}
	return rows
}

// Precise holds when half the interval of fabric blocking is within the wanted share of its value.
func (s *summary) Precise() bool {
	total := s.pooled.Total()
	return s.point.Precision == nil || total.Trusted && (total.Fabric.High-total.Fabric.Low)/2 <= config.Float(s.point.Precision)*total.Fabric.Value
}

// Standing says how the loss that the target is for compares with it.
func (s *summary) Standing() kind.Standing {
	e, target := s.pooled.Total().Fabric, config.Float(s.point.Target)
	if s.point.TargetFor == config.EachClass {
		e = s.worstClass()
	}
	return kind.Standing{Value: e.Value / target, Low: e.Low / target, High: e.High / target, SawNone: !s.splits && s.pooled.Total().FabricLost == 0}
}

// IsLossless implements [kind.Aimer].
func (s *summary) IsLossless() bool {
	return s.pooled.NoLoss != nil && !slices.Contains(s.pooled.NoLoss, false)
}

// Decided holds once the interval lies to one side of the target, or once it is clear that no number of trials would bring it there.
func (s *summary) Decided() bool {
	if s.point.Target == nil {
		return true
	}
	standing := s.Standing()
	hopeless := standing.SawNone && standing.High*float64(s.pooled.Replications()) > float64(s.point.MaxTrials)
	return standing.Meets() || standing.FallsShort() || hopeless
}
