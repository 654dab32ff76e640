package callfile

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// At turns snapshot i, counted from 0, into calls. It is safe for concurrent use.
func (s *Series) At(i int) (_ *File, err error) {
	defer publish(&err)
	if i < 0 || i >= s.Len() {
		return nil, fmt.Errorf("there is no snapshot %d among %d, counted from 0", i, s.Len())
	}
	return s.file(s.snapshots[i], nil)
}

// file makes a snapshot's calls: in a unit and a numbering of its own, or in those that it is to share.
func (s *Series) file(source *ledger.Snapshot, shared *alike) (*File, error) {
	sizes, err := s.denominationsInLinks(source)
	if err := cmp.Or(err, s.checkUnits(source), s.checkID(source)); err != nil {
		return nil, err
	}
	f := &File{Calls: &fabric.CallSet{General: s.opts.General}, LinkSpeed: s.linkSpeed(source), Notes: slices.Clone(source.Notes)}
	f.origin = origin{series: s, source: source, id: s.opts.ID, linkSize: s.bareLink()}
	f.Calls.IngressNames, f.Calls.EgressNames = slices.Clip(source.Ingress.List), slices.Clip(source.Egress.List)
	piece, err := s.pieceInLinks(source)
	if err != nil {
		return nil, err
	}
	amounts, pairs := source.Steps(sizes), s.mostPairs(source)
	steps := slices.Concat(amounts, partsOf(amounts, pairs), s.links.Steps(), []*big.Rat{piece, cmp.Or(s.step, piece)})
	f.Calls.Capacity, f.Calls.Rounded = fabric.CommonUnit(steps...)
	if shared != nil && pairs > 0 {
		return nil, source.Errorf(0, "the snapshots of a series cannot name racks, or hosts with several cables; name edge switches")
	} else if shared != nil {
		f.Calls.Capacity, f.Calls.Rounded = shared.capacity, shared.rounded
	}
	perLink := new(big.Rat).SetInt64(f.Calls.Capacity)
	if f.Calls.Rounded && s.opts.Load != nil {
		if perLink, err = leaveRoomForRounding(source, s.opts.Load); err != nil {
			return nil, err
		}
	}
	scalers := make([]scaler, len(sizes))
	for g, size := range sizes {
		scalers[g] = newScaler(size.Mul(size, perLink))
	}
	f.Calls.Calls, f.piece = scaled(source, scalers), fabric.Units(piece, f.Calls.Capacity)
	if shared != nil {
		shared.renumber(f.Calls)
	}
	if pairs > 0 {
		err = s.cutEnds(f)
	} else {
		err = s.keepEnds(f)
	}
	if err != nil {
		return nil, err
	}
	f.isPlain = s.opts.Load == nil && !source.Untidy && source.Unit == nil && f.demandOf == nil
	f.fingerprint, f.reread = fingerprint(f.Calls), func() (*File, error) { return s.file(source, shared) }
	f.refine = func(step *big.Rat) (*File, error) {
		finer := *s
		finer.step = step
		return finer.file(source, shared)
	}
	s.addNotes(f)
	return f, nil
}

// leaveRoomForRounding returns slightly fewer units for a link than it holds, so
// that rounding up every demand at a switch cannot carry it past the load.
func leaveRoomForRounding(source *ledger.Snapshot, load *big.Rat) (*big.Rat, error) {
	in, out := make([]int64, len(source.Ingress.List)), make([]int64, len(source.Egress.List))
	if source.Ingress == source.Egress {
		out = in
	}
	var degree int64
	for _, d := range source.Demands {
		in[d.From]++
		out[d.To]++
		degree = max(degree, in[d.From], out[d.To])
	}
	room := new(big.Rat).Quo(new(big.Rat).SetInt64(degree), load)
	if room.Cmp(big.NewRat(fabric.MaxCapacity, 1000)) > 0 {
		return nil, source.Errorf(0, "%s is too small to share among %d demands in units of 10⁻¹² of a link", msg.Load, degree)
	}
	return room.Sub(big.NewRat(fabric.MaxCapacity, 1), room), nil
}

// A scaler multiplies by a fraction and rounds up.
type scaler struct {
	by         *big.Rat
	num, denom uint64 // 0 if either is too large
}

func newScaler(by *big.Rat) scaler {
	if by.Num().IsUint64() && by.Denom().IsUint64() {
		return scaler{by, by.Num().Uint64(), by.Denom().Uint64()}
	}
	return scaler{by: by}
}

// times returns math.MaxUint64 for a product too large to hold.
func (s *scaler) times(mantissa uint64) uint64 {
	if s.denom > 0 {
		high, low := bits.Mul64(mantissa, s.num)
		if high >= s.denom {
			return math.MaxUint64
		}
		if s.denom == 1 {
			return low
		}
		whole, rest := bits.Div64(high, low, s.denom)
		return max(whole, whole+min(rest, 1))
	}
	num, denom := s.by.Num(), s.by.Denom()
	var product, rest big.Int
	product.QuoRem(product.Mul(product.SetUint64(mantissa), num), denom, &rest)
	if !product.Add(&product, big.NewInt(int64(rest.Sign()))).IsUint64() {
		return math.MaxUint64
	}
	return product.Uint64()
}

// scaled makes a call of each demand. A rate past [fabric.MaxLoad] is one more than that.
func scaled(source *ledger.Snapshot, scalers []scaler) []fabric.Call {
	calls := make([]fabric.Call, len(source.Demands))
	for i, d := range source.Demands {
		units := min(scalers[d.Denomination].times(d.Mantissa), fabric.MaxLoad+1)
		calls[i] = fabric.Call{Ingress: d.From, Egress: d.To, Rate: int64(units)}
	}
	return calls
}

// keepEnds finishes calls whose ends are each one device.
func (s *Series) keepEnds(f *File) (err error) {
	asked := *f.Calls
	if err := s.split(f, demands.Cut{Calls: asked.Calls}); err != nil || s.links == nil {
		return err
	}
	if err := s.links.CheckEnds(&asked, f.source.Reporter, f.lineOf); err != nil {
		return err
	}
	f.Cabling, err = s.links.CablingFor(f.Calls)
	return err
}

func (o origin) lineOf(demand int) int { return int(o.source.Demands[demand].Line) }

func (s *Series) splits() bool { return s.opts.Split || s.piece != nil }

// split gives the file some calls, in pieces. It counts those first, so that a huge split costs no memory.
func (s *Series) split(f *File, cut demands.Cut) error {
	f.wereSplit, f.TooLarge = 0, nil
	total := int64(len(cut.Calls))
	for i, call := range cut.Calls {
		if call.Rate <= f.piece {
			continue
		}
		line := f.lineOf(int(cut.Demand(i)))
		if !s.splits() {
			return s.keepLarge(f, cut, s.aboveOneLink(f, line, call.Rate))
		}
		f.wereSplit++
		if total += min((call.Rate-1)/f.piece, fabric.MaxCalls); total > fabric.MaxCalls || call.Rate > fabric.MaxLoad {
			return f.source.Errorf(line, "splitting this demand passes the limit of %d calls, or of %d links at a switch; check %s",
				fabric.MaxCalls, min(fabric.MaxCalls, fabric.MaxLoad/f.Calls.Capacity), msg.Capacity)
		}
	}
	if f.unsplit = len(cut.Calls); f.wereSplit > 0 {
		cut = cut.InPieces(f.piece)
	}
	f.Calls.Calls, f.demandOf = cut.Calls, cut.DemandOf
	if err := f.Calls.Validate(); err != nil {
		return f.source.Errorf(0, "%v", err)
	}
	return nil
}

// keepLarge returns the refusal of a call above one link, unless the options keep such calls and their unit is not in doubt.
func (s *Series) keepLarge(f *File, cut demands.Cut, refusal error) error {
	isInDoubt := s.linkSpeed(f.source) == nil && f.source.Has(numeric.BitsPerSecond)
	if !s.opts.KeepLarge || isInDoubt || slices.ContainsFunc(cut.Calls, isFarTooLarge) {
		return refusal
	}
	f.Calls.Calls, f.demandOf, f.TooLarge = cut.Calls, cut.DemandOf, refusal
	publish(&f.TooLarge)
	return nil
}

func isFarTooLarge(call fabric.Call) bool { return call.Rate > fabric.MaxLoad }

func (s *Series) aboveOneLink(f *File, line int, units int64) error {
	size := "far"
	if units <= fabric.MaxLoad {
		size = fmt.Sprintf("%.13g links,", float64(units)/float64(f.Calls.Capacity))
	}
	v := f.source.Reporter
	advice := v.Sprintf("give a link's size with %s, scale the traffic with %s", msg.Capacity, msg.Load)
	switch {
	case s.sizedLinks() != nil && !s.links.TookCapacity && s.linkSpeed(f.source) == nil && f.source.Has(numeric.BitsPerSecond):
		return v.Errorf(line, "the rates are speeds, but the capacities in %s have no unit; give one, as in %s",
			s.links.Path, msg.Set(msg.Unit, s.unitForCapacity(f.source)))
	case s.sizedLinks() != nil && !s.links.TookCapacity:
		return v.Errorf(line, "the call is too large for any path, being above the fastest cable's %s; cut it up with %s",
			s.links.FastestText, msg.Piece)
	case s.opts.Load != nil:
		advice = v.Sprintf("lower %s", msg.Load)
	case s.readsBareInCapacityUnit(f.source):
		advice = v.Sprintf("bare rates are in the unit of %s, so give their own with %s",
			msg.Set(msg.Capacity, s.opts.Capacity), msg.Unit)
	case s.capacity != nil && s.capacity.Unit == nil && f.source.Unit == nil && f.source.Has(numeric.BitsPerSecond):
		advice = v.Sprintf("the rates are speeds, so give a link's as one, as in %s",
			msg.Set(msg.Capacity, s.opts.Capacity+s.unitForCapacity(f.source)))
	case s.capacity != nil:
		advice = v.Sprintf("raise %s", msg.Capacity)
	}
	return v.Errorf(line, "the rate is %s above one link; %s, or cut the demand up with %s", size, advice, msg.Split)
}

func (s *Series) unitForCapacity(source *ledger.Snapshot) string {
	return units.PlausibleUnit(s.capacity.Rat(), source.Largest(numeric.BitsPerSecond))
}

func (s *Series) readsBareInCapacityUnit(source *ledger.Snapshot) bool {
	return s.capacity != nil && s.capacity.Unit != nil && source.Unit == nil && source.Has(numeric.Bare)
}

func (s *Series) addNotes(f *File) {
	split := f.wereSplit
	source, capacity := f.source, f.source.Sprintf("%s", msg.Set(msg.Capacity, s.opts.Capacity))
	if s.sizedLinks() != nil && !s.links.TookCapacity {
		capacity = "the capacity " + s.links.UnitText + " in " + s.links.Path
	}
	notef := func(when bool, format string, args ...any) {
		if when {
			f.Notes = append(f.Notes, source.Note(format, args...))
		}
	}
	notef(source.Folded > 0, "dropped %s inside one switch", msg.Count(source.Folded, "demand"))
	foldedInVain := s.opts.Folded && source.Folded == 0 && len(source.Demands) > 0
	notef(foldedInVain && !slices.ContainsFunc(source.Ingress.List, source.Egress.Has),
		"%s dropped nothing, since no ingress has the name of an egress", msg.Folded)
	if loops := s.loops(source); loops > 0 {
		run := msg.Count(loops, "demand") + " run"
		if loops == 1 {
			run += "s"
		}
		cost := "from a switch to itself, and would cross a middle switch"
		if s.links != nil && f.topology().Count(fabric.HostTier) > 0 {
			cost = "from a host or a switch to itself, and would still go up a cable and back"
		}
		notef(true, "%s %s; %s drops such traffic", run, cost, msg.Folded)
	}
	notef(s.links == nil && units.BytesAlone.MatchString(s.opts.Capacity), "%s is read as bytes a second",
		msg.Set(msg.Capacity, s.opts.Capacity))
	whole := "demand"
	if f.demands != nil {
		whole = "call"
	}
	notef(f.IsCut() && s.opts.Load != nil, "%s scales the busiest end as the demands name it, such as a rack, and not the busiest switch", msg.Load)
	notef(split > 0, "split %s into %d calls", msg.Count(split, whole), len(f.Calls.Calls)-f.unsplit+split)
	fillsLink := func(c fabric.Call) bool { return c.Rate == f.Calls.Capacity }
	notef(split > 0 && slices.ContainsFunc(f.Calls.Calls, fillsLink),
		"a piece of a whole link makes the fullest link 1 by itself, "+
			"which hides what a failure or a missing middle switch costs; %s cuts smaller ones", msg.Piece)
	notef(s.readsBareInCapacityUnit(source), "read rates without a unit in the unit of %s", capacity)
	notef(s.capacity != nil && s.capacity.Unit == nil && source.Unit != nil,
		"read %s in the unit that the file gives its rates", capacity)
	notef(f.Calls.Rounded, "the rates share no unit of 10⁻¹² of a link or coarser, so they are rounded up to that")
}

// loops counts the demands whose two ends seem to be one switch. Under our own header, ingress 3
// and egress 3 are two, as in the calls that closfab generates, unless a list of cables joins them.
func (s *Series) loops(source *ledger.Snapshot) (loops int) {
	if s.opts.Folded || s.opts.General || source.Rows != nil && source.Rows.IsRouted() {
		return 0
	}
	numbersDiffer := source.TwoSided && s.links == nil
	if numbersDiffer && len(source.Ingress.Index) == 0 {
		return 0
	}
	egressOf := slices.Repeat([]int32{-1}, len(source.Ingress.List))
	for i, name := range source.Ingress.List {
		if _, numbered := ledger.SmallNumber([]byte(name)); source.Egress.Has(name) && (!numbered || !numbersDiffer) && s.links.Members(name) == nil {
			egressOf[i] = source.Egress.Intern([]byte(name))
		}
	}
	for _, d := range source.Demands {
		if egressOf[d.From] == d.To {
			loops++
		}
	}
	return loops
}
