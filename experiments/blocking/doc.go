// Package blocking offers calls that come and go to a live fabric, counts what becomes of them, and puts intervals
// around the losses.
//
// A call stays for its holding time, and time here is in mean holding times.
//
// Describe the fabric, the strategy and the traffic in a [Model]. [Replicate] makes several independent runs, called
// replications, and pools them in a [Summary]. [Summary.Total] has the losses with their 95% limits, and
// [Summary.Classes] has them for each class of rates. For losses too rare to wait for, set [Model.Splitting].
//
// To schedule the replications yourself, give each [Tally] from [Run] or [Split] to [Summary.Add]. [Replay] offers
// recorded calls in place of random ones.
//
// # The simulation
//
// Arrivals are Poisson. With exponential holding times, every live call is equally likely to end next. So the
// simulator needs no clock: the next event is an arrival, or the end of a call picked at random.
//
// A run starts empty, and an empty fabric loses nothing. So its first arrivals are a warm-up, and are not counted. By
// default that lasts for 20 holding times, or 40 if they are not exponential. With a heavy tail, a few calls last very
// long, and no warm-up would gather them. So its first half uses exponential times, and the calls that are then live
// get their remaining times from the steady state of the true distribution.
//
// Under [Model.Occupancy], the arrival rate is steered. After each window of about ten holding times, it is corrected
// by the ratio of the occupancy wanted to that reached. No arrival counts until that has settled.
//
// # Intervals
//
// Successive calls meet nearly the same fabric, so a million of them say less than a million independent ones would.
// The spread between replications shows how many independent calls the run is worth. The limits are then Clopper and
// Pearson's for that many, which is Korn and Graubard's method. Where no loss is seen there is no spread, so the calls
// are taken to be independent. That is optimistic if losses come in bursts.
//
// [Summary.Bandwidth] weighs each call by its rate. A rare large call can decide it, and yet never be lost in a run.
// So its limits are at least Fay and Feuer's, which allow for one more loss of the largest rate.
//
// # When loss is ruled out
//
// [Model.NoLoss] rests on the strategies' guarantees, or on Clos's argument. Take n ports, and calls that each fill a
// link. A new call's ingress has at most n − 1 others, so at most n − 1 of its links are closed. The same holds at its
// egress. With 2n−1 middle switches, one is therefore open at both ends.
//
// That also serves several rates. Beside a new call of rate w, a switch carries at most n − w. If it takes a load of
// c to close a link to that call, at most ⌊(n − w) ÷ c⌋ links are closed at each end. Under a permutation both ends
// carry the same calls, so one end's count is enough.
//
// # Rare losses
//
// Splitting runs a few hundred weighted copies of the fabric side by side. A copy that comes near to blocking is split,
// and light copies are merged at random. Neither changes any expected weight, so the estimate is unbiased.
//
// To tell which copies are near, it sorts them into bins every few arrivals. A bin describes the pair of switches that
// is nearest to blocking, such as by how many middle switches are closed to it. The run learns which bins lead to
// loss, and puts its copies there. A copy does not wait for a loss: it scores the exact chance that the next arrival
// is refused. Some turns are too unlikely to come by chance, such as the arrival of a class with a share of 10⁻⁵.
// There a copy forks, and a twin takes that turn with exactly its share of the weight.
//
// Rare losses come in bursts. If one burst makes up an estimate, the next run may find ten times as much, and nothing
// in this run's spread shows that. So each replication first makes a shorter measurement, the pilot, in 8 spans of
// time. If the spans of all pilots find losses x₁, x₂, …, the number that really share the loss is (Σx)² ÷ Σx². Ten
// equal spans count as 10, but ten of which one has nearly everything count as 1. An estimate is trusted if that
// number is at least 12, over two replications or more. Pilots are no part of the estimate: judging a run by its own
// spans would favor the runs that missed a burst, and those are too low.
//
// A trusted estimate has Student's limits on a log scale, from the larger of the spreads between replications and
// between spans. Designs rest on the upper limit, so that leaves a chance of only 0.25% above it. An estimate that is
// not trusted gets a rule of thumb for its upper limit: twice the chance of the state nearest to blocking that the run
// saw steadily, and at least ten times the estimate. That is lowered where a larger class or the plain run shows less.
package blocking
