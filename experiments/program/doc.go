// Package program makes a strategy of an external program, in any language. Its answers are verified as those of a
// built-in strategy are.
//
// Name the command in a [Program]. If it comes as one line, [Split] cuts that into words. [Program.Routing] is then a
// strategy for package rearrange, and [Program.Live] one for package online. docs/strategies.md describes what the
// program reads and writes. A crash, a hang or a refused answer gives an [*Error], with the end of its standard error.
//
// # How it works
//
// The program runs with no shell, and talks over its standard input and output. For routing it is started once for
// each call set. For a live fabric one process answers every arrival, so it may keep state. On Unix it has a process
// group of its own, which a guard ends even if the caller is killed outright.
package program
