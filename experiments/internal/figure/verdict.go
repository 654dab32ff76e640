package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/rearrange"
)

// This file has the wording of every comparison of strategies.

// A field is the strategies, sorted by what the trials say of each against the one that came first.
type field struct {
	pairing
	first  string
	equals []string // to it in every trial, itself among them
	rivals []*duel  // all the others, the nearest first
}

// Verdict says which strategy is the best, or that the trials are too few to tell. It is "" for a lone strategy.
func (c Contest) Verdict(r *kind.Results) string {
	order := c.Order(r.Summary)
	if len(order) < 2 {
		return ""
	}
	f := field{pairing: c.pairing(r), first: order[0], equals: order[:1:1]}
	for _, other := range order[1:] {
		if d := f.duel(other, f.first); d.isTie() && f.gap(f.sweep, other, f.first) == 0 {
			f.equals = append(f.equals, other)
		} else {
			f.rivals = append(f.rivals, d)
		}
	}
	switch {
	case IsCold(r.Summary):
		return "Strategies are not compared until every point has warmed up."
	case r.All == nil:
		return Lines("Without trials.csv, chance cannot be judged.", f.gaps("Against "+f.first))
	case IsOverTime(r.Summary) || HasFixedCalls(r) && (f.trials() == 1 || f.isSteady()):
		return f.onTheseCalls()
	case f.rivals == nil:
		return fmt.Sprintf("No strategy differed from another in %s: too few to tell whether one ever does.\nA difference that shows in one trial of %d would take about %d to be seen.",
			suggest.Plural(f.trials(), "trial", "trials"), 2*f.trials(), 6*f.trials())
	}
	return Lines(f.beyondChance(), f.challenges(order))
}

func (f field) trials() int { return int(f.summary.Number(f.summary.Smallest("trials"), "trials")) }

// HasFixedCalls reports whether every trial at a point is known to meet the same calls.
func HasFixedCalls(r *kind.Results) bool { return r.Config != nil && r.Config.HasFixedCalls() }

// isSteady reports whether the trials only repeated each other, with no strategy that is known to choose at random.
func (f field) isSteady() bool {
	return f.rivals == nil || !slices.ContainsFunc(f.rivals, func(d *duel) bool {
		return d.Min != d.Max || d.one == rearrange.ECMP || d.other == rearrange.ECMP
	})
}

func (f field) win() string {
	text := And(f.equals) + " " + f.Wins
	if len(f.sweep) > 1 {
		text += fmt.Sprintf(", or tied, at %d of the %d points", f.leads(f.sweep, f.first), len(f.sweep))
	}
	return text + "."
}

// onTheseCalls is for calls that were given, and not drawn.
func (f field) onTheseCalls() string {
	if f.rivals == nil {
		return "On these calls, no strategy differed from another."
	}
	return Lines("On these calls, "+f.win(), f.gaps("Against that"), "Other calls may give another order, and so may another seed.")
}

func (f field) beyondChance() string {
	var behind, ahead, open []*duel
	for _, d := range f.rivals {
		switch d.better() {
		case f.first:
			behind = append(behind, d)
		case "":
			open = append(open, d)
		default:
			ahead = append(ahead, d)
		}
	}
	against := f.gaps("Against " + f.first)
	switch {
	case ahead != nil:
		return Lines(fmt.Sprintf("No strategy leads throughout: %s is lowest at the most points, but on average the trials put it behind %s at 95%%.", f.first, namesOf(ahead)), against)
	case open == nil:
		return Lines(f.win(), f.gaps("Against that"), f.support(behind[0]), f.whereLost(behind[0]))
	}
	var near, apart []*duel
	for _, d := range open {
		if f.byRatios() && f.wordGap(d) != "" { // their own intervals are apart
			apart = append(apart, d)
		} else {
			near = append(near, d)
		}
	}
	var unknown []string
	if near != nil {
		unknown = append(unknown, And(f.equals)+" from "+namesOf(near))
	}
	if apart != nil {
		unknown = append(unknown, "how far the loss of "+And(f.equals)+" is below that of "+namesOf(apart))
	}
	lines := []string{"The trials are too few to tell " + strings.Join(unknown, ", or ") + ".", against, f.whatItTakes(open[0])}
	if behind != nil {
		lines = append(lines, fmt.Sprintf("They do support its lead over %s at 95%%.", namesOf(behind)))
	}
	return Lines(lines...)
}

func namesOf(duels []*duel) string {
	var names []string
	for _, d := range duels {
		names = append(names, d.one)
	}
	return And(names)
}

// gaps lists how far each rival is from the first.
func (f field) gaps(lead string) string {
	var items []string
	for _, d := range f.rivals {
		if gap := f.wordGap(d); gap != "" {
			items = append(items, d.one+" "+gap)
		}
	}
	if f.byRatios() {
		return List(lead+", with 95% limits:", items)
	}
	return List(lead+", on average:", items)
}

// wordGap is "" where there is no figure to give.
func (p pairing) wordGap(d *duel) string {
	switch {
	case d.matches == nil:
		return ""
	case p.byRatios():
		return cmp.Or(p.ratio(d), p.leastRatio(d))
	}
	return p.signed(p.gap(p.sweep, d.one, d.other), 3)
}

func (p pairing) amount(x float64, digits int) string {
	if p.Unit != nil && x < 0 {
		return "−" + p.Unit(-x)
	} else if p.Unit != nil {
		return p.Unit(x)
	}
	return units.Format(x, digits)
}

func (p pairing) signed(x float64, digits int) string {
	if x < 0 {
		return "−" + p.amount(-x, digits)
	}
	return "+" + p.amount(x, digits)
}

// support words a lead that is shown.
func (p pairing) support(d *duel) string {
	text := fmt.Sprintf("The %d paired trials support its lead over %s at 95%%", d.Count, d.one)
	switch low, high := d.Interval(); {
	case p.byRatios():
	case math.IsNaN(low):
		text += ": it was the same in each"
	default:
		text += fmt.Sprintf(": %s to %s", p.amount(low, 2), p.amount(high, 2))
	}
	if len(d.matches) < len(p.sweep) {
		text += fmt.Sprintf(".\nThat test is on the %d of %d points where both have a mean", len(d.matches), len(p.sweep))
	}
	return text + "."
}

// whatItTakes says what would settle a duel that is open.
func (p pairing) whatItTakes(d *duel) string {
	pair, needed := d.other+" and "+d.one, d.TrialsToShow(p.pairs)
	switch {
	case d.matches == nil:
		return "No point has a mean for both " + pair + "."
	case d.losses > 0 && d.losses < fewestLosses:
		return fmt.Sprintf("Where %s differ, they lost only %.0f calls; it takes %d, so give at least %s times the arrivals.", pair, d.losses, fewestLosses, About(fewestLosses/d.losses))
	case needed == 0:
		return fmt.Sprintf("Between %s the %s no gap on average; only many more could find a small one.", pair, suggest.Plural(d.Count, "trial shows", "trials show"))
	}
	return fmt.Sprintf("For a gap like that between %s, a paired test takes about %s trials, and this run has %d.", pair, About(float64(needed)), d.Count)
}

// challenges tests each of a user's own strategies against the best built-in one.
func (f field) challenges(order []string) string {
	builtIn := f.Order(f.summary.Filter(func(row int) bool { return isBuiltIn(f.summary.Text(row, "strategy")) }))
	var lines []string
	for _, own := range order {
		if !isBuiltIn(own) && builtIn != nil {
			lines = append(lines, fmt.Sprintf("Your %s against %s, the leading built-in one: %s.", own, builtIn[0], f.challenge(f.duel(own, builtIn[0]))))
		}
	}
	return Lines(lines...)
}

func (p pairing) challenge(d *duel) string {
	gap := p.wordGap(d)
	if low, high := d.Interval(); d.isShown && !p.byRatios() && !math.IsNaN(low) {
		gap += fmt.Sprintf(" (%s to %s)", p.signed(low, 2), p.signed(high, 2))
	}
	verdict := "too few trials to tell"
	switch {
	case d.matches == nil:
		return "no point has a mean for both"
	case d.isTie():
		return "the same in every trial"
	case d.better() == d.one:
		verdict = "better at 95%"
	case d.better() == d.other:
		verdict = "worse at 95%"
	}
	return joined([]string{gap, verdict}, ", ")
}
