// Package callfile reads traffic as users have it, and writes calls and routes. It takes tables, matrices, workbooks
// and several research formats, and works out which it was given.
//
// [Read] returns a [File]. Route its Calls, and write the result with [File.WritePaths], which keeps the input's
// other columns. Show the user its Notes, which say what was assumed, skipped or rounded. The zero [Options] read
// rates as shares of a link. For rates such as 100G, set Capacity to a link's speed.
//
// Bad input gives an [*Error], which reads "file:line: cause". If the file could be read in two ways, the error's
// remedies have the options for each. [Inspect] shows how a file was understood.
//
// [ReadLinks] reads a fabric's cables, [ReadSeries] traffic over time, and [ReadFlows] flows with sizes. [ReadRoutes]
// reads an older routing, and [File.Carry] finds today's calls in it.
//
// # How it works
//
// A demand is one row or cell of a file: an amount from one switch to another. A [Layout] is all that decides how to
// find the demands, such as the delimiter, the header's line and the columns. Reading has four steps:
//
//  1. The bytes become text.
//  2. A sniffer settles the layout, once.
//  3. A strict reader for that layout turns every line into demands, or accounts for it. Amounts are kept exact.
//  4. The options turn the demands into calls, by scaling them and cutting them up.
//
// Every line is held to that one layout, so a line that does not fit is an error, and is not read in some other way.
//
// Matrix Market, htsim, SNDlib, JSON and xlsx files are known by their first bytes. For rows of cells, the sniffer
// proposes each layout that fits the first 1,000 lines, and weighs the evidence for it:
//
//   - Declared: the header names the three columns, or the rows and the columns name the same switches.
//   - Likely: the shape points to it, as with a square of numbers, or three columns of which two could be switches.
//   - Possible: the file fits it, and no more.
//
// It takes a layout that is at least likely, if no other weighs as much. Otherwise it asks, since a wrong guess would
// give a wrong verdict without a word. For the same reason it asks about a row of a matrix that sums the others: that
// may be totals, or a switch. What the options state is never guessed.
package callfile
