// Package balance shares the edges of a multigraph among unequal parts, so that every vertex keeps the proportions.
// With shares of 1/3 and 2/3, a vertex with 9 edges should get 3 in the first part and 6 in the second. This is
// Section 3 of Feige and Singh, "Edge Coloring and Decompositions of Weighted Graphs".
//
// With d a vertex's degree and α a part's share, the paper's Conjecture 3 is that a bipartite graph can give every
// vertex from ⌊αd⌋ to ⌈αd⌉ edges in every part. That is false for general graphs: a triangle cannot be halved so. The
// paper proves three looser bounds, and a [Bound] picks one. Its Theorem 4 prints ⌈αd⌉ − 2 for the lower limit, but the
// proof and Theorem 2 give ⌊αd⌋ − 2, which is what [Both] keeps.
//
// The edges are the calls of a [fabric.CallSet], whose rates play no part. Give them to [Decompose] with the shares.
// It returns each edge's part, and the [Deviation] from the conjecture. [Measure] finds that for any other
// decomposition, such as one from [Random].
//
// # How it works
//
// It starts from a perfect but fractional answer, in which every edge belongs to each part by that part's share. It
// then makes the edges whole:
//
//  1. It shifts fractions around cycles, which changes no vertex's sums. That leaves only about vertices × parts
//     edges fractional, however large the graph is.
//  2. It rounds those as in the paper's Figures 2 and 3. In place of an LP solver, it walks in directions that keep
//     every constraint, until a fraction reaches 0. It drops a constraint only once whole counts of edges show that
//     the bound will hold, so floating point cannot break the bound.
//  3. It swaps two parts along trails whose edges alternate between them, to lower the deviations. On a bipartite
//     graph that always meets the conjecture for two parts (Hoffman) and for equal shares (de Werra). It then moves
//     single edges that cost no vertex anything, to bring the parts' totals toward the shares.
//  4. It checks the result in exact arithmetic.
package balance
