// Package fabric describes a Clos fabric and the calls that it carries, and holds the verifier that judges every
// routing. The other packages all speak in its types.
//
// Put the calls in a [CallSet]. Rates are integers, in units of which a link holds [CallSet.Capacity], so no float
// ever decides whether a call fits. With a capacity of 100, a rate of 60 is 0.6 of a link. Then give [Verify] a middle
// switch for each call. It returns how full the links are, or an [*OverloadError].
//
// That is the ideal fabric, where one equal link joins every edge switch to every middle switch. Any other is a
// [Topology]: devices in tiers, joined by cables. [Uniform] makes one with parallel cables, [Pods.Topology] one with
// three tiers, and [NewTopology] one from a list. A call set numbers its ingresses and its egresses apart, so
// [Topology.For] finds which device each is. [Topology.Fail] takes parts down, and [Topology.Verify] judges a routing.
//
//   - A [Device] is a host or a switch, such as middle switch 3.
//   - A [CableID] is one physical cable, such as the second from leaf1 to spine4.
//   - A [Hop] is one direction of a cable, with a capacity of its own.
//   - A [Path] is one call's way up and then down. [Topology.Hops] lists the hops that it stands for.
//   - A [Cable] is a hop under the calls' own numbers, as the algorithms for two tiers see it. A [Link] adds its load.
//
// # How it works
//
// The verifier adds each call's rate to each of its hops, and compares the sums with the capacities.
// [Topology.Replay] does the same at each step of a plan of moves. Neither shares logic with the code that finds
// routings, so a mistake there is not repeated in the check.
package fabric
