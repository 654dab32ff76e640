// Package atomicfile writes a file so that it appears whole or not at all. After a crash or a full disk, a reader
// finds the old content or the new, and never half of it.
//
// Give [Write] a function that produces the content, or give [WriteBytes] the content itself. Call [Check] before
// long work, to learn early that its result could not be saved.
//
// The content goes to a temporary file in the same folder, which is synced and then renamed over the target. A device
// or a pipe cannot be replaced in that way, so it is written directly.
package atomicfile
