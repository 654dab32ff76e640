package callfile

import (
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// This file is about demands that name a rack, or a host with several cables. Package demands cuts them into calls.

// mostPairs returns how many calls a demand can be cut into, or 0 if no end is a rack or has several cables.
func (s *Series) mostPairs(source *ledger.Snapshot) int {
	var most [2]int
	for side, names := range [][]string{source.Ingress.List, source.Egress.List} {
		for i := 0; s.links != nil && i < len(names); i++ {
			most[side] = max(most[side], len(s.links.Members(names[i])))
		}
	}
	return max(most[0], most[1], most[0]*most[1])
}

// partsOf returns what must be whole units, so that amounts can be cut into any number of equal parts up to some.
func partsOf(steps []*big.Rat, most int) []*big.Rat {
	const mostExact = 32 // there is no unit fine enough for more
	unit, _ := fabric.CommonUnit(steps...)
	var parts []*big.Rat
	for count := 2; count <= min(most, mostExact); count++ {
		parts = append(parts, big.NewRat(1, unit*int64(count)))
	}
	return parts
}

// cutEnds keeps the file's calls as its demands, and makes calls between single devices.
func (s *Series) cutEnds(f *File) (err error) {
	calls := f.Calls
	if err := s.links.CheckEnds(calls, f.source.Reporter, f.lineOf); err != nil {
		return err
	}
	if far := slices.IndexFunc(calls.Calls, isFarTooLarge); far >= 0 {
		return s.aboveOneLink(f, f.lineOf(far), calls.Calls[far].Rate)
	}
	f.demands = &fabric.Demands{List: calls.Calls}
	if s.splits() {
		f.demands.Piece = f.piece
	}
	f.demands.Ends[fabric.Ingress], calls.IngressNames = s.endsOf(calls.IngressNames)
	f.demands.Ends[fabric.Egress], calls.EgressNames = s.endsOf(calls.EgressNames)
	calls.Calls = nil
	if f.Cabling, err = s.links.CablingFor(calls); err != nil {
		return err
	}
	return s.split(f, demands.On(f.demands, f.Cabling).Cut())
}

// endsOf also returns the names of all their members.
func (s *Series) endsOf(names []string) (ends []fabric.End, members []string) {
	all := ledger.NewNames()
	for _, name := range names {
		own := s.links.Members(name)
		end := fabric.End{Name: name, IsCut: own != nil}
		if own == nil {
			own = []string{name}
		}
		for _, member := range own {
			end.Members = append(end.Members, all.Intern([]byte(member)))
		}
		ends = append(ends, end)
	}
	return ends, all.List
}

// IsCut reports whether the calls were cut from demands that name racks, or hosts with several cables. Each demand gives
// an equal call for each pair of working cables at its ends. The call's ends are then edge switches, or such as "web1@leaf2".
func (f *File) IsCut() bool { return f.demands != nil }

// Demands returns the traffic as it was before any cut or split. The calls must be as they were read.
func (f *File) Demands() *fabric.Demands {
	if f.IsCut() {
		return f.demands
	}
	d := &fabric.Demands{}
	for i, call := range f.Calls.Calls {
		if f.demandOf != nil && i > 0 && f.demandOf[i] == f.demandOf[i-1] {
			d.List[len(d.List)-1].Rate += call.Rate
		} else {
			d.List = append(d.List, call)
		}
	}
	ingresses, egresses := f.Calls.Switches()
	for side, count := range []int{ingresses, egresses} {
		for index := range int32(count) {
			name := f.Calls.Name(fabric.Switch{Side: fabric.Side(side), Index: index})
			d.Ends[side] = append(d.Ends[side], fabric.End{Name: name, Members: []int32{index}})
		}
	}
	return d
}

// Recut returns the file with its demands cut afresh, over the cables that now work in its Cabling.
// If a call has grown past a link, TooLarge says so.
func (f *File) Recut() (_ *File, err error) {
	defer publish(&err)
	if !f.IsCut() {
		return f, nil
	}
	lenient, fresh := *f.series, *f
	lenient.opts.KeepLarge, fresh.Calls = true, new(*f.Calls)
	if err := lenient.split(&fresh, demands.On(f.demands, f.Cabling).Cut()); err != nil {
		return nil, err
	}
	fresh.fingerprint, fresh.reread = fingerprint(fresh.Calls), f.Recut
	return &fresh, nil
}
