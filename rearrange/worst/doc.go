// Package worst searches for calls that fit a fabric's ports, and make a sizing strategy use the most middle switches.
// The known bounds speak of the worst traffic, and random traffic is far from it. What the search finds is a lower
// bound on the strategy's worst case: worse calls may exist.
//
// Give [Search] the n ports of an edge switch, and a strategy. The [Case] has the calls, the middle switches that the
// strategy took, and the range in which their optimum lies. With no strategy, it looks for calls that are hard for
// every one. Only those bear on Chung and Ross's conjecture that 2n−1 middle switches are always enough.
//
// To compare strategies, [Score] each on the others' cases too.
//
// # How it works
//
// The search has two methods. Both use annealing: they make small random changes, keep those that help, and now and
// then keep one that does not.
//
// Prices find calls that are hard for every strategy. The configuration LP of package rearrange gives each kind of
// call a price, such that dear calls need many middle switches. A round draws a few rates and a few switches. It then
// repeats two steps: price the calls in hand, and anneal toward the dearest calls that fit the ports. It works on up
// to 12 ports, and repeats a promising result to fill all n.
//
// Walks change one call at a time. A call is added, dropped or moved in the order, or gets another rate or another
// end. A walk favors sets that put many calls on the highest middle switches. For the exact strategy it favors sets
// on which the complete search meets many dead ends, and so is not confined to what the LP can show.
//
// # Constructions
//
// For every strategy but best and exact, the search starts from calls that are built to be hard.
//
// A trap uses that one tiny call shuts a call of rate 1 out of a link. Here is one for first-fit, with n = 3:
//
//  1. Send 0.997 from h to d, and then 0.001 from each of a, b and c to d. Do that three times. Each round fills a
//     link to d, so a, b and c get a tiny call on each of middle switches 0, 1 and 2.
//  2. Send 1 from each of a, b and c to an egress of its own. Those take middle switch 3.
//  3. Send 1 from each to z. No two can share a link to z, so they take 4, 5 and 6.
//
// That makes 7 middle switches for calls that fit on 3, and in general 3n − 2. A taller trap spoils more than n in the
// first stage, and takes further edge switches to set up.
//
// A strategy that takes the largest call first escapes the trap, but can still pack badly. Calls of 0.4, 0.4 and four
// of 0.3 fit two links. Largest first, the two of 0.4 go together, and the six take three. To lift such a packing is
// to make it start above full middle switches: each of n ingresses fills n − 1, and their last ports bring the packing
// to one egress. A known packing takes about 11/9 of its optimum, so the total is about (n − 1) + 11n/9, or 20n/9.
package worst
