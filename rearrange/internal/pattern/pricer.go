package pattern

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

const (
	mostCells    = 1 << 21   // in the knapsack tables together
	cellsInAStep = 8         // that take as long as a step of a search
	mostBranches = 8_000_000 // steps in one search that finds nothing
	stepsForMore = 1 << 13   // patterns, once a search has found one
)

// A pricer finds dear patterns by branch and bound. What the kinds still to be
// decided can add is at most the sum, over the vertices of either side, of the
// dearest knapsack at each. Those are in tables, with weights rounded down to a grain.
type pricer struct {
	Demand
	order []int32 // the kinds, by vertex and then heaviest first
	sides int     // 1 if the kinds are all parallel
	room  []int64
	unit  int64 // that divides every weight
	grain int64
	width int // of a table's row

	// For one set of prices.
	items  []item
	cells  []int64
	owners [2][]int32 // the vertices of each side
	rows   []int32    // for each item and owner, where the row of its kinds from that item on starts
	taken  Pattern
	best   Pattern
	toBeat int64

	steps, lastStep int
	patience        int // steps that the search goes on for, once it has found a pattern
}

// An item is a kind that has a price, and edges left.
type item struct {
	Kind
	number int32
	price  int64
}

func newPricer(d Demand) *pricer {
	p := &pricer{Demand: d, sides: 1}
	vertices, common := int32(0), int64(0)
	for i, k := range d.Kinds {
		p.order, vertices, common = append(p.order, int32(i)), max(vertices, k.U+1, k.V+1), graph.CommonUnit(common, k.Weight)
		if k.U != d.Kinds[0].U || k.V != d.Kinds[0].V {
			p.sides = 2
		}
	}
	slices.SortStableFunc(p.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(d.Kinds[a].U, d.Kinds[b].U), cmp.Compare(d.Kinds[b].Weight, d.Kinds[a].Weight))
	})
	p.unit, p.room = max(1, common), slices.Repeat([]int64{d.Capacity}, int(vertices))
	p.setGrain([...]int64{1: 1024, 2: 128}[p.sides]) // with several vertices, the tables are far from exact anyway
	return p
}

func (p *pricer) setGrain(widest int64) {
	p.grain = p.unit * (1 + p.Capacity/p.unit/widest)
	p.width = int(p.Capacity/p.grain) + 1
}

// dearerThan returns some patterns that cost more than limit and take no more edges than are
// needed: for each kind, the dearest that starts with it. With none, proved says that there is none.
func (p *pricer) dearerThan(limit int64, prices, need []int64, spend Spend) (found []Pattern, proved bool) {
	p.items = p.items[:0]
	for _, k := range p.order {
		if prices[k] > 0 && need[k] > 0 {
			p.items = append(p.items, item{Kind{p.Kinds[k].Edge, need[k]}, k, prices[k]})
		}
	}
	tabled := p.tabulate() / cellsInAStep
	if !spend(tabled) {
		return nil, false
	}
	const finer = 4
	canRefine := p.grain > p.unit && finer*len(p.cells) <= mostCells
	p.steps, p.lastStep, p.patience = 0, mostBranches, tabled+stepsForMore
	if canRefine {
		p.lastStep = finer * p.patience
	}
	for first := 0; first < len(p.items) && p.steps < p.lastStep && p.mostFrom(first) > limit; first++ {
		p.best, p.toBeat = nil, limit
		p.take(first, 0)
		if p.best != nil {
			found = append(found, p.best)
		}
	}
	stalled, goesOn := found == nil && p.steps >= p.lastStep, spend(p.steps)
	if stalled && canRefine && goesOn {
		p.setGrain(finer * int64(p.width))
		return p.dearerThan(limit, prices, need, spend)
	}
	return found, found == nil && !stalled
}

// tabulate fills the tables from the last item to the first, and returns the cells that it worked on.
func (p *pricer) tabulate() (work int) {
	ends := func(it item) [2]int32 { return [2]int32{it.U, it.V} }
	owners := 0
	for side := range p.sides {
		p.owners[side] = p.owners[side][:0]
		for _, it := range p.items {
			if !slices.Contains(p.owners[side], ends(it)[side]) {
				p.owners[side] = append(p.owners[side], ends(it)[side])
			}
		}
		owners += len(p.owners[side])
	}
	p.rows = append(p.rows[:0], make([]int32, (len(p.items)+1)*owners)...)
	p.cells = append(p.cells[:0], make([]int64, p.width)...)
	for i, it := range slices.Backward(p.items) {
		rows := p.rows[i*owners:][:owners]
		copy(rows, p.rows[(i+1)*owners:])
		for side := range p.sides {
			start := &rows[slices.Index(p.owners[side], ends(it)[side])]
			before := p.cells[*start:][:p.width]
			*start, p.cells = int32(len(p.cells)), append(p.cells, before...)
			work += p.offer(p.cells[*start:], it)
			rows = rows[len(p.owners[side]):]
		}
	}
	return work
}

// offer adds an item to a row, in lots of 1, 2, 4 and so on, of which any count is a sum.
func (p *pricer) offer(row []int64, it item) (work int) {
	left := min(it.Count, p.Capacity/it.Weight)
	for lot := int64(1); left > 0; left, lot = left-lot, 2*lot {
		lot = min(lot, left)
		price, with := lot*it.price, row[lot*it.Weight/p.grain:]
		without := row[:len(with)]
		for c := len(with) - 1; c >= 0; c-- {
			with[c] = max(with[c], without[c]+price)
		}
		work += len(with)
	}
	return work
}

// mostFrom bounds what the items from the ith on can add in the room that is left.
func (p *pricer) mostFrom(i int) int64 {
	var sums [2]int64
	rows := p.rows[i*(len(p.owners[0])+len(p.owners[1])):]
	for side, owners := range p.owners[:p.sides] {
		for o, v := range owners {
			sums[side] += p.cells[int64(rows[o])+p.room[v]/p.grain]
		}
		rows, p.steps = rows[len(owners):], p.steps+len(owners)
	}
	return min(sums[0], sums[p.sides-1])
}

// take tries each count of the ith item but 0, the highest first, and later items with it.
func (p *pricer) take(i int, price int64) {
	it := &p.items[i]
	for count := min(it.Count, min(p.room[it.U], p.room[it.V])/it.Weight); count > 0 && p.steps < p.lastStep; count-- {
		p.steps++
		weight, sum := count*it.Weight, price+count*it.price
		p.room[it.U], p.room[it.V], p.taken = p.room[it.U]-weight, p.room[it.V]-weight, append(p.taken, Part{it.number, int32(count)})
		if sum > p.toBeat {
			p.best, p.toBeat, p.lastStep = slices.Clone(p.taken), sum, min(p.lastStep, p.steps+p.patience)
		}
		for next := i + 1; next < len(p.items) && p.steps < p.lastStep && sum+p.mostFrom(next) > p.toBeat; next++ {
			p.take(next, sum)
		}
		p.room[it.U], p.room[it.V], p.taken = p.room[it.U]+weight, p.room[it.V]+weight, p.taken[:len(p.taken)-1]
	}
}
