// Package timing finds how long flows take on a fabric, under some way of routing them. A flow is some bytes from one
// host to another, and may wait for other flows, as the steps of a training job do.
//
// Describe the cables and their speed in a [Fabric]. Prepare the traffic with [OfFlows] or [OfJobs], and call
// [Simulation.Run] for each strategy. The [Result] has the finish, and that on an ideal switch which never blocks.
// Its phases name the cables that held each up.
//
// # How it works
//
// It is a fluid model. There are no packets, queues or congestion control, so it speaks for a job, and not for a
// single flow's time. Runs repeat to the last bit.
//
// The flows in flight share each direction of each cable max-min fairly. Rates change only when a flow begins or
// ends, so a run jumps from one such event to the next. It works out again only the rates that the event disturbs.
//
// [Best] must know which connections compete, where a connection is the flows from one host to another. So it first
// runs the traffic on the ideal switch, and notes which are busy together. Those become calls, at their mean rates,
// and package rearrange routes them for the lightest fullest link. Two hosts may therefore get another path in a later
// phase. A flow in flight never moves, and new ones are fitted around it. The plan goes by rates alone, so where
// cables are unequal it may put the longest flow on a slow one.
package timing
