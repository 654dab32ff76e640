package callfile

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// alike is what several call sets share, so that their calls can be compared or joined.
type alike struct {
	capacity        int64
	rounded         bool
	ingress, egress *ledger.Names
}

// Alike returns the calls of every snapshot in one unit, and with one numbering
// of the switches. [Series.At] gives each snapshot its own.
func (s *Series) Alike() (_ []*File, err error) {
	defer publish(&err)
	shared := &alike{ingress: ledger.NewNames(), egress: ledger.NewNames()}
	if s.opts.General {
		shared.egress = shared.ingress
	}
	steps := s.links.Steps()
	for _, source := range s.snapshots {
		sizes, err := s.denominationsInLinks(source)
		if err != nil {
			return nil, err
		}
		piece, err := s.pieceInLinks(source)
		if err != nil {
			return nil, err
		}
		steps = append(append(steps, piece), source.Steps(sizes)...)
		for _, d := range source.Demands {
			shared.ingress.Intern([]byte(source.Ingress.List[d.From]))
			shared.egress.Intern([]byte(source.Egress.List[d.To]))
		}
	}
	if s.links != nil { // so that one cabling serves all
		for _, name := range s.links.Switches() {
			shared.ingress.Intern([]byte(name))
			shared.egress.Intern([]byte(name))
		}
	}
	shared.capacity, shared.rounded = fabric.CommonUnit(steps...)
	files := make([]*File, s.Len())
	for i, source := range s.snapshots {
		var err error
		if files[i], err = s.file(source, shared); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func (a *alike) renumber(calls *fabric.CallSet) {
	for i := range calls.Calls {
		c := &calls.Calls[i]
		c.Ingress = a.ingress.Intern([]byte(calls.IngressNames[c.Ingress]))
		c.Egress = a.egress.Intern([]byte(calls.EgressNames[c.Egress]))
	}
	calls.IngressNames, calls.EgressNames = a.ingress.List, a.egress.List
}
