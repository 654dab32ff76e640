package balance

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// Limits on a decomposition.
const (
	MaxParts       = 4096
	MaxConstraints = 100_000 // vertices × parts
)

// A Bound is the guarantee that a decomposition keeps.
type Bound int

// The paper's three guarantees.
const (
	Both  Bound = iota // Theorem 4: from ⌊αd⌋ − 2 to ⌈αd⌉ + 2
	Upper              // Theorem 5: at most ⌈αd⌉ + 1
	Lower              // Theorem 5: at least ⌊αd⌋ − 1
)

// BoundNames returns the names that [ParseBound] takes.
func BoundNames() []string { return []string{Both: "both", Upper: "upper", Lower: "lower"} }

// String returns the bound's name.
func (b Bound) String() string {
	if b < Both || b > Lower {
		return strconv.Itoa(int(b))
	}
	return BoundNames()[b]
}

// ParseBound returns the bound of a name.
func ParseBound(name string) (Bound, error) {
	if i := slices.Index(BoundNames(), name); i >= 0 {
		return Bound(i), nil
	}
	return 0, suggest.Unknown("bound", name, BoundNames())
}

// Unbounded is the allowance on a side that a bound leaves free.
const Unbounded = math.MaxInt32 / 2

// Allowance returns how far above ⌈αd⌉ and below ⌊αd⌋ the bound lets a degree be.
func (b Bound) Allowance() (above, below int) {
	switch b {
	case Upper:
		return 1, Unbounded
	case Lower:
		return Unbounded, 1
	default:
		return 2, 2
	}
}

// Options describe the decomposition wanted.
type Options struct {
	// Shares sum to 1, or are whole numbers that are taken as proportions.
	Shares []*big.Rat
	Bound  Bound

	// Progress, unless nil, hears what share of the work is done.
	Progress func(done float64)
}

// A Decomposition gives each edge a part.
type Decomposition struct {
	Parts []int32 // counted from 0
	Deviation
	BeforeSwaps Deviation // of the paper's algorithm alone
}

// Decompose rounds the fractional decomposition as the paper does, and then
// reduces the deviations by swaps that keep the bound. On a bipartite graph with
// two parts or equal shares, the swaps always reach Conjecture 3.
func Decompose(ctx context.Context, edges *fabric.CallSet, opts Options) (*Decomposition, error) {
	if opts.Bound < Both || opts.Bound > Lower {
		return nil, fmt.Errorf("there is no bound %d", opts.Bound)
	}
	p, err := newProblem(edges, opts)
	if err != nil {
		return nil, err
	}
	parts, err := p.round(ctx)
	if err != nil {
		return nil, err
	}
	d := &Decomposition{Parts: parts}
	if d.BeforeSwaps, err = check(edges, opts, parts); err != nil {
		return nil, err
	}
	if err := p.swap(ctx, parts); err != nil {
		return nil, err
	}
	if d.Deviation, err = check(edges, opts, parts); err != nil {
		return nil, err
	}
	p.progress(1)
	return d, nil
}

func check(edges *fabric.CallSet, opts Options, parts []int32) (Deviation, error) {
	d, err := Measure(edges, opts.Shares, parts)
	if above, below := opts.Bound.Allowance(); err == nil && (d.Above > above || d.Below > below) {
		err = fmt.Errorf("internal error: a deviation of %d above and %d below breaks the bound", d.Above, d.Below)
	}
	return d, err
}

// Random gives each edge a part at random, with the shares as chances. It has
// no guarantee, and is there to compare with.
func Random(edges int, shares []*big.Rat, seed uint64) ([]int32, error) {
	weights, total, err := wholeShares(shares)
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(weights); i++ {
		weights[i] += weights[i-1]
	}
	random, parts := rand.New(rand.NewPCG(seed, 0xba1a)), make([]int32, edges)
	for e := range parts {
		part, _ := slices.BinarySearch(weights, 1+random.Int64N(total))
		parts[e] = int32(part)
	}
	return parts, nil
}
