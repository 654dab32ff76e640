package blocking

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// Replay offers recorded calls in order of their start, after ending those that
// end by then. A trace names no ports, so a call takes the lowest with room. Of
// the model it uses the fabric, the strategy and any positive warm-up, which
// must leave a call to count.
func Replay(ctx context.Context, m *Model, seeds Seeds, calls *fabric.CallSet, spans []callfile.Span) (*Tally, error) {
	if int64(len(spans)) <= max(0, m.Warmup) || len(spans) != len(calls.Calls) {
		return nil, errors.New("a trace needs a span for each call, and a call after the warm-up")
	}
	if err := calls.Validate(); err != nil {
		return nil, err
	}
	if ingresses, egresses := calls.Switches(); max(ingresses, egresses) > m.Fabric.Switches {
		return nil, fmt.Errorf("the trace has more switches than the fabric's %d", m.Fabric.Switches)
	}
	return simulate(ctx, m, seeds.Strategy, calls.Capacity, traceBands(calls), func(s *simulator) error { return s.replay(ctx, m, calls, spans) })
}

func (s *simulator) replay(ctx context.Context, m *Model, calls *fabric.CallSet, spans []callfile.Span) error {
	order := make([]int32, len(spans))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(spans[a].Start, spans[b].Start) })
	// A trace's arrivals are not Poisson, so occupancy is averaged over time itself.
	from := spans[order[max(0, m.Warmup)]].Start
	until, carriedTime := from, 0.0
	s.toWarmUp = max(0, m.Warmup)
	s.toCount, s.isCounting = int64(len(spans))-s.toWarmUp, s.toWarmUp == 0
	for done, i := range order {
		if done%stride == 0 {
			if err := s.poll(ctx); err != nil {
				return err
			}
		}
		if int64(done) == m.Warmup {
			s.resetCounts()
		}
		s.departUntil(spans[i].Start)
		a := traffic.Arrival{Call: calls.Calls[i]}
		s.hunt(&a, m.Fabric.Ports)
		a.Band = int32(slices.IndexFunc(s.counts, func(c count) bool { return a.Rate <= c.Max }))
		if c, admitted := s.offer(&a); admitted {
			s.endings.push(ending{spans[i].End, c})
			carriedTime += float64(float64(c.rate) * max(0, spans[i].End-max(from, spans[i].Start)))
		}
		until = max(until, spans[i].End)
	}
	if until > from {
		s.occupancy = s.shareOfPorts(carriedTime / (until - from))
	}
	return nil
}

// traceBands gives each rate a band if there are few, and groups them in five otherwise.
func traceBands(calls *fabric.CallSet) []traffic.Band {
	const mostClasses, groups = 16, 5
	rates := make([]int64, len(calls.Calls))
	for i, c := range calls.Calls {
		rates[i] = c.Rate
	}
	slices.Sort(rates)
	rates = slices.Compact(rates)
	size := 1
	if len(rates) > mostClasses {
		size = (len(rates) + groups - 1) / groups
	}
	var bands []traffic.Band
	for group := range slices.Chunk(rates, size) {
		bands = append(bands, traffic.Band{Min: group[0], Max: group[len(group)-1]})
	}
	return bands
}
