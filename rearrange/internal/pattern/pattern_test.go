package pattern

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/testsize"
)

const vertices = 5

func endless(int) bool { return true }

// randomDemand is bin packing, a bipartite graph or a general one, in units from coarse to very fine.
func randomDemand(random *rand.Rand) Demand {
	d := Demand{Capacity: []int64{12, 1000, 1e12}[random.IntN(3)]}
	shape := random.IntN(3)
	for range 1 + random.IntN(6) {
		e := graph.Edge{U: 0, V: 1, Weight: max(1, d.Capacity/(1+random.Int64N(5))-random.Int64N(2)*random.Int64N(d.Capacity/5))}
		switch shape {
		case 1:
			e.U, e.V = random.Int32N(2), 2+random.Int32N(3)
		case 2:
			e.U = random.Int32N(vertices - 1)
			e.V = e.U + 1 + random.Int32N(vertices-1-e.U)
		}
		d.Kinds = append(d.Kinds, Kind{e, 1 + random.Int64N(3)})
	}
	return d
}

func (d Demand) holds(counts []int64) bool {
	var loads [vertices]int64
	for k, kind := range d.Kinds {
		loads[kind.U] += counts[k] * kind.Weight
		loads[kind.V] += counts[k] * kind.Weight
	}
	return slices.Max(loads[:]) <= d.Capacity
}

func (d Demand) countsOf(p Pattern) []int64 {
	counts := make([]int64, len(d.Kinds))
	for _, part := range p {
		counts[part.Kind] += int64(part.Count)
	}
	return counts
}

// subsets lists every count of each kind, the first kind's changing fastest and the whole demand last.
func (d Demand) subsets() [][]int64 {
	all := [][]int64{nil}
	for _, kind := range d.Kinds {
		var longer [][]int64
		for count := range kind.Count + 1 {
			for _, counts := range all {
				longer = append(longer, append(slices.Clone(counts), count))
			}
		}
		all = longer
	}
	return all
}

// fewestColors is the dynamic program over subsets, in which the numbers of two parts add up to that of their union.
func (d Demand) fewestColors() int {
	all := d.subsets()
	fewest := append([]int{0}, slices.Repeat([]int{99}, len(all)-1)...)
	for part, taken := range all {
		if part == 0 || !d.holds(taken) {
			continue
		}
		for whole, counts := range all {
			if slices.EqualFunc(taken, counts, func(a, b int64) bool { return a <= b }) {
				fewest[whole] = min(fewest[whole], fewest[whole-part]+1)
			}
		}
	}
	return fewest[len(all)-1]
}

func TestPricerFindsTheDearestPattern(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range testsize.Of(500, 2000) {
		d := randomDemand(random)
		d.Kinds[0].Weight, d.Kinds[0].Count = 1+d.Kinds[0].Weight/3, 1+random.Int64N(9)
		var prices, need []int64
		for _, kind := range d.Kinds {
			prices, need = append(prices, random.Int64N(20)), append(need, kind.Count)
		}
		price := func(counts []int64) (sum int64) {
			for k, count := range counts {
				sum += count * prices[k]
			}
			return sum
		}
		var dearest int64
		for _, counts := range d.subsets() {
			if d.holds(counts) {
				dearest = max(dearest, price(counts))
			}
		}
		p := newPricer(d)
		if found, proved := p.dearerThan(dearest, prices, need, endless); !proved {
			t.Fatalf("%+v at %v: %v is said to pass %d", d, prices, found, dearest)
		}
		found, proved := p.dearerThan(max(0, dearest-1), prices, need, endless)
		if dearest > 0 && (proved || price(d.countsOf(found[0])) != dearest || !d.holds(d.countsOf(found[0]))) {
			t.Fatalf("%+v at %v: found %v, but the dearest costs %d", d, prices, found, dearest)
		}
	}
}

func TestAGraphsDemandNeedsAsManyColors(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range testsize.Of(80, 500) {
		d := randomDemand(random)
		var edges []graph.Edge
		for _, kind := range d.Kinds {
			edges = append(edges, slices.Repeat([]graph.Edge{kind.Edge}, int(kind.Count))...)
		}
		if got, _ := Of(graph.New(edges, vertices, 0, d.Capacity)); got.fewestColors() != d.fewestColors() {
			t.Fatalf("%+v became %+v", d, got)
		}
	}
}

// Even weights cannot fill an odd link, which the rounded tables do not see. The one odd weight comes last.
func TestAStalledSearchProvesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	d := Demand{Capacity: 1e12 - 1}
	var prices []int64
	for range 60 {
		prices = append(prices, 4e10+2*random.Int64N(1e10))
	}
	rest := d.Capacity
	for _, weight := range prices[:5] {
		rest -= weight
	}
	prices = append(prices, rest)
	for i, weight := range prices {
		d.Kinds = append(d.Kinds, Kind{graph.Edge{U: int32(i / 60), V: 2, Weight: weight}, 1})
	}
	if _, proved := newPricer(d).dearerThan(d.Capacity-1, prices, slices.Repeat([]int64{1}, len(prices)), endless); proved {
		t.Error("it proved that nothing fills the link, but six of the weights do")
	}
}

func TestBoundAndCoverAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	const cases = 1500
	var tight, covered int
	for range cases {
		d := randomDemand(random)
		optimum, steps := d.fewestColors(), random.IntN(1500)
		hurried := NewLP(d, nil, func(spent int) bool { steps -= spent; return steps > 0 }).Bound(1)
		lp := NewLP(d, nil, endless)
		bound := lp.Bound(1)
		if max(bound, hurried) > optimum || lp.Cover(optimum-1) != nil {
			t.Fatalf("%+v: bounds %d and %d, or a cover below the optimum %d", d, bound, hurried, optimum)
		}
		tight += 1 - min(1, optimum-bound)
		held, colors := make([]int64, len(d.Kinds)), 0
		for _, lot := range lp.Cover(optimum) {
			colors += int(lot.Colors)
			for k, count := range d.countsOf(lot.Pattern) {
				held[k] += lot.Colors * count
			}
			if !d.holds(d.countsOf(lot.Pattern)) {
				t.Fatalf("%+v: %v overloads", d, lot)
			}
		}
		if colors == optimum && slices.EqualFunc(d.Kinds, held, func(k Kind, count int64) bool { return count >= k.Count }) {
			covered++
		} else if colors > 0 {
			t.Fatalf("%+v: %d colors hold %v", d, colors, held)
		}
	}
	if min(tight, covered) < cases*99/100 {
		t.Errorf("of %d cases, the bound met %d optima and the cover %d", cases, tight, covered)
	}
}
