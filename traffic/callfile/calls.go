package callfile

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// At turns snapshot i, counted from 0, into calls. It is safe for concurrent use.
func (s *Series) At(i int) (*File, error) {
	source := s.snapshots[i]
	sizes, err := s.grainsInLinks(source)
	if err != nil {
		return nil, err
	}
	f := &File{source: source, Notes: slices.Clone(source.notes), Calls: &fabric.CallSet{
		IngressNames: source.ingress.list, EgressNames: source.egress.list, General: s.opts.General,
	}}
	f.Calls.Capacity, f.Calls.Rounded = commonUnit(source, sizes)
	perLink := new(big.Rat).SetInt64(f.Calls.Capacity)
	if f.Calls.Rounded && s.opts.Load != nil {
		if perLink, err = leaveRoomForRounding(source, s.opts.Load); err != nil {
			return nil, err
		}
	}
	scalers := make([]scaler, len(sizes))
	for g, size := range sizes {
		scalers[g].by = size.Mul(size, perLink)
	}
	if err := s.fill(f, scalers); err != nil {
		return nil, err
	}
	if err := f.Calls.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", source.path, err)
	}
	if s.opts.Load != nil || source.rows == nil || source.untidy || source.unit != nil || f.demandOf != nil {
		f.linkSize = s.bareLink()
	}
	s.addNotes(f)
	return f, nil
}

// commonUnit needs only the greatest common divisor of each grain's mantissas.
func commonUnit(source *snapshot, sizes []*big.Rat) (capacity int64, rounded bool) {
	divisors := make([]uint64, len(sizes))
	for _, d := range source.demands {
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
	return fabric.CommonUnit(steps...)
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
		return nil, fmt.Errorf("%s: --load is too small to share among %d demands in units of 10⁻¹² of a link", source.path, degree)
	}
	return room.Sub(big.NewRat(fabric.MaxCapacity, 1), room), nil
}

// A scaler multiplies by a fraction and rounds up.
type scaler struct{ by *big.Rat }

// times returns math.MaxUint64 for a product too large to hold.
func (s scaler) times(mantissa uint64) uint64 {
	num, denom := s.by.Num(), s.by.Denom()
	if num.IsUint64() && denom.IsUint64() {
		high, low := bits.Mul64(mantissa, num.Uint64())
		if high >= denom.Uint64() {
			return math.MaxUint64
		}
		whole, rest := bits.Div64(high, low, denom.Uint64())
		return max(whole, whole+min(rest, 1))
	}
	var product, rest big.Int
	product.QuoRem(product.Mul(product.SetUint64(mantissa), num), denom, &rest)
	if !product.Add(&product, big.NewInt(int64(rest.Sign()))).IsUint64() {
		return math.MaxUint64
	}
	return product.Uint64()
}

// fill makes the calls, counting them first so that a huge split costs no memory.
func (s *Series) fill(f *File, scalers []scaler) error {
	demands, link := f.source.demands, uint64(f.Calls.Capacity)
	calls, total := make([]fabric.Call, len(demands)), uint64(0)
	for i, d := range demands {
		units := scalers[d.grain].times(d.mantissa)
		if total++; units > link {
			if !s.opts.Split {
				return s.aboveOneLink(f, d, units)
			}
			if total += min((units-1)/link, fabric.MaxCalls); total > fabric.MaxCalls || units > fabric.MaxLoad {
				return errorAt(f.source.path, int(d.line), "splitting this demand passes the limit of %d calls, or of %d links at a switch; check --capacity",
					fabric.MaxCalls, min(fabric.MaxCalls, fabric.MaxLoad/link))
			}
		}
		calls[i] = fabric.Call{Ingress: d.from, Egress: d.to, Rate: int64(units)}
	}
	if f.Calls.Calls = calls; int(total) == len(calls) {
		return nil
	}
	f.Calls.Calls, f.demandOf = make([]fabric.Call, 0, total), make([]int32, 0, total)
	for i, call := range calls {
		for left := call.Rate; left > 0; left -= call.Rate {
			call.Rate = min(left, int64(link))
			f.Calls.Calls, f.demandOf = append(f.Calls.Calls, call), append(f.demandOf, int32(i))
		}
	}
	return nil
}

func (s *Series) aboveOneLink(f *File, d demand, units uint64) error {
	size := "far"
	if units <= fabric.MaxLoad {
		size = fmt.Sprintf("%.13g links,", float64(units)/float64(f.Calls.Capacity))
	}
	remedy := "give a link's size with --capacity, scale the traffic with --load, or cut the demand up with --split"
	switch {
	case s.opts.Load != nil:
		remedy = "lower --load, or cut the demand up with --split"
	case s.readsBareInCapacityUnit(f.source):
		remedy = fmt.Sprintf("bare rates are in the unit of --capacity %s, so write it as a bare number in the file's own unit, or cut the demand up with --split", s.opts.Capacity)
	case s.capacity != nil:
		remedy = "raise --capacity, or cut the demand up with --split"
	}
	return errorAt(f.source.path, int(d.line), "the rate is %s above one link; %s", size, remedy)
}

func (s *Series) readsBareInCapacityUnit(source *snapshot) bool {
	return s.capacity != nil && s.capacity.unit != nil && source.unit == nil && source.has(bare)
}

func (s *Series) addNotes(f *File) {
	notef := func(when bool, format string, args ...any) {
		if when {
			f.Notes = append(f.Notes, f.source.path+": "+fmt.Sprintf(format, args...))
		}
	}
	notef(f.source.zeros > 0, "skipped %s", count(f.source.zeros, "zero demand"))
	notef(f.source.folded > 0, "dropped %s inside one switch", count(f.source.folded, "demand"))
	notef(f.demandOf != nil, "split %s into %d calls", count(len(f.source.demands), "demand"), len(f.Calls.Calls))
	notef(s.readsBareInCapacityUnit(f.source), "read rates without a unit in the unit of --capacity %s", s.opts.Capacity)
	notef(s.capacity != nil && s.capacity.unit == nil && f.source.unit != nil, "read --capacity %s in the unit that the file gives its rates", s.opts.Capacity)
	notef(f.Calls.Rounded, "the rates share no unit of 10⁻¹² of a link or coarser, so they are rounded up to that")
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
