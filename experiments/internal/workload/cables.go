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
	w.links, err = callfile.ReadLinks(c.Links, bytes.NewReader(text), callfile.Options{Unit: c.Read.Unit, Capacity: c.Read.Capacity, Spell: config.AsLinksAdvice})
	if err != nil {
		return err
	}
	for _, note := range w.links.Notes {
		w.Tell(note, note)
	}
	cabling, err := w.links.Cabling(fabric.MaxCapacity)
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

// Site returns one trial's calls and its cabling, which is nil for the ideal fabric.
func (w *Workload) Site(p *config.Point, trial int) (*fabric.CallSet, *fabric.Cabling, error) {
	if p.FromFile() {
		file, err := w.seriesFor(p).At(trial % w.Snapshots)
		if err != nil {
			return nil, nil, err
		}
		cabling, err := w.Cabling(p, trial, file.Calls, file.Cabling)
		return file.Calls, cabling, err
	}
	calls, err := w.generate(p, trial)
	if err == nil && w.links != nil {
		err = w.suitLinks(calls)
	}
	if err != nil {
		return nil, nil, err
	}
	cabling, err := w.Cabling(p, trial, calls, nil)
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

// Cabling returns a trial's cables in the calls' units, with its failures; or nil for the ideal fabric.
// Listed is the cabling that came with calls from a file, if any.
func (w *Workload) Cabling(p *config.Point, trial int, calls *fabric.CallSet, listed *fabric.Cabling) (cabling *fabric.Cabling, err error) {
	switch {
	case listed != nil:
		cabling = listed
	case w.links != nil:
		cabling, err = w.links.Cabling(calls.Capacity)
	case p.Parallel > 1 || p.FailedLinks+p.FailedMiddle > 0:
		cabling, err = fabric.Uniform(p.Fabric.Middle, p.Parallel, calls.Capacity)
	}
	if err != nil || p.FailedLinks+p.FailedMiddle == 0 {
		return cabling, err
	}
	if p.FailedMiddle >= cabling.Middle() {
		return nil, w.Errorf("fabric.failed_middle", "%d leaves none of the %d middle switches", p.FailedMiddle, cabling.Middle())
	}
	cabling = cabling.Without(firstOfShuffle(cabling.Middle(), p.FailedMiddle, p.Stream(trial, "failed middle")), nil)
	cables, err := w.workingCables(p, calls, cabling)
	if err == nil && p.FailedLinks > len(cables) {
		err = fmt.Errorf("%d is more than the %d working cables", p.FailedLinks, len(cables))
	}
	if err != nil {
		return nil, w.Errorf("fabric.failed_links", "%w", err)
	}
	var down []fabric.Cable
	for _, i := range firstOfShuffle(len(cables), p.FailedLinks, p.Stream(trial, "failed links")) {
		down = append(down, cables[i]...)
	}
	return cabling.Without(nil, down), nil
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

// workingCables returns the directions of each physical cable: those at the ingress and the egress of one name.
func (w *Workload) workingCables(p *config.Point, calls *fabric.CallSet, cabling *fabric.Cabling) (cables [][]fabric.Cable, err error) {
	const mostCables = 1 << 22
	counts := [2]int{len(calls.IngressNames), len(calls.EgressNames)}
	if p.Drawn() || p.Pattern.Name == config.Planted {
		counts = [2]int{w.Fabric(p).Switches, w.Fabric(p).Switches}
	} else if counts == [2]int{} {
		counts[0], counts[1] = calls.Switches()
	}
	if p.FailedLinks == 0 {
		return nil, nil
	} else if !cabling.Listed() && slices.Max(counts[:]) > mostCables/cabling.Middle()/cabling.Parallel() {
		return nil, errors.New("the fabric has too many cables to draw from")
	}
	type physical struct {
		name           string
		middle, number int32
	}
	place := map[physical]int{}
	for side, count := range counts {
		for index := range int32(count) {
			sw := fabric.Switch{Side: fabric.Side(side), Index: index}
			for cable := range cabling.Cables(sw) {
				key := physical{calls.Name(sw), cable.Middle, cable.Number}
				if cable.Capacity == 0 {
					continue
				} else if _, seen := place[key]; !seen {
					place[key], cables = len(cables), append(cables, nil)
				}
				cables[place[key]] = append(cables[place[key]], cable)
			}
		}
	}
	return cables, nil
}
