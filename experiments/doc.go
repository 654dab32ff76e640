// Package experiments runs the experiments that YAML configs describe, and keeps their results in a folder of tables,
// charts and a report.
//
// [Load] reads a config from a file, or a shipped one by its name, and [Read] takes one from a reader.
// [Experiment.Run] does the trials and writes the results. Its [Outcome] has the finding, a short table and the files.
// After an interruption, run it again, and it does only what is missing.
//
// To share the work among machines, give each a [Shard], and then call [Merge]. [PlotWith] draws the charts again.
// To run strategies of your own beside the built-in ones, load the config with [Strategies.Load].
//
// # How it works
//
// Each trial's random streams derive from the config's seed, and not from the order in which trials run. A finished
// trial is appended to a journal, and the tables are summed from the journals in a fixed order. So a run that was
// resumed or divided gives the same results as an unbroken one.
//
// A blocking config may ask for the fewest middle switches that meet a target loss. The search assumes that more
// middle switches never lose more. It follows the fall of the loss with four trials at each point, and gives the two
// points around the answer all of theirs. If their intervals leave it open, it goes on one switch at a time. It stops
// where no loss is seen, since more switches cannot lower that limit.
package experiments
