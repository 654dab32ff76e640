// Package site puts a planner's files together: calls, the cables that they are for, and an older routing of them.
// It then names failed parts and writes plans in those files' own words.
//
// Give [Read] the paths in [Files], of which only the calls are needed. Take parts down by name with [Site.FailAnySwitch]
// and [Site.FailCable], which cut any demands of racks afresh.
//
// [Site.Problem] then prepares the calls for package rearrange. To move few calls, reroute from
// [Site.Previous], and write the steps with [Site.WritePlan]. [ReadFlows] does as much for flows and package timing.
//
// # How it works
//
// The files depend on each other, so they cannot be read one by one. The cables say how large a link is and which
// names are switches. Without a file of cables, the options give the fabric, and the older routing settles what they
// leave open. The rates of both sets of calls are put in one unit, and today's calls are then matched with the older
// ones: by an id where both files have one, and otherwise by their ends and rates.
package site
