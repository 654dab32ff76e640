// Package demands puts traffic on a fabric before it is cut into calls. An end of a demand may have
// several cables: it may be a rack, or a host on two leaves.
//
// For planned paths, [Traffic.Cut] makes the calls. For ECMP no calls are needed: [Traffic.Survive] lets
// package paths divide all that goes to one end at once, and then takes down each part in turn.
//
// A failure changes only the demands that have an end beneath the part, since no other can have a shortest way through it.
// So the loads after it are today's, less those demands as they were spread, plus those demands as they are spread now.
package demands
