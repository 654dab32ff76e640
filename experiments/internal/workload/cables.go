package workload

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/journal"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// readLinks reads fabric.links, and gives every point that fabric's size.
func (w *Workload) readLinks() error {
	c := w.config
	text, err := os.ReadFile(c.Links)
	if err != nil {
		return err
	}
	sum := sha256.Sum256(text)
	w.Inputs = append(w.Inputs, journal.Input{Path: c.Links, SHA256: hex.EncodeToString(sum[:])})
	opts := callfile.Options{Unit: c.Read.Unit, Capacity: c.Read.Capacity, Tiers: c.Tiers, Spell: config.AsLinksAdvice}
	w.links, err = callfile.ReadLinks(c.Links, bytes.NewReader(text), opts)
	if err != nil {
		return err
	}
	w.withHosts = w.links
	if !c.FromFile() { // generated calls run between edge switches
		w.links = w.links.WithoutHosts()
	}
	for _, note := range w.links.WithoutHosts().Notes { // the others are about timing flows
		w.Tell(note, note)
	}
	cabling, err := w.links.WithoutHosts().Cabling(fabric.MaxCapacity)
	if err != nil {
		return err
	}
	w.switches, w.middle = len(w.links.Switches()), cabling.Middle()
	return nil
}

// Fabric returns a point's fabric, whose size fabric.links may give.
func (w *Workload) Fabric(p *config.Point) fabric.Fabric {
	f := p.Fabric
	if w.links != nil {
		f.Switches, f.Middle = w.switches, w.middle
	}
	return f
}

// Site returns one trial's calls and its fabric.
func (w *Workload) Site(p *config.Point, trial int) (*fabric.CallSet, *fabric.Topology, error) {
	if p.FromFile() {
		file, err := w.seriesFor(p).At(trial % w.Snapshots)
		if err != nil {
			return nil, nil, err
		}
		cabling, err := w.Topology(p, trial, file.Calls, file.Cabling)
		return file.Calls, cabling, err
	}
	calls, err := w.generate(p, trial)
	if err == nil && w.links != nil {
		err = w.suitLinks(calls)
	}
	if err != nil {
		return nil, nil, err
	}
	cabling, err := w.Topology(p, trial, calls, nil)
	return calls, cabling, err
}

// suitLinks names generated calls' switches after the listed ones, and refines their unit until every cable is whole.
func (w *Workload) suitLinks(calls *fabric.CallSet) error {
	if ingresses, egresses := calls.Switches(); max(ingresses, egresses) > w.switches {
		return w.Errorf("fabric.links", "the pattern needs %d switches a side, and the file has %d", max(ingresses, egresses), w.switches)
	}
	finer, ok := w.links.Unit(calls.Capacity)
	if !ok {
		return w.Errorf("fabric.links", "the capacities and the rates share no unit of 10⁻¹² of a link or coarser")
	}
	for i := range calls.Calls {
		calls.Calls[i].Rate *= finer / calls.Capacity
	}
	calls.Capacity, calls.IngressNames, calls.EgressNames = finer, w.links.Switches(), w.links.Switches()
	return nil
}

// Topology returns a trial's fabric in the calls' units, with its failures. Listed came with calls from a file, or is nil.
func (w *Workload) Topology(p *config.Point, trial int, calls *fabric.CallSet, listed *fabric.Topology) (t *fabric.Topology, err error) {
	switch {
	case listed != nil:
		t = listed
	case w.links != nil:
		t, err = w.links.Cabling(calls.Capacity)
	case p.Pod > 0:
		t, err = w.pods(p, calls)
	case p.Ideal():
		t = fabric.Ideal(calls.Capacity)
	default:
		t, err = fabric.Uniform(p.Fabric.Middle, p.Parallel, calls.Capacity)
	}
	if err != nil || p.FailedLinks+p.FailedMiddle == 0 {
		return t, err
	}
	if p.FailedMiddle >= t.Middle() {
		return nil, w.Errorf("fabric.failed_middle", "%d leaves none of the %d middle switches", p.FailedMiddle, t.Middle())
	}
	var down []fabric.Part
	for _, middle := range firstOfShuffle(t.Middle(), p.FailedMiddle, p.Stream(trial, "failed middle")) {
		down = append(down, fabric.Device{Tier: fabric.MiddleTier, Index: middle})
	}
	t = t.For(calls).Fail(down...)
	if p.FailedLinks == 0 {
		return t, nil
	}
	cables, err := w.workingCables(p, calls, t)
	if err == nil && p.FailedLinks > len(cables) {
		err = fmt.Errorf("%d is more than the %d working cables", p.FailedLinks, len(cables))
	}
	if err != nil {
		return nil, w.Errorf("fabric.failed_links", "%w", err)
	}
	for _, i := range firstOfShuffle(len(cables), p.FailedLinks, p.Stream(trial, "failed links")) {
		down = append(down, cables[i])
	}
	return t.Fail(down...), nil
}

func (w *Workload) pods(p *config.Point, calls *fabric.CallSet) (*fabric.Topology, error) {
	sizes := fabric.Pods{Pod: p.Pod, Middle: p.Fabric.Middle, Top: p.Top, Parallel: max(1, p.Parallel)}
	if !p.FromFile() {
		sizes.Edges = p.Fabric.Switches
	}
	sizes, err := sizes.Spanning(calls)
	if err != nil {
		return nil, w.Errorf("fabric.pod", "%w", err)
	}
	t, err := sizes.Topology(calls.Capacity)
	if err != nil {
		return nil, w.Errorf("fabric.top", "%w", err)
	}
	return t.For(calls), nil
}

// firstOfShuffle draws so many distinct numbers. A larger count draws the same ones first.
func firstOfShuffle(among, count int, seed uint64) (drawn []int32) {
	random, swapped := rand.New(rand.NewPCG(seed, 0xfa11)), map[int]int{}
	at := func(i int) int {
		if value, ok := swapped[i]; ok {
			return value
		}
		return i
	}
	for i := range count {
		j := i + random.IntN(among-i)
		drawn, swapped[j] = append(drawn, int32(at(j))), at(i)
	}
	return drawn
}

func (w *Workload) workingCables(p *config.Point, calls *fabric.CallSet, t *fabric.Topology) (cables []fabric.CableID, err error) {
	const mostCables = 1 << 22
	ingresses, egresses := calls.Switches()
	edges := max(ingresses, egresses, t.Count(fabric.EdgeTier))
	if p.Drawn() || p.Pattern.Name == config.Planted {
		edges = w.Fabric(p).Switches
	}
	if !t.Listed() && edges > mostCables/t.Middle()/t.Parallel() {
		return nil, errors.New("the fabric has too many cables to draw from")
	}
	for index := range int32(edges) {
		cables = slices.AppendSeq(cables, t.CablesAbove(fabric.Device{Tier: fabric.EdgeTier, Index: index}))
	}
	for index := int32(0); t.Tiers() > 2 && int(index) < t.Middle(); index++ {
		cables = slices.AppendSeq(cables, t.CablesAbove(fabric.Device{Tier: fabric.MiddleTier, Index: index}))
	}
	return cables, nil
}
