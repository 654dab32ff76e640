// Package rearrange assigns calls to the middle switches of a Clos fabric. It says how few middle switches the calls
// need, how light the fullest link can be, and how few calls must move after a change.
//
// Prepare the calls with [NewProblem], or with [NewProblemOn] for real cables. Then ask:
//
//   - [Problem.Route] overloads no link, and uses few middle switches. This goal is called sizing.
//   - [Problem.Overload] keeps the fullest link light on a given number of them. This goal is called congestion.
//   - [Problem.Reroute] starts from an older routing, moves few calls, and can put the moves in a safe order.
//   - [Problem.Survive] tries each single failure.
//
// [Options] name one of the [Strategies], and bound its search. The default is [Best]. For a [Strategy] of your own,
// use [Problem.RouteWith]. Every routing passes the verifier of package fabric before it is returned. It comes with a
// lower bound, and is called optimal only with a proof.
//
// # Routing is edge coloring
//
// Make each edge switch a vertex, and each call an edge with its rate for a weight. Give each middle switch a color.
// A routing then colors the edges so that no color carries more than one link at any vertex. A matching is a set of
// edges of which no two share a vertex, so one color can always carry it. The load is the most that the calls at one
// switch add up to, in links.
//
// [FeigeSingh] is Figure 1 of Feige and Singh, "Edge Coloring and Decompositions of Weighted Graphs", whose steps are
// in docs/algorithms.md. [FeigeSinghTight] runs them on fewer colors. Some number may work where a larger one fails,
// so it tries each in turn while that is cheap.
//
// A general graph has no ingress side and egress side. There step 3 uses Vizing's theorem, and may take more colors.
// The paper only sketches that step 4 still works. With K colors from step 1, an edge outside F has an end with K edges
// of F, each at least as heavy and of its own color. The paper's Lemma 1 applies to those colors, so one has room.
//
// # Lower bounds
//
// The calls at one switch must pack into its links as items do into bins. So the package takes the highest,
// over all switches, of Martello and Toth's L2, Fekete and Schepers' dual feasible functions, and the LP below. For
// congestion, the bound is the least capacity that the first two and the pigeonhole principle do not rule out. Real
// cables are bins of unequal sizes. Where rates were rounded up, proofs round them down, and so hold for the true ones.
//
// # The searches
//
// For sizing, [Best] starts from the best result of the simpler strategies. It then takes three steps, and stops once
// it meets the lower bound.
//
// First it looks for matchings. Training jobs make traffic that is near a sum of permutations, each of nearly one
// rate. So it splits the graph into matchings of about equally heavy calls, and packs each whole, as one item that
// weighs as much as its heaviest call. That does nothing for traffic with no permutations in it.
//
// Then, on a graph with few kinds of call, it solves a linear program, the configuration LP. A kind is the calls of one
// rate between one pair of switches, and a pattern is what one middle switch can carry. The LP covers the calls with
// the fewest patterns, and those that it uses most suggest a routing. It also gives each kind a price. If no pattern
// costs more than p, and the calls cost 9.5p in all, they need 10 middle switches. That holds for any prices, and is
// checked in integers, so floating point cannot spoil it.
//
// Last comes local search. It takes away the lightest color, lets its edges overload other links, and repairs that.
// Each round picks an overloaded link, and moves one of its edges to another color, alone or in exchange for an edge
// there. Where nothing helps, that link's penalty rises until it pays to push the overload to a neighbor. A rare
// random move breaks cycles. On real cables the search is the same, but a move also picks a cable at each end.
//
// For congestion, Best bisects on the fullest link, with the same repair at each limit. It then levels the other
// links: it trades calls to even them out, and clears what overloads it can, while the fullest gets no fuller.
//
// [Exact] goes on from Best, and takes turns between local search and a complete search. That backtracks over all
// routings on the lowest number of colors not yet ruled out, and either finds one or proves that there is none. It
// skips choices that are symmetric, such as which of two unused colors to take. It seldom settles more than a few
// hundred calls that the LP has left open. Out of budget, it gives the range in which the optimum lies.
//
// # The fewest moves
//
// A call's home is its old path. Reroute first removes all overload by local search, with a toll on each call that
// leaves home. It then alternates two steps, and keeps the result of each unless it adds moves:
//
//   - A chain sends one call home or elsewhere. If that overloads a link, a call there moves on, and so on.
//   - A knot is up to ten calls that took each other's places. They all go home, and the overload is repaired afresh.
//
// A complete search proves the count, by allowing one more move each time that it fails. The lower bound runs it at
// one switch at a time, as if the others had endless room, and adds up one side. That is weak on large cases, where
// the room at a call's two ends must line up.
//
// In a [Plan], a call holds its old and its new path together for a moment, so it moves only once the new one has
// room. Moves that leave room for all the others go first. Moves can also wait on each other in a circle, as when two
// calls each want the other's link. Then one of them goes by way of a third path, or a call that was to stay steps
// aside and comes back. Only if neither works is a call interrupted: taken down, and restored later.
//
// # Three tiers
//
// A pod is a group of K edge switches with its own middle switches. Middle switch j of every pod joins the same top
// switches, and with those they form plane j. So the coloring applies twice: calls into planes, and then each plane's
// calls between pods into top switches. Those reach a pod's middle switch on K links, so their load is at most K, and
// ⌈2.25n⌉ planes of ⌈2.25K⌉ top switches are always enough. This argument is our own, and not the paper's.
//
// The first coloring may put all the calls that leave a pod on one plane, which may have too few top switches for
// them. So between the two colorings, Best moves calls among the planes until each can carry its part of every pod's.
// It ends with local search over whole paths. A fabric may also be meshed, with every middle switch joined to every
// top switch. A routing in planes is a routing there too, so Best tries those first.
//
// The lower bounds pack calls into the cables around each host, edge switch and pod. A complete search takes up to
// 256 calls. On larger cases, the bound on moves counts only what the overloaded links must lose. If no call crosses
// a top switch, rerouting uses the search and the bounds for two tiers, which are stronger.
//
// # Where the code is
//
// Under internal, coloring has the constructive algorithms, bound the lower bounds, pattern the LP, complete the
// backtracking, and reroute the moves and their order. Package search decides what to try next, and for how long.
// A kernel makes its moves on one kind of fabric: ideal, cabled or tiers. [NewProblemOn] chooses the kind, once.
package rearrange
