// Package online runs a live Clos fabric: it admits calls, releases them, and can move live calls to make room for a
// new one. It serves a controller as well as a simulator.
//
// It looks after the links between the stages. The ports are the caller's: the guarantees here hold while no edge
// switch is asked to carry more than n links.
//
// Make a [Fabric] with [New]. [Fabric.Admit] routes a call or refuses it, and [Fabric.Release] ends one. If calls had
// to move, [Fabric.Steps] has the moves in an order that overloads no link. [Fabric.Preview] shows first what would
// move, and [Fabric.Calls] and [Fabric.Links] show what is there.
//
// [Fabric.Fail], [Fabric.Drain] and [Fabric.Restore] take a part out and put it back. [Fabric.Load] takes over a
// routing, and [Fabric.State] and [Fabric.Resume] carry on after a restart. For a rule of your own, give [NewWith] a
// [Strategy], such as one from [Stateless].
//
// # How it makes room
//
// [Rearrange] moves live calls when no middle switch fits. It gives up early if the calls at either end could not
// be packed in any way. Otherwise it tries these in turn, the cheapest first, and changes nothing if all fail:
//
//  1. It looks for one move that makes room, and then for two.
//  2. It swaps a chain of calls between two middle switches, or sends up to 32 calls straight off one. Unless that
//     takes three moves or fewer, it also looks for a plan of three.
//  3. It runs the search of [rearrange.Problem.Reroute], and accepts up to 100 moves. Parallel cables start here.
//  4. It routes all calls afresh by Feige and Singh's algorithm, and renames the middle switches so that the most
//     calls stay in place. That moves many, so it is kept for where the guarantee may need it, or few calls are live.
//
// For calls that each fill a link, the chain alone makes n middle switches enough. This is Paull's argument. Say that
// blue is free at the new call's egress, and orange at its ingress. Give the call blue. The call that had blue at the
// ingress moves to orange, which may push a call at its far end to blue, and so on. A switch has at most one call of
// each color, so the chain never forks, and it ends. It reaches each egress by a call that was on blue, and so never
// reaches the new call's.
//
// [Pools] never moves a call. It sets middle switches aside for each range of rates, so that small calls cannot spoil
// every link for large ones. It needs about 5.75n to refuse none: see [PoolsNeed].
package online
