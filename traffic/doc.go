// Package traffic makes the calls and the flows that a fabric is tested with.
//
// A [Mix] says what rates calls have, such as half of them 0.25 of a link and half a whole link. Make one with
// [Classes], [Uniform] or [Pareto], or take one of [ReadyMixes]. A [Pattern] says which switches calls run between.
// With those two and a seed:
//
//   - [Fill] gives calls that are all present at once, and fill the ports.
//   - [Drift] gives a series of such sets, in which some calls leave and others come.
//   - [NewSource] gives an endless stream of arrivals. A [Holding] says how long each stays.
//
// Random calls are seldom hard to route. [WorstLoad] and [WorstPorts] give the known hard cases. [Planted] gives
// calls whose optimum is known, to measure a strategy against.
//
// A flow has a size in bytes where a call has a rate. A training [Job] is phases of computation and of collectives,
// which are exchanges among a group of hosts, such as an all-reduce. [Cluster.Place] picks each job's hosts, and
// [Flows] lists the sends.
//
// Everything random derives from a seed, and comes out the same on every processor. For that, the package has its own
// logarithm and exponential, since those of package math differ between processors in their last bits.
package traffic
