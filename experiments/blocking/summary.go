package blocking

import (
	"slices"

	"github.com/closfab/closfab/experiments/blocking/internal/rare"
	"github.com/closfab/closfab/experiments/internal/stats"
)

// A Tally is the outcome of one replication. Rates are in links.
type Tally struct {
	Classes          []Count
	Moves, MostMoves int64   // in all, and for one admission
	Occupancy        float64 // of the ports, on average over time

	Rare []Rare // of each class, from [Split]

	Recolorings int64 // the admissions for which all calls were colored afresh
}

// A Count is what became of the calls whose rates are from MinRate to MaxRate.
type Count struct {
	MinRate, MaxRate              float64
	Offered, PortLost, FabricLost int64
	OfferedRate, LostRate         float64
}

// Total adds up the classes.
func (t *Tally) Total() (total Count) {
	for i, c := range t.Classes {
		if i == 0 || c.MinRate < total.MinRate {
			total.MinRate = c.MinRate
		}
		total.MaxRate = max(total.MaxRate, c.MaxRate)
		total.Offered, total.PortLost, total.FabricLost = total.Offered+c.Offered, total.PortLost+c.PortLost, total.FabricLost+c.FabricLost
		total.OfferedRate, total.LostRate = total.OfferedRate+c.OfferedRate, total.LostRate+c.LostRate
	}
	return total
}

// An Estimate is a proportion, with its 95% limits.
type Estimate struct{ Value, Low, High float64 }

// Losses are what became of some calls, over all replications.
type Losses struct {
	MinRate, MaxRate              float64
	Offered, PortLost, FabricLost int64

	Blocking Estimate // all lost ÷ offered
	Port     Estimate // refused by a port ÷ offered
	Fabric   Estimate // refused inside ÷ those that the ports accepted

	Trusted    bool // false if Fabric rests on a few paths, and its upper limit is then a loose one; or if [Replicate] started cold
	NoneProved bool // a theorem rules loss inside out, and Fabric is 0 throughout
}

// Admitted returns how many calls were carried.
func (l Losses) Admitted() int64 { return l.Offered - l.PortLost - l.FabricLost }

// A Summary pools independent replications of one model. The zero value is empty.
//
// Successive calls are correlated, so its limits come from the spread between
// replications, by Korn and Graubard's method. One replication shows no spread,
// and the limits around any loss are then 0 and 1.
type Summary struct {
	// Independent takes the calls to be independent instead, as a trace must, which has no replications.
	Independent bool

	// NoLoss is the model's [Model.NoLoss], or nil.
	NoLoss []bool

	isCold                      bool
	total                       pool
	classes                     []pool
	bandwidth                   stats.Proportion
	moves, mostMoves, occupancy stats.Sample
	recolorings                 int64
}

type pool struct {
	minRate, maxRate  float64
	all, port, fabric stats.Proportion
	rare              stats.Rare
	share             float64 // of the arrivals, where splitting says
}

func (p *pool) add(c Count) {
	offered, accepted := float64(c.Offered), float64(c.Offered-c.PortLost)
	p.minRate, p.maxRate = c.MinRate, c.MaxRate
	p.all.Add(float64(c.PortLost+c.FabricLost), offered, offered)
	p.port.Add(float64(c.PortLost), offered, offered)
	p.fabric.Add(float64(c.FabricLost), accepted, accepted)
}

// Add takes one more replication.
func (s *Summary) Add(t *Tally) {
	total := t.Total()
	s.total.add(total)
	s.bandwidth.Add(total.LostRate, total.OfferedRate, float64(total.Offered))
	s.moves.Add(float64(t.Moves))
	s.mostMoves.Add(float64(t.MostMoves))
	s.recolorings += t.Recolorings
	s.occupancy.Add(t.Occupancy)
	for i, c := range t.Classes {
		if i == len(s.classes) {
			s.classes = append(s.classes, pool{})
		}
		s.classes[i].add(c)
		s.bandwidth.Weigh(c.MaxRate, c.LostRate, float64(c.PortLost+c.FabricLost))
	}
	accepted := func(c Count) float64 { return float64(c.Offered-c.PortLost) / float64(total.Offered) }
	var all stats.Replication
	for i, r := range t.Rare {
		own := r.replication(accepted(t.Classes[i]))
		s.classes[i].rare.Add(own)
		all = all.With(own)
		if r.Checks != nil {
			s.classes[i].share = r.Checks.Share
		}
	}
	if t.Rare != nil {
		s.total.rare.Add(all)
	}
}

func (r Rare) replication(accepted float64) stats.Replication {
	own := stats.Replication{Hits: stats.Spans{Sum: r.Lost, Squares: r.Squares}, Chances: accepted, Ceiling: r.Ceiling}
	if c := r.Checks; c != nil {
		own.Pilot, own.Piloted = stats.Spans{Sum: c.Pilot, Squares: c.PilotSquares}, true
		own.Closed = stats.Spans{Sum: c.Closed, Squares: c.ClosedSquares}
	}
	return own
}

func (s *Summary) estimate(p *stats.Proportion) Estimate {
	interval := p.Interval
	if s.Independent {
		interval = p.IndependentInterval
	}
	low, high := interval()
	return Estimate{p.Value(), low, high}
}

func (s *Summary) losses(p *pool, noLoss bool) Losses {
	l := Losses{
		p.minRate, p.maxRate, int64(p.all.Chances), int64(p.port.Hits), int64(p.fabric.Hits),
		s.estimate(&p.all), s.estimate(&p.port), s.estimate(&p.fabric), true, noLoss && p.fabric.Hits == 0,
	}
	if l.NoneProved {
		l.Fabric = Estimate{}
	} else if p.rare.Replications > 0 {
		l.Fabric.Value, l.Fabric.Low, l.Fabric.High, l.Trusted = p.rare.Estimate(rare.Batches)
	}
	return l
}

// looseLimit bounds the loss of a class that is not trusted. A call is lost only where a larger one would find no path either.
func (s *Summary) looseLimit(p *pool) float64 {
	limit := p.rare.LooseLimit()
	for _, larger := range s.classes {
		if larger.maxRate >= p.maxRate && p.share > 0 {
			limit = min(limit, p.share*larger.rare.ClosedLimit())
		}
	}
	return limit
}

// capped keeps an untrusted upper limit within that of the plain run, where that is the lower.
func (s *Summary) capped(l Losses, p *pool) Losses {
	if !l.Trusted {
		l.Fabric.High = max(l.Fabric.Value, min(l.Fabric.High, s.estimate(&p.fabric).High))
	}
	return l
}

// Replications returns how many have been added.
func (s *Summary) Replications() int { return s.moves.Count }

// Total returns the losses of all calls. After splitting, its upper limit allows for every class that is not
// trusted, and it is not trusted itself if those could be over three times its value.
func (s *Summary) Total() Losses { return s.distrustCold(s.warmTotal()) }

func (s *Summary) distrustCold(l Losses) Losses {
	l.Trusted = l.Trusted && (!s.isCold || l.NoneProved)
	return l
}

func (s *Summary) warmTotal() Losses {
	total := s.losses(&s.total, s.NoLoss != nil && !slices.Contains(s.NoLoss, false))
	if total.NoneProved || s.total.rare.Replications == 0 {
		return total
	}
	var sure Estimate // of the trusted classes together
	var unsure float64
	for i, class := range s.warmClasses() {
		p := &s.classes[i]
		switch share := p.rare.Chances / s.total.rare.Chances; {
		case class.NoneProved:
		case class.Trusted:
			sure.Low += float64(share * class.Fabric.Low)
			sure.High += float64(share * class.Fabric.High)
		default: // a class may be so scarce that the plain run saw none of it
			unsure += s.looseLimit(p) / s.total.rare.Chances
		}
	}
	if total.Trusted {
		total.Fabric.High = min(1, total.Fabric.High+unsure)
	} else if s.total.rare.Chances > 0 {
		total.Fabric.Low, total.Fabric.High = sure.Low, min(1, sure.High+unsure)
	}
	total.Trusted = total.Trusted && unsure <= 3*total.Fabric.Value
	return s.capped(total, &s.total)
}

// Classes returns the losses of each class of rates.
func (s *Summary) Classes() []Losses {
	list := s.warmClasses()
	for i := range list {
		list[i] = s.distrustCold(list[i])
	}
	return list
}

func (s *Summary) warmClasses() []Losses {
	list := make([]Losses, len(s.classes))
	for i := range list {
		p := &s.classes[i]
		l := s.losses(p, i < len(s.NoLoss) && s.NoLoss[i])
		if !l.Trusted && p.rare.Chances > 0 {
			l.Fabric.High = min(1, s.looseLimit(p)/p.rare.Chances)
		}
		list[i] = s.capped(l, p)
	}
	return list
}

// Bandwidth returns the rate lost ÷ the rate offered.
func (s *Summary) Bandwidth() Estimate { return s.estimate(&s.bandwidth) }

// Moves returns the mean moves for each admitted call, and the most for one.
func (s *Summary) Moves() (mean float64, most int64) {
	return s.moves.Sum / s.admitted(), int64(s.mostMoves.Max)
}

// Recolorings returns how many there were for each admitted call.
func (s *Summary) Recolorings() float64 { return float64(s.recolorings) / s.admitted() }

func (s *Summary) admitted() float64 { return max(1, s.total.all.Chances-s.total.all.Hits) }

// Occupancy returns the mean share of the ports' capacity in use.
func (s *Summary) Occupancy() float64 { return s.occupancy.Mean() }

// MeanRate returns the mean rate of the calls offered, in links.
func (s *Summary) MeanRate() float64 { return s.bandwidth.Chances / s.total.all.Chances }
