package callfile

import (
	"github.com/closfab/closfab/fabric"
)

// alike is what several call sets share, so that their calls can be compared or joined.
type alike struct {
	capacity        int64
	rounded         bool
	ingress, egress *names
}

// Alike returns the calls of every snapshot in one unit, and with one numbering
// of the switches. [Series.At] gives each snapshot its own.
func (s *Series) Alike() ([]*File, error) {
	shared := &alike{ingress: newNames(), egress: newNames()}
	if s.opts.General {
		shared.egress = shared.ingress
	}
	steps := s.opts.Links.steps()
	for _, source := range s.snapshots {
		sizes, err := s.grainsInLinks(source)
		if err != nil {
			return nil, err
		}
		piece, err := s.pieceInLinks(source)
		if err != nil {
			return nil, err
		}
		steps = append(append(steps, piece), source.steps(sizes)...)
		for _, d := range source.demands {
			shared.ingress.intern([]byte(source.ingress.list[d.from]))
			shared.egress.intern([]byte(source.egress.list[d.to]))
		}
	}
	for i := 0; s.opts.Links != nil && i < len(s.opts.Links.switches); i++ { // so that one cabling serves all
		shared.ingress.intern([]byte(s.opts.Links.switches[i]))
		shared.egress.intern([]byte(s.opts.Links.switches[i]))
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
		c.Ingress, c.Egress = a.ingress.intern([]byte(calls.IngressNames[c.Ingress])), a.egress.intern([]byte(calls.EgressNames[c.Egress]))
	}
	calls.IngressNames, calls.EgressNames = a.ingress.list, a.egress.list
}
