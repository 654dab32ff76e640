package callfile

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// At turns snapshot i, counted from 0, into calls. It is safe for concurrent use.
func (s *Series) At(i int) (*File, error) {
	if i < 0 || i >= s.Len() {
		return nil, fmt.Errorf("there is no snapshot %d among %d, counted from 0", i, s.Len())
	}
	return s.file(s.snapshots[i], nil)
}

// file makes a snapshot's calls: in a unit and a numbering of its own, or in those that it is to share.
func (s *Series) file(source *snapshot, shared *alike) (*File, error) {
	sizes, err := s.grainsInLinks(source)
	if err := cmp.Or(err, s.checkUnits(source), s.checkID(source)); err != nil {
		return nil, err
	}
	f := &File{source: source, id: s.opts.ID, linkSize: s.bareLink(), LinkSpeed: s.linkSpeed(source), Notes: slices.Clone(source.notes), Calls: &fabric.CallSet{
		IngressNames: slices.Clip(source.ingress.list), EgressNames: slices.Clip(source.egress.list), General: s.opts.General,
	}}
	piece, err := s.pieceInLinks(source)
	if err != nil {
		return nil, err
	}
	f.Calls.Capacity, f.Calls.Rounded = fabric.CommonUnit(slices.Concat(source.steps(sizes), s.opts.Links.steps(), []*big.Rat{piece, cmp.Or(s.step, piece)})...)
	if shared != nil {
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
	split, err := s.fill(f, scalers, uint64(fabric.Units(piece, f.Calls.Capacity)))
	if err != nil {
		return nil, err
	}
	if shared != nil {
		shared.renumber(f.Calls)
	}
	if err := f.Calls.Validate(); err != nil {
		return nil, source.errorf(0, "%v", err)
	}
	if s.opts.Links != nil {
		if f.Cabling, err = s.opts.Links.cablingOfFile(f); err != nil {
			return nil, err
		}
	}
	f.plain = s.opts.Load == nil && !source.untidy && source.unit == nil && split == 0
	f.fingerprint, f.reread = fingerprint(f.Calls), func() (*File, error) { return s.file(source, shared) }
	f.refine = func(step *big.Rat) (*File, error) {
		finer := *s
		finer.step = step
		return finer.file(source, shared)
	}
	s.addNotes(f, split)
	return f, nil
}

// steps returns amounts, in links, of which every demand is a whole multiple: for
// each grain, the greatest common divisor of its mantissas.
func (s *snapshot) steps(sizes []*big.Rat) []*big.Rat {
	divisors := make([]uint64, len(sizes))
	for _, d := range s.demands {
		if a := divisors[d.grain]; a != 1 {
			for b := d.mantissa; b != 0; {
				a, b = b, a%b
			}
			divisors[d.grain] = a
		}
	}
	steps := make([]*big.Rat, len(sizes))
	for g, size := range sizes {
		steps[g] = new(big.Rat).Mul(new(big.Rat).SetUint64(divisors[g]), size)
	}
	return steps
}

// leaveRoomForRounding returns slightly fewer units for a link than it holds, so
// that rounding up every demand at a switch cannot carry it past the load.
func leaveRoomForRounding(source *snapshot, load *big.Rat) (*big.Rat, error) {
	in, out := make([]int64, len(source.ingress.list)), make([]int64, len(source.egress.list))
	if source.ingress == source.egress {
		out = in
	}
	var degree int64
	for _, d := range source.demands {
		in[d.from]++
		out[d.to]++
		degree = max(degree, in[d.from], out[d.to])
	}
	room := new(big.Rat).Quo(new(big.Rat).SetInt64(degree), load)
	if room.Cmp(big.NewRat(fabric.MaxCapacity, 1000)) > 0 {
		return nil, source.errorf(0, "%s is too small to share among %d demands in units of 10⁻¹² of a link", Load, degree)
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

// fill makes the calls, counting them first so that a huge split costs no memory.
// It returns how many demands it split.
func (s *Series) fill(f *File, scalers []scaler, piece uint64) (split int, err error) {
	demands := f.source.demands
	calls, total := make([]fabric.Call, len(demands)), uint64(0)
	for i, d := range demands {
		units := scalers[d.grain].times(d.mantissa)
		total++
		if units > piece {
			split++
			if !s.opts.Split && s.piece == nil {
				return 0, s.aboveOneLink(f, d, units)
			}
			total += min((units-1)/piece, fabric.MaxCalls)
			if total > fabric.MaxCalls || units > fabric.MaxLoad {
				return 0, f.source.errorf(int(d.line), "splitting this demand passes the limit of %d calls, or of %d links at a switch; check %s",
					fabric.MaxCalls, min(fabric.MaxCalls, fabric.MaxLoad/f.Calls.Capacity), Capacity)
			}
		}
		calls[i] = fabric.Call{Ingress: d.from, Egress: d.to, Rate: int64(units)}
	}
	f.Calls.Calls = calls
	if split == 0 {
		return 0, nil
	}
	f.Calls.Calls, f.demandOf = make([]fabric.Call, 0, total), make([]int32, 0, total)
	for i, call := range calls {
		for left := call.Rate; left > 0; left -= call.Rate {
			call.Rate = min(left, int64(piece))
			f.Calls.Calls, f.demandOf = append(f.Calls.Calls, call), append(f.demandOf, int32(i))
		}
	}
	return split, nil
}

func (s *Series) aboveOneLink(f *File, d demand, units uint64) error {
	size := "far"
	if units <= fabric.MaxLoad {
		size = fmt.Sprintf("%.13g links,", float64(units)/float64(f.Calls.Capacity))
	}
	v := f.source.voice
	advice := v.sprintf("give a link's size with %s, scale the traffic with %s", Capacity, Load)
	switch {
	case s.opts.Links != nil && s.linkSpeed(f.source) == nil && f.source.has(bitsPerSecond):
		return v.errorf(int(d.line), "the rates are speeds, but the capacities in %s have no unit; give one, as in %s", s.opts.Links.path, Unit.set(s.unitForCapacity(f.source)))
	case s.opts.Links != nil:
		return v.errorf(int(d.line), "the call is too large for any path, being above the fastest cable's %s; cut it up with %s", s.opts.Links.fastestText, Piece)
	case s.opts.Load != nil:
		advice = v.sprintf("lower %s", Load)
	case s.readsBareInCapacityUnit(f.source):
		advice = v.sprintf("bare rates are in the unit of %s, so give their own with %s", Capacity.set(s.opts.Capacity), Unit)
	case s.capacity != nil && s.capacity.unit == nil && f.source.unit == nil && f.source.has(bitsPerSecond):
		advice = v.sprintf("the rates are speeds, so give a link's as one, as in %s", Capacity.set(s.opts.Capacity+s.unitForCapacity(f.source)))
	case s.capacity != nil:
		advice = v.sprintf("raise %s", Capacity)
	}
	return v.errorf(int(d.line), "the rate is %s above one link; %s, or cut the demand up with %s", size, advice, Split)
}

func (s *Series) unitForCapacity(source *snapshot) string {
	return plausibleUnit(s.capacity.rat(), source.largest(bitsPerSecond))
}

func (s *Series) readsBareInCapacityUnit(source *snapshot) bool {
	return s.capacity != nil && s.capacity.unit != nil && source.unit == nil && source.has(bare)
}

func (s *Series) addNotes(f *File, split int) {
	source, capacity := f.source, f.source.sprintf("%s", Capacity.set(s.opts.Capacity))
	if s.opts.Links != nil {
		capacity = "the capacity " + s.opts.Links.unitText + " in " + s.opts.Links.path
	}
	notef := func(when bool, format string, args ...any) {
		if when {
			f.Notes = append(f.Notes, source.note(format, args...))
		}
	}
	notef(source.folded > 0, "dropped %s inside one switch", count(source.folded, "demand"))
	notef(s.opts.Folded && source.folded == 0 && len(source.demands) > 0 && !slices.ContainsFunc(source.ingress.list, source.egress.has),
		"%s dropped nothing, since no ingress has the name of an egress", Folded)
	if loops := s.loops(source); loops > 0 {
		notef(true, "%s from a switch to itself, and would cross a middle switch; %s drops such traffic", map[bool]string{true: "1 demand runs", false: count(loops, "demand") + " run"}[loops == 1], Folded)
	}
	notef(s.opts.Links == nil && bytesAlone.MatchString(s.opts.Capacity), "%s is read as bytes a second", Capacity.set(s.opts.Capacity))
	notef(split > 0, "split %s into %d calls", count(split, "demand"), len(f.Calls.Calls)-len(source.demands)+split)
	notef(split > 0 && slices.ContainsFunc(f.Calls.Calls, func(c fabric.Call) bool { return c.Rate == f.Calls.Capacity }), "a piece of a whole link makes the fullest link 1 by itself, which hides what a failure or a missing middle switch costs; %s cuts smaller ones", Piece)
	notef(s.readsBareInCapacityUnit(source), "read rates without a unit in the unit of %s", capacity)
	notef(s.capacity != nil && s.capacity.unit == nil && source.unit != nil, "read %s in the unit that the file gives its rates", capacity)
	notef(f.Calls.Rounded, "the rates share no unit of 10⁻¹² of a link or coarser, so they are rounded up to that")
}

// loops counts the demands whose two ends seem to be one switch. Under our own header, ingress 3
// and egress 3 are two, as in the calls that closfab generates, unless a list of cables joins them.
func (s *Series) loops(source *snapshot) (loops int) {
	if s.opts.Folded || s.opts.General || source.rows != nil && source.rows.isRouted() {
		return 0
	}
	numbersDiffer := source.twoSided && s.opts.Links == nil
	if numbersDiffer && len(source.ingress.index) == 0 {
		return 0
	}
	egressOf := slices.Repeat([]int32{-1}, len(source.ingress.list))
	for i, name := range source.ingress.list {
		if _, numbered := smallNumber([]byte(name)); source.egress.has(name) && (!numbered || !numbersDiffer) {
			egressOf[i] = source.egress.intern([]byte(name))
		}
	}
	for _, d := range source.demands {
		if egressOf[d.from] == d.to {
			loops++
		}
	}
	return loops
}
