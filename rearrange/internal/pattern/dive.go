package pattern

import (
	"cmp"
	"slices"
)

const (
	mostDetours = 3
	mostTries   = 4 // patterns that a step of a dive may find to be dead ends
)

// A Lot is so many colors of one pattern.
type Lot struct {
	Pattern
	Colors int64
}

// Cover looks for at most so many patterns that hold every edge, and returns nil if it finds none.
//
// It dives: it takes the patterns that the LP uses most, and solves the LP of what is left.
// After a dead end it starts again, and allows one more detour from that choice.
func (lp *LP) Cover(colors int) []Lot {
	if !lp.fits(colors) {
		return nil
	}
	for detours := 0; detours <= mostDetours && lp.spend(1); detours++ {
		if lots, ok := lp.dive(colors, detours, nil); ok {
			return lots
		}
	}
	return nil
}

// fits reports whether the LP can be brought down to so many colors.
func (lp *LP) fits(colors int) bool {
	return colors >= 0 && lp.Bound(colors) == colors && lp.value() <= float64(colors)+slack
}

func (lp *LP) dive(colors, detours int, barred []Pattern) (lots []Lot, ok bool) {
	live := 0
	for _, need := range lp.need {
		live += int(min(max(need, 0), 1))
	}
	switch {
	case live == 0:
		return nil, true
	case colors == 0:
		return nil, false
	case 3*live <= 2*len(lp.need):
		return lp.diveAfresh(colors, detours)
	}
	tries := 0
	for _, rows := range lp.choices(barred) {
		if !lp.spend(len(lp.inverse)/4+len(lp.pool)) || tries == mostTries {
			break
		}
		rest := &LP{lp.clone(), lp.pricer, slices.Clone(lp.need), slices.Clone(lp.pool), lp.spend}
		taken, left := rest.take(rows), colors
		for _, lot := range taken {
			left -= int(lot.Colors)
		}
		if rest.fits(left) {
			if lots, ok := rest.dive(left, detours, barred); ok {
				return append(lots, taken...), true
			}
			if detours == 0 {
				break
			}
			detours--
		}
		if tries++; len(rows) == 1 {
			barred = append(slices.Clip(barred), lp.basis[rows[0]])
		}
	}
	return nil, false
}

// choices returns sets of rows to take, the most promising first: all the patterns that
// the LP uses wholly, and then each pattern alone.
func (lp *LP) choices(barred []Pattern) (choices [][]int) {
	var rows []int
	for r, p := range lp.basis {
		if lp.amounts[r] > 1e-4 && lp.needed(p) != nil && !slices.ContainsFunc(barred, func(b Pattern) bool { return slices.Equal(b, p) }) {
			rows = append(rows, r)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(lp.amounts[b], lp.amounts[a]) })
	whole := 0
	for whole < len(rows) && lp.amounts[rows[whole]] >= 1-1e-4 {
		whole++
	}
	if whole > 1 {
		choices = append(choices, rows[:whole])
	}
	for i := range rows {
		choices = append(choices, rows[i:i+1])
	}
	return choices
}

// take withdraws the whole copies of each row's pattern, and at least one.
func (lp *LP) take(rows []int) (taken []Lot) {
	for _, r := range rows {
		lot := Lot{lp.basis[r], max(1, int64(lp.amounts[r]+1e-4))}
		for _, part := range lot.Pattern {
			lp.need[part.Kind] -= lot.Colors * int64(part.Count)
		}
		lp.withdraw(r, lot.Colors)
		taken = append(taken, lot)
	}
	return taken
}

// diveAfresh goes on with a smaller LP, of only the kinds that are still needed.
func (lp *LP) diveAfresh(colors, detours int) ([]Lot, bool) {
	rest := Demand{Capacity: lp.pricer.Capacity}
	var oldKind []int32
	newKind := make([]int32, len(lp.need))
	for k, need := range lp.need {
		if need > 0 {
			newKind[k], oldKind = int32(len(oldKind)), append(oldKind, int32(k))
			rest.Kinds = append(rest.Kinds, Kind{lp.pricer.Kinds[k].Edge, need})
		}
	}
	var hints []Pattern
	for _, p := range lp.basis {
		if p = lp.needed(p); p != nil {
			hints = append(hints, renumbered(p, newKind))
		}
	}
	smaller := NewLP(rest, hints, lp.spend)
	if !smaller.fits(colors) {
		return nil, false
	}
	lots, ok := smaller.dive(colors, detours, nil)
	for i, lot := range lots {
		lots[i].Pattern = renumbered(lot.Pattern, oldKind)
	}
	return lots, ok
}

func renumbered(p Pattern, number []int32) Pattern {
	p = slices.Clone(p)
	for i := range p {
		p[i].Kind = number[p[i].Kind]
	}
	return p
}
